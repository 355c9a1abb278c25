"""The one interface to both engines: it splits a problem, picks an engine for each part, and solves aims."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ssoa_xl.allocation.aims import Aim, WeightedLoss, relative_gap
from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.dp.engine import best_policy
from ssoa_xl.allocation.dp.levels import obstacle
from ssoa_xl.allocation.evaluator import evaluate
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.parallel import run_all
from ssoa_xl.allocation.parts import split, whole
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.solution import (
    InfeasibleError,
    Options,
    OutOfTimeError,
    Piece,
    Solution,
    SolverError,
    UnsuitableError,
)

if TYPE_CHECKING:
    from ssoa_xl.allocation.milp.block import Block

_MANY_SCENARIOS = 20


class Planner:
    """`needs_milp` is a reason, beyond the problem itself, why the dynamic programme will not do.

    `obstacles` has, for each part, why it goes to the MILP, or None. The MILP's modules are imported only
    when one does, since scipy and HiGHS take longer to load than a small study takes to solve.
    """

    def __init__(self, problem: Problem, options: Options, needs_milp: str | None = None) -> None:
        self.problem, self.options, self.parts = problem, options, split(problem)
        if problem.is_robust:
            needs_milp = "the Cost budget joins all orders"
        if options.engine == "milp":
            needs_milp = "the Engine setting asks for it"
        self.obstacles = [needs_milp or obstacle(part.problem) for part in self.parts]
        if options.engine == "dp" and (reason := next(filter(None, self.obstacles), None)):
            raise UnsuitableError("Engine", f'the "dp" engine cannot solve this study: {reason}. Use "auto".')
        self.blocks: dict[int, Block] = {}
        if any(self.obstacles):
            from ssoa_xl.allocation.milp import block

            self.blocks = {
                at: block.Block.of(self.parts[at], options) for at, why in enumerate(self.obstacles) if why
            }
        self.known: list[Solution] = []

    def best(self, aim: Aim, monitor: Monitor) -> Solution:
        """The best plan for an aim, or the best found in time. Raises a NoPlanError when there is none."""
        separates = aim.is_linear and not self.problem.is_robust
        solve = self._apart if separates else self._together
        try:
            solution = solve(aim, monitor)
        except InfeasibleError:
            if self.known or not self._free_the_samples():
                raise
            solution = solve(aim, monitor)
        self.known.append(solution)
        return solution

    def _free_the_samples(self) -> bool:
        """Let orders on a sample follow all demand so far. If that gives no plan either, there is none."""
        if self.problem.order_timing not in ("before demand", "after demand"):
            return False
        tied = {at: block for at, block in self.blocks.items() if block.scenarios.by_latest_demand}
        for at, block in tied.items():
            self.blocks[at] = replace(block, scenarios=replace(block.scenarios, by_latest_demand=False))
        return bool(tied)

    def _together(self, aim: Aim, monitor: Monitor) -> Solution:
        from ssoa_xl.allocation.milp.engine import best_schedule

        blocks, seconds = list(self.blocks.values()), monitor.seconds_left
        solution, bounds = best_schedule(self.problem, blocks, aim, self.known, self.options, monitor)
        if not self._judged(aim, solution, bounds).proved and monitor.seconds_left > seconds / 4:
            # The later stages left time over, which the first can use.
            known, first = [*self.known, solution], bounds[0]
            solution, bounds = best_schedule(self.problem, blocks, aim, known, self.options, monitor)
            bounds[0] = max(bounds[0], first)
        return self._judged(aim, solution, bounds)

    def _judged(self, aim: Aim, solution: Solution, bounds: Floats) -> Solution:
        gaps = _gaps(aim, solution, bounds)
        # A tie-break for which there was no time leaves the plan unproved, but the first gap stands.
        gap = max(gap for stage, gap in enumerate(gaps) if stage == 0 or gap < np.inf)
        return replace(solution, gap=gap, proved=self.options.proves(max(gaps)))

    def _apart(self, aim: Aim, monitor: Monitor) -> Solution:
        count, options = len(self.parts), self.options
        each = replace(aim, stages=tuple(replace(s, size=s.size and s.size / count) for s in aim.stages))
        results: dict[int, tuple[Solution, Floats]] = {}
        to_do = list(range(count))
        # Parts that need more than their share of the time get what the others leave.
        for _ in range(3):
            jobs = [
                partial(
                    self._solve_part,
                    at,
                    each,
                    options,
                    results.get(at),
                    options.workers / (len(to_do) - turn),
                )
                for turn, at in enumerate(to_do)
            ]
            results.update(zip(to_do, run_all(jobs, monitor, options.workers), strict=True))
            pieces = tuple(replace(results[at][0].pieces[0], part=part) for at, part in enumerate(self.parts))
            bounds = np.sum([bounds for _, bounds in results.values()], axis=0)
            solution = self._judged(aim, Solution(self.problem, pieces), bounds)
            if solution.proved or monitor.expired:
                break
            to_do = [at for at in self.blocks if not options.proves(max(_gaps(each, *results[at])))]
            if not to_do:
                # Profits and losses of the parts cancel, so their gaps loom larger in the whole.
                to_do, options = list(self.blocks), replace(options, gap=0)
        return solution

    def _solve_part(
        self,
        at: int,
        aim: Aim,
        options: Options,
        earlier: tuple[Solution, Floats] | None,
        share: float,
        monitor: Monitor,
    ) -> tuple[Solution, Floats]:
        """A part as a problem of its own, and the bounds on its stages."""
        problem = self.parts[at].problem
        if at not in self.blocks:
            return _by_dp(problem, aim, monitor)
        from ssoa_xl.allocation.milp.engine import best_schedule

        blocks = [replace(self.blocks[at], part=whole(problem))]
        known = [
            Solution(problem, (replace(whole_plan.pieces[at], part=blocks[0].part),))
            for whole_plan in self.known
        ]
        known += [earlier[0]] if earlier else _start_by_dp(blocks[0], aim, monitor)
        try:
            solution, bounds = best_schedule(
                problem, blocks, aim, known, options, monitor.share(min(share, 1))
            )
        except OutOfTimeError:
            solution, bounds = best_schedule(problem, blocks, aim, known, options, monitor)
        if earlier:
            bounds[0] = max(bounds[0], earlier[1][0])
        return solution, bounds


def _by_dp(problem: Problem, aim: Aim, monitor: Monitor) -> tuple[Solution, Floats]:
    policy = best_policy(problem, _rates(problem, aim), monitor)
    evaluation = evaluate(problem, policy)
    if evaluation.breaches:
        raise SolverError(evaluation.breaches[0])
    solution = Solution(problem, (Piece(whole(problem), policy, evaluation),))
    return solution, np.array([stage.value(solution.losses) for stage in aim.stages])


def _start_by_dp(block: "Block", aim: Aim, monitor: Monitor) -> list[Solution]:
    """The best policy without the rules, if it keeps them anyway. On a large tree HiGHS may find no plan."""
    problem, scenarios = block.part.problem, block.scenarios
    free = replace(problem, rules=())
    if not problem.rules or len(scenarios) < _MANY_SCENARIOS or scenarios.by_latest_demand or obstacle(free):
        return []
    policy = best_policy(free, _rates(free, aim), monitor)
    schedule = policy.follow(problem, scenarios)
    evaluation = evaluate(problem, schedule)
    return [] if evaluation.breaches else [Solution(problem, (Piece(block.part, schedule, evaluation),))]


def _rates(problem: Problem, aim: Aim) -> Floats:
    weights = [stage.weights for stage in (*aim.stages, *aim.tie_breaks) if isinstance(stage, WeightedLoss)]
    return np.asarray(np.array(weights) @ problem.losses)


def _gaps(aim: Aim, solution: Solution, bounds: Floats) -> list[float]:
    pairs = zip(aim.stages, bounds, strict=True)
    return [relative_gap(stage, stage.value(solution.losses), float(bound)) for stage, bound in pairs]
