from typing import Annotated

from typer import Option

from combinat.cli.options import Picture, WordSet
from combinat.cli.report import Report
from combinat.cli.sweep import values_of
from combinat.paper.figures import plot_capacity, require_picture, save_figure


def run(
    picture: Picture,
    k: Annotated[str, Option("-k", metavar="K..K", help="The range of thresholds.")] = "2..8",
) -> Report:
    """The paper's bounds and the exact capacity, against k.

    Example: `combinat plot capacity -k 2..8 -o capacity.png`
    """
    require_picture(picture)
    save_figure(
        plot_capacity([WordSet(k=one).threshold() or 0 for one in values_of(k, "-k")]), picture
    )
    return Report({"file": picture}, [("written", picture)])
