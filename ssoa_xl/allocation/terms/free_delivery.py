"""An Order cost that is waived in a period with enough spend."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.evaluator.played import Played
from ssoa_xl.allocation.frames import PERIOD, SUPPLIER, Frame
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.term import Shortcut, Threshold
from ssoa_xl.allocation.terms.order_cost import ORDER_COST, OrderCost
from ssoa_xl.allocation.terms.spend import SPEND, OnSpend, reaches, units_to_reach

if TYPE_CHECKING:
    from ssoa_xl.allocation.milp.model import PlanModel


@dataclass(frozen=True, eq=False)
class FreeDelivery(OrderCost, OnSpend):
    """cost = sum of order cost[s] * (ordered[s, t] - free[s, t])
    spend[s, t] >= free from[s] * free[s, t], and free[s, t] <= ordered[s, t]

    It takes the place of `OrderCost`. `free_from` is infinite for a supplier that waives nothing.
    """

    free_from: Floats
    obstacle = "a supplier has Free delivery from"

    def add_to(self, model: "PlanModel") -> None:
        charged = model.problem.charged(ORDER_COST)
        threshold = self.free_from[charged.leaders, None]
        ordered, waives = model.ordered(charged, PERIOD), np.isfinite(threshold)
        spend = model.total(model.problem.rule_rates[SPEND]).by(charged, PERIOD)
        free = model.variables("free_delivery", spend + ordered, upper=waives * 1.0, integer=True)
        model.require("free_if_ordered", free <= ordered, waives)
        model.require("free_delivery_from", spend >= free * np.where(waives, threshold, 0), waives)
        model.post(ORDER_COST, ordered - free)

    def check(self, plan: Played) -> None:
        frame = Frame(plan.problem, SUPPLIER, PERIOD)
        cells, spend = plan.totals(plan.total(plan.problem.rule_rates[SPEND]), frame)
        is_free = reaches(spend, self.free_from[frame.members(SUPPLIER, cells)])
        plan.post(ORDER_COST, cells, ((plan.totals(plan.units, frame)[1] > 0) & ~is_free).astype(np.float64))

    def enough(self, problem: Problem) -> Floats:
        rates, amounts, _ = self.threshold(problem)
        return units_to_reach(problem, rates, amounts[problem.breaks.supplier])

    def threshold(self, problem: Problem) -> Threshold:
        return Threshold(
            problem.rule_rates[SPEND], np.nan_to_num(self.free_from, posinf=0), is_required=False
        )

    def spread(self, problem: Problem, rates: Floats, per_unit: Floats, per_order: Floats) -> None:
        sure = rates.copy()
        sure[..., problem.ledger[ORDER_COST][np.isfinite(self.free_from)]] = 0
        super().spread(problem, sure, per_unit, per_order)

    def allows(self, problem: Problem) -> Shortcut:
        return Shortcut.BOUNDS
