"""Reorder rules from the dynamic programme on a coarse grid."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, common_size
from ssoa_xl.allocation.bounds import limits_shortage, stock_limits
from ssoa_xl.allocation.demand import Demand
from ssoa_xl.allocation.dp.engine import period_policies
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.plans import PeriodPolicy
from ssoa_xl.allocation.problem import COST, Objective, Problem
from ssoa_xl.allocation.reorder import Reorder
from ssoa_xl.allocation.terms.min_stock import MinStock
from ssoa_xl.allocation.transit import loses_sales

_CELLS = 1_500
_NOISE = 1e-9
_SMALL_WASTE = 3e-3


def rules_for(
    problem: Problem, rates: Floats, lead: int, is_relieved: bool, monitor: Monitor
) -> list[Reorder]:
    """The orders that take `lead` periods, planned as if the quicker ones took as long.

    Where it `is_relieved`, other orders see to the limits on shortage, and a shortfall costs what they do.
    """
    size, kept = (
        _cell_size(problem),
        np.flatnonzero(problem.sizes.possible & (problem.breaks.lead_time <= lead)),
    )
    coarse, sections = in_cells(problem, kept, size), cell_rates(problem, rates, kept, size)
    coarse = replace(
        coarse,
        breaks=replace(coarse.breaks, lead_time=np.full(len(kept), lead)),
        # Orders are cut to fit Max stock when they are placed, so here it may be loose.
        max_stock=coarse.max_stock + (lead + 2) * (size != 1),
    )
    if is_relieved:
        dearest = (sections["units"] + sections["orders"] / max(coarse.demand.mean.max(), 1))[0].max()
        own = sections["shortage"][0] + sections["unmet"][0] + dearest * (not loses_sales(problem))
        limit = dearest + sections["stock"][0] * 20 + np.abs(dearest) / 2
        sections["shortage"][0] = np.where(np.isinf(problem.max_shortage), np.minimum(own, limit), limit)
        sections["unmet"][0] = 0
        coarse = replace(coarse, max_shortage=coarse.max_shortage + np.inf, terms=(), backlog=False)
    steps = period_policies(*aimed_at(coarse, sections), lead, monitor)
    rules = (_rule(problem, coarse, kept, step, size, lead) for step in steps)
    return list(filter(None, rules))


def round_sizes(least: float) -> Iterator[float]:
    """1, 2, 5, 10 and so on, from `least` up."""
    for power in itertools.count(math.floor(math.log10(max(least, _NOISE)))):
        yield from (size for digit in (1, 2, 5) if (size := digit * 10.0**power) >= least)


def _cell_size(problem: Problem) -> float:
    """One that divides every demand, or else a round number. Where units are whole and few, one."""
    is_whole = (
        problem.whole_units and (problem.breaks.usable == 1).all() and not (problem.demand.highest % 1).any()
    )
    # A limit on shortage turns what a cell rounds up into stock.
    cells = _CELLS * (3 if limits_shortage(problem).any() else 1)
    size = next(round_sizes(max(problem.demand.highest.sum() / cells, float(is_whole))))
    return fitting(problem, size)


def _dividing(problem: Problem, size: float) -> float:
    """Stock that just covers a demand must do so on the grid too. 0 if no cell near that size sees to it."""
    demands = np.concatenate([one.values for one in problem.demand.outcomes[0]])
    common = common_size(demands)
    if not 0.75 * size <= common < 1e4 * size:
        return 0.0
    sizes = np.append(size, common / np.arange(int(common / (0.75 * size)), 0, -1))
    sizes = sizes[((common / sizes).round(9) % 1 == 0) & ((sizes % 1 == 0) | (not problem.whole_units))]
    if not len(sizes):
        return 0.0
    breaks, limits = problem.breaks, np.append(*stock_limits(problem))
    others = np.concatenate([breaks.start, breaks.capacity, breaks.step * (breaks.step > 1), limits])
    others = np.append(others[np.isfinite(others)], problem.on_order)
    is_all_even = not (others % sizes[0]).any() and (breaks.usable == 1).all()
    return float(sizes[0]) if sizes[0] <= 3 * size or is_all_even else 0.0


def fitting(problem: Problem, size: float) -> float:
    """That size of cell, or one near it that wastes less in rounding the demands and capacities."""
    if dividing := _dividing(problem, size):
        return dividing
    highest, capacities = problem.demand.highest[0], (problem.sizes.most * problem.breaks.usable)
    capacities = np.unique(
        capacities[problem.sizes.possible & (problem.sizes.most >= problem.breaks.capacity - 1)]
    )
    sizes = size * np.append(1, np.linspace(0.6, 1.4, 161))[:, None]
    sizes = np.maximum(sizes.round(), 1) if problem.whole_units and size >= 1 else sizes
    waste = (capacities % sizes / capacities).sum(axis=1) / max(len(capacities), 1)
    if limits_shortage(problem).any():
        waste += (-highest % sizes).sum(axis=1) / (highest.sum() or 1)
    return float(sizes[waste.argmin() if waste[0] > _SMALL_WASTE else 0, 0])


def cell_rates(problem: Problem, rates: Floats, kept: Ints, size: float) -> dict[str, Floats]:
    """By section of the ledger, for a cell and not a unit."""
    per_unit, per_order = problem.per_break(rates)
    sections = {name: rates[:, problem.ledger[name]] * size for name in ("stock", "shortage", "unmet")}
    return sections | {
        "units": (per_unit / problem.breaks.usable)[:, kept] * size,
        "orders": per_order[:, kept],
    }


def aimed_at(coarse: Problem, sections: dict[str, Floats]) -> tuple[Problem, Floats]:
    rows = zip(*sections.values(), strict=True)
    rates = np.array([coarse.ledger.rates(**dict(zip(sections, row, strict=True))) for row in rows])
    return replace(coarse, objectives=(Objective(COST, False),), measures={COST: rates[0]}), rates


def in_cells(problem: Problem, kept: Ints, size: float) -> Problem:
    """With just those breaks, rounded so that an order which avoids shortage there does so in units too."""
    breaks, sizes = problem.breaks.take(kept), problem.sizes
    least, most, step = (own[kept] * breaks.usable / size for own in (sizes.least, sizes.most, sizes.step))
    reach = np.ceil(problem.demand.highest.sum() / size) + len(problem.periods)
    most, step = (
        np.floor(np.minimum(most, 2 * reach + least) + _NOISE),
        np.maximum(np.floor(step + _NOISE), 1),
    )
    floor, ceiling = (limits / size for limits in stock_limits(problem))
    floor = np.ceil(floor - _NOISE)
    outcomes = tuple(one.in_lots(size) for one in problem.demand.outcomes[0])
    return replace(
        problem,
        breaks=replace(
            breaks,
            start=np.minimum(np.ceil(least - _NOISE), most // step * step),
            capacity=most,
            step=step,
            usable=np.ones(len(kept)),
        ),
        demand=Demand((outcomes,)),
        # As much as could matter, so that every position is in the table.
        opening_stock=np.array([reach]),
        on_order=np.floor(problem.on_order / size),
        max_stock=np.ceil(ceiling),
        max_shortage=np.maximum(-floor, 0),
        terms=(MinStock(np.maximum(floor, 0)),),
        whole_units=True,
    )


def _rule(
    problem: Problem, coarse: Problem, kept: Ints, step: PeriodPolicy, size: float, lead: int
) -> Reorder | None:
    first = int(step.feasible.argmax())
    orders = step.orders[first:].astype(np.float64) * step.feasible[first:, None]
    used = kept[coarse.breaks.used_by(step.lines, orders)]
    orders *= problem.breaks.lead_time[used] == lead
    if not (placed := orders.any(axis=0)).any():
        return None
    orders, used = orders[:, placed], used[:, placed]
    change = np.diff(orders, axis=0, append=orders[-1:])
    is_alike = np.diff(used, axis=0, append=used[-1:]) == 0
    falls = (change == -1) & is_alike
    # The last cell before a reorder level tops up to the same level as those before it.
    falls[1:] |= falls[:-1] & (change[1:] < -1)
    falls &= falls.cumsum(axis=1) == 1
    goes_on = ((change == -1.0 * falls) & is_alike)[:-1].all(axis=1) & (falls[1:] == falls[:-1]).all(axis=1)
    starts = np.flatnonzero(np.append(True, ~goes_on))
    period = int(problem.breaks.period[used[0, 0]])
    return Reorder(
        0,
        period,
        lead,
        np.asarray((starts + first + step.lowest) * size),
        orders[starts] * size,
        falls[starts],
        used[starts],
    )
