"""Running a command for one value of k, or for a range of them."""

from collections.abc import Callable

from combinat.cli.options import thresholds
from combinat.cli.report import Report, Table
from combinat.support.errors import InputError

__all__ = ["sweep"]


def sweep(
    k: str, report_for: Callable[[int], Report], columns: list[str], certificate: str | None
) -> Report:
    """For a range, a table of the facts named in `columns`, with the JSON objects as `rows`."""
    values = thresholds(k)
    if ".." not in k:
        return report_for(values[0])
    if certificate:
        raise InputError("a certificate is for one value of k, not for a range")
    reports = {value: report_for(value) for value in values}
    facts = {value: dict(report.facts) for value, report in reports.items()}
    shown = [column for column in columns if column in facts[values[0]]]
    rows = [[value, *(_without_unit(facts[value][column]) for column in shown)] for value in values]
    return Report(
        {"rows": [{"k": value, **report.data} for value, report in reports.items()]},
        tables=[Table(["k", *shown], rows)],
        notes=[
            f"Capacities are in bits per symbol; the alphabet is {facts[values[0]]['alphabet']}.",
            *(note for report in reports.values() for note in report.notes),
        ],
        status=max(report.status for report in reports.values()),
    )


def _without_unit(value: object) -> object:
    return value.removesuffix(" bits per symbol") if isinstance(value, str) else value
