"""How far a table need go, to judge by the reorder rules."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

import numpy as np

from ssoa_xl.allocation.arrays import Floats, least_by, sum_columns_by
from ssoa_xl.allocation.dp.joint_states import Reach
from ssoa_xl.allocation.dp.menus import TooLargeError
from ssoa_xl.allocation.evaluator.schedules import play
from ssoa_xl.allocation.plans import Plan, Policy
from ssoa_xl.allocation.problem import COST, Problem
from ssoa_xl.allocation.solution import Piece

# Stock and orders may go this much further than under the rules.
_HEADROOM = 1.3
# A smaller share of the loss than this is not worth another table.
_GAIN = 5e-4
_PATHS = 200


def widening(
    problem: Problem, reach: Reach, piece: Piece, made: Callable[[Reach], Piece], rates: Floats
) -> Iterator[tuple[Reach, Piece]]:
    """That table, and more that reach further for as long as they press against their ends and gain."""
    yield reach, piece
    with suppress(TooLargeError):
        while (wider := reach.widened(reach_of(problem, [piece.plan]))) is not reach:
            before, piece = rates @ piece.evaluation.usage, made(wider)
            has_gained = rates @ piece.evaluation.usage < before - _GAIN * abs(before)
            yield (reach := wider if has_gained else reach), piece
            if not has_gained:
                return


def reach_of(problem: Problem, guides: Iterable[Plan]) -> Reach:
    breaks, demand = problem.breaks, problem.demand
    each = [_seen(problem, guide) for guide in guides]
    largest, highest, owed = (np.max(own, axis=0) for own in zip(*each, strict=True))
    # A first order may have to make up for an empty store.
    usual = np.maximum(largest[:, 1:].max(axis=1, initial=0), demand.highest.max(axis=1))
    largest = np.maximum(
        _HEADROOM * np.maximum(largest, usual[:, None])[breaks.item, breaks.period], _batches(problem)
    )
    largest = np.minimum(largest, problem.sizes.most)
    # The guide may pass over a source that is slow, or that pays only for large orders.
    unseen = np.maximum(-least_by(breaks.item, -largest, len(usual)) - _HEADROOM * usual, 0)
    quickest, slowest = (
        way * least_by(breaks.item, way * breaks.lead_time.astype(float), len(usual)) for way in (1, -1)
    )
    unseen += np.maximum(slowest - quickest, 0) * demand.highest.max(axis=1)
    lowest = -_HEADROOM * owed - demand.highest.max(axis=1) if problem.backlog else Reach.full(problem).lowest
    return Reach(largest, _HEADROOM * np.maximum(highest, usual) + unseen, lowest)


def _batches(problem: Problem) -> Floats:
    """By break: the economic order quantity, or twice the least order if that is more."""
    cost, item = problem.measures[COST], problem.breaks.item
    holding, demand = np.maximum(cost[problem.ledger.stock].mean(axis=1), 1e-12), problem.demand.mean
    economic = np.sqrt(2 * problem.per_break(cost)[1].clip(0) * (demand.mean(axis=1) / holding)[item])
    return np.asarray(np.maximum(np.minimum(economic, demand.sum(axis=1)[item]), 2 * problem.sizes.least))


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
