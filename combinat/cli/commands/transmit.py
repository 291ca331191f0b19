from typing import Annotated

from typer import Option

from combinat.cli.options import Seed, Source, Target, Threshold
from combinat.cli.report import Report
from combinat.storage.container import transmit_file
from combinat.support.progress import stage


def run(
    source: Source,
    target: Target,
    k: Threshold,
    p: Annotated[
        float | None, Option("-p", metavar="P", help="Delete at each site with this probability.")
    ] = None,
    t: Annotated[
        int | None, Option("-t", metavar="T", help="Delete at T random sites of each codeword.")
    ] = None,
    seed: Seed = None,
) -> Report:
    """Damage the codewords of a file as the contextual deletion channel would.

    Example: `echo 0001110100 | combinat transmit - -o - -k 3 -p 1`
    """
    with stage("transmitting") as progress:
        deletions = transmit_file(source, target, k=k, p=p, t=t, seed=seed, progress=progress)
    return Report({"deletions": deletions}, [("deletions", deletions)])
