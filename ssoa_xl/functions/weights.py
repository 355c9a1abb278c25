# ruff: noqa: N802
"""Criteria weights by the Best-Worst Method and by AHP."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ssoa_xl.assessment import ahp, bwm
from ssoa_xl.functions.arguments import (
    ArgumentError,
    Cells,
    Range,
    choice,
    is_blank_row,
    is_label,
    matched_rows,
)
from ssoa_xl.functions.registry import Result, worksheet_function
from ssoa_xl.study.texts import is_blank

_JUDGEMENTS = {
    "best_to_others": "How many times as important the best criterion is as each one, from 1 to 9.",
    "others_to_worst": "How many times as important each criterion is as the worst one, from 1 to 9.",
}
_MODEL = '"non-linear" (the default) or "linear".'
_MATRIX = (
    "A square of judgements from 1/9 to 9: how many times as important each row is as each column. "
    "The upper triangle is enough."
)


@dataclass(frozen=True)
class _Weighed:
    """BWM weights, and where in the input each criterion stood."""

    result: bwm.Weights
    source: Cells
    used: list[int]

    def laid_out(self, **columns: list[float]) -> Result:
        rows: Result = [
            list(columns) if is_label(row[0]) else [""] * len(columns)
            for row in self.source.rows[: self.used[-1] + 1]
        ]
        for position, *values in zip(self.used, *columns.values(), strict=True):
            rows[position] = list(values)
        return [list(row) for row in zip(*rows, strict=True)] if self.source.turned else rows


def _weigh_bwm(best_to_others: Range, others_to_worst: Range, model: Range) -> _Weighed:
    best = Cells.of("best_to_others", best_to_others).as_column()
    worst = Cells.of("others_to_worst", others_to_worst).as_column()
    used = matched_rows(best, worst)
    try:
        result = bwm.weigh(
            [best.number(row) for row in used],
            [worst.number(row) for row in used],
            choice("model", model, ("non-linear", "linear")),
        )
    except bwm.JudgementError as error:
        cells, faults = (
            (best, error.best_to_others) if error.best_to_others else (worst, error.others_to_worst)
        )
        raise cells.error(used[faults[0]], 0, error) from None
    return _Weighed(result, best, used)


@worksheet_function("D2:D4, E2:E4", **_JUDGEMENTS, model=_MODEL)
def BWM_WEIGHTS(best_to_others: Range, others_to_worst: Range, model: Range = None) -> Result:
    """Criteria weights by the Best-Worst Method.

    They add up to 1, and are laid out like best_to_others: a column for a column, a row for a row.
    """
    weighed = _weigh_bwm(best_to_others, others_to_worst, model)
    return weighed.laid_out(Weight=weighed.result.weights.tolist())


@worksheet_function("D2:D4, E2:E4", **_JUDGEMENTS, model=_MODEL)
def BWM_INTERVALS(best_to_others: Range, others_to_worst: Range, model: Range = None) -> Result:
    """The lowest and the highest weight of each criterion that fit the judgements equally well.

    Two columns for a column, two rows for a row. The linear model has one answer, so its two are equal.
    """
    weighed = _weigh_bwm(best_to_others, others_to_worst, model)
    return weighed.laid_out(Lowest=weighed.result.lowest.tolist(), Highest=weighed.result.highest.tolist())


@worksheet_function("D2:D4, E2:E4", **_JUDGEMENTS)
def BWM_CR(best_to_others: Range, others_to_worst: Range) -> float:
    """The consistency ratio of Best-Worst judgements: 0 when they agree fully, 1 at the worst.

    It is the error of the non-linear model over the largest error possible.
    """
    return _weigh_bwm(best_to_others, others_to_worst, None).result.consistency_ratio or 0.0


def _weigh_ahp(matrix: Range, weigh: Callable[[list[list[float]]], ahp.Weights]) -> ahp.Weights:
    cells = Cells.of("matrix", matrix)
    first = int(len(cells.rows) > 1 and any(map(is_label, cells.rows[0])) and is_label(cells.rows[1][0]))
    end = min(len(cells.rows), cells.width)
    beyond = [*cells.rows[end:], *(row[end:] for row in cells.rows[:end])]
    if cells.is_empty or not all(map(is_blank_row, beyond)):
        problem = "the cells are blank" if cells.is_empty else f"it is {cells.size}"
        raise ArgumentError("matrix", f"{problem}. Select a square of judgements")
    square = [[_judgement(cells, row, column) for column in range(first, end)] for row in range(first, end)]
    try:
        return weigh(square)
    except ValueError as error:
        raise ArgumentError("matrix", error) from None


def _judgement(cells: Cells, row: int, column: int) -> float:
    if is_blank(cells.rows[row][column]):
        return math.nan
    value = cells.number(row, column)
    if value > 10_000:
        raise cells.error(row, column, "this looks like a fraction that turned into a date. Type it as =1/3")
    if not 0.11 <= value <= 9:
        raise cells.error(row, column, f"{value:g} is off the scale. Type a judgement from 1/9 to 9")
    return value


@worksheet_function(
    "B2:E5", matrix=_MATRIX, method='"eigenvector" (the default), "geometric mean" or "column mean".'
)
def AHP_WEIGHTS(matrix: Range, method: Range = None) -> Result:
    """Weights by the Analytic Hierarchy Process, as a column.

    Pairs may be left out as long as the rest link every row. The square may include its row and column
    of names.
    """
    chosen = choice("method", method, ahp.METHODS)
    return [
        [weight] for weight in _weigh_ahp(matrix, lambda square: ahp.weigh(square, chosen)).weights.tolist()
    ]


@worksheet_function("B2:E5", matrix=_MATRIX)
def AHP_CR(matrix: Range) -> float:
    """Saaty's consistency ratio of pairwise judgements. Above 0.1, think them over."""
    return _weigh_ahp(matrix, ahp.weigh).consistency_ratio


@worksheet_function("B2:E5", matrix=_MATRIX)
def FUZZY_AHP_WEIGHTS(matrix: Range) -> Result:
    """Weights by Buckley's fuzzy AHP, as a column.

    A judgement of k is read as "from k-1 to k+1, most likely k", within 1 to 9. A judgement of 1 is exact.
    """
    return [[weight] for weight in _weigh_ahp(matrix, ahp.weigh_fuzzy).weights.tolist()]
