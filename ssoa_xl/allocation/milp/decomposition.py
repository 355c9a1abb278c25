"""Pricing the few rows that join items, so that each item can still be solved alone (Dantzig and Wolfe).

A master LP mixes the plans found so far for each item. Its duals turn the goal into plain rates, for which
each item is solved again. That gives new plans, and a bound on the goal.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from ssoa_xl.allocation.aims import Aim, in_turn, relative_gap
from ssoa_xl.allocation.arrays import Floats, Mask
from ssoa_xl.allocation.milp.block import Block
from ssoa_xl.allocation.milp.goal import Goal
from ssoa_xl.allocation.milp.program import Entries, Model, Program
from ssoa_xl.allocation.milp.search import Search
from ssoa_xl.allocation.milp.solving import solve_relaxation
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.parallel import run_all
from ssoa_xl.allocation.parts import whole
from ssoa_xl.allocation.problem import Objective
from ssoa_xl.allocation.solution import Options, OutOfTimeError, Piece, Solution

_MAX_ROUNDS = 40
# The master's duals jump about; prices stay this close to the best ones so far (Wentges 1997).
_STEADINESS = 0.5


def decompose(search: Search, pool: list[list[Piece]], monitor: Monitor) -> None:
    """Raise the search's bound and improve its plan. `pool` has each block's known plans, and grows."""
    goal, size = search.goal, search.goal.problem.ledger.size
    if not all(pool):
        _price(search, pool, goal.rates, monitor)
    steady: tuple[float, Floats, float] | None = None
    for _ in range(_MAX_ROUNDS):
        master = solve_relaxation(_master(search, pool), monitor)
        if master.duals is None or master.values is None or monitor.expired:
            return
        _mend(search, pool, master.values, monitor.share(0.1))
        if search.is_done or relative_gap(goal.stage, master.bound, search.bound) <= search.options.gap / 4:
            return
        rates = goal.rates - master.duals[len(pool) :] @ goal.model.matrix[:, :size]
        constant = master.bound - master.duals[: len(pool)].sum()
        if steady:
            rates += _STEADINESS * (steady[1] - rates)
            constant += _STEADINESS * (steady[2] - constant)
        try:
            bound, floors, grew = _price(search, pool, rates, monitor)
        except OutOfTimeError:
            return
        search.learn(constant + bound, constant + floors)
        if not grew and not steady:
            return
        if not grew:
            steady = None
        elif steady is None or constant + bound > steady[0]:
            steady = constant + bound, rates, constant


def _master(search: Search, pool: list[list[Piece]]) -> Model:
    program, usage = Program(), Entries()
    for pieces in pool:
        shares = program.columns("plan", (None, np.arange(len(pieces))))
        program.put(program.rows("one_plan", lower=1, upper=1), shares)
        for share, piece in zip(shares, pieces, strict=True):
            used = np.flatnonzero(piece.evaluation.usage)
            usage.put(piece.part.entries[used], share, piece.evaluation.usage[used])
    size = search.goal.problem.ledger.size
    return search.goal.over(program.model(), usage.matrix(size, program.width), np.zeros(size))


def _mend(search: Search, pool: list[list[Piece]], shares: Floats, monitor: Monitor) -> None:
    """Turn the master's mixture into a true plan, by the MILP over just the breaks that it uses."""
    trial = np.zeros(len(search.keep), dtype=bool) if search.best is None else search.best.units > 0
    for piece, share in zip((piece for pieces in pool for piece in pieces), shares, strict=False):
        if share > 1e-9:
            trial[piece.part.breaks] |= piece.evaluation.usage[piece.part.problem.ledger.units] > 0
    search.solve_with(trial & search.keep, monitor)


def _price(
    search: Search, pool: list[list[Piece]], rates: Floats, monitor: Monitor
) -> tuple[float, Floats, bool]:
    """The least loss at these rates, the least with each break in use, and whether a new plan was found."""
    options = replace(search.options, gap=search.options.gap / 10)
    jobs = [
        partial(
            _price_block, block, pieces, rates[block.part.entries], search.keep[block.part.breaks], options
        )
        for block, pieces in zip(search.blocks, pool, strict=True)
    ]
    results = run_all(jobs, monitor, options.workers)
    bound, grew = sum(result.bound for result in results), False
    if bound == -np.inf:
        raise OutOfTimeError
    floors = np.full(len(search.keep), bound)
    for block, pieces, result in zip(search.blocks, pool, results, strict=True):
        assert result.best is not None and result.known is not None
        floors[block.part.breaks] += np.maximum(result.known.floors - result.bound, 0)
        piece = result.best.pieces[0]
        if all(piece.plan is not known.plan for known in pieces):
            pieces.append(replace(piece, part=block.part))
            grew = True
    return bound, floors, grew


def _price_block(
    block: Block, known: list[Piece], rates: Floats, keep: Mask, options: Options, monitor: Monitor
) -> Search:
    own = block.part.problem
    name = "At the master's prices"
    problem = replace(
        own, measures={**own.measures, name: rates}, objectives=(Objective(name, False),), cost_budget=0
    )
    block = replace(block, part=whole(problem))
    search = Search(Goal(problem, Aim(in_turn([0], 1)), []), [block], keep, options)
    if known:
        start = min(known, key=lambda piece: rates @ piece.evaluation.usage)
        search.offer(Solution(problem, (replace(start, part=block.part),)))
    if search.is_wide:
        search.screen(monitor)
    search.run(monitor)
    return search
