"""A table of all the items' stocks at once, counted in lots, as far as the reorder rules suggest.

Rules for each item cannot hold one back because another is short, nor spare a limit for later.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TypeAlias

import numpy as np

from ssoa_xl.allocation.arrays import Floats, common_size
from ssoa_xl.allocation.bounds import limits_shortage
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
from ssoa_xl.allocation.tuning.reach import widening

# Lots, in standard deviations of a period's demand: the finest, one that is fine enough, and the coarsest.
_FINEST, _FINE, _COARSEST = 0.05, 0.4, 1.0
# Tables in units, or in lots that divide every demand, come so near the best that they may take longer.
_PATIENCE_FOR_EVEN = 3
# Orders are rounded up to whole units, which beside lots of fewer would be much.
_FEW_UNITS = 10

Lots: TypeAlias = tuple[float, ...]


@dataclass
class JointTables:
    """`reach` grows with what the tables so far have shown."""

    problem: Problem
    rates: Floats
    memory: Memory
    reach: Reach
    seed: int
    most_steps: float
    monitor: Monitor

    def __iter__(self) -> Iterator[tuple[Piece, bool]]:
        """Each with whether it is fine enough. Lots get smaller for as long as the work allows."""
        in_units: list[Lots] = [] if beyond_tables(self.problem) else [()]
        even, fitting = list(_even_lots(self.problem)), list(_fitting_lots(self.problem))
        if self.problem.targets:
            # Those take many solves, so only the best lots that the work allows get them.
            yield from islice(self._each([*in_units, *even[:1]], fitting[::-1]), 1)
            return
        for kind in (in_units, even, fitting):
            has_kept_the_limits = False
            for piece, is_fine in self._ever_finer(kind, kind is not fitting):
                has_kept_the_limits |= not piece.evaluation.breaches
                yield piece, is_fine
            if has_kept_the_limits:
                return

    def _each(self, even: list[Lots], others: list[Lots]) -> Iterator[tuple[Piece, bool]]:
        for lots in (*even, *others):
            with suppress(TooLargeError, InfeasibleError):
                piece = self._made(lots, _PATIENCE_FOR_EVEN if lots in even else 1, self.reach)
                yield piece, lots in even or self._is_fine(lots)

    def _ever_finer(self, sizes: list[Lots], is_even: bool) -> Iterator[tuple[Piece, bool]]:
        with suppress(TooLargeError):
            for lots in sizes:
                with suppress(InfeasibleError):
                    first = self._made(
                        lots, _PATIENCE_FOR_EVEN if is_even and lots is sizes[0] else 1, self.reach
                    )
                    wider = partial(self._made, lots, 0.5)
                    for reach, piece in widening(self.problem, self.reach, first, wider, self.rates[0]):
                        self.reach = reach
                        yield piece, is_even or self._is_fine(lots)
                    if is_even and self._is_fine(lots):
                        return

    def _is_fine(self, lots: Lots) -> bool:
        return not lots or bool((lots <= _FINE * _spreads(self.problem)).all())

    def _made(self, lots: Lots, effort: float, reach: Reach) -> Piece:
        problem, transit = self.problem, self.memory.transit(self.problem, reach.largest, lots)
        solve = JointProgramme(transit, self.rates, reach, effort * self.most_steps, self.monitor).best_policy
        search = TargetSearch(problem, problem, solve, lambda one: evaluate(problem, self._policy(one)), 2e-3)
        plan = self._policy(search.best(self.rates)[0] if problem.targets else solve(self.rates))
        piece = Piece(whole(problem), plan, evaluate(problem, plan))
        return self._made(lots, effort, reach) if self.memory.learn(piece.evaluation) else piece

    def _policy(self, table: TablePolicy) -> Policy:
        own = Table(whole(self.problem), table)
        return ReorderPolicy((), self.seed, tables=(own,)) if table.state.lots else table


def _spreads(problem: Problem) -> Floats:
    """An item whose demand hardly varies still needs lots that are small beside it."""
    demand = problem.demand
    return np.asarray(np.maximum(np.sqrt(demand.variance.mean(axis=1)), demand.mean.mean(axis=1) / 5 + 1e-9))


def _even_lots(problem: Problem) -> Iterator[Lots]:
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


def _fitting_lots(problem: Problem) -> Iterator[Lots]:
    """The smallest divides the tightest Capacity, and the others are it doubled some times. An item that
    must cover its highest demand has lots that divide that instead.
    """
    spreads, limit = _spreads(problem), _limits_on_units(problem).min(initial=np.inf)
    covered = problem.demand.highest.max(axis=1) * limits_shortage(problem)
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
