"""Running every checkable claim of the paper."""

from collections.abc import Callable
from dataclasses import dataclass

from combinat.paper.claims import appendices, capacity, clusters, redundancy, subsequence
from combinat.paper.claims.checking import Claim

__all__ = ["AuditedClaim", "paper_audit"]

CLAIMS = [
    claim
    for section in (redundancy, subsequence, clusters, capacity, appendices)
    for claim in section.CLAIMS
]


@dataclass(frozen=True)
class AuditedClaim:
    """`status` is `proved`, `checked` up to the size in `evidence`, `false` as printed, or
    `note`: only a stricter reading than the natural one fails.

    For the last two, `evidence` is a counterexample, and `repair` has been checked in its turn.
    """

    id: str
    statement: str
    status: str
    evidence: str
    repair: str | None


def audited(claim: Claim) -> AuditedClaim:
    status, evidence = claim.check()
    repair = None
    if status == "false" and claim.repaired:
        outcome, scope = claim.repaired()
        repair = f"{claim.repair} So repaired, it is {outcome}: {scope}"
    if status == "false" and claim.is_note:
        status = "note"
    return AuditedClaim(claim.id, claim.statement, status, evidence, repair)


def paper_audit(
    *, progress: Callable[[int, int], None] = lambda done, total: None
) -> list[AuditedClaim]:
    """The claims in the paper's order. No status is stored; each is computed now."""
    results = []
    for claim in CLAIMS:
        results.append(audited(claim))
        progress(len(results), len(CLAIMS))
    return results
