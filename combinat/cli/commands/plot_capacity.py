from typing import Annotated

from typer import Option

from combinat.cli.options import Picture, thresholds
from combinat.cli.report import Report
from combinat.paper.figures import plot_capacity, require_picture, save_figure


def run(
    picture: Picture,
    k: Annotated[str, Option("-k", metavar="K..K", help="The range of thresholds.")] = "2..8",
) -> Report:
    """The paper's bounds and the exact capacity, against k.

    Example: `combinat plot capacity -k 2..8 -o capacity.png`
    """
    require_picture(picture)
    save_figure(plot_capacity(thresholds(k)), picture)
    return Report({"file": picture}, [("written", picture)])
