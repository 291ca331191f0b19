"""The paper's two constructive proofs about the extremal channel, as algorithms."""

import re

from combinat.channels.contextual import ContextualChannel
from combinat.codes.hprime import restore_hprime
from combinat.stating import family
from combinat.support.errors import DecodingError, require_at_least, shorten

__all__ = ["decode_hprime", "rewrite_into_j"]


def decode_hprime(output: str, *, k: int) -> str:
    """The one word of H′ that the extremal channel turns into `output`, found left to right.

    >>> decode_hprime("00010", k=2)
    '001010'
    """
    channel = ContextualChannel(k)
    channel.sites(output)
    word = restore_hprime(output, k)
    if word not in family("Hprime", k) or channel.transmit(word, p=1) != output:
        raise DecodingError(f"no word of H′ gives {shorten(output)} at k = {k}")
    return word


def rewrite_into_j(word: str, *, k: int) -> str:
    """A word of J, no longer than `word`, that has the same output.

    >>> rewrite_into_j("00100", k=2)
    '0000'
    """
    require_at_least("k", k, 2)
    ContextualChannel(k).sites(word)
    return _shorten_followers(_push_single_bits(_remove_stray_bits(word, k), k), k)


def _rewrite(word: str, pattern: str, replacement: str) -> str:
    """Apply a rule at its leftmost match until none is left."""
    rule = re.compile(pattern)
    while (changed := rule.sub(replacement, word, count=1)) != word:
        word = changed
    return word


# In the rules, a and b stand for the two bits in either order.
_A, _B = "(?P=a)", "(?P=b)"
_FIRST_A, _FIRST_B = "(?P<a>.)", "(?!(?P=a))(?P<b>.)"


def _remove_stray_bits(word: str, k: int) -> str:
    """Step 1: 0^k 1 0^k becomes 0^2k."""
    return _rewrite(word, f"({_FIRST_A}{_A}{{{k - 1}}}){_FIRST_B}(?={_A}{{{k}}})", r"\1")


def _push_single_bits(word: str, k: int) -> str:
    """Step 2: 0^k 1 0^γ becomes 0^(k+γ) 1; or 0^(k+γ-1) 10 if a run 1^(k-1) follows."""
    return _rewrite(
        word,
        f"({_FIRST_A}{_A}{{{k - 1}}}){_FIRST_B}{_A}(?!{_B}{{{k - 1}}}(?!{_B}))",
        r"\1\g<a>\g<b>",
    )


def _shorten_followers(word: str, k: int) -> str:
    """Step 3: 0^(k+1) 1^k 0^γ becomes 0^k 10 1^(k-1) 0^(γ-1), for γ from 2 to k-1 or above k."""
    follower = f"(?={_A}{{{k}}}" + (f"|{_A}{{1,{k - 2}}}{_B})" if k > 2 else ")")
    return _rewrite(
        word,
        f"({_FIRST_A}{_A}{{{k - 1}}}){_A}{_FIRST_B}(?P<rest>{_B}{{{k - 1}}}){_A}{follower}",
        r"\1\g<b>\g<a>\g<rest>",
    )
