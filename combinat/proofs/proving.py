"""Proving, for all lengths, that a set is injective, achievable or onto."""

from dataclasses import dataclass, field
from typing import Any

from combinat.channels.contextual import ContextualChannel
from combinat.channels.product import Product
from combinat.counting.growth.capacity import Capacity
from combinat.counting.growth.perron import certify_growth
from combinat.language import Language
from combinat.proofs.collisions import find_ambiguity, find_collision
from combinat.proofs.covering import Covering
from combinat.support.budget import budget_reached, within_budget
from combinat.support.certificate import Certificate
from combinat.support.errors import InputError, LimitError
from combinat.support.intervals import Interval, bits_for, check_digits

__all__ = ["Counterexample", "Proof", "prove"]

CLAIMS = ("injective", "achievable", "onto")


@dataclass(frozen=True)
class Counterexample:
    """Two words of the set with this `output`; or, against onto, one input that is not covered.

    Against achievable, `pump` holds a prefix, two loops and a suffix: all sequences of the loops
    with the same number of them give the same output.
    """

    inputs: tuple[str, ...]
    output: str
    pump: tuple[str, str, str, str] | None = None

    def to_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {"inputs": list(self.inputs), "output": self.output}
        if self.pump:
            data["pump"] = {"prefix": self.pump[0], "loops": self.pump[1:3], "suffix": self.pump[3]}
        return data

    def __str__(self) -> str:
        inputs, output = (
            [w or "the empty word" for w in ws] for ws in (self.inputs, [self.output])
        )
        if len(inputs) == 1:
            return (
                f"{inputs[0]} gives {output[0]}, but no word of the set of a permitted length does"
            )
        text = f"{inputs[0]} and {inputs[1]} both give {output[0]}"
        if self.pump:
            text += "; for each m, all words {}({}|{})^m{} share one output".format(*self.pump)
        return text


@dataclass(frozen=True, repr=False)
class Proof:
    """`holds` is true for all lengths, false, or `None` if undecided at the state budget.

    If it holds, `bound` encloses the set's capacity. That is a lower bound on the channel's
    capacity for injective and achievable, and an upper bound for onto.
    """

    claim: str
    k: int
    holds: bool | None
    counterexample: Counterexample | None = None
    bound: Interval | None = None
    certificate: Certificate | None = field(default=None, compare=False)
    reason: str = ""

    def __bool__(self) -> bool:
        return self.holds is True

    @property
    def consequence(self) -> str | None:
        if self.bound is None:
            return None
        side, end = ("<=", "upper") if self.claim == "onto" else (">=", "lower")
        return f"C_{self.k} {side} {self.bound.to_json()[end]}"

    def to_json(self) -> dict[str, Any]:
        return {
            "holds": self.holds,
            "counterexample": self.counterexample and self.counterexample.to_json(),
            "bound": self.bound and self.bound.to_json(),
            "side": "upper" if self.claim == "onto" else "lower",
        }

    def __repr__(self) -> str:
        if self.holds is None:
            return f"undecided: {self.reason}"
        if not self.holds:
            return f"false: {self.counterexample}"
        lead = f"proved for all lengths: {self.claim} at k = {self.k}"
        return lead + (f", so {self.consequence}" if self.bound else "")

    def _repr_latex_(self) -> str | None:
        """`None` makes a notebook show plain text, which is all that other outcomes are."""
        if self.consequence is None:
            return None
        _, side, value = self.consequence.split()
        sign = r"\le" if side == "<=" else r"\ge"
        return f"proved for all lengths: {self.claim}, so $C_{{{self.k}}} {sign} {value}$"


def prove(claim: str, words: Language, *, k: int, digits: int = 20) -> Proof:
    """Settle a claim about the extremal channel with threshold `k`.

    - `injective`: no two words of the set, of any lengths, have the same output.
    - `achievable`: an output has only polynomially many preimages of each length in the set.
    - `onto`: each input has a word of the set, no longer than itself, with the same output.

    >>> from combinat import family
    >>> prove("onto", family("J", 2), k=2, digits=4)
    proved for all lengths: onto at k = 2, so C_2 <= 0.8128328
    >>> prove("injective", family("H", 2), k=2)
    false: 001 and 00 both give 00
    """
    if claim not in CLAIMS:
        raise InputError(f"the claim must be one of {', '.join(CLAIMS)}, not {claim!r}")
    check_digits(digits)
    channel = ContextualChannel(k, words.alphabet)
    product = Product.of(words.automaton, channel.transducer)
    extra: dict[str, int] = {}
    try:
        if claim == "onto":
            counterexample, extra["slack"] = _settle_onto(product, channel)
        else:
            with within_budget():
                counterexample = _settle_collisions(claim, product, channel, words)
    except LimitError:
        return Proof(claim, k, None, reason=budget_reached())
    if counterexample:
        return Proof(claim, k, False, counterexample)
    growth = certify_growth(product.dfa.transitions, bits_for(digits))
    capacity = Capacity.proved_by(growth, words.constraint, product.dfa, digits)
    about_set = capacity.certificate
    certificate = Certificate(
        {**about_set.claim, "type": claim, "k": k}, about_set.evidence | extra
    )
    return Proof(claim, k, True, bound=capacity.interval, certificate=certificate)


def _settle_collisions(
    claim: str, product: Product, channel: ContextualChannel, words: Language
) -> Counterexample | None:
    pump = None
    if claim == "injective":
        inputs = find_collision(product)
    elif ambiguity := find_ambiguity(product):
        prefix, (first, second), suffix, _ = ambiguity
        inputs = prefix + first + second + suffix, prefix + second + first + suffix
        pump = prefix, first, second, suffix
    else:
        inputs = None
    if inputs is None:
        return None
    outputs = {channel.transmit(word, p=1) for word in inputs}
    if len(outputs) != 1 or len(set(inputs)) != 2 or not all(word in words for word in inputs):
        raise AssertionError(f"the search found {inputs}, which is no collision")
    return Counterexample(inputs, outputs.pop(), pump)


def _settle_onto(product: Product, channel: ContextualChannel) -> tuple[Counterexample | None, int]:
    covering = Covering(product, channel.transducer)
    slack = 1
    while True:
        with within_budget(covering.visited):
            suspect = covering.suspect(slack)
        if suspect is None:
            return None, slack
        if not covering.covers(suspect):
            return Counterexample((suspect,), channel.transmit(suspect, p=1)), slack
        slack += 1 + slack // 4
