"""A folder of CSV files, in whatever encoding and with whatever separator they were saved."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from ssoa_xl.hosts.files import limits
from ssoa_xl.hosts.files.encodings import decode_all
from ssoa_xl.study import schema
from ssoa_xl.study.cells import Cell, CellError, Grid, Ref
from ssoa_xl.study.findings import Finding, StudyError
from ssoa_xl.study.headers import ROWS_SEARCHED, find_header, known_field
from ssoa_xl.study.texts import is_blank

SUFFIXES = (".csv", ".tsv")
# Where two fit equally well the comma loses, as it may be a decimal mark.
_SEPARATORS = ";\t,"
_SEPARATOR_LINE = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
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
        separator = max(_SEPARATORS, key=lambda mark: _likeness(spec, _header(spec, text, mark)))
    rows = list(_rows(name, text, separator))
    _check_widths(name, rows, len(_header(spec, text, separator)), separator)
    return Grid(name, name, rows, decimal_mark="." if separator == "," else None, notes=notes)


def _header(spec: schema.TableSpec, text: str, separator: str) -> list[Cell]:
    lines = io.StringIO(text[: csv.field_size_limit()], newline="")
    rows = list(itertools.islice(csv.reader(lines, delimiter=separator), ROWS_SEARCHED))
    has_cells = any(not is_blank(cell) for row in rows for cell in row)
    return find_header(spec, Grid(spec.name, spec.name, rows))[1] if has_cells else []


def _likeness(spec: schema.TableSpec, header: list[Cell]) -> tuple[int, int]:
    return sum(known_field(spec, cell) is not None for cell in header), len(header)


def _rows(name: str, text: str, separator: str) -> Iterator[list[Cell]]:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    may_hold_errors = "#" in text
    count = filled = cells = 0
    try:
        for count, row in enumerate(reader, 1):  # noqa: B007
            if any(row):
                filled, cells = filled + 1, cells + len(row)
                limits.check_table(name, filled, cells)
                yield [*map(_error_or_text, row)] if may_hold_errors else [*row]
            else:
                yield _BLANK_ROW
    except csv.Error:
        message = "a quotation mark in this row is not closed where its cell ends. Mend it or remove it."
        raise StudyError([Finding(Ref(name, count), message)]) from None


_BLANK_ROW: list[Cell] = []


def _error_or_text(text: str) -> Cell:
    return CellError(text) if _ERROR.fullmatch(text) else text


def _check_widths(name: str, rows: list[list[Cell]], width: int, separator: str) -> None:
    """A separator inside a number or a name shifts the rest of its row under the wrong headers."""
    header = next((number for number, row in enumerate(rows) if len(row) == width), len(rows))
    message = (
        f'this row has more cells than the header. Put quotation marks around a value that has "{separator}" '
        "in it, or give the column a header."
    )
    problems = [
        Finding(Ref(name, number, width), message)
        for number, row in enumerate(rows[header:], header)
        if len(row) > width and not all(map(is_blank, row[width:]))
    ]
    if problems:
        raise StudyError(problems)
