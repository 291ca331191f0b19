"""The file that the engine writes and `proofs_check` reads."""

import json
from dataclasses import dataclass, field
from typing import Any

from combinat.support.files import PathLike
from combinat.support.outputs import write_text

__all__ = ["Certificate"]

FORMAT = 1


@dataclass(frozen=True)
class Certificate:
    """A claim, and evidence from which `python -m proofs_check` can confirm it.

    Attributes
    ----------
    claim, evidence : dict
        As the manual describes them under File formats.

    Examples
    --------
    >>> from combinat import avoid
    >>> from proofs_check import check
    >>> check(avoid("11").capacity().certificate.to_json()).valid
    True
    """

    claim: dict[str, Any]
    evidence: dict[str, Any] = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        """The whole document, which `proofs_check.check` takes."""
        return {"format": FORMAT, "claim": self.claim, "evidence": self.evidence}

    def save(self, path: PathLike) -> None:
        """Write the document to `path`, whole or not at all."""
        # One line for each part, so that `head -3` shows the claim of a huge file.
        claim = json.dumps(self.claim, ensure_ascii=False)
        evidence = json.dumps(self.evidence, separators=(",", ":"))
        write_text(
            path, f'{{\n"format": {FORMAT},\n"claim": {claim},\n"evidence": {evidence}\n}}\n'
        )
