"""A proved lower bound on the expected loss of one item, whatever its volumes and lead times.

It is the best plan of an easier problem. Each order may be placed as late as the quickest that would arrive
with it; where sales are lost, in the period in which it arrives. Packs and terms are left out. The position
is known only to its cell of a grid, and every rounding goes the plan's way. So that a rounding cannot give
goods away, each loss is counted with the position valued at the lowest price r:

    U(x) = V(x) + r x
"""

import math

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints
from ssoa_xl.allocation.bounds import most_owed, room, still_to_come, stock_limits
from ssoa_xl.allocation.demand import Outcomes
from ssoa_xl.allocation.dp.stock_loss import Total, before_demand
from ssoa_xl.allocation.dp.window import window_min
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.transit import Transit, loses_sales, sees_demand

_CELLS = 8_000


def least_loss(problem: Problem, rates: Floats) -> float:
    """No plan's `rates @ usage` is less, if all terms allow bounds."""
    return _Easier(problem, rates).least()


class _Easier:
    def __init__(self, problem: Problem, rates: Floats) -> None:
        self.problem, self.rates, self.lag = problem, rates, Transit.of(problem).lag
        breaks, sizes, self._limits = problem.breaks, problem.sizes, stock_limits(problem)
        per_unit, self._fixed = problem.per_break(rates)
        self._prices = per_unit / breaks.usable
        self._price = float(self._prices[sizes.possible].min()) if sizes.possible.any() else 0.0
        useful = still_to_come(problem)[0] + sizes.least[sizes.possible].max(initial=0)
        if problem.rewards_surplus:
            useful = still_to_come(problem)[0] + room(problem)[0, :-1].max()
        at_hand = problem.opening_stock[0] - np.append(0, np.cumsum(problem.demand.lowest[0]))
        self._top = np.maximum(np.append(useful, useful[-1]), at_hand)
        # What was useful in one period may be left over in the next.
        for period, gone in enumerate(problem.demand.lowest[0]):
            self._top[period + 1] = max(self._top[period + 1], self._top[period] - gone)
        self._top += problem.on_order.sum()
        self._owed = most_owed(problem)[0]
        self.size = max(float((self._top + self._owed).max()), 1e-9) / _CELLS
        demands = problem.demand.outcomes[0]
        self._below = [Outcomes.of(np.floor(one.values / self.size), one.probabilities) for one in demands]

    def _cells(self, period: int, margin: float = 0) -> Ints:
        return np.arange(
            math.floor(-(self._owed[period] + margin) / self.size) - 1, self._top[period] // self.size + 2
        ).astype(np.int64)

    def least(self) -> float:
        problem, count = self.problem, len(self.problem.periods) - self.lag
        cells = self._cells(count)
        loss = np.asarray(self._price * self.size * (cells + (self._price < 0)))
        for period in reversed(range(count)):
            loss, cells = self._step_back(period, loss, cells), self._cells(period)
        at_hand = problem.opening_stock[0] + np.cumsum(problem.on_order[0])
        total = loss[int(at_hand[self.lag] // self.size) - cells[0]] - self._price * at_hand[self.lag]
        total += self._price * (
            problem.demand.mean[0, :count].sum() - problem.on_order[0, self.lag + 1 :].sum()
        )
        total += sum(
            self._stock_loss(np.array([int(at_hand[t] // self.size)]), 0, t)[0] for t in range(self.lag)
        )
        return float(total + self.rates[problem.ledger.demand[0]] @ problem.demand.mean[0])

    def _step_back(self, period: int, future: Floats, later: Ints) -> Floats:
        problem, demand, cells = self.problem, self._below[period], self._cells(period)
        left = np.arange(cells[0] - int(demand.values[-1]) - 1, cells[-1] + 1)
        joining = problem.on_order[0, period + self.lag + 1 :][:1].sum() / self.size
        carried = (np.maximum(left, 0) if loses_sales(problem) else left) - later[0]
        reached = (
            future.take(carried + step, mode="clip") for step in (math.floor(joining), math.ceil(joining))
        )
        loss = np.minimum(*reached) + self._stock_loss(left, period + 1, period + self.lag)
        if sees_demand(problem) and problem.backlog and not self.lag and self._rate("unmet", period):
            return self._serving_late(period, loss, left)[: len(cells)]
        if sees_demand(problem):
            loss = self._bought(period, loss)
        loss = before_demand(np.minimum(loss[1:], loss[:-1]), demand)[: len(cells)]
        if problem.backlog and not self.lag and not sees_demand(problem):
            owed = (np.maximum(-end, 0) * self.size for end in (cells + 1, cells))
            loss += self._priced(-self._rate("unmet", period), *owed)
        return loss if sees_demand(problem) else self._bought(period, loss)

    def _serving_late(self, period: int, loss: Floats, left: Ints) -> Floats:
        """Of a backlog, no more is new than the demand just seen, so each outcome has its own orders."""
        demand, owed = self.problem.demand.outcomes[0][period], np.maximum(-left - 1, 0) * self.size
        spread = int(self._below[period].values[-1] - self._below[period].values[0])
        expected = np.zeros(len(loss) - 1 - spread)
        for units, chance in zip(demand.values, demand.probabilities, strict=True):
            own = self._bought(period, loss + self._rate("unmet", period) * np.minimum(owed, units))
            start = int(self._below[period].values[-1] - np.floor(units / self.size))
            expected += chance * np.minimum(own[1:], own[:-1])[start : start + len(expected)]
        return expected

    def _rate(self, section: str, period: int) -> float:
        return float(self.rates[self.problem.ledger[section][0, period]])

    @staticmethod
    def _priced(rate: float, least: Floats, most: Floats) -> Floats:
        return rate * (least if rate >= 0 else most)

    def _stock_loss(self, left: Ints, since: int, period: int) -> Floats:
        """The least loss in a period, from cells that have yet to meet the demands from `since` on."""
        problem, size, count = self.problem, self.size, period + 1 - since
        before = Total.of(self._below[since:period])
        total = before.plus(self._below[period]) if count else before
        # Each demand was rounded down by less than a cell, and so was the position.
        short = total.beyond(left + 1) * size, total.beyond(left - count) * size
        loss = self._priced(
            self._rate("stock", period), total.left_of(left - count) * size, total.left_of(left + 1) * size
        )
        penalty, for_unmet = self._rate("shortage", period), self._rate("unmet", period)
        if loses_sales(problem):
            penalty += for_unmet - self._price
        elif for_unmet and count:
            # Where nothing is left for it, all of the demand goes unmet, with the part that was rounded off.
            below, owed = self._below[period], before.beyond(left + 1)
            rounded_off = problem.demand.mean[0, period] - size * below.values @ below.probabilities
            loss += for_unmet * (short[0] - owed * size + rounded_off * (before.beyond(left) - owed))
        elif not sees_demand(problem):
            loss += for_unmet * short[0]
        loss += self._priced(penalty, *short)
        lowest, highest = (
            ends[0, since : period + 1].sum() for ends in (problem.demand.lowest, problem.demand.highest)
        )
        least, most = (limits[0, period] for limits in self._limits)
        loss[((left + 1) * size < least + highest - 1e-6) | (left * size > most + lowest + 1e-6)] = np.inf
        return loss

    def _bought(self, period: int, loss: Floats) -> Floats:
        breaks, sizes, cells = self.problem.breaks, self.problem.sizes, np.arange(len(loss))
        arriving = np.flatnonzero(sizes.possible & (breaks.arrival == period + self.lag))
        for line in np.unique(breaks.line[arriving]):
            rounded, loss = np.minimum(loss, np.append(loss[1:], np.inf)), loss.copy()
            for at in arriving[breaks.line[arriving] == line].tolist():
                least, most = (
                    int(min(ends[at] * breaks.usable[at] / self.size, len(loss)))
                    for ends in (sizes.least, sizes.proved)
                )
                if least < len(loss):
                    tilt = (self._prices[at] - self._price) * self.size * cells
                    offered = window_min((rounded + tilt)[least:], most - least + 1, 1)
                    own = loss[: len(offered)]
                    np.minimum(own, offered - tilt[: len(offered)] + self._fixed[at], out=own)
        return loss
