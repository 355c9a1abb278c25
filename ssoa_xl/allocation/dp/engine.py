"""Backward induction over the inventory position of one item.

With G(z) the expected loss from now on with z units at hand, one price break gives

    G'(z) = fixed + min over least <= q <= most of (price * q + G(z + q)),

a sliding-window minimum of G(z) + price * z. Suppliers are folded in one after another. Each row of an
array of losses is one objective, and a later row only breaks the ties of those before it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.bounds import OrderSizes
from ssoa_xl.allocation.dp.levels import Levels, stock_levels
from ssoa_xl.allocation.dp.stock_loss import StockLoss, before_demand
from ssoa_xl.allocation.dp.window import TIE, better, window_argmin, window_min
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.plans import PeriodPolicy, TablePolicy
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.solution import InfeasibleError, OutOfTimeError
from ssoa_xl.allocation.transit import Transit, sees_demand


@dataclass(frozen=True)
class _Offers:
    sizes: OrderSizes
    per_unit: Floats
    per_order: Floats


def best_policy(problem: Problem, rates: Floats, monitor: Monitor) -> TablePolicy:
    """The policy with the least expected loss by each row of `rates` in turn. There is one lead time."""
    transit = Transit.of(problem)
    steps = period_policies(problem, rates, transit.lag, monitor)
    seen = transit.first()
    if sees_demand(problem):
        seen = seen - problem.demand.outcomes[0][0].values.astype(np.int64)[:, None]
    if not steps[0].feasible[steps[0].place(seen)].all():
        raise InfeasibleError
    return TablePolicy(steps, transit)


def period_policies(problem: Problem, rates: Floats, lag: int, monitor: Monitor) -> tuple[PeriodPolicy, ...]:
    """By inventory position, where every order takes `lag` periods. With lost sales too, it is a guide."""
    offers, levels = _Offers(problem.sizes, *problem.per_break(rates)), stock_levels(problem, lag)
    stock, count = StockLoss(problem, rates, lag), len(problem.periods) - lag
    future = np.zeros((len(rates), levels.highest[count] - levels.lowest[count] + 1))
    steps = [PeriodPolicy.idle()] * lag
    for period in reversed(range(count)):
        future, step = _step_back(stock, offers, levels, period, future, monitor)
        steps.append(step)
    return tuple(reversed(steps))


def _step_back(
    stock: StockLoss, offers: _Offers, levels: Levels, period: int, future: Floats, monitor: Monitor
) -> tuple[Floats, PeriodPolicy]:
    """The loss from each opening position of a period on, and the orders that give it."""
    problem = stock.problem
    demand = problem.demand.outcomes[0][period]
    least, most = int(demand.values[0]), int(demand.values[-1])
    lowest, joining = int(levels.lowest[period]), Transit(problem, (stock.lag,), (0,)).joining(period)
    opening = int(levels.highest[period]) - lowest + 1
    top = max(levels.highest[period + 1] - joining, levels.highest[period] - least)
    left = np.arange(lowest - most, top + 1)
    carried = np.maximum(left, stock.floor(period)) + joining
    closing = future[:, np.clip(carried - levels.lowest[period + 1], 0, future.shape[1] - 1)]
    closing += stock.after_demand(period, left)
    closing[:, left + joining > levels.highest[period + 1]] = np.inf
    if sees_demand(problem):
        step = _buy(problem, offers, period, closing, lowest - most, monitor)
        return before_demand(closing, demand)[:, :opening], step
    loss = before_demand(closing, demand)
    stock.credit_old_backlog(period, loss, lowest)
    step = _buy(problem, offers, period, loss, lowest, monitor)
    return loss[:, :opening], step


def _buy(
    problem: Problem, offers: _Offers, period: int, loss: Floats, lowest: int, monitor: Monitor
) -> PeriodPolicy:
    """Lower `loss`, in place, by the best orders at each position."""
    breaks = problem.breaks
    on_offer = np.arange(*np.searchsorted(breaks.period, [period, period + 1]))
    on_offer = on_offer[offers.sizes.possible[on_offer]]
    # Cheap suppliers go first, so that most of the others are seen at a glance to gain nothing.
    by_line: dict[int, list[int]] = {}
    for at in on_offer[np.argsort(offers.per_unit[0, on_offer], kind="stable")].tolist():
        by_line.setdefault(int(breaks.line[at]), []).append(at)
    choices, positions = {}, np.arange(loss.shape[1], dtype=np.float64)
    most_gain = np.inf
    for line, own in by_line.items():
        if monitor.expired:
            raise OutOfTimeError
        price, fixed = offers.per_unit[0, own].min(), offers.per_order[0, own].min()
        # What a cheaper line could not gain, this one cannot either.
        if most_gain >= fixed and (most_gain := _most_gain(loss[0] + price * positions)) >= fixed:
            choices[line], most_gain = _fold(offers, own, loss, positions), np.inf
    position = np.arange(loss.shape[1])
    orders = {}
    for line, choice in reversed(choices.items()):
        if (quantity := choice[position]).any():
            orders[line] = quantity
            position = position + quantity
    lines = sorted(orders)
    table = np.array([orders[line] for line in lines], dtype=np.int32).reshape(len(lines), len(position))
    return PeriodPolicy(lowest, np.array(lines, dtype=np.int64), table.T, np.isfinite(loss[0]))


def _most_gain(tilted: Floats) -> float:
    """The most that any position gains by an order of any size, before its fixed cost."""
    best = np.minimum.accumulate(tilted[::-1])[::-1]
    # From the first infinite best on, there is no plan at all.
    end = int(np.searchsorted(best, np.inf))
    if end < 2:
        return -np.inf
    return float((tilted[: end - 1] - best[1:end]).max() + 8 * TIE * max(abs(best[0]), abs(best[end - 1])))


def _fold(offers: _Offers, own: list[int], loss: Floats, positions: Floats) -> NDArray[np.int32]:
    """Let each position also order from one break of a line, and return how much it does."""
    without = loss.copy()
    choice = np.zeros(len(positions), dtype=np.int32)
    for at in own:
        least, most, step = (
            int(offers.sizes.least[at]),
            int(offers.sizes.most[at]),
            int(offers.sizes.step[at]),
        )
        if least >= len(positions):
            continue
        count = (most - least) // step + 1
        price, fixed = offers.per_unit[:, at, None], offers.per_order[:, at, None]
        noise = TIE * (np.abs(price[:, 0]) * len(positions) + np.abs(fixed[:, 0]))
        tilt = price * positions
        tilted = (without + tilt)[:, least:]
        # The plain minimum is several times quicker, and shows where finding its place is worth while.
        offered = window_min(tilted[0], count, step) + fixed[0] - tilt[0, :-least]
        margin = TIE * np.abs(offered) + noise[0]
        worth = offered + margin < loss[0, :-least] + (0 if len(loss) == 1 else 2 * margin)
        if not worth.any():
            continue
        start, stop = int(worth.argmax()), len(worth) - int(worth[::-1].argmax())
        lowest, where = window_argmin(tilted[:, start : stop + most - least], count, step, noise)
        offered = lowest[:, : stop - start] + fixed - tilt[:, start:stop]
        wins = better(offered, loss[:, start:stop], noise)
        np.copyto(loss[:, start:stop], offered, where=wins)
        np.copyto(
            choice[start:stop], (where - positions[: len(where)])[: stop - start] + least, "unsafe", wins
        )
    return choice
