"""The arguments of evidential reasoning: grades, beliefs and their weights."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ssoa_xl.assessment import er
from ssoa_xl.assessment.arrays import Floats
from ssoa_xl.functions.arguments import ArgumentError, Cells, Range, Row, is_label, matched_rows
from ssoa_xl.study.beliefs import parse_belief
from ssoa_xl.study.cells import Cell, Grid
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.judgements.grades import DEFAULT_GRADES, Grades, read_grades
from ssoa_xl.study.reader import read_tables
from ssoa_xl.study.texts import is_blank


@dataclass(frozen=True)
class Scale:
    """The grades, and a reader of belief cells that remembers: a sheet repeats a few cells many times."""

    utilities: Floats
    belief: Callable[[Cell], Floats]

    @classmethod
    def of(cls, grades: Grades) -> "Scale":
        @lru_cache(maxsize=4096, typed=True)
        def belief(cell: Cell) -> Floats:
            parsed = parse_belief(cell)
            return grades.belief(parsed.pairs if parsed else ())

        return cls(grades.utilities, belief)


DEFAULT_SCALE = Scale.of(DEFAULT_GRADES)


def scale_of(utilities: Range) -> Scale:
    if utilities is None:
        return DEFAULT_SCALE
    return _scale(tuple(map(tuple, Cells.of("utilities", utilities).rows)))


@lru_cache(maxsize=64)
def _scale(rows: tuple[Row, ...]) -> Scale:
    cells = Cells("utilities", rows)
    if cells.is_empty:
        return DEFAULT_SCALE
    if min(len(rows), cells.width) > 1:
        return Scale.of(_grades_table(cells))
    column = cells.as_column()
    used = matched_rows(column, column)
    values = np.array([column.number(row) for row in range(used[0], used[-1] + 1)])
    if values[0] >= values[-1] or (np.diff(values) < 0).any():
        raise ArgumentError("utilities", "they must rise. List two or more, from the worst grade to the best")
    names = [str(number + 1) for number in range(len(values))]
    return Scale.of(
        Grades(names, er.DEFAULT_LABELS if len(names) == len(er.DEFAULT_LABELS) else names, values)
    )


def _grades_table(cells: Cells) -> Grades:
    findings = Findings()
    table = read_tables([Grid("Grades", cells.name, cells.rows)], findings).get("Grades")
    grades = read_grades(table, findings)
    raise_first_error(findings)
    if table is None or grades is None:
        raise ArgumentError(cells.name, "select one line of numbers, or the Grades table with its header")
    return grades


def raise_first_error(findings: Findings) -> None:
    """For tables that were read under the name of their argument."""
    for finding in findings.errors:
        ref = finding.ref
        cell = f", row {ref.row + 1}, column {ref.column + 1}" if ref and ref.row is not None else ""
        raise ArgumentError(f"{ref.sheet if ref else 'criteria'}{cell}", finding.message)


def combined(beliefs: Range, weights: Range, scale: Scale) -> Floats:
    weighing = Cells.of("weights", weights).as_column()
    cells = Cells.of("beliefs", beliefs)
    is_block = min(len(cells.rows), cells.width) > 1 or (len(weighing.rows) == 1 and _are_shares(cells))
    if not is_block:
        cells = cells.as_column()
    elif cells.width == len(weighing.rows) != len(cells.rows):
        cells = cells.transposed()

    def read(row: int) -> Floats:
        if is_block:
            return _shares(cells, row)
        try:
            return scale.belief(cells.rows[row][0])
        except ValueError as error:
            raise cells.error(row, 0, error) from None

    used = matched_rows(cells, weighing, lambda row: not _is_readable(read, row))
    amounts = [weighing.number(row, least=0) for row in used]
    if not any(amounts):
        raise ArgumentError("weights", "all are 0. Give at least one criterion a weight")
    return er.combine([read(row) for row in used], amounts)


def _are_shares(line: Cells) -> bool:
    """Whether a line that has one weight is a single criterion's shares of the grades."""
    cells = [cell for row in line.rows for cell in row]
    return len(cells) > 1 and not any(map(is_label, cells))


def _shares(block: Cells, row: int) -> Floats:
    shares = [
        0 if is_blank(cell) else block.number(row, at, least=0) for at, cell in enumerate(block.rows[row])
    ]
    total = sum(shares)
    if total > er.MOST_BELIEF:
        raise ArgumentError(
            f"{block.name}, {'column' if block.turned else 'row'} {row + 1}",
            f"the shares add up to {100 * total:.4g}%. Lower them to 100% or less, or select one line of "
            "grades",
        )
    return np.array([share / max(total, 1) for share in shares])


def _is_readable(read: Callable[[int], Floats], row: int) -> bool:
    try:
        read(row)
    except ValueError:
        return False
    return True
