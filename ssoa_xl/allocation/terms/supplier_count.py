"""A limit on how many suppliers are used."""

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints
from ssoa_xl.allocation.evaluator.evaluation import TOLERANCE
from ssoa_xl.allocation.evaluator.played import Played
from ssoa_xl.allocation.frames import ITEM, PERIOD, SUPPLIER, Axis, Frame
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.term import Push, Shortcut
from ssoa_xl.allocation.terms.rule import UNITS, Rule
from ssoa_xl.allocation.terms.share import Share

if TYPE_CHECKING:
    from ssoa_xl.allocation.milp.algebra import Constraint, Sum
    from ssoa_xl.allocation.milp.model import PlanModel


class SupplierCount(Rule):
    """sum over the scope of used[s] <= limit, where any order makes a supplier used;
    or >= limit, where it takes a whole unit: used[s] <= units[s]
    """

    kind = "suppliers"
    measures: ClassVar = {"Suppliers": UNITS}

    def _each(self, problem: Problem) -> tuple[Axis, ...]:
        suppliers = Axis.each(SUPPLIER, problem.suppliers, np.flatnonzero(self.suppliers.group >= 0))
        return suppliers, self.items, self.periods

    def constraint(self, model: "PlanModel") -> "Constraint":
        each = self._each(model.problem)
        if self.is_max:
            used = model.ordered(*each)
            self._add_enough_shares(model, used)
        else:
            units = model.units.by(*each)
            used = model.variables("used", units, upper=1, integer=True)
            model.require("a_unit_if_used", used <= units)
        return self.within(used.by(*self.scope), self.limit)

    def _add_enough_shares(self, model: "PlanModel", used: "Sum") -> None:
        """Two suppliers at 40% cannot supply it all. Untold, a solver tries every pair to find that out."""
        caps = np.ones(len(self.suppliers.group))
        for other in model.problem.terms:
            if isinstance(other, Share) and other.counts_units and other.is_max and self._has_scope_of(other):
                caps = np.where(other.suppliers.group >= 0, np.minimum(caps, other.limit), caps)
        if (self.suppliers.group == 0).all() and (caps < 1).any():
            most = (used * caps[:, None, None]).by(self.items, self.periods)
            anything = model.variables("anything_ordered", most, upper=1, integer=True)
            model.require("anything_if_used", used <= anything)
            model.require("shares_add_up", most >= anything)

    def _has_scope_of(self, other: Rule) -> bool:
        return all(
            np.array_equal(a.group, b.group) for a, b in zip(self.scope[1:], other.scope[1:], strict=True)
        )

    def values(self, plan: Played) -> tuple[Floats, float]:
        frame = Frame(plan.problem, *self._each(plan.problem))
        cells, units = plan.totals(plan.units, frame)
        used = units > 0 if self.is_max else units >= 1 - TOLERANCE
        return plan.summed(used.astype(np.float64), frame, cells, *self.scope), 1.0

    def uses(self, problem: Problem) -> Ints:
        return Frame(problem, *self._each(problem)).of_breaks()

    def forces(self, problem: Problem) -> Push | None:
        smallest_order = (problem.breaks.start + problem.breaks.step).max(initial=0) + 1
        return None if self.is_max else Push(self.items.group, self.limit * smallest_order)

    def most_winners(self) -> float:
        return self.limit if self.is_max and not any(axis.group.any() for axis in self.scope) else np.inf

    def _means_one_order(self, problem: Problem) -> bool:
        is_one = self.is_max and 1 <= self.limit < 2 and not self.suppliers.group.any()
        return is_one and problem.is_one_purchase and not problem.breaks.offer.any()

    def narrow(self, problem: Problem, least: Floats, most: Floats) -> None:
        if self._means_one_order(problem):
            own = self.covers(problem)
            least[own] = np.maximum(least, problem.must_buy[problem.breaks.item] / problem.breaks.usable)[own]

    def allows(self, problem: Problem) -> Shortcut:
        usual = Shortcut.BOUNDS | Shortcut.LESS if self.is_max else Shortcut.BOUNDS
        return usual | Shortcut.LINES if self._means_one_order(problem) else usual


def at_most_winners(problem: Problem, count: int) -> SupplierCount:
    who, what, when = (Axis(of, [""], 0 * problem.axes[of].group) for of in (SUPPLIER, ITEM, PERIOD))
    return SupplierCount("Most winners", -1, UNITS, who, what, when, count, is_max=True)
