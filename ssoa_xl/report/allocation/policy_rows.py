"""A plan as instructions: with this stock, or after this demand, order this."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints
from ssoa_xl.allocation.plans import PeriodPolicy, Policy, Schedule
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.solution import Piece


@dataclass(frozen=True)
class Instruction:
    """`orders` is by supplier, at the lowest stock. `topped_up` gets one less for each unit more."""

    item: str
    period: str
    demand: float | None
    stock_from: int
    stock_to: int
    orders: dict[str, float]
    topped_up: str | None = None


@dataclass(frozen=True)
class Reaction:
    """What to order once these demands have been seen; `seen` has the lowest and highest that count."""

    item: str
    period: str
    seen: Floats
    orders: dict[str, float]


def instructions(piece: Piece, policy: Policy) -> Iterator[Instruction]:
    """For every stock between the least and the most with which the plan can begin a period."""
    problem = piece.part.problem
    least, most = (
        np.append(problem.opening_stock, end[0]).astype(np.int64) for end in piece.evaluation.stock_range
    )
    if not problem.backlog:
        least, most = np.maximum(least, 0), np.maximum(most, 0)
    for period, step in enumerate(policy.periods):
        names = _suppliers(problem, step.lines)
        stock = np.arange(least[period], most[period] + 1)
        sees_demand = problem.order_timing == "after demand"
        for demand in problem.demand.outcomes[0][period].values.tolist() if sees_demand else [None]:
            for first, last, orders, falling in _runs(step, stock - int(demand or 0)):
                yield Instruction(
                    problem.items[0],
                    problem.periods[period],
                    demand,
                    int(stock[first]),
                    int(stock[last]),
                    {name: units for name, units in zip(names, orders, strict=True) if units},
                    None if falling is None else names[falling],
                )


def _runs(step: PeriodPolicy, positions: Ints) -> Iterator[tuple[int, int, list[float], int | None]]:
    """Stretches over which the orders stay the same, or one of them falls unit by unit."""
    orders, feasible = step.at(positions), step.feasible[positions - step.lowest]
    change = np.diff(orders, axis=0)
    joins = (np.abs(change).sum(axis=1) <= 1) & (change.sum(axis=1) <= 0) & feasible[1:] & feasible[:-1]
    goes_on = joins[1:] & joins[:-1] & (change[1:] == change[:-1]).all(axis=1)
    ends = np.append(np.flatnonzero(~goes_on) + 1, len(positions) - 1)
    first = 0
    while first < len(positions):
        last = (
            int(ends[np.searchsorted(ends, first, "right")]) if first < len(joins) and joins[first] else first
        )
        if feasible[first]:
            falls = last > first and change[first].any()
            yield first, last, orders[first].tolist(), int(change[first].argmin()) if falls else None
        first = last + 1


def reactions(problem: Problem, schedule: Schedule) -> Iterator[Reaction]:
    """On a full tree `seen` is the item's demand in each period so far; on a sample, in the latest only."""
    scenarios, first = schedule.scenarios, problem.breaks.first[schedule.lines]
    decisions, names = scenarios.decisions(problem.order_timing), _suppliers(problem, schedule.lines)
    for period, item in np.ndindex(len(problem.periods), len(problem.items)):
        own = np.flatnonzero((problem.breaks.item[first] == item) & (problem.breaks.period[first] == period))
        if period and scenarios.sampled and not scenarios.by_latest_demand:
            return
        known = period + (problem.order_timing == "after demand")
        for decision in range(decisions[:, item, period].max() + 1):
            alike = np.flatnonzero(decisions[:, item, period] == decision)
            if scenarios.by_latest_demand:
                seen = scenarios.demand[alike, item, max(known - 1, 0) : known]
            else:
                seen = scenarios.demand[alike[:1], :, :known].transpose(0, 2, 1).reshape(1, -1)
            orders = {names[at]: float(schedule.quantities[alike[0], at]) for at in own}
            ends = np.array([seen.min(axis=0), seen.max(axis=0)])
            yield Reaction(
                problem.items[item], problem.periods[period], ends, {n: q for n, q in orders.items() if q}
            )


def _suppliers(problem: Problem, lines: Ints) -> list[str]:
    return [problem.suppliers[at] for at in problem.breaks.supplier[problem.breaks.first[lines]]]
