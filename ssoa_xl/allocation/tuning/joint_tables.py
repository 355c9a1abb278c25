"""A table of all the items' stocks at once, counted in lots, as far as the reorder rules suggest.

Rules for each item cannot hold one back because another is short, nor spare a limit for later.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ssoa_xl.allocation.arrays import Floats, common_size
from ssoa_xl.allocation.dp.joint import JointProgramme
from ssoa_xl.allocation.dp.joint_states import Reach
from ssoa_xl.allocation.dp.levels import beyond_tables
from ssoa_xl.allocation.dp.menus import TooLargeError
from ssoa_xl.allocation.dp.remembering import Memory
from ssoa_xl.allocation.dp.targets import TargetSearch
from ssoa_xl.allocation.evaluator import evaluate
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.parts import whole
from ssoa_xl.allocation.plans import Policy, TablePolicy
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.rationing import strains_of
from ssoa_xl.allocation.reorder import ReorderPolicy
from ssoa_xl.allocation.solution import InfeasibleError, Piece
from ssoa_xl.allocation.tables import Table
from ssoa_xl.allocation.transit import Transit
from ssoa_xl.allocation.tuning.reach import widening

# Lots, in standard deviations of a period's demand: the finest, one that is fine enough, and the coarsest.
_FINEST, _FINE, _COARSEST = 0.05, 0.4, 1.0
# Tables in units, or in lots that divide every demand, come so near the best that they may take longer.
_PATIENCE_FOR_EVEN = 3
# Orders are rounded up to whole units, which beside lots of fewer would be much.
_FEW_UNITS = 10


def joint_tables(
    problem: Problem,
    rates: Floats,
    memory: Memory,
    reach: Reach,
    seed: int,
    most_steps: float,
    monitor: Monitor,
) -> Iterator[tuple[Piece, bool]]:
    """Each with whether it is fine enough. Lots get smaller for as long as the work allows."""
    tables, spreads = _Tables(problem, rates, memory, reach, seed, most_steps, monitor), _spreads(problem)
    if problem.targets:
        yield from tables.just_one([()] * (not beyond_tables(problem)), spreads)
        return
    with suppress(TooLargeError, InfeasibleError):
        if not beyond_tables(problem):
            yield from ((piece, True) for piece in tables.widening((), _PATIENCE_FOR_EVEN))
            return
    with suppress(TooLargeError, InfeasibleError):
        for turn, lots in enumerate(_even_lots(problem)):
            yield from ((piece, True) for piece in tables.widening(lots, 1 if turn else _PATIENCE_FOR_EVEN))
            if (lots <= _FINE * spreads).all():
                return
    with suppress(TooLargeError):
        for lots in () if tables.has_kept_the_limits else _fitting_lots(problem):
            with suppress(InfeasibleError):
                yield from (
                    (piece, bool((lots <= _FINE * spreads).all())) for piece in tables.widening(lots, 1)
                )


class _Tables:
    def __init__(
        self,
        problem: Problem,
        rates: Floats,
        memory: Memory,
        reach: Reach,
        seed: int,
        most_steps: float,
        monitor: Monitor,
    ) -> None:
        self.problem, self._rates, self._seed = problem, rates, seed
        self._memory, self._reach, self._most_steps, self._monitor = memory, reach, most_steps, monitor
        self.has_kept_the_limits = False

    def just_one(self, in_units: list[tuple[float, ...]], spreads: Floats) -> Iterator[tuple[Piece, bool]]:
        """Targets take many solves, so only the best lots that the work allows get them."""
        even = list(_even_lots(self.problem))[:1]
        for lots in (*in_units, *even, *reversed(list(_fitting_lots(self.problem)))):
            is_even = lots in (*in_units, *even)
            with suppress(TooLargeError, InfeasibleError):
                piece = self._made(
                    lots, self._reach, self._most_steps * (_PATIENCE_FOR_EVEN if is_even else 1)
                )
                yield piece, is_even or bool((lots <= _FINE * spreads).all())
                return

    def widening(self, lots: tuple[float, ...], effort: float) -> Iterator[Piece]:
        first = self._reach

        def made(reach: Reach) -> Piece:
            return self._made(lots, reach, self._most_steps * (effort if reach is first else 0.5))

        for reach, piece in widening(self.problem, first, made, self._rates[0]):
            self._reach = reach
            self.has_kept_the_limits |= not piece.evaluation.breaches
            yield piece

    def _made(self, lots: tuple[float, ...], reach: Reach, most_steps: float) -> Piece:
        problem, transit = self.problem, self._memory.transit(self.problem, reach.largest, lots)
        solve = JointProgramme(transit, self._rates, reach, most_steps, self._monitor).best_policy
        search = TargetSearch(problem, problem, solve, lambda one: evaluate(problem, self._policy(one)), 2e-3)
        plan = self._policy(search.best(self._rates)[0] if problem.targets else solve(self._rates))
        piece = Piece(whole(problem), plan, evaluate(problem, plan))
        return self._made(lots, reach, most_steps) if self._memory.learn(piece.evaluation) else piece

    def _policy(self, table: TablePolicy) -> Policy:
        own = Table(whole(self.problem), table)
        return ReorderPolicy((), self._seed, tables=(own,)) if table.state.lots else table


def _spreads(problem: Problem) -> Floats:
    """An item whose demand hardly varies still needs lots that are small beside it."""
    demand = problem.demand
    return np.asarray(np.maximum(np.sqrt(demand.variance.mean(axis=1)), demand.mean.mean(axis=1) / 5 + 1e-9))


def _even_lots(problem: Problem) -> Iterator[tuple[float, ...]]:
    """Lots of which every demand is a whole number, and as far as can be every Capacity and stock too."""
    items, spreads = range(len(problem.items)), _spreads(problem)
    amounts, size = np.concatenate([one.values for own in problem.demand.outcomes for one in own]), 0.0
    for more in (amounts, _limits_on_units(problem), problem.opening_stock, problem.on_order.ravel()):
        if (common := common_size(np.append(amounts, more))) >= _FINEST * spreads.max():
            amounts, size = np.append(amounts, more), common
        elif not size:
            return
    for parts in (1, 2, 3, 4, 6):
        if not (problem.whole_units and size % parts):
            yield (size / parts,) * len(items)


def _fitting_lots(problem: Problem) -> Iterator[tuple[float, ...]]:
    """The smallest divides the tightest Capacity, and the others are it doubled some times. An item that
    must cover its highest demand has lots that divide that instead.
    """
    spreads, limit = _spreads(problem), _limits_on_units(problem).min(initial=np.inf)
    covered = problem.demand.highest.max(axis=1) * Transit.of(problem).rounds_down
    each, share = [], _COARSEST
    while share > _FINEST:
        smallest = _dividing(problem, limit, share * spreads.min())
        doubled = smallest * 2 ** np.log2(share * spreads / smallest).round().clip(0)
        sizes = zip(covered.tolist(), (share * spreads).tolist(), doubled.tolist(), strict=True)
        each.append(tuple(_dividing(problem, own, near) if own else other for own, near, other in sizes))
        share /= 1.4
    return iter(dict.fromkeys(each))


def _dividing(problem: Problem, amount: float, near: float) -> float:
    """A round size if that divides the amount, or there is none."""
    size = float(f"{near:.1g}")
    if amount < np.inf and amount % size:
        size = amount / math.ceil(amount / near)
    return max(size // 1, 1) if problem.whole_units and size < _FEW_UNITS else size


def _limits_on_units(problem: Problem) -> Floats:
    totals = [one.most for one in strains_of(problem) if (one.per_unit == 1).all()]
    limits = np.append(problem.breaks.capacity, totals)
    return np.asarray(limits[(limits > 0) & (limits < problem.demand.highest.sum())])
