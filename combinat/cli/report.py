"""What a command has to say, and its forms as text, JSON, CSV, LaTeX and Markdown."""

import csv
import io
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from combinat.support.markup import csv_text, latex_text, markdown_text, printable

__all__ = ["Format", "Formula", "Report", "Table", "render", "status_of"]


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"
    LATEX = "latex"
    MARKDOWN = "markdown"


@dataclass(frozen=True)
class Formula:
    """A cell that is mathematics. Every other cell is text, and is escaped."""

    text: str
    latex: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    title: str = ""


@dataclass(frozen=True)
class Report:
    """`data` is the JSON object. In the other forms come `facts`, the answer first, then `tables`.

    `verbatim` replaces the text form, for output that another program reads.
    """

    data: dict[str, Any]
    facts: Sequence[tuple[str, object]] = ()
    tables: Sequence[Table] = ()
    notes: Sequence[str] = ()
    status: int = 0
    verbatim: str | None = None
    # Set when standard output carries a file, so that the report goes to standard error.
    aside: bool = field(default=False, kw_only=True)


def status_of(holds: bool | None) -> int:
    return {True: 0, False: 1, None: 3}[holds]


def render(report: Report, form: Format) -> str:
    if form is Format.JSON:
        return json.dumps(report.data)
    if form is Format.TEXT:
        return _text(report) if report.verbatim is None else report.verbatim
    tables = report.tables or [Table(["quantity", "value"], report.facts)]
    writer = {Format.CSV: _csv, Format.LATEX: _latex, Format.MARKDOWN: _markdown}[form]
    parts = [writer(table) for table in tables]
    if form is not Format.CSV:
        escape = latex_text if form is Format.LATEX else markdown_text
        parts += [escape(note) for note in report.notes]
    return "\n\n".join(parts)


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)


def _aligned(rows: Sequence[Sequence[object]]) -> list[str]:
    """Pad by hand: a table library would cut or wrap long numbers to the terminal's width."""
    cells = [[printable(_cell(value)) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join([*map(str.ljust, row[:-1], widths), row[-1]]).rstrip() for row in cells]


def _text(report: Report) -> str:
    blocks = [_aligned([(f"{name}:", value) for name, value in report.facts])]
    for table in report.tables:
        title = [printable(table.title)] if table.title else []
        blocks.append([*title, *_aligned([table.headings, *table.rows])])
    blocks.append([printable(note) for note in report.notes])
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _csv(table: Table) -> str:
    text = io.StringIO()
    rows = ([csv_text(_cell(value)) for value in row] for row in [table.headings, *table.rows])
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().rstrip("\n")


def _latex(table: Table) -> str:
    def line(row: Sequence[object]) -> str:
        cells = (f"${v.latex}$" if isinstance(v, Formula) else latex_text(_cell(v)) for v in row)
        return " & ".join(cells) + r" \\"

    title = [f"% {printable(table.title)}"] if table.title else []
    begin = rf"\begin{{tabular}}{{{'l' * len(table.headings)}}}"
    body = [line(table.headings), r"\hline", *map(line, table.rows)]
    return "\n".join([*title, begin, *body, r"\end{tabular}"])


def _markdown(table: Table) -> str:
    def line(row: Sequence[object]) -> str:
        return "| " + " | ".join(markdown_text(_cell(value)) for value in row) + " |"

    title = [f"**{markdown_text(table.title)}**", ""] if table.title else []
    rule = "|" + "---|" * len(table.headings)
    return "\n".join([*title, line(table.headings), rule, *map(line, table.rows)])
