"""From what a range really holds to clean arguments, or to a message that names the argument."""

import math
import numbers
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeAlias

from ssoa_xl.study.cells import Cell, CellError
from ssoa_xl.study.names import key
from ssoa_xl.study.numbers import decimal_marks, parse_number
from ssoa_xl.study.texts import as_text, is_blank, quoted

# One value, a list of values, a list of rows, or an array.
Range: TypeAlias = Any
Row: TypeAlias = Sequence[Cell]

_ERROR_CODES = frozenset(
    {"#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!"}
)


class ArgumentError(ValueError):
    def __init__(self, where: str, problem: object) -> None:
        super().__init__(f"{where}: {str(problem).removesuffix('.')}.")


@dataclass(frozen=True)
class Cells:
    """An argument as a rectangle. `turned` says that its rows were the columns of the range."""

    name: str
    rows: Sequence[Row]
    turned: bool = False

    @classmethod
    def of(cls, name: str, given: Range) -> "Cells":
        if hasattr(given, "tolist"):
            given = given.tolist()
        if not isinstance(given, list | tuple):
            given = [given]
        if not given or not isinstance(given[0], list | tuple):
            given = [given]
        rows = [[_cell(value) for value in row] for row in given]
        width = max(1, *map(len, rows))
        return cls(name, [row if len(row) == width else row + [None] * (width - len(row)) for row in rows])

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def is_empty(self) -> bool:
        return all(map(is_blank_row, self.rows))

    def transposed(self) -> "Cells":
        return Cells(self.name, list(zip(*self.rows, strict=True)), not self.turned)

    def as_column(self) -> "Cells":
        if self.width == 1:
            return self
        if len(self.rows) > 1:
            raise ArgumentError(self.name, f"it is {self.size}. Select one row or one column")
        return self.transposed()

    @property
    def size(self) -> str:
        return f"{len(self.rows)} by {self.width} cells"

    def error(self, row: int, column: int, problem: object) -> ArgumentError:
        if self.turned:
            row, column = column, row
        if min(len(self.rows), self.width) > 1:
            return ArgumentError(f"{self.name}, row {row + 1}, column {column + 1}", problem)
        single = len(self.rows) == self.width
        return ArgumentError(self.name if single else f"{self.name}, cell {row + column + 1}", problem)

    def number(self, row: int, column: int = 0, least: float = -math.inf) -> float:
        cell = self.rows[row][column]
        if is_blank(cell):
            raise self.error(row, column, "the cell is blank. Type a number")
        try:
            value = parse_number(cell, lambda: self._decimal_mark)
        except ValueError as error:
            raise self.error(row, column, error) from None
        if value < least:
            raise self.error(row, column, f"{value:g} is too low. Type {least:g} or more")
        return value

    @cached_property
    def _decimal_mark(self) -> str | None:
        marks = decimal_marks(cell for row in self.rows for cell in row)
        return marks.pop() if len(marks) == 1 else None


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return CellError(value) if value in _ERROR_CODES else value
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, float | int | Decimal | numbers.Real):
        return None if math.isnan(value) else float(value)
    cell: Cell = value
    return cell


def is_blank_row(row: Row) -> bool:
    return all(map(is_blank, row))


def is_label(cell: Cell) -> bool:
    """Text that nobody meant as a number, and that is not another function's message."""
    return isinstance(cell, str) and not is_blank(cell) and cell[0] != "#" and not any(map(str.isdigit, cell))


def matched_rows(first: Cells, second: Cells, is_header: Callable[[int], bool] | None = None) -> list[int]:
    """The rows in use of two arguments that go side by side, so that whole columns can be given.

    Left out are rows blank in both, and a first row that is a header in both: a label, unless `is_header`
    says otherwise for `first`.
    """
    used = list(_filled_rows(first, second))
    if used and used[-1] >= min(len(first.rows), len(second.rows)):
        raise ArgumentError(
            f"{first.name} and {second.name}",
            f"one has {len(first.rows)} entries and the other {len(second.rows)}. Select as many of each",
        )
    is_header = is_header or (lambda row: is_label(first.rows[row][0]))
    if used and is_label(second.rows[used[0]][0]) and is_header(used[0]):
        del used[0]
    if not used:
        raise ArgumentError(second.name, "the cells are blank. Select cells that hold numbers")
    return used


def _filled_rows(first: Cells, second: Cells) -> Iterator[int]:
    for position in range(max(len(first.rows), len(second.rows))):
        for rows in (second.rows, first.rows):
            if position < len(rows) and not is_blank_row(rows[position]):
                yield position
                break


def single(name: str, given: Range) -> Cells:
    cells = Cells.of(name, given)
    if len(cells.rows) > 1 or cells.width > 1:
        raise ArgumentError(name, f"it is {cells.size}. Give one value")
    return cells


def whole_number(name: str, given: Range, least: int, most: int) -> int:
    value = single(name, given).number(0)
    if not (value.is_integer() and least <= value <= most):
        raise ArgumentError(name, f"{value:g} will not do. Type a whole number from {least} to {most:,}")
    return int(value)


def choice(name: str, given: Range, choices: Sequence[str]) -> str:
    """One of `choices`, however it is spaced or hyphenated; the first when none is given."""
    cell = single(name, given).rows[0][0]
    if is_blank(cell):
        return choices[0]
    for candidate in choices:
        if _letters(candidate) == _letters(as_text(cell)):
            return candidate
    raise ArgumentError(name, f"{quoted(cell)} is not known. Use {' or '.join(map(quoted, choices))}")


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, key(text)))
