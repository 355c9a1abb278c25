"""From a study to a result: assess, allocate, and then answer what was asked."""

import time
from concurrent.futures import Executor
from dataclasses import replace
from typing import Literal, TypeAlias

from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.planner import Planner
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.solution import (
    CORES,
    InfeasibleError,
    NoPlanError,
    OutOfTimeError,
    Solution,
    SolverError,
    UnsuitableError,
)
from ssoa_xl.allocation.surplus import cheapest_plan
from ssoa_xl.allocation.tradeoff import Choice, needs_milp
from ssoa_xl.analysis.allocate import (
    Baseline,
    allocate,
    assessment_of,
    is_sampled,
    located,
    options_of,
    status_of,
)
from ssoa_xl.analysis.comparison import evaluate_current_plan, try_on_fresh_scenarios
from ssoa_xl.analysis.explain import explain
from ssoa_xl.analysis.formulate import formulate
from ssoa_xl.analysis.no_plan import diagnose
from ssoa_xl.analysis.result import Recommendation, Result
from ssoa_xl.analysis.stability import stability
from ssoa_xl.analysis.sweeps import over_budgets, over_feasibilities
from ssoa_xl.analysis.what_if import case_tables, solve_cases
from ssoa_xl.study.findings import Finding, StudyError
from ssoa_xl.study.study import Study

Question: TypeAlias = Literal["solve", "explain", "what-if"]

# A plain solve spends at most this long on the table over Cost budget or Feasibility.
SWEEP_SECONDS = 10.0
# One repeated solve may take this many seconds, however quick the first was.
_LEAST_PATIENCE = 15.0


def analyse(
    study: Study,
    question: Question = "solve",
    monitor: Monitor | None = None,
    executor: Executor | None = None,
) -> Result:
    """Raises a StudyError when the study cannot be solved as it is set up."""
    monitor = (monitor or Monitor()).within(study.settings.time_limit)
    workers = executor or CORES
    cases = case_tables(study) if question == "what-if" else {}
    if question == "what-if" and not cases:
        raise StudyError(
            "There are no cases to try. Add a sheet What if with the columns Case, Table, Column and Change."
        )
    result = Result(study, "optimal", assessment_of(study))
    if question == "explain" and result.assessment and result.assessment.standings:
        result = replace(
            result, stability=stability(result.assessment, study.settings.seed, monitor.share(0.2))
        )
    if study.market:
        result = _allocate(result, monitor if question == "solve" else monitor.share(0.6))
    if result.status == "infeasible":
        result = replace(result, diagnosis=diagnose(study, monitor.share(0.5 if cases else 1)))
    if found := result.recommendation:
        sweep_time = monitor.share(0.2) if question == "explain" else monitor.share(0.5).within(SWEEP_SECONDS)
        result = replace(result, recommendation=_with_sweep(study, found, sweep_time, workers))
    if found and question == "explain":
        explanation = explain(study, found.plan, found.cheapest, found.baseline, monitor, workers)
        result = replace(result, explanation=explanation)
    if cases and result.baseline:
        result = replace(result, cases=solve_cases(cases, result.baseline, monitor, workers))
    return replace(result, was_stopped=monitor.stopped())


def check(study: Study) -> list[Finding]:
    """The warnings. Raises what a solve would raise before it starts."""
    assessment = assessment_of(study)
    case_tables(study)
    if study.market:
        problem = formulate(study.market, assessment, study.settings)
        try:
            Planner(problem, options_of(study.settings), needs_milp(problem, study.settings.trade_off))
        except UnsuitableError as error:
            raise located(error, study) from None
    return [*study.warnings, *(assessment.warnings if assessment else ())]


def _allocate(result: Result, monitor: Monitor) -> Result:
    study, started = result.study, time.monotonic()
    assert study.market is not None
    settings = study.settings
    problem = formulate(study.market, result.assessment, settings)
    try:
        choice = allocate(study, problem, options_of(settings), monitor)
    except InfeasibleError:
        return replace(
            result,
            status="infeasible",
            baseline=Baseline(problem.objectives, problem.money, settings.time_limit),
        )
    except OutOfTimeError:
        return replace(
            result, status="time limit", failure="No plan was found in the time. Raise the Time limit."
        )
    except SolverError:
        raise StudyError(
            f"{settings.solver} gave no plan that keeps every limit. This happens when quantities differ by "
            "many powers of ten: count in larger units, or try another Solver."
        ) from None
    seconds = max(_LEAST_PATIENCE, 4 * (time.monotonic() - started))
    baseline = Baseline(problem.objectives, problem.money, seconds, choice.scale)
    baseline = replace(baseline, own=baseline.trial(choice))
    found = Recommendation(choice, baseline, _cheapest(study, problem, choice, monitor))
    if study.market.current_plan is not None:
        found = replace(
            found, current=evaluate_current_plan(problem, study.market.current_plan, settings.seed)
        )
    if is_sampled(choice.plan):
        found = replace(
            found, fresh_test=try_on_fresh_scenarios(choice.plan, settings.sample_size, settings.seed)
        )
    return replace(result, status=status_of(choice), baseline=baseline, recommendation=found)


def _cheapest(study: Study, problem: Problem, choice: Choice, monitor: Monitor) -> Solution:
    if problem.money in problem.objectives:
        return choice.payoff[problem.objectives.index(problem.money)]
    try:
        return cheapest_plan(problem, options_of(study.settings), monitor)
    except NoPlanError:
        return replace(choice.plan, proved=False)


def _with_sweep(
    study: Study, found: Recommendation, monitor: Monitor, workers: int | Executor
) -> Recommendation:
    if found.plan.problem.rises:
        return replace(found, budgets=over_budgets(found.plan, options_of(study.settings), monitor, workers))
    if study.settings.uncertainty == "fuzzy":
        return replace(found, feasibilities=over_feasibilities(study, found.baseline, monitor, workers))
    return found
