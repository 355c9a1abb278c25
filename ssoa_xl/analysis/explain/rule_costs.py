"""What each rule costs: the study solved again without it."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.parallel import run_all
from ssoa_xl.allocation.solution import Solution
from ssoa_xl.analysis.allocate import Baseline, Trial
from ssoa_xl.study.cells import Ref
from ssoa_xl.study.edits import with_rows
from ssoa_xl.study.market.rules import rule_name
from ssoa_xl.study.study import Study


@dataclass(frozen=True)
class RuleCost:
    name: str
    ref: Ref
    binds: bool
    without: Trial


def rule_costs(
    study: Study, plan: Solution, baseline: Baseline, monitor: Monitor, workers: int | Executor
) -> tuple[RuleCost, ...]:
    """Binding rules come first. One with room to spare can still cost, by ruling out a price break."""
    rows = study.tables["Rules"].rows if "Rules" in study.tables else []
    binding = {check.rule.source for piece in plan.pieces for check in piece.evaluation.rules if check.binds}
    order = sorted(range(len(rows)), key=lambda at: at not in binding)
    jobs = [
        partial(baseline.solve_again, with_rows(study.editable, "Rules", rows[:at] + rows[at + 1 :]))
        for at in order
    ]
    trials = run_all(jobs, monitor, workers, "Dropping each rule in turn")
    return tuple(
        RuleCost(rule_name(rows[at]), rows[at].ref("Rule"), at in binding, trial)
        for at, trial in zip(order, trials, strict=True)
    )
