"""A table as it is to be written on an input sheet: where its header is, and what each column takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ssoa_xl.study.beliefs import BeliefCell
from ssoa_xl.study.cells import Cell, Grid, Percent
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.reader import read_tables
from ssoa_xl.study.reader.grids import grids_by_table
from ssoa_xl.study.reader.headers import find_header, header_text, split_title
from ssoa_xl.study.schema import TABLES, Field, TableSpec
from ssoa_xl.study.tables import Period, Table, Tables
from ssoa_xl.study.texts import as_text


@dataclass(frozen=True)
class InputTable:
    """`rows` and `header` start at A1, and `header_row` counts from there."""

    spec: TableSpec
    grid: Grid
    rows: list[list[Cell]]
    header_row: int
    header: list[Cell]

    @property
    def sheet(self) -> str:
        return self.grid.name

    def field(self, column: int) -> Field | None:
        """What the schema says of a column, or of the one that it is the low or high of."""
        text = header_text(self.header[column])
        known = self.spec.field(split_title(text).stem)
        return known or (self.spec.per_supplier if column >= self.grid.left else None)

    def column_of(self, name: str) -> int | None:
        titles = (self.spec.field(header_text(cell)) for cell in self.header)
        return next((column for column, field in enumerate(titles) if field and field.name == name), None)


def input_tables(grids: Sequence[Grid], tables: Tables | None = None) -> dict[str, InputTable]:
    """Text that the reader takes for a number becomes that number, so that the sheet can compute with it."""
    tables = tables or read_tables(grids, Findings())
    planned = {}
    for name, grid in grids_by_table(grids, Findings()).items():
        index, header = find_header(TABLES[name], grid)
        margin: list[Cell] = [None] * grid.left
        rows: list[list[Cell]] = [[] for _ in range(grid.top)]
        rows += ([*margin, *row] for row in grid.rows)
        if name in tables:
            _put_numbers(rows, grid.top + index, tables[name])
        planned[name] = InputTable(TABLES[name], grid, rows, grid.top + index, [*margin, *header])
    return planned


def _put_numbers(rows: list[list[Cell]], header_row: int, table: Table) -> None:
    numbers: dict[tuple[int, Cell], float] = {}
    for row in table.rows:
        cells = rows[row.number]
        for name, value in row.values.items():
            column = row.positions[name]
            cell = cells[column] if column < len(cells) else None
            if isinstance(cell, str) and (column, cell) not in numbers:
                field = TABLES[table.name].field(split_title(name).stem) if isinstance(value, float) else None
                is_percent = "%" in cell or (field is not None and field.kind == "rate")
                if (number := _number(value, cell)) is not None:
                    numbers[column, cell] = Percent(number) if is_percent else number
    for cells in rows[header_row + 1 :]:
        cells[:] = [numbers.get(place, place[1]) for place in enumerate(cells)]


def _number(value: Any, text: str) -> float | None:
    if isinstance(value, BeliefCell):
        return value.number
    if isinstance(value, Period):
        return value.key if isinstance(value.key, float) and as_text(value.key) == text else None
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else None
