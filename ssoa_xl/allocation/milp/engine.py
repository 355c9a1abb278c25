"""The MILP engine: the stages of an aim in turn, each holding those before it."""

from collections.abc import Sequence

import numpy as np

from ssoa_xl.allocation.aims import Aim
from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.milp.block import Block
from ssoa_xl.allocation.milp.decomposition import decompose
from ssoa_xl.allocation.milp.goal import Goal
from ssoa_xl.allocation.milp.search import Search
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.solution import Options, OutOfTimeError, Piece, Solution

# With fewer breaks than this, one model of all the items is solved sooner than a decomposition.
DECOMPOSE_FROM = 1000


def best_schedule(
    problem: Problem,
    blocks: Sequence[Block],
    aim: Aim,
    known: Sequence[Solution],
    options: Options,
    monitor: Monitor,
) -> tuple[Solution, Floats]:
    """The plan, and the bound on each stage. `known` plans are started from."""
    keep = np.zeros(len(problem.breaks), dtype=bool)
    for block in blocks:
        keep[block.part.breaks] = block.sizes.possible
    pool = [[solution.pieces[at] for solution in known] for at in range(len(blocks))]
    starts = [solution for solution in known if aim.allows(solution.losses)]
    held: list[float] = []
    bounds = []
    for left in range(len(aim.stages), 0, -1):
        search = Search(Goal(problem, aim, held), blocks, keep, options)
        for start in starts:
            search.offer(start)
        try:
            best = _run(search, pool, monitor.share(1 if left == 1 else 0.6))
        except OutOfTimeError:
            best = _run(search, pool, monitor)
        held = [stage.value(best.losses) for stage in aim.stages[: len(held) + 1]]
        starts, keep = [best], search.contenders
        bounds.append(search.bound)
    return best, np.array(bounds)


def _run(search: Search, pool: list[list[Piece]], monitor: Monitor) -> Solution:
    if monitor.expired:
        return search.run(monitor)
    if search.options.shortcuts and len(pool) > 1 and search.keep.sum() >= DECOMPOSE_FROM:
        decompose(search, pool, monitor.share(0.7))
    elif search.is_wide:
        search.screen(monitor.share(0.3))
    return search.run(monitor)
