"""Periods in which to order from each supplier, for items that share a cost of ordering at all."""

from collections.abc import Iterator

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Mask, sum_by
from ssoa_xl.allocation.frames import PERIOD, SUPPLIER
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.topping_up import thresholds_of

# Uncertain demand favours orders that come more often than the mean demand does.
_COST_FACTORS = (1.0, 0.5, 2.0)


def off_days(problem: Problem, rates: Floats, usage: Floats) -> Iterator[Mask]:
    """Breaks to shut, so that the orders in `usage` fall together."""
    breaks, ledger = problem.breaks, problem.ledger
    shape = len(problem.suppliers), len(problem.periods)
    slot = breaks.supplier * shape[1] + breaks.period

    def by_slot(amounts: Floats) -> Floats:
        return sum_by(slot, amounts, shape[0] * shape[1]).reshape(shape)

    each_time = (rates[ledger[name]] for name, axes in ledger.of_terms.items() if axes == (SUPPLIER, PERIOD))
    shared = sum(each_time, np.zeros(shape))
    holding = by_slot(usage[ledger.units] * rates[ledger.stock].mean(axis=1)[breaks.item])
    seen: list[Mask] = []
    for factor in _COST_FACTORS if shared.any() else ():
        days = np.array(
            [_order_days(factor * fixed, own) for fixed, own in zip(shared, holding, strict=True)]
        )
        if not any(np.array_equal(days, one) for one in seen):
            seen.append(days)
            yield ~days.ravel()[slot]


def thin_days(problem: Problem, usage: Floats) -> Iterator[Mask]:
    """Breaks to shut, so that the orders in `usage` reach each threshold with little topping up: first just
    after the last order that would, where topping up is waste, and then between all such orders.
    """
    breaks, shape = problem.breaks, (len(problem.suppliers), len(problem.periods))
    slot = breaks.supplier * shape[1] + breaks.period
    for rates, amounts, _ in thresholds_of(problem):
        spend = sum_by(slot, (rates * usage)[problem.ledger.units], shape[0] * shape[1]).reshape(shape)
        days, gathered = np.zeros(shape, dtype=bool), np.zeros(shape[0])
        for period in reversed(range(shape[1])):
            gathered += spend[:, period]
            days[:, period] = (gathered >= amounts) | (not spend[:, :period].any())
            gathered[days[:, period]] = 0
        for is_open in (np.logical_or.accumulate(days[:, ::-1], axis=1)[:, ::-1], days):
            yield ~is_open.ravel()[slot]


def _order_days(fixed: Floats, holding: Floats) -> Mask:
    """Wagner and Whitin's recursion. `holding` is what each period's orders cost for a period in advance."""
    count = len(fixed)
    if not (fixed.any() and holding.any()):
        return np.ones(count, dtype=bool)
    least, following = np.zeros(count + 1), np.zeros(count, dtype=np.int64)
    for period in reversed(range(count)):
        costs = np.cumsum(holding[period:] * np.arange(count - period)) + least[period + 1 :]
        following[period] = period + 1 + costs.argmin()
        least[period] = costs.min() + fixed[period] * holding[period:].any()
    days, period = np.zeros(count, dtype=bool), int(np.argmax(holding > 0.05 * holding.max()))
    while period < count:
        days[period], period = True, following[period]
    return days
