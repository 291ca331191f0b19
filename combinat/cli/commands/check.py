import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from combinat.cli.report import Report
from combinat.support.certificate import Certificate, checkers_states
from combinat.support.errors import InputError
from combinat.support.outputs import write_text
from proofs_check.certificates import Verdict, check, read_file


def run(
    file: Annotated[str, Argument(metavar="FILE", help="The certificate; - is standard input.")],
    coq: Annotated[
        str | None,
        Option("--coq", metavar="OUT", help="Also write the claim as a theorem, for `coqc OUT`."),
    ] = None,
) -> Report:
    """Confirm a certificate with the checker, as `python -m proofs_check` does.

    Example: `combinat capacity 11 --certificate c.json && combinat check c.json`
    """
    if coq and coq != "-" and not re.fullmatch(r"[A-Za-z]\w*\.v", Path(coq).name, re.ASCII):
        raise InputError("coqc takes a name of letters, digits and _ that ends in .v, like bound.v")
    try:
        found = read_file(file)
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from error
    verdict = found if isinstance(found, Verdict) else check(found, max_states=checkers_states())
    data, lines = verdict.to_json(), [str(verdict)]
    if coq and verdict:
        write_text(coq, Certificate(found["claim"], found["evidence"]).to_coq())
        lines.append(f"The theorem is in {coq}. Coq has not checked it until you run coqc on it.")
    elif coq:
        lines.append("No theorem was written.")
    return Report(data, list(data.items()), status=verdict.exit_status, verbatim=lines)
