"""The states that each item and each tally can be in, each by itself, and the moves between them.

A *move* gives, for each state, the place of the next one in its list, or -1 where no plan leads on.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask, row_keys
from ssoa_xl.allocation.bounds import still_to_come, stock_limits
from ssoa_xl.allocation.dp.joint_orders import Choices
from ssoa_xl.allocation.dp.menus import TooLargeError
from ssoa_xl.allocation.dp.stock_loss import Total
from ssoa_xl.allocation.parts import Part
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.solution import InfeasibleError
from ssoa_xl.allocation.transit import Transit, on_shared_stock, sees_demand

_MOST_MOVES = 3_000_000
_NOISE = 1e-7


class Reach(NamedTuple):
    """How far a table goes: the `largest` order at each break, and for each item the `highest` stock plus
    orders on their way, and the `lowest` stock less shortage.
    """

    largest: Floats
    highest: Floats
    lowest: Floats

    @classmethod
    def full(cls, problem: Problem) -> "Reach":
        return cls(
            problem.sizes.most, np.full(len(problem.items), np.inf), np.full(len(problem.items), -np.inf)
        )

    def of(self, part: Part) -> "Reach":
        return Reach(self.largest[part.breaks], self.highest[part.items], self.lowest[part.items])

    def widened(self, other: "Reach") -> "Reach":
        """As far as either goes; but just this one, if the other goes little further."""
        ends = zip((1, 1, -1), self, other, strict=True)
        wider = Reach(*(sign * np.maximum(sign * mine, sign * theirs) for sign, mine, theirs in ends))
        is_near = (np.allclose(new, old, rtol=0.2) for new, old in zip(wider, self, strict=True))
        return self if all(is_near) else wider


class Moves(NamedTuple):
    """`to` is by choice or outcome, and by state. The states that it leads to are `known`."""

    to: Ints
    known: Ints
    chances: Floats = np.ones(1)


@dataclass(frozen=True)
class States:
    """An `axis` is an item, or after those a tally."""

    transit: Transit
    reach: Reach
    period: int

    @property
    def problem(self) -> Problem:
        return self.transit.problem

    def ordering(self, choices: Choices, axis: int, states: Ints) -> Moves:
        adds = choices.adds[:, self.transit.columns[axis]]
        if len(adds) * len(states) > _MOST_MOVES:
            raise TooLargeError
        after = states + adds[:, None]
        if axis != choices.item:
            tally = self.transit.tallies[axis - len(self.problem.items)]
            # The period's other lines may still take something off.
            may_fall = min(tally.per_unit.min(), tally.per_order.min()) < 0
            is_open = (after[..., 0] <= tally.ceilings[self.period]) | may_fall
            return _moves(np.minimum(after, 1) if tally.is_flag else after, is_open)
        lot, demand, later = self.transit.lot(axis), self.problem.demand, adds.argmax(axis=1)
        in_time = states.cumsum(axis=1).T[later]
        needed = still_to_come(self.problem)[axis, self.period]
        needed -= demand.highest[axis, self.period] * sees_demand(self.problem)
        is_open = in_time + choices.spare[:, None] < needed / lot + bool(self.transit.lots)
        is_open[1:] &= (
            after[1:, :, : self.transit.depths[axis] + 1].sum(axis=2) <= self.reach.highest[axis] / lot
        )
        due = np.minimum(self.period + self.transit.lags[axis] + later, len(self.problem.periods) - 1)
        gone = np.append(0, demand.lowest[axis].cumsum())
        room = self._most_stock(axis)[due] + gone[due + 1] - gone[self._since]
        is_open &= in_time + adds.sum(axis=1)[:, None] <= room[:, None] / lot + _NOISE
        return _moves(after, is_open)

    def seeing(self, item: int, states: Ints) -> Moves:
        """The period's demand, where it is known before ordering."""
        after, chances = self._less_demand(item, states)
        return _moves(after, np.ones(after.shape[:2], dtype=bool))._replace(chances=chances)

    def closing(self, axis: int, states: Ints) -> Moves:
        """From the end of the ordering to the start of the next period."""
        transit, after, chances = self.transit, states[None].copy(), np.ones(1)
        if axis >= len(self.problem.items):
            is_open = states[:, 0] <= transit.tallies[axis - len(self.problem.items)].ceilings[self.period]
        else:
            is_open = self._keeps_own_limits(axis, states)
            if self.period + transit.lags[axis] + 1 >= len(self.problem.periods):
                return _moves(after * 0, is_open[None])
            if not sees_demand(self.problem):
                after, chances = self._less_demand(axis, states)
            after[..., 0] = np.maximum(after[..., 0], self._floor(axis))
        whole = np.zeros((after[..., 0].size, transit.width), dtype=np.int64)
        whole[:, transit.columns[axis]] = after.reshape(len(whole), -1)
        after = transit.moved_on(self.period, whole)[:, transit.columns[axis]].reshape(after.shape)
        return _moves(after, np.broadcast_to(is_open, after.shape[:2]))._replace(chances=chances)

    def stock_loss(self, rates: Floats, item: int, states: Ints) -> Floats:
        """By objective and state, in the first period that an order placed now can reach."""
        if (reached := self.period + self.transit.lags[item]) >= len(self.problem.periods):
            return np.zeros((len(rates), len(states)))
        (before, total), ledger, stock = self._totals[item], self.problem.ledger, states[:, 0]
        short = total.beyond(stock)
        unmet = short - before.beyond(stock) * self.problem.backlog
        amounts = (
            total.left_of(stock),
            short,
            np.minimum(short, states[:, -1]) if item in self.transit.late else unmet,
        )
        own = rates[:, [ledger[name][item, reached] for name in ("stock", "shortage", "unmet")]]
        loss = own @ amounts
        if (floor := self._floor(item)) > -np.inf:
            # What is owed beyond the table's reach is forgotten, so it pays for all the periods to come.
            later = rates[:, ledger.shortage[item, reached + 1 :]].sum(axis=1) + own[:, 2]
            prices = rates[:, ledger.units[self.problem.breaks.item == item]].max(axis=1, initial=0)
            loss += np.outer(
                later + prices * (reached + 1 < len(self.problem.periods)), total.beyond(stock - int(floor))
            )
        return np.asarray(loss * self.transit.lot(item))

    def overflows(self, known: Sequence[Ints]) -> Mask:
        """By the state of each item: whether some outcome breaks a limit on their stocks together."""
        broken, items = np.zeros((), dtype=bool), range(len(self.problem.items))
        for weights, most in self._stock_strains(self.period + self.transit.lag):
            worst = (
                np.maximum(self._ends(at, known[at])[int(weights[at] > 0)], 0) * weights[at] for at in items
            )
            broken = broken | (sum(np.ix_(*worst)) > most + _NOISE)
        return broken

    def _floor(self, item: int) -> float:
        return float(np.floor(self.reach.lowest[item] / self.transit.lot(item)))

    @property
    def _since(self) -> int:
        """The first period whose demand is still to come when ordering."""
        return self.period + sees_demand(self.problem)

    @cached_property
    def _totals(self) -> list[tuple[Total, Total]]:
        """For each item, the demand still to come before the period that is reached, and with it."""
        totals = []
        for item, lag in enumerate(self.transit.lags):
            periods = range(self._since, min(self.period + lag + 1, len(self.problem.periods)))
            demands = [self.transit.outcomes(item, period) for period in periods]
            totals.append((Total.of(demands[:-1]), Total.of(demands)))
        return totals

    def _ends(self, item: int, states: Ints) -> tuple[Floats, Floats]:
        """The least and the most units, less shortage, with which the period that is reached can end."""
        demand, coming = self.problem.demand, slice(self._since, self.period + self.transit.lags[item] + 1)
        least, most = (
            (states[:, 0] + more) * self.transit.lot(item) for more in (0.0, self.transit.rounded_off(item))
        )
        return least - demand.highest[item, coming].sum(), most - demand.lowest[item, coming].sum()

    def _keeps_own_limits(self, item: int, states: Ints) -> Mask:
        if (reached := self.period + self.transit.lags[item]) >= len(self.problem.periods):
            return np.ones(len(states), dtype=bool)
        least, most = (limits[item, reached] for limits in stock_limits(self.problem))
        lowest, highest = self._ends(item, states)
        return np.asarray((lowest >= least - _NOISE) & (highest <= most + _NOISE))

    def _stock_strains(self, period: int) -> list[tuple[Floats, float]]:
        terms = on_shared_stock(self.problem) if period < len(self.problem.periods) else ()
        return [one for term in terms for one in term.stock_strains(self.problem, period) or ()]

    def _most_stock(self, item: int) -> Floats:
        """By period, if no other item has any."""
        most = stock_limits(self.problem)[1][item]
        for period in range(len(most))[self.period + self.transit.lag :][: self.transit.depths[item] + 1]:
            shared = (
                limit / weights[item] for weights, limit in self._stock_strains(period) if weights[item] > 0
            )
            most[period] = min([most[period], *shared])
        return np.asarray(most)

    def _less_demand(self, item: int, states: Ints) -> tuple[Ints, Floats]:
        demand = self.transit.outcomes(item, self.period)
        if len(demand.values) * len(states) > _MOST_MOVES:
            raise TooLargeError
        after = states[None].repeat(len(demand.values), axis=0)
        after[..., 0] -= demand.values.astype(np.int64)[:, None]
        if item in self.transit.late:
            after[..., -1] = demand.values[:, None]
        return after, demand.probabilities


def _moves(after: Ints, is_open: Mask) -> Moves:
    """The states come sorted by their sums, so those from which an order is open tend to come first."""
    if not is_open.any():
        raise InfeasibleError
    reached, to = after[is_open], np.full(is_open.shape, -1)
    keys = row_keys(np.column_stack([reached.sum(axis=1), reached]))
    _, first, to[is_open] = np.unique(keys, return_index=True, return_inverse=True)
    return Moves(to, reached[first])
