"""Which problems the dynamic programme can take, and over which levels of stock."""

from dataclasses import dataclass

import numpy as np

from ssoa_xl.allocation.arrays import Ints, sum_by
from ssoa_xl.allocation.bounds import most_owed, room, still_to_come, stock_limits
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.term import Shortcut
from ssoa_xl.allocation.transit import Transit, amounts_of, loses_sales, sees_demand

MAX_STATES = 10_000_000  # stock levels, summed over the periods
MAX_STEPS = 2_000_000_000  # stock levels times the price breaks and demand outcomes of their period


@dataclass(frozen=True)
class Levels:
    """The least and most position with which each period, and one after the last, can begin."""

    lowest: Ints
    highest: Ints


def stock_levels(problem: Problem, lag: int) -> Levels:
    breaks, sizes, periods = problem.breaks, problem.sizes, len(problem.periods)
    transit, demand = Transit(problem, (lag,), (0,)), problem.demand
    can_buy = sum_by(breaks.period, sizes.most * sizes.possible, periods)
    # With more than this at hand, some order could be smaller and nothing be lost.
    useful = still_to_come(problem)[0] + sizes.least[sizes.possible].max(initial=0)
    if problem.rewards_surplus:
        useful = useful + np.inf
    allowed = np.minimum(stock_limits(problem)[1][0], room(problem)[0, 1:])
    highest = [float(transit.first()[0, 0])]
    for period in range(periods - lag):
        at_hand = min(highest[-1] + can_buy[period], max(highest[-1], useful[period]))
        coming = demand.highest[0, period + 1 : period + 1 + lag].sum()
        left = min(allowed[period + lag] + coming, at_hand - demand.lowest[0, period])
        highest.append(max(coming * loses_sales(problem), left) + transit.joining(period))
    return Levels(-most_owed(problem)[0, : len(highest)].astype(np.int64), np.array(highest).astype(np.int64))


def beyond_policies(problem: Problem) -> str | None:
    """Why no rule that goes by the stock can serve; None when one may."""
    demand, is_known = problem.demand, problem.demand.count == 1
    # With known demand the MILP is exact and quick, so there is no call to leave terms out and check later.
    needed = Shortcut.POLICY if is_known else Shortcut.POLICY | Shortcut.BOUNDS
    for applies, reason in (
        *((term.is_a_choice or not term.allows(problem) & needed, term.obstacle) for term in problem.terms),
        (demand.listed, "demand comes as listed scenarios"),
        (
            not is_known and problem.order_timing in ("fixed plan", "foresight"),
            f'Order timing is "{problem.order_timing}"',
        ),
        (is_known and problem.breaks.lead_time.any(), "demand is known and orders have a Lead time"),
        (is_known and problem.targets, "demand is known and there is a Fill rate"),
    ):
        if applies:
            return reason
    return None


def beyond_tables(problem: Problem) -> str | None:
    """Why there can be no table of every state, whatever its size."""
    breaks = problem.breaks
    amounts = np.concatenate([amounts_of(problem, item) for item in range(len(problem.items))])
    for applies, reason in (
        (not problem.whole_units or not breaks.step.all(), "units are not whole"),
        ((breaks.usable < 1).any(), "defective units are scrapped"),
        ((amounts % 1).any(), "demand, Opening stock or On order is not a whole number"),
    ):
        if applies:
            return reason
    return None


def served_late(problem: Problem) -> tuple[int, ...]:
    """The items whose backlog a target counts, and whose orders can still meet a demand after it is seen."""
    applies = problem.targets and problem.backlog and sees_demand(problem)
    return tuple(item for item, lag in enumerate(Transit.of(problem).lags) if not lag) if applies else ()


def too_many_positions(problem: Problem, lag: int, effort: float = 1.0) -> str | None:
    levels = stock_levels(problem, lag)
    count = len(problem.periods) - lag
    states = levels.highest[1:] - levels.lowest[:-1] + problem.demand.highest[0, :count]
    choices = np.bincount(problem.breaks.period, minlength=count)[:count]
    outcomes = np.array([len(cell.values) for cell in problem.demand.outcomes[0][:count]])
    if states.sum() + levels.highest[0] > MAX_STATES * effort or states @ (choices + outcomes) > MAX_STEPS:
        return f"there are too many levels of stock to go through ({states.max():,.0f} in one period)"
    return None


def allows_bounds(problem: Problem) -> bool:
    return all(term.allows(problem) & (Shortcut.POLICY | Shortcut.BOUNDS) for term in problem.terms)
