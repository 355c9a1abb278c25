"""The questions that come after the answer. Each is answered by solving again or by the evaluator."""

from concurrent.futures import Executor
from dataclasses import dataclass

from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.solution import Solution
from ssoa_xl.analysis.allocate import Baseline, options_of
from ssoa_xl.analysis.explain.forecast import ForecastValue, forecast_value
from ssoa_xl.analysis.explain.left_out import LeftOut, why_left_out
from ssoa_xl.analysis.explain.risk import Risk, risk_of
from ssoa_xl.analysis.explain.rule_costs import RuleCost, rule_costs
from ssoa_xl.study.study import Study


@dataclass(frozen=True)
class Explanation:
    """`risk` and `forecast` are None when demand is certain."""

    rules: tuple[RuleCost, ...]
    left_out: tuple[LeftOut, ...]
    risk: Risk | None
    forecast: ForecastValue | None


def explain(
    study: Study,
    plan: Solution,
    cheapest: Solution,
    baseline: Baseline,
    monitor: Monitor,
    workers: int | Executor,
) -> Explanation:
    risk = forecast = None
    if plan.problem.demand.count > 1:
        monitor.progress("Working out the risk")
        risk = risk_of(plan, study.settings.seed)
        forecast = forecast_value(cheapest, options_of(study.settings), monitor.share(0.3), workers)
    rules = rule_costs(study, plan, baseline, monitor.share(0.5), workers)
    return Explanation(rules, why_left_out(study, plan, baseline, monitor, workers), risk, forecast)
