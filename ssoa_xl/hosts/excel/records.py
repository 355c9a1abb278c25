"""The text that VBA and Python exchange: a record on each line, with tabs between its fields."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from ssoa_xl.hosts.addin.cells import ReportedGrid, marker_value
from ssoa_xl.study.cells import Area, Cell, CellError, Grid

Record: TypeAlias = Sequence[str | float | None]

_ERROR_CODES = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2045: "#SPILL!",
    2050: "#CALC!",
}


def error_cell(number: int) -> CellError:
    return CellError(_ERROR_CODES.get(number, f"#{number}"))


def joined(records: Iterable[Record]) -> str:
    return "\n".join("\t".join(map(_field, record)) for record in records)


def _field(value: str | float | None) -> str:
    if isinstance(value, str):
        return value.replace("\\", "\\b").replace("\t", "\\t").replace("\n", "\\n")
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)


def split(text: str) -> list[list[str]]:
    return [
        [field.replace("\\n", "\n").replace("\\t", "\t").replace("\\b", "\\") for field in line.split("\t")]
        for line in text.split("\n")
    ]


def read_book(records: Iterable[Sequence[str]]) -> tuple[list[Grid], dict[str, str | None]]:
    """The grids and the markers that BookReader.cls wrote."""
    grids: list[ReportedGrid] = []
    markers: dict[str, str | None] = {}
    for record in records:
        match record:
            case ["sheet", name, *formula]:
                markers[name] = marker_value(formula[0]) if formula else None
            case ["grid", name, sheet, top, left, from_1904]:
                grids.append(ReportedGrid(name, sheet, int(top), int(left), from_1904 == "1"))
            case ["row", *cells]:
                grids[-1].rows.append(list(map(_cell, cells)))
            case ["format", code, *corners]:
                grids[-1].formats.append((code, Area(*map(int, corners))))
            case ["merged", *corners]:
                grids[-1].merged.append(Area(*map(int, corners)))
            case ["hidden", row]:
                grids[-1].hidden_rows.append(int(row))
    return [reported.grid() for reported in grids], markers


def _cell(field: str) -> Cell:
    kind, text = field[:1], field[1:]
    if kind == "n":
        return float(text)
    if kind == "b":
        return text == "1"
    # VBA spells an error as a word of the user's language, then its number.
    return error_cell(int(text[-4:])) if kind == "e" else text
