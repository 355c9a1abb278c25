"""A cost for each supplier that gets anything at all."""

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ssoa_xl.allocation.arrays import Ints
from ssoa_xl.allocation.evaluator.played import Played
from ssoa_xl.allocation.frames import SUPPLIER, Frame
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.term import Shortcut, Term

if TYPE_CHECKING:
    from ssoa_xl.allocation.milp.model import PlanModel

FIXED_COST = "Fixed cost"


class FixedCost(Term):
    """cost = sum of fixed cost[s] * ordered[s]"""

    sections: ClassVar = {FIXED_COST: (SUPPLIER,)}
    obstacle = "a supplier has a Fixed cost"

    def add_to(self, model: "PlanModel") -> None:
        model.post(FIXED_COST, model.ordered(model.problem.charged(FIXED_COST)))

    def check(self, plan: Played) -> None:
        cells, units = plan.totals(plan.units, Frame(plan.problem, SUPPLIER))
        plan.post(FIXED_COST, cells, (units > 0).astype(np.float64))

    def joins(self, problem: Problem) -> tuple[Ints, Ints]:
        return problem.offers_of(problem.charged(FIXED_COST))

    def uses(self, problem: Problem) -> Ints:
        return Frame(problem, problem.charged(FIXED_COST)).of_breaks()

    def allows(self, problem: Problem) -> Shortcut:
        return Shortcut.BOUNDS
