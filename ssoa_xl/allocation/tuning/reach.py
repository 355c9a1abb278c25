"""How far a table need go, to judge by the reorder rules."""

from collections.abc import Iterable

import numpy as np

from ssoa_xl.allocation.arrays import Floats, sum_columns_by
from ssoa_xl.allocation.dp.joint_states import Reach
from ssoa_xl.allocation.evaluator.schedules import play
from ssoa_xl.allocation.plans import Plan, Policy
from ssoa_xl.allocation.problem import Problem

# Stock and orders may go this much further than under the rules.
HEADROOM = 1.3
_PATHS = 200


def reach_of(problem: Problem, guides: Iterable[Plan]) -> Reach:
    breaks, demand = problem.breaks, problem.demand
    each = [_seen(problem, guide) for guide in guides]
    largest, highest, owed = (np.max(own, axis=0) for own in zip(*each, strict=True))
    # A first order may have to make up for an empty store.
    usual = np.maximum(np.quantile(largest, 0.8, axis=1), demand.highest.max(axis=1))
    largest = HEADROOM * np.maximum(largest, usual[:, None])[breaks.item, breaks.period]
    return Reach(
        np.minimum(np.maximum(largest, 2 * problem.sizes.least), problem.sizes.most),
        HEADROOM * np.maximum(highest, usual),
        -HEADROOM * owed - demand.highest.max(axis=1) if problem.backlog else Reach.full(problem).lowest,
    )


def _seen(problem: Problem, guide: Plan) -> tuple[Floats, Floats, Floats]:
    """By item: the most that is ordered in each period, the highest position, and the most that is owed."""
    assert isinstance(guide, Policy)
    breaks, paths = problem.breaks, problem.demand.even_sample(_PATHS, [0, 6])
    orders = guide.follow(problem, paths)
    used, net = breaks.first[orders.lines], play(problem, orders).net

    def by(periods: np.ndarray) -> Floats:
        cells = breaks.item[used] * net.shape[2] + np.minimum(periods[used], net.shape[2] - 1)
        return sum_columns_by(cells, orders.quantities, net[0].size).reshape(net.shape)

    ordered, due = (
        by(breaks.period),
        problem.on_order.sum(axis=1, keepdims=True) - problem.on_order.cumsum(axis=1),
    )
    position = net + paths.demand + (ordered - by(breaks.arrival)).cumsum(axis=2) + due
    return ordered.max(axis=0), position.max(axis=(0, 2)), np.maximum(-net.min(axis=(0, 2)), 0)
