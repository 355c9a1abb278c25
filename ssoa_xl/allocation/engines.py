"""Choosing the engine for one part: no solver at all, a policy, or the MILP.

The MILP's modules are imported only when a part needs them, since scipy and HiGHS take longer to load than
a small study takes to solve.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ssoa_xl.allocation.aims import Aim, WeightedLoss
from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.block import Block, takes_every_scenario
from ssoa_xl.allocation.exact import FEW_ITEMS
from ssoa_xl.allocation.lines import line_prices
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.parts import Part, whole
from ssoa_xl.allocation.plans import Policy
from ssoa_xl.allocation.policies import PolicySearch, obstacle
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.solution import (
    NoPlanError,
    Options,
    OutOfTimeError,
    Piece,
    Solution,
    UnsuitableError,
    judged,
    sound,
)
from ssoa_xl.allocation.term import Shortcut

_REACTING = "before demand", "after demand"
# From so many scenarios on, the MILP starts from a fixed plan that is within this gap of the best such.
_MANY_SCENARIOS, _START_GAP = 100, 0.05


class Engine:
    """`obstacle` is why the part goes to the MILP, or None. It is one `among` so many parts."""

    def __init__(self, part: Part, options: Options, needs_milp: str | None, among: int = 1) -> None:
        self.part, self.options, self._effort = part, options, min(FEW_ITEMS / among, 1)
        self.obstacle: str | None = None
        self._is_small = part.needs_no_solver or takes_every_scenario(part.problem, options)
        if reason := needs_milp or (None if part.needs_no_solver else obstacle(part.problem, self._is_small)):
            self._turn_to_milp(reason)

    def _turn_to_milp(self, reason: str) -> None:
        if self.options.engine == "dp":
            raise UnsuitableError("Engine", f'the "dp" engine cannot solve this study: {reason}. Use "auto".')
        self.obstacle, self.block = reason, Block.of(self.part, self.options)

    @cached_property
    def block(self) -> Block:
        return Block.of(self.part, self.options)

    def free_the_sample(self) -> bool:
        """Let orders on a sample follow all demand so far. If that gives no plan either, there is none."""
        reacts = self.part.problem.order_timing in _REACTING
        if not (self.obstacle and reacts and self.block.scenarios.by_latest_demand):
            return False
        self.block = replace(self.block, scenarios=replace(self.block.scenarios, by_latest_demand=False))
        return True

    def solve(
        self, aim: Aim, starts: Sequence[Piece], options: Options, share: float, monitor: Monitor
    ) -> tuple[Solution, Floats]:
        """The part as a problem of its own, and the bounds on its stages. It has a `share` of the time."""
        problem = self.part.problem
        if self.part.needs_no_solver:
            if found := _by_lines(problem, aim, options):
                return found
        elif not self.obstacle:
            search = self._search(aim, options)
            found_before = None if self._is_small else _best_policy(problem, starts, aim)
            if piece := search.run(self._seed, monitor.share(0.6 * share), monitor) or found_before:
                solution = Solution(problem, (piece,))
                values = np.array([stage.value(solution.losses) for stage in aim.stages])
                # A policy with a slack is as good as this engine can make it, so it stands as its own bound.
                is_proved = isinstance(piece.plan, Policy) and piece.plan.slack is None
                return solution, np.minimum(
                    search.exact.bounds[: len(values)], values
                ) if is_proved else values
            self._turn_to_milp(_why_no_policy(problem))
            starts = [*starts, *filter(None, [search.near_miss])]
        from ssoa_xl.allocation.milp.engine import best_schedule

        block = replace(self.block, part=whole(problem))
        known = list(filter(None, (_as_start(piece, block) for piece in starts)))
        if len(block.scenarios) >= _MANY_SCENARIOS and problem.order_timing in _REACTING and not known:
            known = _fixed_start(block, aim, options, monitor.share(0.3 * share))
        try:
            return best_schedule(problem, [block], aim, known, options, monitor.share(share))
        except OutOfTimeError:
            return best_schedule(problem, [block], aim, known, options, monitor)

    @property
    def _seed(self) -> int:
        """Each part draws its own numbers, or the items' demands would move together."""
        return self.options.seed * 100_003 + int(self.part.items[0])

    def _search(self, aim: Aim, options: Options) -> PolicySearch:
        problem = self.part.problem
        return PolicySearch(problem, _rates(problem, aim), options, self._is_small, self._effort)


def _why_no_policy(problem: Problem) -> str:
    wider = (term.obstacle for term in problem.terms if Shortcut.POLICY not in term.allows(problem))
    return next(wider, "no policy by the stock was proved to be the best")


def _best_policy(problem: Problem, pieces: Sequence[Piece], aim: Aim) -> Piece | None:
    """One that was made for another aim, of which nothing is proved for this one."""
    policies = (
        replace(one, plan=replace(one.plan, slack=np.inf)) for one in pieces if isinstance(one.plan, Policy)
    )
    return min(
        policies, key=lambda one: aim.stages[0].value(problem.losses @ one.evaluation.usage), default=None
    )


def _as_start(piece: Piece, block: Block) -> Solution | None:
    problem = block.part.problem
    if not isinstance(piece.plan, Policy):
        return Solution(problem, (replace(piece, part=block.part),))
    if block.scenarios.sampled:
        return None
    return sound(problem, [block.part], [piece.plan.follow(problem, block.scenarios)])


def _fixed_start(block: Block, aim: Aim, options: Options, monitor: Monitor) -> list[Solution]:
    """The same orders in every scenario: soon found, where HiGHS may find no plan that reacts at all."""
    from ssoa_xl.allocation.milp.engine import best_schedule

    problem = block.part.problem
    fixed = replace(problem, order_timing="fixed plan")
    try:
        found, _ = best_schedule(
            fixed, [replace(block, part=whole(fixed))], aim, [], replace(options, gap=_START_GAP), monitor
        )
    except NoPlanError:
        return []
    return list(filter(None, [sound(problem, [block.part], [found.pieces[0].plan])]))


def _by_lines(problem: Problem, aim: Aim, options: Options) -> tuple[Solution, Floats] | None:
    if prices := line_prices(problem, _rates(problem, aim), problem.sizes.possible):
        plan, bounds = prices.best()
        solution, bounds = sound(problem, [whole(problem)], [plan]), bounds[: len(aim.stages)]
        if solution and judged(solution, aim, bounds, replace(options, gap=0)).proved:
            return solution, bounds
    return None


def _rates(problem: Problem, aim: Aim) -> Floats:
    weights = [stage.weights for stage in (*aim.stages, *aim.tie_breaks) if isinstance(stage, WeightedLoss)]
    return np.asarray(np.array(weights) @ problem.losses)
