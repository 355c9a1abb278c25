"""A cost for each new supplier of an item."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints
from ssoa_xl.allocation.evaluator.played import Played
from ssoa_xl.allocation.frames import BREAK, ITEM, SUPPLIER, Axis, Frame
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.term import Shortcut, Term

if TYPE_CHECKING:
    from ssoa_xl.allocation.milp.model import PlanModel

SWITCHING_COST = "Switching cost"


@dataclass(frozen=True, eq=False)
class SwitchingCost(Term):
    """cost = sum over s other than the current supplier of switching cost[i] * ordered[s, i]

    `moves` groups the breaks of each such supplier and item.
    """

    moves: Axis
    sections: ClassVar = {SWITCHING_COST: (SUPPLIER, ITEM)}
    obstacle = "an item has a Switching cost"

    def add_to(self, model: "PlanModel") -> None:
        model.post(SWITCHING_COST, model.ordered(self.moves))

    def check(self, plan: Played) -> None:
        frame = Frame(plan.problem, self.moves)
        cells, units = plan.totals(plan.units, frame)
        pairs = Frame(plan.problem, SUPPLIER, ITEM).holding(frame, cells)
        plan.post(SWITCHING_COST, pairs, (units > 0).astype(np.float64))

    def joins(self, problem: Problem) -> tuple[Ints, Ints]:
        own = self.moves.group >= 0
        return self.moves.group[own], problem.breaks.item[own]

    def uses(self, problem: Problem) -> Ints:
        return self.moves.group

    def for_part(self, items: Ints, breaks: Ints) -> "SwitchingCost":
        return SwitchingCost(self.moves.among(breaks))

    def _lines_in_each(self, problem: Problem) -> Ints:
        moves = self.moves.group[problem.breaks.first]
        return np.bincount(moves[moves >= 0], minlength=len(self.moves.names))

    def spread(self, problem: Problem, rates: Floats, per_unit: Floats, per_order: Floats) -> None:
        """Each line bears an equal share, whether or not the others are ordered from."""
        own = np.flatnonzero(self.moves.group >= 0)
        move, breaks = self.moves.group[own], problem.breaks
        leader = Frame(problem, self.moves).members(BREAK, move)
        entries = problem.ledger[SWITCHING_COST][breaks.supplier[leader], breaks.item[leader]]
        per_order[..., own] += rates[..., entries] / self._lines_in_each(problem)[move]

    def allows(self, problem: Problem) -> Shortcut:
        is_by_line = self._lines_in_each(problem).max(initial=0) <= 1
        return Shortcut.BOUNDS | (Shortcut.LINES if is_by_line else Shortcut.NONE)
