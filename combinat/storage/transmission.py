"""Sending the words of a file through a channel."""

import random
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from combinat.channels.channel import Channel
from combinat.channels.contextual import ContextualChannel, contextual_table
from combinat.patterns.alphabets import named_alphabet
from combinat.storage import layout
from combinat.storage.container import entries_of, size_of
from combinat.storage.manifest import declared_alphabet
from combinat.support.errors import InputError
from combinat.support.exact import Exact
from combinat.support.files import PathLike, name_of, reading_text
from combinat.support.outputs import writing
from combinat.support.progress import Progress

__all__ = ["transmit_file"]

_BATCH_SYMBOLS = 1 << 21

# From an alphabet and some words over it, to their outputs.
_Send = Callable[[str, list[str]], Iterable[str | tuple[str, ...]]]


def transmit_file(
    source: PathLike,
    target: PathLike,
    *,
    k: int | None = None,
    p: Exact | None = None,
    t: int | None = None,
    channel: Channel | None = None,
    seed: int | None = None,
    progress: Progress = lambda done, total: None,
) -> int:
    """Send each word of a file through a channel, and keep its names and comments.

    Parameters
    ----------
    source, target : path
        An encoded file, any FASTA file, or one word to a line. `-` is a standard stream. Labels
        of several characters are written with spaces between them.
    k, p, t : optional
        The paper's channel with the threshold `k`. It deletes at each site with the probability
        `p`, or at `t` random sites of each word.
    channel : Channel, optional
        Any channel that is deterministic or has probabilities, in place of those three.
    seed : int, optional
        Makes the result repeatable.
    progress : callable, optional
        Told the bytes done, and their total.

    Returns
    -------
    int
        The symbols read less the labels written: for a channel that only deletes, the deletions.

    Raises
    ------
    InputError
        If a word has a symbol that the channel does not read. Nothing is written then.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("sent").write_text("0001110100\\n")
    >>> transmit_file("sent", "read", k=3, p=1)
    2
    """
    total, send = size_of(source, target), _sender(k, p, t, channel, random.Random(seed))
    send(
        channel.alphabet if channel else "01", []
    )  # refuse a bad channel even if the file is empty
    declared, lost = None, 0
    with reading_text(source) as text, writing(target) as output:
        for batch in _batches(entries_of(text, source, total, progress)):
            remarks = (entry.remark for entry in batch if entry.remark and "=" in entry.remark)
            declared = declared or next(filter(None, map(declared_alphabet, remarks)), None)
            known = channel.alphabet if channel else declared
            cases = layout.restore_case(known or "")
            words = [
                word.upper() if remark and not known else word.translate(cases) if cases else word
                for remark, word, _ in batch
                if word is not None
            ]
            alphabet = known or _symbols_in(words)
            try:
                outputs = list(send(alphabet, words))
            except InputError as error:
                lines = (entry.line for entry in batch if entry.word is not None)
                line = next((n for n, w in zip(lines, words, strict=True) if w.strip(alphabet)), 1)
                raise InputError(f"{name_of(source)}, line {line}: {error}") from None
            lost += sum(map(len, words)) - sum(map(len, outputs))
            output.write(_rewritten(batch, iter(outputs)).encode())
    return lost


def _sender(
    k: int | None, p: Exact | None, t: int | None, channel: Channel | None, generator: random.Random
) -> _Send:
    if channel is not None and (k, p, t) == (None, None, None):
        return lambda alphabet, words: channel.transmit_many(words, seed=generator)
    if channel is not None or k is None:
        raise InputError("give either a channel (--channel), or the threshold k (-k)")
    if (p is None) == (t is None):
        raise InputError("give either a probability p (-p) or a number of deletions t (-t)")
    if p is not None:
        return lambda alphabet, words: contextual_table(k, alphabet, p).transmit_many(
            words, seed=generator
        )
    counted = lru_cache(lambda alphabet: ContextualChannel(k, alphabet))
    counted("01").transmit("", t=t)  # refuse bad arguments even if the file is empty
    return lambda alphabet, words: [
        counted(alphabet).transmit(w, t=t, seed=generator) for w in words
    ]


def _batches(entries: Iterable[layout.Entry]) -> Iterator[list[layout.Entry]]:
    batch, size = [], 0
    for entry in entries:
        batch.append(entry)
        size += len(entry.word or "") + len(entry.remark or "")
        if size >= _BATCH_SYMBOLS:
            yield batch
            batch, size = [], 0
    yield batch


def _symbols_in(words: list[str]) -> str:
    """The paper's channel treats all symbols alike, so any alphabet that has these will do."""
    text = "".join(words)
    # The first few show them all, as a rule, and deleting them is much quicker than `set`.
    symbols = set(text[:1000])
    if text.translate(dict.fromkeys(map(ord, symbols))):
        symbols = set(text)
    return named_alphabet("".join(sorted(symbols)) or "01")


def _rewritten(batch: list[layout.Entry], outputs: Iterator[str | tuple[str, ...]]) -> str:
    lines = []
    for remark, word, _ in batch:
        if remark:
            lines.append(remark)
        if word is not None:
            received = next(outputs)
            lines += [received if isinstance(received, str) else " ".join(received)] * bool(word)
    return "\n".join([*lines, ""])
