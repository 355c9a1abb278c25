"""Scenarios in which all the items strain a limit at once, as they hardly ever do in a sample.

The items' demands are independent, so each one's worst path of the sample can meet every other's.
"""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, sum_columns_by
from ssoa_xl.allocation.demand import Scenarios
from ssoa_xl.allocation.plans import Schedule
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.rationing import strains_of
from ssoa_xl.allocation.transit import on_shared_stock

_MOST = 400


def strained_scenarios(problem: Problem, schedule: Schedule, net: Floats) -> Scenarios | None:
    """`net` is stock less shortage, by scenario of the schedule, item and period."""
    if len(problem.items) == 1 or not schedule.scenarios.sampled:
        return None
    picks = list(islice(chain(_by_stock(problem, net), _by_orders(problem, schedule)), _MOST))
    if not picks:
        return None
    demand = schedule.scenarios.demand[np.array(picks), np.arange(len(problem.items))]
    return Scenarios(demand, np.zeros(len(demand)), np.zeros((len(demand), 0), dtype=np.int64), sampled=True)


def _by_stock(problem: Problem, net: Floats) -> Iterator[Ints]:
    if on_shared_stock(problem):
        yield from chain(net.argmax(axis=0).T, net.argmin(axis=0).T)


def _by_orders(problem: Problem, schedule: Schedule) -> Iterator[Ints]:
    breaks = problem.breaks
    for strain in strains_of(problem):
        is_own = np.isin(breaks.first[schedule.lines], strain.breaks)
        first = breaks.first[schedule.lines[is_own]]
        if len(set(breaks.item[first])) > 1:
            loads = schedule.quantities[:, is_own] * strain.rates(problem)[problem.ledger.units[first]]
            yield sum_columns_by(breaks.item[first], loads, len(problem.items)).argmax(axis=0)
