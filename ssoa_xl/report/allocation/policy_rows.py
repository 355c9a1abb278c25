"""A plan as instructions: with this stock, or after this demand, order this."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask, count_within, least_by, row_keys
from ssoa_xl.allocation.demand import Scenarios
from ssoa_xl.allocation.evaluator.evaluation import Evaluation
from ssoa_xl.allocation.evaluator.reached import visits
from ssoa_xl.allocation.plans import JointPeriod, Policy, Schedule, TablePolicy
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.reorder import Reorder, ReorderPolicy
from ssoa_xl.allocation.solution import Piece, Solution
from ssoa_xl.allocation.tables import SeparatePolicy
from ssoa_xl.allocation.transit import Transit, sees_demand

# Rows of one table, where they go by more than the stock.
_MOST_WITH_LATER = 20_000


class Beside(NamedTuple):
    """What else a row of a joint table is for: the `stocks` of the other items, each followed by what is due
    later, the `room` that is left in rules, and whether suppliers have been `used`.
    """

    stocks: dict[str, tuple[float, ...]]
    room: dict[str, float]
    used: dict[str, bool]


_NOTHING_ELSE = Beside({}, {}, {})


@dataclass(frozen=True)
class Instruction:
    """`orders` is by supplier, at the lowest stock. `topped_up` gets one less for each unit more.

    The stock includes what is `due_within` that many periods. `due_later` are the plan's own orders that
    arrive in each period after that.
    """

    item: str
    period: str
    demand: float | None
    stock_from: float
    stock_to: float
    orders: dict[str, float]
    topped_up: str | None = None
    due_within: int | None = None
    due_later: tuple[float, ...] = ()
    beside: Beside = _NOTHING_ELSE


@dataclass(frozen=True)
class Reaction:
    """What to order once these demands have been seen; `seen` has the lowest and highest that count."""

    item: str
    period: str
    seen: Floats
    orders: dict[str, float]


def instructions(piece: Piece) -> Iterator[Instruction]:
    policy = piece.plan
    if isinstance(policy, ReorderPolicy):
        return _of_rules(piece.part.problem, policy)
    assert isinstance(policy, TablePolicy)
    if is_joint(policy):
        return islice(_of_states(piece.part.problem, policy, 0), _MOST_WITH_LATER)
    return islice(_of_table(piece, policy), _MOST_WITH_LATER if policy.state.depth > 1 else None)


def is_joint(policy: TablePolicy) -> bool:
    return isinstance(policy.periods[0], JointPeriod)


def each_policy(plan: Solution) -> Iterator[Piece]:
    """The pieces that are policies, with one for each item of those that are separate after all."""
    for piece in plan.pieces:
        if isinstance(piece.plan, SeparatePolicy):
            usage, (least, most) = piece.evaluation.usage, piece.evaluation.stock_range
            for part, table in piece.plan.tables_for(piece.part.problem):
                yield Piece(
                    part, table, Evaluation(usage[part.entries], (), (least[part.items], most[part.items]))
                )
        elif isinstance(piece.plan, Policy):
            yield piece


def _of_rules(problem: Problem, policy: ReorderPolicy) -> Iterator[Instruction]:
    """The first period has the very orders to place. Stretches in which nothing is ordered are left out."""
    known = not sees_demand(problem) or len(problem.items) == 1
    yield from _first_orders(problem, policy) if known else ()
    for rule in policy.rules:
        yield from rule_rows(problem, rule) if rule.period or not known else ()
    for part, table in policy.tables:
        yield from islice(_of_states(part.problem, table, int(known)), _MOST_WITH_LATER // len(policy.tables))


def _of_states(problem: Problem, policy: TablePolicy, since: int) -> Iterator[Instruction]:
    """From that period on, for a table that is in lots or joint. Rows that order nothing are left out."""
    transit, breaks = policy.transit(problem), problem.breaks
    for period, visit in islice(enumerate(visits(problem, policy)), since, None):
        step = policy.periods[period]
        items = breaks.item[breaks.first[step.lines]]
        for item in np.unique(items).tolist():
            column, lot, names = (
                transit.stocks[item],
                transit.lot(item),
                _suppliers(problem, step.lines[items == item]),
            )
            states, goes_on = _without_gaps(visit.seen.states, column)
            orders = step.at(states)[:, items == item]
            for first, last, falling in _runs(orders / lot, goes_on, np.ones(len(states), dtype=bool)):
                if orders[first].any():
                    seen = int(states[first, transit.columns[item].stop - 1]) * (item in transit.late)
                    yield Instruction(
                        problem.items[item],
                        problem.periods[period],
                        seen * lot if item in transit.late else None,
                        (int(states[first, column]) + seen) * lot,
                        (int(states[last, column]) + seen) * lot,
                        _by_name(names, orders[first].tolist()),
                        None if falling is None else names[falling],
                        transit.lags[item] or None,
                        _held(transit, item, states[first])[1:],
                        _beside(transit, item, states[first]),
                    )


def _without_gaps(states: Ints, column: int) -> tuple[Ints, Mask]:
    """Beside each value of the other columns, every one of this from its least to its most, and where one
    state is followed by such a next one.
    """
    others = states.copy()
    others[:, column] = 0
    _, first, which = np.unique(row_keys(others), return_index=True, return_inverse=True)
    least, most = (
        sign * least_by(which, sign * states[:, column].astype(float), len(first)) for sign in (1, -1)
    )
    counts = (most - least + 1).astype(np.int64)
    filled, above = others[first].repeat(counts, axis=0), count_within(counts)
    filled[:, column] = least.repeat(counts) + above
    return filled, above[1:] > 0


def _held(transit: Transit, item: int, state: Ints) -> tuple[float, ...]:
    """The item's stock, and what is due later. Nothing can have been ordered yet for its last column."""
    return tuple(
        lots * transit.lot(item)
        for lots in state[transit.columns[item]][: max(transit.depths[item], 1)].tolist()
    )


def _beside(transit: Transit, item: int, state: Ints) -> Beside:
    others = {name: _held(transit, at, state) for at, name in enumerate(transit.problem.items) if at != item}
    counted = [(tally, int(state[column])) for column, tally in transit.counted]
    room = {one.name: round(one.most - steps * one.unit, 6) for one, steps in counted if not one.is_flag}
    return Beside(others, room, {one.name: bool(steps) for one, steps in counted if one.is_flag})


def _first_orders(problem: Problem, policy: ReorderPolicy) -> Iterator[Instruction]:
    seen = problem.demand.outcomes[0][0].values.tolist() if sees_demand(problem) else [None]
    demand = problem.demand.mean[None].repeat(len(seen), axis=0)
    demand[:, 0, 0] = [units or 0 for units in seen]
    first = replace(policy, rules=tuple(rule for rule in policy.rules if not rule.period))
    orders = first.follow(
        problem, Scenarios(demand, np.ones(len(seen)), np.zeros((len(seen), 0), dtype=np.int64))
    )
    names, items = _suppliers(problem, orders.lines), problem.breaks.item[problem.breaks.first[orders.lines]]
    is_first = problem.breaks.period[problem.breaks.first[orders.lines]] == 0
    for item, stock in enumerate(problem.opening_stock.tolist()):
        for units, quantities in zip(seen, orders.quantities * (items == item) * is_first, strict=True):
            own = _by_name(names, quantities.tolist())
            yield Instruction(problem.items[item], problem.periods[0], units, stock, stock, own)


def rule_rows(problem: Problem, rule: Reorder) -> Iterator[Instruction]:
    """From the least position that is likely to be met."""
    means, highest = problem.demand.mean[rule.item], problem.demand.highest[rule.item]
    lowest = means[rule.period + sees_demand(problem) : rule.period + rule.lead].sum()
    if problem.backlog or not rule.lead:
        lowest = -highest[: rule.period + sees_demand(problem)][-2:].sum() * (
            problem.backlog or sees_demand(problem)
        )
    starts, unit = np.maximum(np.append(-np.inf, rule.starts[1:]), np.floor(lowest)), int(problem.whole_units)
    for at in np.flatnonzero(rule.amounts[:-1].any(axis=1) & (np.diff(starts) > 0)).tolist():
        names, falls = (
            [problem.suppliers[one] for one in problem.breaks.supplier[rule.breaks[at]]],
            rule.falls[at],
        )
        amounts = (rule.amounts[at] + falls * (rule.starts[at] - starts[at])).round(9).tolist()
        yield Instruction(
            problem.items[rule.item],
            problem.periods[rule.period],
            None,
            float(starts[at]),
            float(starts[at + 1]) - unit,
            _by_name(names, amounts),
            names[falls.argmax()] if falls.any() else None,
            rule.lead or None,
        )


def _of_table(piece: Piece, policy: TablePolicy) -> Iterator[Instruction]:
    """For every stock between the least and the most with which the plan can begin a period."""
    problem = piece.part.problem
    for period, spans in zip(
        range(len(problem.periods) - policy.state.lag), _spans(piece, policy), strict=False
    ):
        for demand in problem.demand.outcomes[0][period].values.tolist() if sees_demand(problem) else [None]:
            for later, (least, most) in spans.items():
                yield from table_rows(problem, policy, period, np.arange(least, most + 1), demand, later)


def _spans(piece: Piece, policy: TablePolicy) -> Iterator[dict[tuple[int, ...], tuple[int, int]]]:
    """For each period, the least and the most stock beside each set of later arrivals."""
    problem = piece.part.problem
    if policy.state.lag or policy.state.depth:
        yield from _reached_spans(problem, policy)
    else:
        ends = np.array(
            [np.append(problem.opening_stock, end[0, :-1]) for end in piece.evaluation.stock_range]
        )
        ends = (ends if problem.backlog else np.maximum(ends, 0)) + problem.on_order
        for least, most in ends.T.astype(np.int64).tolist():
            yield {(): (least, most)}


def _reached_spans(problem: Problem, policy: TablePolicy) -> Iterator[dict[tuple[int, ...], tuple[int, int]]]:
    for visit in visits(problem, policy):
        spans: dict[tuple[int, ...], tuple[int, int]] = {}
        for stock, *later in visit.opening.states[:, : max(policy.state.depth, 1)].tolist():
            spans[tuple(later)] = spans.get(tuple(later), (stock,))[0], stock
        yield dict(sorted(spans.items()))


def table_rows(
    problem: Problem,
    policy: TablePolicy,
    period: int,
    stock: Ints,
    demand: float | None,
    later: tuple[int, ...],
) -> Iterator[Instruction]:
    step = policy.periods[period]
    names = _suppliers(problem, step.lines)
    states = np.column_stack([stock - int(demand or 0), *(np.full(len(stock), units) for units in later)])
    orders, feasible = step.at(states), step.feasible[step.place(states)]
    for first, last, falling in _runs(orders, feasible[1:] & feasible[:-1], feasible):
        yield Instruction(
            problem.items[0],
            problem.periods[period],
            demand,
            int(stock[first]),
            int(stock[last]),
            _by_name(names, orders[first].tolist()),
            None if falling is None else names[falling],
            policy.state.lag or None,
            later,
        )


def _by_name(names: list[str], quantities: list[float]) -> dict[str, float]:
    """A supplier's several offers add up."""
    orders: dict[str, float] = {}
    for name, units in zip(names, quantities, strict=True):
        if units:
            orders[name] = orders.get(name, 0) + units
    return orders


def _runs(orders: Floats, follows: Mask, feasible: Mask) -> Iterator[tuple[int, int, int | None]]:
    """Stretches over which the orders stay the same, or the one that is named falls unit by unit."""
    change = np.diff(orders, axis=0).round(9)
    joins = (np.count_nonzero(change, axis=1) == -change.sum(axis=1)) & (change.sum(axis=1) >= -1) & follows
    goes_on = joins[1:] & joins[:-1] & (change[1:] == change[:-1]).all(axis=1)
    ends = np.append(np.flatnonzero(~goes_on) + 1, len(orders) - 1)
    first = 0
    while first < len(orders):
        last = (
            int(ends[np.searchsorted(ends, first, "right")]) if first < len(joins) and joins[first] else first
        )
        if feasible[first]:
            yield first, last, int(change[first].argmin()) if last > first and change[first].any() else None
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
