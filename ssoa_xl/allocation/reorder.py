"""Reorder rules: for each lead time, what to order by the stock plus the orders on their way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask
from ssoa_xl.allocation.demand import Scenarios
from ssoa_xl.allocation.plans import Policy, Schedule
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.rationing import Rationing, fitted
from ssoa_xl.allocation.store import Store
from ssoa_xl.allocation.tables import Table
from ssoa_xl.allocation.topping_up import topped_up

_COUNTED, _SIMULATED, _FEWEST = 20_000, 2_000, 400
# Scenarios times items times periods: so many take next to no time, and more than so many too long.
_QUICK_CELLS, _MOST_CELLS = 100_000, 1_000_000
_NOISE = 1e-7


@dataclass(frozen=True)
class Reorder:
    """The orders of one item with one lead time in one period, by stretches of its position.

    The position is the stock, all that arrives within the lead time, and the sales expected to be lost before
    then. The arrays are stretch by line: the usable `amounts` at the `starts` of each, and the `breaks` that
    they reach. An order that `falls` is one unit less for each unit more of position.
    """

    item: int
    period: int
    lead: int
    starts: Floats
    amounts: Floats
    falls: Mask
    breaks: Ints

    def at(self, problem: Problem, position: Floats, early: Floats | float = 0.0) -> tuple[Floats, Ints]:
        """The quantities, case by line, and their breaks, in one row if those never differ. Each stretch
        reaches `early` units higher.
        """
        stretch = np.maximum(self.starts.searchsorted(position - early + _NOISE, "right") - 1, 0)
        used = self.breaks[:1] if self._keeps_its_breaks else self.breaks.take(stretch, 0)
        amounts = self.amounts.take(stretch, 0)
        amounts -= self.falls.take(stretch, 0) * (position - self.starts.take(stretch))[:, None]
        return fitted(problem, amounts / problem.breaks.usable.take(used), used, up=True), used

    @cached_property
    def _keeps_its_breaks(self) -> bool:
        return bool((self.breaks == self.breaks[0]).all())

    def raised(self, units: float) -> "Reorder":
        return replace(self, starts=self.starts + units)

    def larger(self, problem: Problem, units: float) -> "Reorder":
        """Each order changes by about that much, and stays within its break over all of its stretch."""
        usable, widths = problem.breaks.usable[self.breaks], np.diff(self.starts, append=self.starts[-1])
        least = problem.sizes.least[self.breaks] * usable + self.falls * widths[:, None]
        wanted = np.maximum(self.amounts + units, np.minimum(self.amounts, least)) * (self.amounts > 0)
        return replace(self, amounts=fitted(problem, wanted / usable, self.breaks, up=True) * usable)


@dataclass(frozen=True)
class ReorderPolicy(Policy):
    """`rules` come by period, item and lead time. Items that have none may have `tables` that count in lots.
    `seed` draws the scenarios that its figures are from.

    Orders are cut where Max stock could be passed, and if it is `rationed`, moved or cut to keep the rules.
    It has a `max_stock` of its own where items share out a limit. Where a supplier gets an order
    anyway, each of its items is topped up from that many units `early`. Orders that come to the
    share `tops_up_from` of a threshold are raised to reach it.
    """

    rules: tuple[Reorder, ...]
    seed: int
    rationed: bool = False
    cut_weights: Floats | None = None
    early: Floats | None = None
    max_stock: Floats | None = None
    tops_up_from: float | None = None
    tables: tuple[Table, ...] = ()

    @property
    def line_count(self) -> int:
        of_rules = sum(rule.amounts.shape[1] for rule in self.rules)
        return of_rules + sum(table.policy.line_count for table in self.tables)

    def with_tables(self, tables: Sequence[Table]) -> "ReorderPolicy":
        """In place of their items' rules."""
        items = {item for table in tables for item in table.part.items.tolist()}
        return replace(
            self, rules=tuple(one for one in self.rules if one.item not in items), tables=tuple(tables)
        )

    @staticmethod
    def sample_size(problem: Problem) -> int:
        """0 where the scenarios are few enough to go through them all."""
        quick, most = (cells // problem.demand.mean.size for cells in (_QUICK_CELLS, _MOST_CELLS))
        if problem.demand.count <= min(_COUNTED, max(most, _FEWEST)):
            return 0
        return max(min(_SIMULATED, most) // 100 * 100, min(_COUNTED, quick) // 1000 * 1000, _FEWEST)

    def trial(self, problem: Problem) -> Scenarios:
        """Never the sample that it was tuned on."""
        size = self.sample_size(problem)
        return problem.demand.even_sample(size, [self.seed, 4]) if size else problem.demand.every_scenario()

    def follow(self, problem: Problem, scenarios: Scenarios) -> Schedule:
        demand = scenarios.demand.transpose(1, 2, 0)
        limited = problem if self.max_stock is None else replace(problem, max_stock=self.max_stock)
        stores = [Store(limited, item, np.ascontiguousarray(own)) for item, own in enumerate(demand)]
        rationing = Rationing(problem, len(scenarios), self.cut_weights) if self.rationed else None
        bought: dict[int, Floats] = {}
        for period in range(len(problem.periods)):
            orders = self._orders(problem, stores, period)
            for table in self.tables:
                _change(stores, orders, _by_table(problem, table, stores, period, bought))
            if self.tops_up_from is not None:
                _change(stores, orders, topped_up(problem, stores, period, orders, self.tops_up_from))
            if rationing:
                _change(stores, orders, rationing.changes(period, orders))
            bought |= {line: units for line, units in orders.items() if units.any()}
            for store in stores:
                store.sell(period)
        return Schedule(scenarios, *_schedule_of(bought, len(scenarios)))

    def _orders(self, problem: Problem, stores: list[Store], period: int) -> dict[int, Floats]:
        """Place a period's orders, and return them by line."""
        breaks, rules = problem.breaks, [rule for rule in self.rules if rule.period == period]
        placed = [stores[rule.item].order(rule)[0] for rule in rules]
        if self.early is not None:
            is_called = np.zeros((len(stores[0].stock), len(problem.suppliers)), dtype=bool)
            for rule, units in zip(rules, placed, strict=True):
                is_called[:, breaks.supplier[rule.breaks[0]]] |= units > 0
            for rule, units in zip(rules, placed, strict=True):
                joins = is_called[:, breaks.supplier[rule.breaks[0]]].any(axis=1) & ~units.any(axis=1)
                units += stores[rule.item].order(rule, early=np.where(joins, self.early[rule.item], -np.inf))[
                    0
                ]
        return {
            line: own
            for rule, units in zip(rules, placed, strict=True)
            for line, own in zip(breaks.line[rule.breaks[0]].tolist(), units.T, strict=True)
        }


def _change(stores: list[Store], orders: dict[int, Floats], changes: dict[int, Floats]) -> None:
    """In place, by line."""
    breaks = stores[0].problem.breaks
    for line, units in changes.items():
        store = stores[breaks.item[breaks.first[line]]]
        if line in orders:
            store.receive(line, orders[line], -1)
        store.receive(line, units, 1)
        orders[line] = units


def _by_table(
    problem: Problem, table: Table, stores: list[Store], period: int, bought: dict[int, Floats]
) -> dict[int, Floats]:
    """A period's orders by line. Only a table of all the items has tallies."""
    transit, step = table.policy.transit(table.part.problem), table.policy.periods[period]
    if not len(step.lines):
        return {}
    states, lacking = [], []
    for at, item in enumerate(table.part.items):
        due_by = stores[item].state(period, transit.lags[at], transit.depths[at]).cumsum(axis=1)
        lots = transit.in_lots(at, due_by)
        states.append(np.diff(lots, axis=1, prepend=0))
        states += [transit.in_lots(at, stores[item].demand[period])[:, None]] if at in transit.late else []
        lacking.append((lots * transit.lot(at) - due_by)[:, -1] * transit.rounds_up[at])
    if transit.tallies:
        so_far = _schedule_of(bought, len(states[0]))
        used = problem.breaks.used_by(*so_far)
        loads = (one.steps(one.loads(used, so_far[1]).sum(axis=1, keepdims=True)) for one in transit.tallies)
        states += [own.astype(np.int64) for own in loads]
    orders, lines = step.at(np.hstack(states)), table.lines_in(problem, step.lines)
    for at, item in enumerate(transit.problem.breaks.item[transit.problem.breaks.first[step.lines]].tolist()):
        if (more := np.maximum(lacking[item], 0) * (orders[:, at] > 0)).any():
            used = problem.breaks.used_by(lines[[at]], orders[:, [at]])[:, 0]
            orders[:, at] = fitted(
                problem, orders[:, at] + more / problem.breaks.usable[used], used, up=False
            )
            lacking[item] = lacking[item] - more
    return dict(zip(lines.tolist(), orders.T, strict=True))


def _schedule_of(bought: dict[int, Floats], cases: int) -> tuple[Ints, Floats]:
    """The lines, and the quantities by case and line."""
    quantities = np.array([bought[line] for line in sorted(bought)]).reshape(len(bought), cases)
    return np.array(sorted(bought), dtype=np.int64), quantities.T
