"""The state that a table goes by: what is at hand, what is on its way, and what rules have counted."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, sum_columns_by
from ssoa_xl.allocation.bounds import limits_shortage
from ssoa_xl.allocation.demand import Outcomes
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.tallies import Tally
from ssoa_xl.allocation.term import Shortcut, Term

_NOISE = 1e-9


@dataclass(frozen=True, eq=False)
class Transit:
    """A state is a row of whole numbers. Each item has its stock with all that arrives within its `lag`, and
    then the plan's own orders for each of its `depth` periods after that. The `tallies` come last.

    Where no sale is lost, nothing that arrives before the quickest order needs telling apart. With one lead
    time an item then has one number, the inventory position. Items count in `lots`, or without them in units.

    The items that are `late` have one column more, for the demand just seen. It tells how much of a backlog
    is new, which a Fill rate needs to know.
    """

    problem: Problem
    lags: tuple[int, ...]
    depths: tuple[int, ...]
    lots: tuple[float, ...] = ()
    tallies: tuple[Tally, ...] = ()
    late: tuple[int, ...] = ()

    @classmethod
    def of(cls, problem: Problem) -> "Transit":
        breaks, items = problem.breaks, range(len(problem.items))
        leads = [
            breaks.lead_time[problem.sizes.possible & (breaks.item == at)].tolist() or [0] for at in items
        ]
        lags = [0 if loses_sales(problem, at) else min(leads[at]) for at in items]
        # A limit on the stocks together needs them all for the same period.
        lags = [min(lags)] * len(lags) if on_shared_stock(problem) else lags
        return cls(problem, tuple(lags), tuple(max(own) - lag for own, lag in zip(leads, lags, strict=True)))

    @property
    def lag(self) -> int:
        return self.lags[0]

    @property
    def depth(self) -> int:
        return self.depths[0]

    @cached_property
    def columns(self) -> list[slice]:
        """Those of each item, and then of each tally."""
        widths = (depth + 1 + (item in self.late) for item, depth in enumerate(self.depths))
        ends = np.cumsum([0, *widths, *[1] * len(self.tallies)]).tolist()
        return [slice(*pair) for pair in pairwise(ends)]

    @cached_property
    def stocks(self) -> Ints:
        """The column of each item's stock."""
        return np.array([own.start for own in self.columns[: len(self.lags)]])

    @property
    def width(self) -> int:
        return int(self.columns[-1].stop)

    @property
    def counted(self) -> list[tuple[int, Tally]]:
        """Each tally with its column."""
        return list(enumerate(self.tallies, self.width - len(self.tallies)))

    def lot(self, item: int) -> float:
        return self.lots[item] if self.lots else 1

    @cached_property
    def rounds_down(self) -> list[bool]:
        """By item. Where shortage is limited, no part of a lot counts."""
        return list(map(bool, limits_shortage(self.problem)))

    @cached_property
    def rounds_up(self) -> list[bool]:
        """By item. In a shared store a part of a lot counts in full, and the next order makes up the rest."""
        is_shared = any(not term.forces(self.problem) for term in on_shared_stock(self.problem))
        return [is_shared and not is_down for is_down in self.rounds_down]

    def in_lots(self, item: int, units: Floats | float) -> Ints:
        nudge = (
            _NOISE if not self.lots or self.rounds_down[item] else 1 - _NOISE if self.rounds_up[item] else 0.5
        )
        return np.asarray(np.floor(units / self.lot(item) + nudge), dtype=np.int64)

    def rounded_off(self, item: int) -> float:
        """By how much of a lot the item's real stock may be above its state."""
        problem, lot = self.problem, self.lot(item)
        if not self.lots or self.rounds_up[item] or not (amounts_of(problem, item) % lot).any():
            return 0.0
        return 1.0 if self.rounds_down[item] else 0.5

    def outcomes(self, item: int, period: int) -> Outcomes:
        own = self.problem.demand.outcomes[item][period]
        return own.in_lots(self.lots[item]) if self.lots else own

    def first(self) -> Ints:
        states = np.zeros((1, self.width), dtype=np.int64)
        for item, lag in enumerate(self.lags):
            at_hand = self.problem.opening_stock[item] + self.problem.on_order[item, : lag + 1].sum()
            states[0, self.stocks[item]] = self.in_lots(item, at_hand)
        return states

    def joining(self, period: int, item: int = 0) -> int:
        """What is On order and comes within reach after a period."""
        return int(self.in_lots(item, self.problem.on_order[item, period + self.lags[item] + 1 :][:1].sum()))

    def less(self, states: Ints, demand: Ints) -> Ints:
        """After the period's demand, which is by item, or by case and item."""
        left = states.copy()
        left[:, self.stocks] -= demand
        for item in self.late:
            left[:, self.columns[item].stop - 1] = demand[..., item]
        return left

    def added(self, lines: Ints, quantities: Floats) -> Ints:
        """What orders, case by line, add to a state."""
        if self.width == 1 and not self.lots:
            return np.asarray(quantities.sum(axis=1, keepdims=True), dtype=np.int64)
        breaks = self.problem.breaks
        used, item = breaks.used_by(lines, quantities), breaks.item[breaks.first[lines]]
        later = np.clip(breaks.lead_time[used] - np.take(self.lags, item), 0, np.take(self.depths, item))
        lots = quantities * breaks.usable[used] / np.take(self.lots, item) if self.lots else quantities
        added = sum_columns_by(self.stocks[item] + later, np.floor(lots + _NOISE), self.width)
        for column, tally in self.counted:
            added[:, column] = tally.steps(tally.loads(used, quantities)).sum(axis=1)
        return added.astype(np.int64)

    def moved_on(self, period: int, states: Ints) -> Ints:
        """From the end of a period to the start of the next."""
        moved = np.zeros_like(states)
        for item, own in enumerate(self.columns[: len(self.lags)]):
            last = own.start + self.depths[item]
            moved[:, own.start : last] = states[:, own.start + 1 : last + 1]
            left = states[:, own.start]
            moved[:, own.start] += np.maximum(left, 0) if loses_sales(self.problem, item) else left
            moved[:, own.start] += self.joining(period, item)
        for column, tally in self.counted:
            moved[:, column] = tally.carried(period, states[:, column])
        return moved


def loses_sales(problem: Problem, item: int = 0) -> bool:
    return not problem.backlog and bool(problem.max_shortage[item].any())


def amounts_of(problem: Problem, item: int) -> Floats:
    """All that moves an item's stock, but for the plan's own orders."""
    demands = (one.values for one in problem.demand.outcomes[item])
    return np.concatenate([problem.opening_stock[[item]], problem.on_order[item], *demands])


def sees_demand(problem: Problem) -> bool:
    return problem.order_timing == "after demand"


def on_shared_stock(problem: Problem) -> list[Term]:
    """The terms on stock that `narrow_stock` does not say all of."""
    return [one for one in problem.terms if one.counts_stock and Shortcut.POLICY not in one.allows(problem)]
