"""In each period, a supplier's spend is nothing or at least its minimum."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints
from ssoa_xl.allocation.evaluator.played import Played
from ssoa_xl.allocation.frames import PERIOD, SUPPLIER, Axis, Frame
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.term import Shortcut, Threshold
from ssoa_xl.allocation.terms.spend import SPEND, OnSpend, reaches, units_to_reach

if TYPE_CHECKING:
    from ssoa_xl.allocation.milp.model import PlanModel


@dataclass(frozen=True, eq=False)
class MinOrderValue(OnSpend):
    """spend[s, t] >= minimum[s] * ordered[s, t]"""

    minimum: Floats
    obstacle = "a supplier has a Min order value"
    is_by_period = True

    def _suppliers(self, problem: Problem) -> Axis:
        return Axis.each(SUPPLIER, problem.suppliers, np.flatnonzero(self.minimum))

    def add_to(self, model: "PlanModel") -> None:
        suppliers = self._suppliers(model.problem)
        spend = model.total(model.problem.rule_rates[SPEND]).by(suppliers, PERIOD)
        least = model.ordered(suppliers, PERIOD) * self.minimum[suppliers.leaders, None]
        model.require("min_order_value", spend >= least)

    def check(self, plan: Played) -> None:
        frame = Frame(plan.problem, SUPPLIER, PERIOD)
        cells, spend = plan.totals(plan.total(plan.problem.rule_rates[SPEND]), frame)
        is_used = plan.totals(plan.units, frame)[1] > 0
        least = self.minimum[frame.members(SUPPLIER, cells)]
        words = "The orders from {} in period {} are {by} below its Min order value."
        plan.forbid(is_used & ~reaches(spend, least), frame, cells, words, least - spend)

    def joins(self, problem: Problem) -> tuple[Ints, Ints]:
        return problem.offers_of(self._suppliers(problem))

    def enough(self, problem: Problem) -> Floats:
        return units_to_reach(problem, problem.rule_rates[SPEND], self.minimum[problem.breaks.supplier])

    def threshold(self, problem: Problem) -> Threshold:
        return Threshold(problem.rule_rates[SPEND], self.minimum, is_required=True)

    def allows(self, problem: Problem) -> Shortcut:
        return Shortcut.BOUNDS
