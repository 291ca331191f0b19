"""The capacity of any channel, on all inputs or on a set."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from combinat.channels import files
from combinat.channels.channel import Channel
from combinat.channels.enclosure import enclose
from combinat.language import Language
from combinat.patterns.constraint import Constraint
from combinat.support.budget import budget_reached
from combinat.support.certificate import Certificate
from combinat.support.errors import InputError
from combinat.support.intervals import Interval

__all__ = ["ChannelCapacity", "channel_capacity", "claim_about", "inputs_of"]


@dataclass(frozen=True, repr=False)
class ChannelCapacity:
    """A proved interval for a channel's capacity, from `channel_capacity`.

    Attributes
    ----------
    interval : Interval
        In bits per input symbol. It is true even if it is wider than was asked.
    method : str
        How the ends were found, in words.
    notes : tuple of str
        Why the interval is no narrower.
    certificate : Certificate
        For the independent checker. It holds both ends.

    Examples
    --------
    >>> from combinat import Channel
    >>> result = channel_capacity(Channel.contextual(2), digits=5)
    >>> result, result.width_met
    (0.79435… bits per symbol, True)
    """

    interval: Interval
    method: str
    notes: tuple[str, ...]
    certificate: Certificate = field(compare=False)

    @property
    def width_met(self) -> bool:
        """Whether the interval is at most 10^-digits wide."""
        return self.interval.width <= Fraction(1, 10**self.interval.digits)

    def __float__(self) -> float:
        return float(self.interval)

    def __repr__(self) -> str:
        return f"{self.interval} bits per symbol"

    def _repr_latex_(self) -> str:
        return f"{self.interval._repr_latex_()} bits per symbol"


def inputs_of(channel: Channel, words: Language | None) -> Language:
    """The set of inputs, once it is known to suit the channel."""
    if words is None:
        return Language(Constraint(channel.alphabet))
    if words.alphabet != channel.alphabet:
        raise InputError(
            f"the set is over {words.alphabet}, but the channel reads {channel.alphabet}"
        )
    if not words.automaton.accepting.any():
        raise InputError("the set of inputs is empty")
    return words


def claim_about(kind: str, channel: Channel, words: Language, interval: Interval) -> dict[str, Any]:
    return {
        "type": kind,
        **words.constraint.to_json(),
        "channel": files.moves_json(channel.table, channel.has_probabilities, as_claim=True),
        "capacity": interval.to_json(),
    }


def channel_capacity(
    channel: Channel, words: Language | None = None, *, digits: int | None = None
) -> ChannelCapacity:
    """Enclose a channel's capacity, in bits per input symbol."""
    words = inputs_of(channel, words)
    if not channel.deterministic:
        raise InputError("this channel has choices but no probabilities; see `channel zero-error`")
    found = enclose(channel, words.automaton, 20 if digits is None else digits)
    certificate = Certificate(
        claim_about("outputs", channel, words, found.interval),
        {**words.automaton.to_json(), **found.evidence()},
    )
    method = f"an enclosure of the outputs' growth with B = {found.cut} and {found.states:,} states"
    notes = () if found.width_met else (budget_reached(),)
    return ChannelCapacity(found.interval, method, notes, certificate)
