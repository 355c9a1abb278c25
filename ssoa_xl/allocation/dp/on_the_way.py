"""Backward induction over the stock of one item and each of its orders on their way.

That is the state when sales are lost or lead times differ. An array of losses has an axis for the objectives,
then one for each period's arrivals, the latest first, and last one for the stock.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints
from ssoa_xl.allocation.bounds import most_owed, room, still_to_come
from ssoa_xl.allocation.demand import Outcomes
from ssoa_xl.allocation.dp.menus import MAX_CELLS, Menu, TooLargeError, menus_of
from ssoa_xl.allocation.dp.stock_loss import StockLoss, before_demand
from ssoa_xl.allocation.dp.window import TIE, better
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.plans import PeriodPolicy, TablePolicy
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.solution import InfeasibleError, OutOfTimeError
from ssoa_xl.allocation.transit import Transit, loses_sales, sees_demand

_NO_DEMAND = Outcomes.of([0], [1])


def best_policy_on_the_way(
    problem: Problem, rates: Floats, with_terms: bool, most_steps: float, monitor: Monitor
) -> TablePolicy:
    """`with_terms` keeps the terms of each period too. Raises TooLargeError beyond `most_steps`."""
    transit = Transit.of(problem)
    periods: list[_Period] = []
    ordered, work = (1,) * max(transit.depth, 1), 0.0
    for period in range(len(problem.periods) - transit.lag):
        menus = menus_of(transit, rates, period, with_terms)
        if not all(map(len, menus)):
            raise InfeasibleError
        periods.append(_Period(StockLoss(problem, rates, transit.lag), transit, period, menus, ordered))
        ordered = (1, *periods[-1].after[:-1])
        work += periods[-1].steps
        if periods[-1].cells * len(rates) > MAX_CELLS or work > most_steps:
            raise TooLargeError
    steps, future, later = [PeriodPolicy.idle()] * transit.lag, np.zeros(0), None
    for one in reversed(periods):
        future, step = one.step_back(future, later, monitor)
        steps.append(step)
        later = one
    if np.isinf(periods[0].extended(future, transit.first()[0, :1])[0]).all():
        raise InfeasibleError
    return TablePolicy(tuple(reversed(steps)), transit)


@dataclass(frozen=True)
class _Period:
    """`before` is the length of each axis of arrivals before ordering."""

    stock: StockLoss
    transit: Transit
    period: int
    menus: list[Menu]
    before: tuple[int, ...]

    @cached_property
    def _reach(self) -> tuple[int, int, bool]:
        """The least and most stock to go through, and whether more than that is allowed."""
        problem, period, lag = self.transit.problem, self.period, self.transit.lag
        to_come, breaks = still_to_come(problem)[0], problem.breaks
        most = room(problem)[0, period + lag] + problem.demand.highest[0, period : period + lag].sum()
        # A limit that is far out of reach is left to the evaluator.
        is_open = most > 2 * to_come[0] + problem.opening_stock[0] and not problem.rewards_surplus
        arrived = problem.sizes.possible & (breaks.period < period) & (breaks.arrival <= period + lag)
        bought = problem.sizes.most[arrived].sum() + problem.on_order[0, : period + lag + 1].sum()
        top = min(to_come[period] if is_open else most, problem.opening_stock[0] + bought)
        return -int(most_owed(problem)[0, period]), math.ceil(top), bool(is_open)

    @cached_property
    def _demands(self) -> tuple[Outcomes, Outcomes]:
        """The demand that comes before the orders, and that which comes after them."""
        demand = self.transit.problem.demand.outcomes[0][self.period]
        return (demand, _NO_DEMAND) if sees_demand(self.transit.problem) else (_NO_DEMAND, demand)

    def _adds(self, menu: Menu) -> Ints:
        return np.pad(menu.adds, ((0, 0), (0, len(self.before) - self.transit.depth)))[:, ::-1]

    @cached_property
    def _shapes(self) -> list[Ints]:
        """The shape of the states before each menu, the quickest first, and after the last."""
        (lowest, top, _), seen = self._reach, self._demands[0].values
        shapes = [np.array([*self.before, top - lowest + 1 + int(seen[-1] - seen[0])])]
        for menu in reversed(self.menus):
            shapes.append(shapes[-1] + self._adds(menu).max(axis=0))
        return shapes

    @property
    def after(self) -> tuple[int, ...]:
        return tuple(self._shapes[-1][:-1].tolist())

    @cached_property
    def _slow_goes_first(self) -> bool:
        """The slowest orders arrive beyond the next period, so they can be chosen on a smaller array."""
        return len(self.before) > 1 and bool(self.menus) and not self._adds(self.menus[0])[:, 1:].any()

    @property
    def _exposed(self) -> int:
        """How much of the stock a lost sale can depend on."""
        return int(self._demands[1].values[-1]) if loses_sales(self.transit.problem) else 0

    @cached_property
    def _packed_cells(self) -> int:
        *later, following, stock = self._shapes[-1].tolist()
        return int(math.prod(later) * (self._exposed + 1) * (following + stock))

    @property
    def cells(self) -> int:
        return max(self._packed_cells, math.prod(self._shapes[-1 - self._slow_goes_first].tolist()))

    @property
    def steps(self) -> float:
        pairs = list(zip(self.menus[::-1], self._shapes, strict=False))[
            : len(self.menus) - self._slow_goes_first
        ]
        choosing = sum(len(menu) * (math.prod(shape.tolist()) + 2000) for menu, shape in pairs)
        return float(4 * choosing + self._packed_cells * (len(self._demands[1].values) + 4) + 4 * self.cells)

    def extended(self, loss: Floats, stock: Ints) -> Floats:
        """This period's losses at any stock. What is above the top is never used, and is only kept."""
        (lowest, top, is_open), ledger = self._reach, self.transit.problem.ledger
        found = loss[..., np.clip(stock, lowest, top) - lowest]
        holding = self.stock.rates[:, ledger.stock[0, self.period + self.transit.lag :]].sum(axis=1)
        found += _by_row(holding[:, None] * np.maximum(stock - top, 0), found.ndim)
        found[..., (stock < lowest) | ((stock > top) & (not is_open))] = np.inf
        return found

    def step_back(
        self, future: Floats, later: "_Period | None", monitor: Monitor
    ) -> tuple[Floats, PeriodPolicy]:
        lowest = self._reach[0] - int(self._demands[0].values[-1])
        stock = np.arange(self._shapes[-1][-1]) + lowest
        kept = np.maximum(stock, 0) if loses_sales(self.transit.problem) else stock
        exposed = np.clip(stock, 0, self._exposed)
        safe = kept - exposed + np.arange(self.after[-1])[:, None]
        loss, choices = self._expected(future, later, np.arange(safe.min(), safe.max() + 1)), []
        if self._slow_goes_first:
            loss, choice = _choose(loss, self.menus[0].loss, self._adds(self.menus[0]), monitor)
            choices.append(choice[..., exposed, safe - safe.min()])
        loss = loss[..., exposed, safe - safe.min()]
        loss += _by_row(self._own_loss(stock), loss.ndim)
        for menu in self.menus[len(choices) :]:
            loss, choice = _choose(loss, menu.loss, self._adds(menu), monitor)
            choices.append(choice)
        step = self._policy(choices, lowest, np.isfinite(loss[0, 0]))
        return before_demand(loss[:, 0], self._demands[0]), step

    def _expected(self, future: Floats, later: "_Period | None", safe: Ints) -> Floats:
        """The loss from the next period on, by the stock that this period's demand is taken from, and by
        what is sure to be there afterwards: the rest of the stock, and the next arrival.
        """
        demand, loses = self._demands[1], loses_sales(self.transit.problem)
        loss = np.zeros((len(self.stock.rates), *self.after[:-1], self._exposed + 1, len(safe)))
        if later is None:
            return loss
        below = 0 if loses else int(demand.values[-1])
        stock = np.arange(safe[0] - below, safe[-1] + self._exposed + 1) + self.transit.joining(self.period)
        future = later.extended(future, stock)
        for exposed in range(self._exposed + 1):
            left = exposed - demand.values.astype(np.int64)
            starts, which = np.unique(np.maximum(left + below, 0), return_inverse=True)
            for start, chance in zip(starts, np.bincount(which, demand.probabilities), strict=True):
                loss[..., exposed, :] += chance * future[..., start : start + len(safe)]
        return loss

    def _own_loss(self, stock: Ints) -> Floats:
        demand = self._demands[1]
        left = np.arange(stock[0] - int(demand.values[-1]), stock[-1] - int(demand.values[0]) + 1)
        loss = before_demand(self.stock.after_demand(self.period, left), demand)
        if not sees_demand(self.transit.problem):
            self.stock.credit_old_backlog(self.period, loss, int(stock[0]))
        return loss

    def _policy(self, choices: list[Ints], lowest: int, feasible: np.ndarray) -> PeriodPolicy:
        shape = self._shapes[0].tolist()
        place = list(np.indices(shape, sparse=True))
        lines, orders = [np.zeros(0, dtype=np.int64)], [np.zeros((*shape, 0), dtype=np.int32)]
        for menu, choice in zip(reversed(self.menus), reversed(choices), strict=True):
            picked = choice[tuple(place)]
            used = menu.orders[np.flatnonzero(np.bincount(picked.ravel()))].any(axis=0)
            lines.append(menu.lines[used])
            orders.append(menu.orders[:, used].astype(np.int32)[picked])
            place = [
                at + adds[picked] if adds.any() else at
                for at, adds in zip(place, self._adds(menu).T, strict=True)
            ]
        table = np.concatenate(orders, axis=-1)[0]
        return PeriodPolicy(lowest, np.concatenate(lines), np.moveaxis(table.T, 0, -1), feasible.T)


def _by_row(values: Floats, axes: int) -> Floats:
    """Objective by stock, to broadcast over the axes between."""
    return values.reshape(len(values), *[1] * (axes - 2), -1)


def _choose(loss: Floats, costs: Floats, adds: Ints, monitor: Monitor) -> tuple[Floats, Ints]:
    """The least loss from each state by any one choice of a menu, and which choice that is."""
    shape = np.array(loss.shape[1:]) - adds.max(axis=0)
    best, choice = np.full((len(loss), *shape), np.inf), np.zeros(shape, dtype=np.int32)
    noise = TIE * np.abs(costs).max(axis=1).reshape(-1, *[1] * (len(shape) - 1))
    for at, added in enumerate(adds.tolist()):
        if at % 16 == 0 and monitor.expired:
            raise OutOfTimeError
        window = (slice(start, start + length) for start, length in zip(added, shape.tolist(), strict=True))
        offered = loss[:, *window] + _by_row(costs[:, at, None], loss.ndim)
        wins = better(offered, best, noise)
        np.copyto(best, offered, where=wins)
        choice[wins] = at
    return best, choice
