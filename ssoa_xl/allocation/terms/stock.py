"""A limit on the stock at the end of a period, in units or times a column of Items."""

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.evaluator.played import Played
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.term import Push, Shortcut
from ssoa_xl.allocation.terms.rule import UNITS, Rule

if TYPE_CHECKING:
    from ssoa_xl.allocation.milp.algebra import Constraint
    from ssoa_xl.allocation.milp.model import PlanModel


class Stock(Rule):
    """sum over the scope of rate * stock <= limit, or >= limit"""

    kind = "stock"
    measures: ClassVar = {"Stock": UNITS, "Stock {}": "{}"}
    counts_stock = True

    def _rates(self, problem: Problem) -> Floats:
        return np.asarray(problem.rule_rates[self.rates][problem.ledger.stock])

    def constraint(self, model: "PlanModel") -> "Constraint":
        held = (model.stock * self._rates(model.problem)).by(self.items, self.periods)
        if self.forces(model.problem):
            model.may_hoard |= self.items.group >= 0
        return self.within(held, self.limit)

    def values(self, plan: Played) -> tuple[Floats, float]:
        rates = self._rates(plan.problem)
        return plan.stock_by(rates, self.items, self.periods)[:, None], float(np.abs(rates).max())

    def _is_by_item(self, problem: Problem) -> bool:
        """Whether each of its limits is on the units of one item in one period."""
        are_single = (np.count_nonzero(axis.group >= 0) == len(axis.names) for axis in self.scope[1:])
        return all(are_single) and bool(self._rates(problem).min() > 0)

    def narrow_stock(self, problem: Problem, least: Floats, most: Floats) -> None:
        if self._is_by_item(problem):
            own, units = (
                np.outer(self.items.group >= 0, self.periods.group >= 0),
                self.limit / self._rates(problem),
            )
            if self.is_max:
                np.minimum(most, units + 1e-9, out=most, where=own)
            elif self.limit > 0:
                np.maximum(least, units - 1e-9, out=least, where=own)

    def stock_strains(self, problem: Problem, period: int) -> list[tuple[Floats, float]] | None:
        rates, sign = self._rates(problem)[:, period], 1 if self.is_max else -1
        if rates.min() < 0 or np.count_nonzero(self.periods.group >= 0) > len(self.periods.names):
            return None
        groups = range(len(self.items.names) if self.periods.group[period] >= 0 else 0)
        return [(sign * rates * (self.items.group == group), sign * self.limit) for group in groups]

    def allows(self, problem: Problem) -> Shortcut:
        is_folded = problem.demand.count > 1 and self._is_by_item(problem) and self.limit >= 0
        return Shortcut.BOUNDS | (Shortcut.POLICY if is_folded else Shortcut.NONE)

    def forces(self, problem: Problem) -> Push | None:
        rates = self._rates(problem)
        return (
            None if self.is_max and rates.min() >= 0 else Push(self.items.group, self.units_to_reach(rates))
        )
