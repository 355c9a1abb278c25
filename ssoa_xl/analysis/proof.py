"""What is proved of a plan that is not proved to be the best."""

import math
from typing import NamedTuple

from ssoa_xl.allocation.dp.levels import allows_bounds
from ssoa_xl.allocation.plans import Policy, Schedule
from ssoa_xl.allocation.problem import COST
from ssoa_xl.allocation.reorder import ReorderPolicy
from ssoa_xl.allocation.solution import Piece, Solution


class Bound(NamedTuple):
    """No plan's expected `measure` is better than `value`, which is the share `gap` from the plan's."""

    measure: str
    value: float
    gap: float


def is_simulated(piece: Piece) -> bool:
    """Whether its figures are means over a sample."""
    if isinstance(piece.plan, Schedule):
        return piece.plan.scenarios.sampled
    return isinstance(piece.plan, ReorderPolicy) and piece.plan.sample_size(piece.part.problem) > 0


def is_approximate(plan: Solution) -> bool:
    return any(is_simulated(piece) or _slack(piece) is not None for piece in plan.pieces)


def _slack(piece: Piece) -> float | None:
    return piece.plan.slack if isinstance(piece.plan, Policy) else None


def money_bound(cheapest: Solution, fresh_cost: float | None) -> Bound | None:
    """`cheapest` aims at money first. Its `fresh_cost` replaces that on the sample it was made on."""
    if not is_approximate(cheapest):
        return None
    money = cheapest.problem.money
    least, loss = (
        sum(_least_loss(piece, cheapest.gap) for piece in cheapest.pieces),
        money.sign * cheapest.measures[money.name],
    )
    if fresh_cost is not None and money.name == COST:
        loss = fresh_cost
    gap = max(loss - least, 0) / max(abs(loss), 1e-3)
    return Bound(money.name, money.sign * least, gap) if math.isfinite(least) else None


def _least_loss(piece: Piece, gap: float) -> float:
    problem = piece.part.problem
    rates = problem.money.sign * problem.measures[problem.money.name]
    loss = float(rates @ piece.evaluation.usage)
    if (slack := _slack(piece)) is not None:
        return loss - slack
    if not is_simulated(piece):
        return loss - gap * abs(loss)
    if problem.order_timing == "foresight" or not allows_bounds(problem):
        return -math.inf
    from ssoa_xl.allocation.tuning.alone import least_loss_apart

    return least_loss_apart(problem, rates)
