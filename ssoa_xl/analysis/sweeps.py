"""The result over a range of the setting that says how careful to be: Cost budget, or Feasibility."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

from ssoa_xl.allocation.evaluator.measures import possible_rises
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.parallel import run_all
from ssoa_xl.allocation.problem import COST, Problem
from ssoa_xl.allocation.solution import NoPlanError, Options, Solution
from ssoa_xl.allocation.surplus import cheapest_plan
from ssoa_xl.analysis.allocate import Baseline, Trial
from ssoa_xl.study.edits import with_setting
from ssoa_xl.study.study import Study

_FEASIBILITIES = (0.0, 0.25, 0.5, 0.75, 1.0)


@dataclass(frozen=True)
class Protection:
    """The cheapest plan for one Cost budget; its costs are None when time ran out before any plan."""

    budget: float
    nominal: float | None = None
    worst_case: float | None = None
    proved: bool = False


def over_budgets(
    plan: Solution, options: Options, monitor: Monitor, workers: int | Executor
) -> tuple[Protection, ...]:
    """From no protection to as many rises as the plan has cost terms."""
    problem = plan.problem
    terms = len(possible_rises(problem, plan.usage))
    budgets = sorted(
        {problem.cost_budget, *(float(round(terms * share)) for share in (0, 0.1, 0.25, 0.5, 0.75, 1))}
    )
    options = replace(options, workers=1)
    jobs = [
        partial(_protection, replace(problem, cost_budget=budget), options, 2 / (len(budgets) - turn))
        for turn, budget in enumerate(budgets)
    ]
    return tuple(run_all(jobs, monitor, workers, "Pricing robustness"))


def _protection(problem: Problem, options: Options, share: float, monitor: Monitor) -> Protection:
    if monitor.expired:
        return Protection(problem.cost_budget)
    try:
        plan = cheapest_plan(problem, options, monitor, share)
    except NoPlanError:
        return Protection(problem.cost_budget)
    return Protection(
        problem.cost_budget, float(problem.measures[COST] @ plan.usage), plan.measures[COST], plan.proved
    )


def over_feasibilities(
    study: Study, baseline: Baseline, monitor: Monitor, workers: int | Executor
) -> dict[float, Trial]:
    levels = [level for level in _FEASIBILITIES if level != study.settings.feasibility]
    jobs = [
        partial(baseline.solve_again, with_setting(study.editable, "Feasibility", level)) for level in levels
    ]
    trials = dict(zip(levels, run_all(jobs, monitor, workers, "Trying other feasibilities"), strict=True))
    return dict(sorted((trials | {study.settings.feasibility: baseline.own}).items()))
