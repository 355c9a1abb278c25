"""A limit on how many items some suppliers get."""

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints
from ssoa_xl.allocation.evaluator.evaluation import TOLERANCE
from ssoa_xl.allocation.evaluator.played import Played
from ssoa_xl.allocation.frames import ITEM, Axis, Frame
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.terms.rule import UNITS, Rule

if TYPE_CHECKING:
    from ssoa_xl.allocation.milp.algebra import Constraint, Sum
    from ssoa_xl.allocation.milp.model import PlanModel


class ItemCount(Rule):
    """sum over the scope of supplied[i] <= limit, where any order makes an item supplied;
    or >= limit, where it takes a whole unit: supplied[i] <= units[i]
    """

    kind = "items"
    measures: ClassVar = {"Items": UNITS}

    def constraint(self, model: "PlanModel") -> "Constraint":
        if self.is_max:
            return model.ordered(*by_item(model.problem, self.scope)).by(*self.scope) <= self.limit
        return items_supplied(model, model.units, self.scope) >= self.limit

    def values(self, plan: Played) -> tuple[Floats, float]:
        return count_items(plan, plan.units, self.scope, counts_any=self.is_max), 1.0

    def uses(self, problem: Problem) -> Ints:
        return Frame(problem, *by_item(problem, self.scope)).of_breaks()

    def enough(self, problem: Problem) -> float:
        return 0.0 if self.is_max else 1.0


def by_item(problem: Problem, scope: tuple[Axis, ...]) -> tuple[Axis, ...]:
    """An item counts once in a scope, however many of its sites lie there."""
    suppliers, items, periods = scope
    each = np.arange(len(problem.items))
    pairs = (each if problem.product is None else problem.product) * len(items.names) + items.group
    _, first, pair = np.unique(np.where(items.group < 0, -1, pairs), return_index=True, return_inverse=True)
    group = np.where(items.group < 0, -1, first[pair])
    return suppliers, Axis(ITEM, problem.items, group).among(each), periods


def _a_unit(problem: Problem) -> Floats:
    """By item. Where less than one is needed, such as half a tonne, all of that will do."""
    needed = problem.demand.highest.sum(axis=1)
    return np.asarray(np.where(needed > 0, np.minimum(needed, 1), 1))


def items_supplied(model: "PlanModel", units: "Sum", scope: tuple[Axis, ...]) -> "Sum":
    """At most the number of items of which `units` has a whole one."""
    each = by_item(model.problem, scope)
    units = units.by(*each)
    supplied = model.variables("supplied", units, upper=1, integer=True)
    model.require("a_unit_if_supplied", supplied * _a_unit(model.problem)[each[1].leaders, None] <= units)
    return supplied.by(*scope)


def count_items(plan: Played, units: Floats, scope: tuple[Axis, ...], counts_any: bool = False) -> Floats:
    frame = Frame(plan.problem, *by_item(plan.problem, scope))
    cells, units = plan.totals(units, frame)
    whole = _a_unit(plan.problem)[frame.members(ITEM, cells)] * (1 - TOLERANCE)
    is_supplied = units > 0 if counts_any else units >= whole
    return plan.summed(is_supplied.astype(np.float64), frame, cells, *scope)
