"""The one reader of pattern files. It finds a file's form, and screens what comes out of it."""

import itertools
import re
from pathlib import PurePath

from combinat.patterns.assembly import Written
from combinat.readers.cells import Judge, heads_other, unquoted
from combinat.readers.fasta import records
from combinat.readers.grids import Row, delimited_rows, delimiter_of, spaced_rows, workbook_rows
from combinat.readers.json_patterns import json_patterns
from combinat.readers.tables import Choices, NoPatterns, patterns_in, report_left_out
from combinat.support.errors import InputError, and_more, shorten, warn
from combinat.support.files import (
    PathLike,
    as_text,
    is_workbook,
    name_of,
    reading_unpacked,
    whole_text,
)
from combinat.support.limits import enforce, limit

__all__ = ["read_patterns"]

_INVISIBLE = str.maketrans("", "", "\ufeff\u200b\x1a")
_SECTION = re.compile(r"(?i)\[(header|reads|manifests|(?:\w+_)?(?:settings|(data)))\]")
# The alphabet of a file is judged by this many rows, and doubtful cells by this many others.
_SAMPLE = 500


def read_patterns(path: PathLike, choices: Choices, alphabet: str | None = None) -> list[Written]:
    """The patterns in a file, each with its place."""
    source = name_of(path)
    with reading_unpacked(path) as stream:
        if is_workbook(stream):
            content = stream.read(limit("symbols") + 1)
            enforce("symbols", len(content), subject="the workbook's size in bytes")
            found, is_table = _from_workbook(content, source, alphabet, choices), True
        else:
            text = whole_text(as_text(stream, source)).translate(_INVISIBLE)
            suffixes = PurePath(source.lower()).suffixes
            found = _from_text(text, source, suffixes, alphabet, choices)
            is_table = bool({".csv", ".tsv"} & set(suffixes) or choices.columns)
    judge = Judge.of((item.text for item in found[:_SAMPLE]), alphabet)
    if not choices.literal:
        found = _without_missing_values(found, judge)
        _question_words(found, judge)
    _check_for_spreadsheet_damage(found, judge, is_table=is_table)
    if not found:
        warn(f"{source} holds no patterns")
    return found


def _from_text(
    text: str, source: str, suffixes: list[str], alphabet: str | None, choices: Choices
) -> list[Written]:
    lines = text.split("\n")
    content = [line for line in map(str.strip, lines) if line and line[0] not in "#;"]
    if not content:
        return []
    if ".json" in suffixes[-2:] or re.match(r'\{|\[\s*(["{\[\]]|$)', content[0]):
        return json_patterns(text, source, alphabet, choices)
    if content[0].startswith(">") and ">" not in (alphabet or ""):
        return [Written(r.sequence, f"{source}, line {r.line}") for r in records(lines, source)]
    items = (item for line in content[:_SAMPLE] for item in re.split(r"[\s,;|]+", line))
    judge = Judge.of((unquoted(item, alphabet) for item in items), alphabet)
    delimiter = delimiter_of(lines)
    top = [line.partition("#")[0] for line in content[:_SAMPLE]]
    is_parted = 2 * sum(delimiter in line for line in top) >= len(top)
    cells = (unquoted(cell, alphabet) for line in top for cell in re.split("[\t,;]", line))
    is_list = all(judge.fits(cell) for cell in cells if cell)
    if {".csv", ".tsv"} & set(suffixes) or (is_parted and (choices.columns or not is_list)):
        rows = _stripped(delimited_rows(lines, source, delimiter), alphabet)
    else:
        delimiter = " "
        rows = spaced_rows(lines, source, lambda item: judge.fits(unquoted(item, alphabet)))
        rows = _stripped(rows, alphabet)
    rows = _with_commented_heading(rows, lines, source, delimiter, judge, choices)
    return _from_rows(rows, source, judge, choices)


def _stripped(rows: list[Row], alphabet: str | None) -> list[Row]:
    rows = [
        Row(place, [cell if cell.isalnum() else unquoted(cell, alphabet) for cell in cells])
        for place, cells in rows
    ]
    return [row for row in rows if any(row.cells)]


def _with_commented_heading(
    rows: list[Row], lines: list[str], source: str, delimiter: str, judge: Judge, choices: Choices
) -> list[Row]:
    """A comment may be a table's heading, as in `#name,site`, or a row, as in `#1,GAATTC`."""
    comments = [
        Row(f"{source}, line {number}", [cell.strip() for cell in cells])
        for number, line in enumerate(lines, 1)
        if line.startswith("#")
        and rows
        and len(cells := line.lstrip("# ").split(delimiter.strip(" ") or None))
        == len(rows[-1].cells)
    ]
    report_left_out(
        [
            Written(cell, row.place)
            for row in comments
            if row.cells[0].isdecimal() and not judge.is_sure(row.cells[0])
            for cell in filter(judge.is_sure, row.cells)
        ],
        "# starts a comment, so remove it if the row is meant",
    )
    asked = {name.casefold() for name in choices.columns}

    def is_heading(row: Row) -> bool:
        if asked & set(map(str.casefold, row.cells)):
            return True
        is_known = any(map(judge.heads_patterns, row.cells)) and any(map(heads_other, row.cells))
        return is_known and not any(map(judge.is_sure, row.cells))

    def line_of(row: Row) -> int:
        return int(row.place.rpartition(" ")[2])

    above = [row for row in comments if line_of(row) < line_of(rows[0]) and is_heading(row)]
    return [above[-1], *rows] if above and not is_heading(rows[0]) else rows


def _from_rows(rows: list[Row], source: str, judge: Judge, choices: Choices) -> list[Written]:
    """A sample sheet keeps its table in a section [Data], among others."""
    sections = {
        number: section
        for number, row in enumerate(rows)
        if row.cells[0].startswith("[") and (section := _SECTION.fullmatch(row.cells[0]))
    }
    start = next((number for number, section in sections.items() if section[2]), None)
    if start is None or choices.literal:
        return patterns_in(rows, source, judge, choices)
    end = next((number for number in sections if number > start), len(rows))
    table = rows[start + 1 : end]
    found = patterns_in(table, source, judge, choices)
    known = {cell for row in table for cell in row.cells}
    outside = [Written(cell, row.place) for row in rows[:start] + rows[end:] for cell in row.cells]
    report_left_out(
        [item for item in outside if item.text not in known and judge.holds_sure(item.text)],
        f"only the section {rows[start].cells[0]} is read, so give it as a pattern of its own",
    )
    return found


def _from_workbook(
    content: bytes, source: str, alphabet: str | None, choices: Choices
) -> list[Written]:
    sheets = {name: _stripped(rows, alphabet) for name, rows in workbook_rows(content, source)}
    for name in choices.sheets:
        if name not in sheets:
            raise InputError(f"{source} has no sheet {shorten(name)}; it has {', '.join(sheets)}")
    sheets = {name: sheets[name] for name in choices.sheets or sheets if sheets[name]}
    samples = {
        name: [cell for row in rows[:_SAMPLE] for cell in row.cells]
        for name, rows in sheets.items()
    }
    judge = Judge.of(itertools.chain(*samples.values()), alphabet)
    names = list(sheets)
    if len(names) > 1 and not choices.sheets:
        names = [
            name
            for name, rows in sheets.items()
            if any(judge.fits(cell) or judge.holds_sure(cell) for row in rows for cell in row.cells)
        ]
        if not names:
            raise NoPatterns(f"{source}: no sheet holds patterns; use --sheet or --alphabet")
        if len(names) > 1:
            warn(f"{source}: the sheets {', '.join(names)} are all read; choose with --sheet")
    return [
        item
        for name in names
        for item in _from_rows(sheets[name], f"{source}, sheet {name}", judge, choices)
    ]


def _without_missing_values(found: list[Written], judge: Judge) -> list[Written]:
    if missing := [item for item in found if judge.is_missing(item.text)]:
        warn(
            f"{missing[0].place}: {shorten(missing[0].text)}{and_more(missing)} is read as a "
            "missing value, and left out; --literal reads it as a pattern"
        )
        return [item for item in found if not judge.is_missing(item.text)]
    return found


def _question_words(found: list[Written], judge: Judge) -> None:
    """Among sure patterns, one that looks like a word is kept, but reported."""
    sample = [item.text for item in found[:_SAMPLE]]
    sure = [text for text in sample if judge.is_sure(text)]
    if 2 * len(sure) < len(sample):
        return
    is_upper = all(map(str.isupper, sure))
    words = [
        item
        for item in found
        if item.text.strip(judge.alphabet)
        and not judge.is_sure(item.text)
        and (judge.is_wordy(item.text) or (is_upper and item.text.islower()))
        and judge.fits(item.text)
    ]
    if words:
        warn(
            f"{words[0]}{and_more(words)} is read in IUPAC codes, but could be a word; "
            "settle it with --column, --header or --literal"
        )


def _check_for_spreadsheet_damage(found: list[Written], judge: Judge, *, is_table: bool) -> None:
    for item in found:
        if not item.text.isalnum() and judge.is_number(item.text):
            raise InputError(
                f"{item} was turned into a number by a spreadsheet; format the column as text "
                "and enter the patterns again"
            )
    texts = [item.text for item in found]
    if (
        len(texts) > 1
        and all(re.fullmatch("0|1[01]*", text) for text in texts)
        and len(set(map(len, texts))) > 1
        and (is_table or "0" in texts or "1" in texts)
    ):
        warn(
            f"{min(found, key=lambda item: len(item.text))}: the patterns differ in length and "
            "none has a leading 0; a spreadsheet may have removed the zeros"
        )
