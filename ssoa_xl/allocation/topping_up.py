"""Raising a supplier's orders to a threshold, such as its Min order value, in many cases at once."""

from collections.abc import Sequence

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.rationing import fitted
from ssoa_xl.allocation.store import Store
from ssoa_xl.allocation.term import Threshold

# A larger order may reach a lower price, and so fall short again.
_PASSES = 3
_NOISE = 1e-9


def thresholds_of(problem: Problem) -> list[Threshold]:
    """Those that must be reached come last, so that they have the last word."""
    each = filter(None, (term.threshold(problem) for term in problem.terms))
    return sorted(each, key=lambda one: one.is_required)


def topped_up(
    problem: Problem, stores: Sequence[Store], period: int, orders: dict[int, Floats], least_share: float
) -> dict[int, Floats]:
    """The new quantities by line. Below that share of a threshold, orders wait if they must reach it."""
    breaks, nothing, changed = problem.breaks, np.zeros_like(stores[0].stock), dict[int, Floats]()
    on_offer = (breaks.period == period) & problem.sizes.possible
    for threshold in thresholds_of(problem):
        for supplier in np.flatnonzero(threshold.amounts).tolist():
            lines = np.unique(breaks.line[on_offer & (breaks.supplier == supplier)]).tolist()
            if orders.keys().isdisjoint(lines):
                continue
            units = np.column_stack([changed.get(line, orders.get(line, nothing)) for line in lines])
            own = _Orders(problem, stores, np.array(lines), threshold.rates, threshold.amounts[supplier])
            share = 1 - own.lacking(units) / own.amount
            if (is_short := units.any(axis=1) & (share < 1)).any():
                raised = own.raised(units, is_short & (share >= least_share))
                is_met = (own.lacking(raised) <= 0)[:, None]
                changed |= zip(
                    lines, np.where(is_met, raised, units * (not threshold.is_required)).T, strict=True
                )
    return changed


class _Orders:
    """Those of one supplier in one period. `units` are by case and line."""

    def __init__(
        self, problem: Problem, stores: Sequence[Store], lines: Ints, rates: Floats, amount: float
    ) -> None:
        self.problem, self.stores, self.lines, self.rates, self.amount = problem, stores, lines, rates, amount

    def lacking(self, units: Floats) -> Floats:
        used, ledger = self.problem.breaks.used_by(self.lines, units), self.problem.ledger
        total = self.rates[ledger.units[used]] * units + self.rates[ledger.orders[used]] * (units > 0)
        return np.asarray(self.amount * (1 - _NOISE) - total.sum(axis=1))

    def raised(self, units: Floats, which: np.ndarray) -> Floats:
        """In those cases, more of the items that would run out soonest, so that they last alike."""
        problem, breaks, raised = self.problem, self.problem.breaks, units.copy()
        lasts, room, pace = self._outlook()
        largest = np.maximum.reduceat(problem.sizes.most * problem.sizes.possible, breaks.first)[self.lines]
        most = np.maximum(self._sized(np.minimum(units + room, largest), up=False), units)
        for _ in range(_PASSES):
            if not len(cases := np.flatnonzero(which & (self.lacking(raised) > 0))):
                break
            own = raised[cases]
            prices = self.rates[problem.ledger.units[breaks.used_by(self.lines, own)]]
            starts = lasts[cases] + (own - units[cases]) / pace
            ends = starts + (most[cases] - own) / pace
            level = _level(starts, ends, prices * pace, self.lacking(own) + 2 * _NOISE * self.amount)
            raised[cases] = self._sized(own + (np.clip(level, starts, ends) - starts) * pace, up=True)
        return raised

    def _outlook(self) -> tuple[Floats, Floats, Floats]:
        """By case and line: for how many periods after its arrival the item lasts, and how much more fits.
        By line: the units that a period takes.
        """
        breaks, demand, each = self.problem.breaks, self.problem.demand.mean, []
        for at in breaks.first[self.lines].tolist():
            store, period, due = self.stores[breaks.item[at]], breaks.period[at], breaks.arrival[at]
            own, usable = demand[breaks.item[at]], breaks.usable[at]
            pace = max(own[min(due, len(own) - 1) :].mean(), _NOISE * 1e3)
            span = period, min(due, len(own) - 1)
            lasts = (store.position(*span) - own[period:due].sum()) / pace
            each.append((lasts, store.room(*span) / usable, pace / usable))
        lasts, room, paces = zip(*each, strict=True)
        return np.column_stack(lasts), np.column_stack(room), np.array(paces)

    def _sized(self, units: Floats, up: bool) -> Floats:
        return fitted(self.problem, units, self.problem.breaks.used_by(self.lines, units), up)


def _level(starts: Floats, ends: Floats, slopes: Floats, wanted: Floats) -> Floats:
    """For each case, where the sum of slope * (level - start), each up to its end, is what is wanted."""
    points = np.hstack([starts, ends])
    order = np.argsort(points, axis=1)
    points, turns = (np.take_along_axis(own, order, 1) for own in (points, np.hstack([slopes, -slopes])))
    widths = np.diff(points, axis=1)
    gains = turns.cumsum(axis=1)[:, :-1] * widths
    parts = np.clip((wanted[:, None] - gains.cumsum(axis=1) + gains) / np.maximum(gains, _NOISE), 0, 1)
    return np.asarray(points[:, :1] + (parts * widths).sum(axis=1, keepdims=True))
