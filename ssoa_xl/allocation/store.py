"""One item's stock through the periods, in many cases at once."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints
from ssoa_xl.allocation.bounds import stock_limits
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.rationing import fitted
from ssoa_xl.allocation.transit import loses_sales, sees_demand

if TYPE_CHECKING:
    from ssoa_xl.allocation.reorder import Reorder


class Store:
    """`demand` is period by case."""

    def __init__(self, problem: Problem, item: int, demand: Floats) -> None:
        self.problem, self.item, self.demand = problem, item, demand
        self.stock = np.full(demand.shape[1], problem.opening_stock[item])
        self.arriving = problem.on_order[item, :, None].repeat(demand.shape[1], axis=1)
        self._loses, self._latest = loses_sales(problem, item), 0

    def order(
        self, rule: "Reorder", raised: Floats | float = 0.0, early: Floats | float = 0.0
    ) -> tuple[Floats, Ints]:
        due, usable = rule.period + rule.lead, self.problem.breaks.usable
        quantities, used = rule.at(self.problem, self.position(rule.period, due) - raised, early)
        if np.isfinite(self._may_keep[due]):
            room = self.room(rule.period, due)
            for units, at in zip(quantities.T, used.T, strict=True):
                units[:] = fitted(self.problem, np.minimum(units, room / usable[at]), at, up=False)
                room -= units * usable[at]
        self.arriving[due] += (quantities * usable.take(used)).sum(axis=1)
        self._latest = max(self._latest, due)
        return quantities, used

    def receive(self, line: int, units: Floats, sign: int) -> None:
        breaks = self.problem.breaks
        used = breaks.used_by(np.array([line]), units[:, None])[:, 0]
        due = np.minimum(breaks.arrival[used], len(self.arriving) - 1)
        self.arriving[due, np.arange(len(units))] += sign * units * breaks.usable[used]
        self._latest = max(self._latest, int(due.max()))

    def sell(self, period: int) -> Floats:
        """The stock less shortage that the period ends with."""
        net = self.stock + self.arriving[period] - self.demand[period]
        self.stock = np.maximum(net, 0) if self._loses else net
        return np.asarray(net)

    def state(self, period: int, lag: int, depth: int) -> Floats:
        """By case, in units, as a table sees it before ordering; see `Transit`."""
        reach, seen = period + lag + 1, self.demand[period] * sees_demand(self.problem)
        later = np.pad(
            self.arriving[reach:] - self.problem.on_order[self.item, reach:, None], ((0, depth), (0, 0))
        )
        return np.vstack([self.stock + self.arriving[period:reach].sum(axis=0) - seen, later[:depth]]).T

    def _seen(self, period: int, usual: Sequence[float] | Floats) -> tuple[Floats, Floats]:
        """The stock less any demand that is known, and the usual demands with that one left out."""
        demands = np.array(usual)
        if not sees_demand(self.problem):
            return self.stock.copy(), demands
        demands[period] = 0
        return self.stock - self.demand[period], demands

    def position(self, period: int, due: int) -> Floats:
        stock, means = self._seen(period, self.problem.demand.mean[self.item])
        if not self._loses:
            return np.asarray(stock + self.arriving[period : due + 1].sum(axis=0))
        # Running out before a period's end lifts the position to all the mean demand until then.
        for coming, demanded in zip(range(period, due), np.cumsum(means[period:due]), strict=True):
            stock += self.arriving[coming]
            np.maximum(stock, demanded, out=stock)
        return np.asarray(stock + self.arriving[due])

    @cached_property
    def _may_keep(self) -> Floats:
        """The most stock to end each period with, that the lowest demands keep within every later limit."""
        problem, most = self.problem, stock_limits(self.problem)[1][self.item]
        gone = problem.demand.lowest[self.item] - problem.on_order[self.item]
        for period in reversed(range(len(most) - 1)):
            most[period] = min(most[period], most[period + 1] + gone[period + 1])
        return np.asarray(most)

    def room(self, period: int, due: int) -> Floats:
        stock, lowest = self._seen(period, self.problem.demand.lowest[self.item])
        room = np.full(len(stock), np.inf)
        for coming in range(period, max(due, self._latest) + 1):
            stock += self.arriving[coming] - lowest[coming]
            if coming >= due:
                np.minimum(room, self._may_keep[coming] - stock, out=room)
            elif self._loses:
                np.maximum(stock, 0, out=stock)
        return np.asarray(np.maximum(room, 0))
