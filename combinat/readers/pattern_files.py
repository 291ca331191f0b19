"""The one reader of pattern files: plain lists, FASTA, CSV, TSV and JSON."""

import csv
import json
import re
from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from combinat.patterns.alphabets import DNA, infer_alphabet, is_dna
from combinat.patterns.assembly import Written
from combinat.patterns.notation import bare_symbols
from combinat.readers.fasta import records
from combinat.support.errors import InputError, shorten, warn
from combinat.support.files import PathLike, name_of, reading_text
from combinat.support.limits import enforce, limit

__all__ = ["read_patterns"]

# Headings that name the column of patterns, best first.
_HEADINGS = (
    re.compile(r"(.*[\W_])?(pattern|sequence|seq)s?([\W_]+(5.*|\(.*))?", re.IGNORECASE),
    re.compile(r"(.*[\W_])?(motif|site|word|k-?mer|dna|oligo|forbidden)s?", re.IGNORECASE),
)
_OTHER_HEADINGS = re.compile(r"name|id|enzyme|label|note|comment|description", re.IGNORECASE)
_LIST_ITEM = re.compile(r"(?:\{[^{}]*\}|[^\s,;])+")
_QUOTES = "\"'“”‘’"
_INVISIBLE = str.maketrans("", "", "\ufeff\u200b\x1a")


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_patterns(
    path: PathLike, *, column: str | None = None, alphabet: str | None = None
) -> list[Written]:
    """The patterns in a file, each with its place. `column` is a heading, or a number from 1."""
    source = name_of(path)
    with reading_text(path) as stream:
        text = stream.read(4 * limit("symbols") + 1)
    enforce("symbols", (len(text) + 3) // 4)
    text = text.translate(_INVISIBLE)
    lines = text.split("\n")
    content = [line for line in map(str.strip, lines) if line and line[0] not in "#;"]
    suffix = PurePath(source).suffix.lower()
    is_pattern = _pattern_test(alphabet)
    first = content[0] if content else ""
    if suffix == ".json" or re.match(r'\{|\[\s*(["{\]]|$)', first):
        found = _from_json(text, source, column)
    elif first.startswith(">") and ">" not in (alphabet or ""):
        found = [Written(r.sequence, f"{source}, line {r.line}") for r in records(lines, source)]
    elif column or suffix in (".csv", ".tsv") or _has_heading(content, alphabet):
        found = _from_table(_rows(lines, source), source, column, is_pattern, alphabet)
    else:
        found = [
            Written(_unquoted(item, alphabet), f"{source}, line {number}")
            for number, line in enumerate(lines, 1)
            for item in _LIST_ITEM.findall(line.partition("#")[0])
        ]
    if not found:
        warn(f"{source} holds no patterns")
    _check_for_spreadsheet_damage(found, is_table=suffix in (".csv", ".tsv") or bool(column))
    return found


def _unquoted(cell: str, alphabet: str | None) -> str:
    cell = cell.strip()
    if len(cell) > 3 and cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    if any(quote in (alphabet or "") for quote in _QUOTES) or re.search("3['’]$", cell):
        return cell
    return cell.strip(_QUOTES)


def _pattern_test(alphabet: str | None) -> Callable[[str], bool]:
    def is_pattern(cell: str) -> bool:
        bare = bare_symbols(cell)
        if alphabet is None or is_dna(alphabet):
            dna = re.fullmatch("[ACGTURYSWKMBDHVN]+", bare, re.IGNORECASE)
            if dna and (alphabet or infer_alphabet(bare) == DNA):
                return True
        return bool(bare) and set(bare) <= set(alphabet or "01")

    return is_pattern


def _heading_rank(cell: str, alphabet: str | None) -> int | None:
    if alphabet and set(cell) <= set(alphabet):
        return None
    return next((rank for rank, form in enumerate(_HEADINGS) if form.fullmatch(cell)), None)


def _has_heading(content: list[str], alphabet: str | None) -> bool:
    cells = (cell for line in content[:5] for cell in re.split("[,;\t]", line.partition("#")[0]))
    return any(_heading_rank(_unquoted(cell, alphabet), alphabet) is not None for cell in cells)


def _rows(lines: list[str], source: str) -> list[_Row]:
    lines = ["" if line.lstrip().startswith("#") else line for line in lines]
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0]):
        delimiter, lines[0] = declared[1], ""
    else:
        unquoted = re.sub(r'"[^"]*"', "", "\n".join(lines[:200])).split("\n")
        delimiter = max("\t;,|", key=lambda mark: sum(mark in line for line in unquoted))
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows = []
    start = 1
    try:
        for cells in reader:
            # An unclosed quote would swallow all the rows after it.
            if (
                reader.line_num > start
                and "".join(lines[start - 1 : reader.line_num]).count('"') % 2
            ):
                raise csv.Error("a quote is never closed")
            if any(map(str.strip, cells)):
                rows.append(_Row(start, cells))
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{source}, line {start}: {error}") from None
    return rows


def _from_table(
    rows: list[_Row],
    source: str,
    column: str | None,
    is_pattern: Callable[[str], bool],
    alphabet: str | None,
) -> list[Written]:
    rows = [_Row(line, [_unquoted(cell, alphabet) for cell in cells]) for line, cells in rows]
    if not rows:
        return []
    indices, skipped = _locate(rows, source, column, is_pattern, alphabet)
    for line, cells in rows[: max(skipped - 1, 0)]:
        if any(index < len(cells) and is_pattern(cells[index]) for index in indices):
            raise InputError(
                f"{source}, line {line}: a pattern stands above the heading "
                f"on line {rows[skipped - 1].line}; move one of them"
            )
        warn(f"{source}, line {line}: read as a title, not as a pattern")
    found = []
    for line, cells in rows[skipped:]:
        chosen = [cells[index] for index in indices if index < len(cells) and cells[index]]
        if not chosen:
            raise InputError(f"{source}, line {line}: the cell for the pattern is empty")
        if skipped and any(cells[len(rows[skipped - 1].cells) :]):
            raise InputError(f"{source}, line {line}: it has more cells than the heading")
        for cell in chosen:
            # Spaces inside a cell could as well join one pattern as part two.
            if re.search(r"\s", re.sub(r"\{.*?\}", "", cell)):
                raise InputError(
                    f"{source}, line {line}: the cell {shorten(cell)} has a space inside; "
                    "give each pattern a row, without spaces"
                )
            found.append(Written(cell, f"{source}, line {line}"))
    return found


def _locate(
    rows: list[_Row],
    source: str,
    column: str | None,
    is_pattern: Callable[[str], bool],
    alphabet: str | None,
) -> tuple[list[int], int]:
    """The columns that hold the patterns, and how many rows come before the data."""
    if column is not None and not column.isdecimal():
        for count, row in enumerate(rows, 1):
            names = [cell.casefold() for cell in row.cells]
            if names.count(column.casefold()) == 1:
                return [names.index(column.casefold())], count
        raise InputError(f"{source} has no single column headed {shorten(column)}")

    width = max(len(row.cells) for row in rows)
    if column is not None and not 1 <= int(column) <= width:
        raise InputError(f"{source} has no column {column}; its columns are 1 to {width}")
    candidates = range(width) if column is None else [int(column) - 1]

    def fits(cells: list[str], index: int) -> bool:
        return index < len(cells) and is_pattern(cells[index])

    def ambiguous(indices: list[int], names: list[str]) -> InputError:
        choices = ", ".join(shorten(names[i]) if i < len(names) else str(i + 1) for i in indices)
        return InputError(f"{source}: columns {choices} could each hold the patterns; use --column")

    # A title can end in the same word as a heading, so take the last such row above the data.
    for count in range(min(len(rows), 10), 0, -1):
        cells = rows[count - 1].cells
        ranks = {i: _heading_rank(cells[i], alphabet) for i in candidates if i < len(cells)}
        known = {index: rank for index, rank in ranks.items() if rank is not None}
        is_data = any(fits(cells, i) and cells[i].lower() != "dna" for i in range(len(cells)))
        named = any(_OTHER_HEADINGS.fullmatch(cell) for cell in cells)
        if not known or (is_data and not named and count > 1):
            continue
        usable = [i for i in known if any(fits(row.cells, i) for row in rows[count:])]
        if len(usable) > 1:
            raise ambiguous(usable, cells)
        elsewhere = any(fits(row.cells, i) for row in rows[count:] for i in candidates)
        if usable or named or not elsewhere:
            return usable or [min(known, key=known.__getitem__)], count

    if all(is_pattern(cell) for row in rows for cell in row.cells if cell):
        if column is None and width > 1 and len(rows) > 1:
            warn(f"{source} has no heading, so every cell is read as a pattern; see --column")
        return list(candidates), 0
    usable = [i for i in candidates if 2 * sum(fits(row.cells, i) for row in rows) >= len(rows)]
    if len(usable) > 1:
        raise ambiguous(usable, [])
    if not usable and len(candidates) > 1:
        raise InputError(f"{source}: no column holds patterns; use --column or --alphabet")
    index = (usable or candidates)[0]
    skipped = next((count for count, row in enumerate(rows) if fits(row.cells, index)), 0)
    if skipped:
        line, cells = rows[skipped - 1]
        cell = cells[index] if index < len(cells) else ""
        # A row that is mostly a pattern is a mistyped one, and must be refused, not skipped.
        if cell and 4 * sum(symbol in (alphabet or "01ACGT") for symbol in cell) >= 3 * len(cell):
            return [index], 0
        warn(f"{source}, line {line}: read as a heading, not as a pattern")
    return [index], skipped


def _from_json(text: str, source: str, column: str | None) -> list[Written]:
    def distinct(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(dict(pairs)) < len(pairs):
            raise InputError(f"{source}: an object repeats a key, so a value would be lost")
        return dict(pairs)

    try:
        data = json.loads(text, object_pairs_hook=distinct, parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError(f"{source}, line {error.lineno}: not valid JSON ({error.msg})") from None
    except RecursionError:
        raise InputError(f"{source}: the JSON is nested too deeply") from None

    def key_of(record: dict[str, object], place: str) -> str:
        if column is not None:
            keys = [key for key in record if key.casefold() == column.casefold()]
        else:
            ranked = ([key for key in record if form.fullmatch(key.strip())] for form in _HEADINGS)
            keys = next(filter(None, ranked), [])
        if len(keys) != 1:
            raise InputError(f"{place}: which key holds the pattern? Name it with --column")
        return keys[0]

    if isinstance(data, dict):
        lists = [key for key, value in data.items() if isinstance(value, list)]
        if lists:
            data = data[lists[0] if len(lists) == 1 else key_of(data, source)]
        else:
            is_record = column or any(form.fullmatch(key) for key in data for form in _HEADINGS[:1])
            data = [data] if is_record else list(data.values())
    if not isinstance(data, list):
        raise InputError(f"{source}: expected a JSON list of patterns")
    found = []
    for number, item in enumerate(data, 1):
        place = f"{source}, item {number}"
        value = item[key_of(item, place)] if isinstance(item, dict) else item
        if not isinstance(value, str):
            raise InputError(f'{place}: a pattern must be a string in quotes, such as "0010"')
        found.append(Written(value.strip(), place))
    return found


def _check_for_spreadsheet_damage(found: list[Written], *, is_table: bool) -> None:
    for item in found:
        if re.fullmatch(r"[01]([.,][0-9]+)?E\+[0-9]+|[01]+\.0", item.text, re.IGNORECASE):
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
