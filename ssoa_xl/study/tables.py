"""Tables once their cells are parsed: typed values that remember where they came from."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ssoa_xl.study.cells import Ref


@dataclass(frozen=True)
class Period:
    """Two periods are the same when their keys are: a number, a date, or the key of a label."""

    label: str = field(compare=False)
    key: float | dt.date | str


@dataclass(slots=True)
class Row:
    """One row. A blank cell has no entry in `values`; nor has a faulty one, which is in `faulty`."""

    values: dict[str, Any]
    sheet: str
    number: int
    positions: Mapping[str, int]
    faulty: frozenset[str] = frozenset()

    def get(self, column: str, default: Any = None) -> Any:
        return self.values.get(column, default)

    def __getitem__(self, column: str) -> Any:
        return self.values[column]

    def __contains__(self, column: str) -> bool:
        return column in self.values

    def ref(self, column: str = "") -> Ref:
        """The cell of a column, or the row's first cell when the table has no such column."""
        position = self.positions.get(column)
        if position is None:
            position = min(self.positions.values(), default=0)
        return Ref(self.sheet, self.number, position)


@dataclass
class Table:
    """`headers` has every column that is there: known ones by their schema name, others as typed."""

    name: str
    sheet: str
    headers: dict[str, Ref]
    extras: tuple[str, ...]
    rows: list[Row]


Tables: TypeAlias = Mapping[str, Table]
