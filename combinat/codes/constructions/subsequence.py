"""Section III-A: the subsequence f, which turns contextual deletions into ordinary ones."""

import re

from combinat.support.errors import DecodingError

__all__ = ["recover", "subsequence", "subsequence_spans"]


def subsequence_spans(word: str, k: int, ell: int) -> list[tuple[int, int]]:
    """The pieces of f. Each starts at a long run, and ends with the first run of length ℓ to k - 1
    that is opposite to the latest long run, or with the word.
    """
    spans = []
    start, long_bit = 0, None
    for run in re.finditer(f"0{{{ell},}}|1{{{ell},}}", word):
        if len(run[0]) >= k:
            start = run.start() if long_bit is None else start
            long_bit = run[0][0]
        elif long_bit not in (None, run[0][0]):
            spans.append((start, run.end()))
            long_bit = None
    return spans if long_bit is None else [*spans, (start, len(word))]


def subsequence(word: str, k: int, ell: int) -> str:
    """f(word), for ℓ <= k.

    >>> subsequence("0100001011010", k=4, ell=2)
    '00001011'
    """
    return "".join(word[start:end] for start, end in subsequence_spans(word, k, ell))


def recover(received: str, original: str, k: int, ell: int) -> str:
    """The word x, from what was received and `original` = f(x), for any number of deletions.

    Each received bit of f is matched with the earliest bit of f(x) that it can be.
    """
    parts, copied, used = [], 0, 0
    for start, end in subsequence_spans(received, k, ell):
        before = used
        for bit in received[start:end]:
            used = original.find(bit, used) + 1
            if not used:
                raise DecodingError("what was received is not a subsequence of f(x)")
        parts += [received[copied:start], original[before:used]]
        copied = end
    return "".join([*parts, received[copied:], original[used:]])
