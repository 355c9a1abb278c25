"""What each item needs of a shared limit, if its shortage is limited and the worst comes to the worst."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ssoa_xl.allocation.aims import Aim, in_turn
from ssoa_xl.allocation.arrays import Floats, least_by, sum_by
from ssoa_xl.allocation.bounds import limits_shortage, stock_limits
from ssoa_xl.allocation.demand import Demand
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.planner import Planner
from ssoa_xl.allocation.problem import COST, Problem
from ssoa_xl.allocation.solution import NoPlanError, Options
from ssoa_xl.allocation.term import Shortcut
from ssoa_xl.allocation.transit import on_shared_stock, sees_demand
from ssoa_xl.allocation.tuning.alone import with_just

# What a grid may round a period's demand up by, as a share of all demand.
_ROUNDING = 1 / 700


def room_needed(problem: Problem) -> Floats:
    """By item and period: what the lowest demands leave of the stock that had to cover the highest."""
    demand, least = problem.demand, stock_limits(problem)[0]
    leads = least_by(problem.breaks.item, problem.breaks.lead_time.astype(float), len(problem.items))
    apart, periods = (
        np.pad((demand.highest - demand.lowest).cumsum(axis=1), ((0, 0), (1, 0))),
        np.arange(least.shape[1]),
    )
    since = np.clip(periods - leads[:, None] + sees_demand(problem), 0, None).astype(np.int64)
    needed: Floats = apart[:, 1:] - np.take_along_axis(apart, since, 1) + least
    kept = problem.opening_stock
    for period in periods:
        kept = kept + problem.on_order[:, period] - demand.lowest[:, period]
        kept = needed[:, period] = np.maximum(np.maximum(kept, needed[:, period]), 0)
    return needed


def orders_needed(problem: Problem, monitor: Monitor) -> Iterator[Floats]:
    """By break: orders on its line that cover the highest demands within the limits, each as late as can be.

    First with something to spare for rounding. Items that may run short get none.
    """
    is_limited = limits_shortage(problem)[:, None]
    highest, ledger = problem.demand.highest * is_limited, problem.ledger
    cost = ledger.rates(units=problem.measures[COST][ledger.units])
    cost[ledger.stock] = 1e-3 * (cost.max() or 1)
    is_kept = (one for one in problem.terms if one not in on_shared_stock(problem))
    terms = tuple(one for one in is_kept if one.strains(problem) or Shortcut.POLICY in one.allows(problem))
    bare, _ = with_just(replace(problem, max_stock=problem.max_stock + np.inf), terms, cost)
    # Nothing can be done about the periods before the first order arrives.
    arrivals = least_by(problem.breaks.item, problem.breaks.arrival.astype(float), len(highest))
    spare = (
        _ROUNDING * highest.sum(axis=1, keepdims=True) * (np.arange(highest.shape[1]) >= arrivals[:, None])
    )
    for demand in (highest + spare, highest) if is_limited.any() else ():
        try:
            planner = Planner(
                replace(bare, demand=Demand.known(demand)), Options(engine="milp", gap=0.01, workers=1)
            )
            units = planner.best(Aim(in_turn([0], 1)), monitor.share(0.2)).units
        except NoPlanError:
            continue
        yield sum_by(problem.breaks.line, units, 0)[problem.breaks.line]
