"""From text and from workbooks to rows of cells. Nothing here knows what the cells mean."""

import csv
import io
import re
import zlib
from collections.abc import Callable, Iterator
from typing import NamedTuple

from combinat.patterns.lab_marks import STRAND_END
from combinat.support.errors import InputError
from combinat.support.limits import enforce

__all__ = ["Row", "delimited_rows", "delimiter_of", "spaced_rows", "workbook_rows"]

# One item of a plain list. Spaces do not part what stands between 5' and 3', in braces, or
# before a cut such as (1/5).
_ITEM = re.compile(
    rf"{STRAND_END}[^,;\t]{{1,10000}}?{STRAND_END}"
    r"|(?:\{[^{}]*\}|[^\s,;]| +(?=\(-?[0-9]+/-?[0-9]+\)))+"
)
_CELL_ADDRESS = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)([0-9]+)"[^>/]*>')


class Row(NamedTuple):
    """`place` is such as "motifs.csv, line 3"."""

    place: str
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


def delimiter_of(lines: list[str]) -> str:
    """The mark that most lines hold outside quotes."""
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0]):
        return declared[1]
    content = [line for line in lines[:200] if not line.lstrip().startswith("#")]
    unquoted = re.sub(r'"[^"]*"', "", "\n".join(content)).split("\n")
    return max("\t;,|", key=lambda mark: sum(mark in line for line in unquoted))


def delimited_rows(lines: list[str], source: str, delimiter: str) -> list[Row]:
    """CSV and its kin, without comments and empty rows."""
    lines = ["" if re.match(r'\s*#(?!N/A)|"?sep=."?\s*$', line) else line for line in lines]
    rows = []
    start = 1
    try:
        reader = csv.reader(
            (line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True
        )
        for cells in reader:
            # An unclosed quote would swallow all the rows after it.
            spanned = lines[start - 1 : reader.line_num]
            if len(spanned) > 1 and "".join(spanned).count('"') % 2:
                raise csv.Error("a quote is never closed")
            if any(map(str.strip, cells)):
                rows.append(Row(f"{source}, line {start}", cells))
            start = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(f"{source}, line {start}: {error}") from None
    return _without_alignment(rows) if delimiter == "\t" else rows


def _without_alignment(rows: list[Row]) -> list[Row]:
    """Tabs that only line the columns up make rows of unequal length with equally many entries."""
    filled = [[cell for cell in row.cells if cell.strip()] for row in rows]
    ends = {max(i for i, cell in enumerate(row.cells) if cell.strip()) for row in rows}
    if len(ends) > 1 and len({len(cells) for cells in filled if len(cells) > 1}) == 1:
        return [Row(row.place, cells) for row, cells in zip(rows, filled, strict=True)]
    return rows


def spaced_rows(lines: list[str], source: str, fits: Callable[[str], bool]) -> list[Row]:
    """Items parted by spaces, commas or semicolons. The words of a name become one cell."""
    texts = {
        f"{source}, line {number}": text
        for number, line in enumerate(lines, 1)
        if (text := line.partition("#")[0].strip(" \t,;\xa0"))
    }
    rows = [Row(place, _ITEM.findall(text)) for place, text in texts.items()]
    rows = [row for row in rows if row.cells]
    if len({len(row.cells) for row in rows}) == 1 or all(all(map(fits, r.cells)) for r in rows):
        return rows
    aligned = [Row(row.place, re.split(r"\s{2,}(?!\()|\t", texts[row.place])) for row in rows]
    if len({len(row.cells) for row in aligned}) == 1 and len(aligned[0].cells) > 1:
        return aligned
    if 2 * sum(len(row.cells) > 1 for row in rows) <= len(rows):
        return [row if all(map(fits, row.cells)) else _as_one(row) for row in rows]
    if sum(fits(row.cells[-1]) for row in rows) >= sum(fits(row.cells[0]) for row in rows):
        return [Row(place, [" ".join(cells[:-1]), cells[-1]]) for place, cells in rows]
    return [Row(place, [cells[0], " ".join(cells[1:])]) for place, cells in rows]


def _as_one(row: Row) -> Row:
    return Row(row.place, [" ".join(row.cells)])


def workbook_rows(content: bytes, source: str) -> Iterator[tuple[str, list[Row]]]:
    """Each sheet's name and rows. A number keeps its decimal point, which marks it as one."""
    from python_calamine import CalamineWorkbook

    _enforce_size(content, source)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # the library's panics are no `Exception`s
        raise _unreadable(source, error) from None
    for name, values in sheets.items():
        rows = (
            Row(f"{source}, sheet {name}, row {number}", list(map(str, cells)))
            for number, cells in enumerate(values, 1)
        )
        yield name, [row for row in rows if any(map(str.strip, row.cells))]


def _unreadable(source: str, error: BaseException) -> InputError:
    return InputError(f"{source} is no workbook that can be read ({error}); save it as CSV")


def _enforce_size(content: bytes, source: str) -> None:
    """A sheet is loaded as a full rectangle, so one far cell can fill the memory."""
    import zipfile

    if not content.startswith(b"PK"):
        return
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        unpacked = sum(member.file_size for member in archive.infolist())
        enforce("table_megabytes", 10 * unpacked // 10**6, estimated=True)
        sheets = [archive.read(name) for name in archive.namelist() if "worksheets/" in name]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise _unreadable(source, error) from None
    for sheet in sheets:
        addresses = _CELL_ADDRESS.findall(sheet)
        columns = 26 ** max((len(column) for column, _ in addresses), default=0)
        rows = max((int(row[:12]) for _, row in addresses), default=0)
        enforce("table_megabytes", 40 * rows * columns // 10**6, estimated=True)
