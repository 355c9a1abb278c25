"""A folder of CSV files, in whatever encoding and with whatever separator they were saved."""

import csv
import itertools
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ssoa_xl.hosts.files import limits
from ssoa_xl.hosts.files.encodings import decode_all
from ssoa_xl.study import schema
from ssoa_xl.study.cells import Cell, CellError, Grid, Ref
from ssoa_xl.study.findings import Finding, StudyError
from ssoa_xl.study.reader.headers import ROWS_SEARCHED, find_header, known_field
from ssoa_xl.study.texts import is_blank

SUFFIXES = (".csv", ".tsv")
# Where two fit equally well the comma loses, as it may be a decimal mark.
_SEPARATORS = ";\t,"
_SEPARATOR_LINE = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_ERROR = re.compile(r"#(?:N/A|NV|(?:DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC|WERT|BEZUG|ZAHL|VALEUR)!|NAME\?)")


def csv_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES and path.is_file())


def read_folder(folder: Path) -> list[Grid]:
    paths = [path for path in csv_files(folder) if schema.table_name(path.stem)]
    names = [schema.table_name(path.stem) for path in paths]
    for path, name in zip(paths, names, strict=True):
        limits.check_bytes(path.name, path.stat().st_size, limits.CSV_BYTES)
        if (first := paths[names.index(name)]) != path:
            raise StudyError(
                f"{first.name} and {path.name} are both the {name} table. Move one of them away."
            )
    texts = decode_all({path.name: path.read_bytes() for path in paths})
    return [_grid(path.stem, *texts[path.name]) for path in paths]


def _grid(name: str, text: str, notes: tuple[str, ...]) -> Grid:
    spec = schema.TABLES[schema.table_name(name) or ""]
    if stated := _SEPARATOR_LINE.match(text):
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _likeness(spec, _header(spec, text, mark)[1]))
    rows = list(_rows(name, text, separator))
    _check_widths(name, rows, *_header(spec, text, separator), separator)
    if not any(rows):
        notes = ("the file is empty. If it should not be, export it again.",)
    return Grid(name, name, rows, decimal_mark="." if separator == "," else None, notes=notes)


def _records(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    lines = (line[0] for line in _LINE.finditer(text))
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _header(spec: schema.TableSpec, text: str, separator: str) -> tuple[int, list[Cell]]:
    start = text[: csv.field_size_limit()]
    rows = list(itertools.islice(_records(start, separator, strict=False), ROWS_SEARCHED))
    has_cells = any(not is_blank(cell) for row in rows for cell in row)
    return find_header(spec, Grid(spec.name, spec.name, rows)) if has_cells else (limits.SHEET_ROWS, [])


def _likeness(spec: schema.TableSpec, header: list[Cell]) -> tuple[int, int]:
    return sum(known_field(spec, cell) is not None for cell in header), len(header)


def _rows(name: str, text: str, separator: str) -> Iterator[Sequence[Cell]]:
    may_hold_errors = "#" in text
    number = filled = cells = 0
    try:
        for row in _records(text, separator, strict=True):
            while row and not row[-1]:
                row.pop()
            number, filled, cells = number + 1, filled + bool(row), cells + len(row)
            limits.check_table(name, filled if number <= limits.SHEET_ROWS else number, cells)
            yield tuple(map(_error_or_text, row) if may_hold_errors else row)
    except csv.Error:
        message = "a quotation mark in this row is not closed where its cell ends. Mend it or remove it."
        raise StudyError([Finding(Ref(name, number), message)]) from None


def _error_or_text(text: str) -> Cell:
    return CellError(text) if _ERROR.fullmatch(text) else text


def _check_widths(
    name: str, rows: list[Sequence[Cell]], index: int, header: list[Cell], separator: str
) -> None:
    """A separator inside a number or a name shifts the rest of its row under the wrong headers."""
    width = len(header)
    message = (
        f'this row has more cells than the header. Put quotation marks around a value that has "{separator}" '
        "in it, or give the column a header."
    )
    problems = [
        Finding(Ref(name, number, width), message)
        for number, row in enumerate(rows[index:], index)
        if len(row) > width and not all(map(is_blank, row[width:]))
    ]
    if problems:
        raise StudyError(problems)
