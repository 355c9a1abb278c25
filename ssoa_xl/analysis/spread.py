"""How a plan fares from one scenario to the next: exactly where they can be counted, else by simulation."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask
from ssoa_xl.allocation.demand import Scenarios
from ssoa_xl.allocation.evaluator.schedules import play
from ssoa_xl.allocation.following import follow
from ssoa_xl.allocation.plans import Policy, Schedule
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.reorder import ReorderPolicy
from ssoa_xl.allocation.solution import Piece

MAX_COUNTED = 20_000
SIMULATED = 10_000
_MAX_CELLS = 2_000_000  # scenarios times what is tracked in each
_MAX_COMBINED = 500_000


@dataclass(frozen=True)
class Run:
    """One part's plan played through its scenarios. `unmet` is the units not delivered in their period."""

    problem: Problem
    scenarios: Scenarios
    measures: Mapping[str, Floats]
    unmet: Floats
    broken: Mask

    @classmethod
    def of(cls, problem: Problem, schedule: Schedule) -> "Run":
        played, demand = play(problem, schedule), schedule.scenarios.demand
        measures = {name: played.measure(rates) for name, rates in problem.measures.items()}
        unmet = np.clip(-played.net, 0, demand).sum(axis=(1, 2))
        return cls(problem, schedule.scenarios, measures, unmet, played.broken)

    def values(self, measure: str) -> Floats:
        return self.measures[measure]


@dataclass(frozen=True)
class Estimate:
    """`margin` is half the width of the 95% confidence interval, and 0 for an exact figure."""

    mean: float
    margin: float = 0.0

    def __add__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.mean + other.mean, math.hypot(self.margin, other.margin))


def scenarios_for(problem: Problem, lines: int, seed: int) -> Scenarios:
    """Every scenario if there are few enough for a plan on that many lines, else fresh draws."""
    most = max(_MAX_CELLS // (lines + problem.demand.mean.size), 200)
    if problem.demand.listed or problem.demand.count <= min(MAX_COUNTED, most):
        return problem.demand.every_scenario()
    return problem.demand.fresh_sample(min(SIMULATED, most), seed)


def fixed_orders(problem: Problem, quantities: Floats, seed: int) -> Schedule:
    """The same quantity on each line, whatever demand turns out to be."""
    lines = np.flatnonzero(quantities)
    schedule = Schedule.fixed(scenarios_for(problem, len(lines), seed), lines, quantities[lines])
    for term in problem.terms:
        schedule = term.completed(problem, schedule)
    return schedule


def run_of(piece: Piece, seed: int) -> Run:
    problem, plan = piece.part.problem, piece.plan
    # Each part draws its own numbers, or the items' demands would move together.
    seed = seed * 100_003 + int(piece.part.items[0])
    if isinstance(plan, ReorderPolicy):
        plan = plan.follow(problem, plan.trial(problem))
    elif isinstance(plan, Policy):
        plan = plan.follow(problem, scenarios_for(problem, plan.line_count, seed))
    elif plan.scenarios.sampled and problem.order_timing != "foresight":
        plan = follow(problem, plan, scenarios_for(problem, len(plan.lines), seed))
    return Run.of(problem, plan)


def estimate(values: Floats, probability: Floats, sampled: bool) -> Estimate:
    mean = float(values @ probability)
    variance = float((values - mean) ** 2 @ probability)
    return Estimate(mean, 1.96 * math.sqrt(variance / max(len(values) - 1, 1)) if sampled else 0.0)


def expected(runs: Sequence[Run], measure: str) -> Estimate:
    each = (estimate(run.values(measure), run.scenarios.probability, run.scenarios.sampled) for run in runs)
    return sum(each, Estimate(0))


def chance_of_any(runs: Sequence[Run], happens: Sequence[Mask]) -> float:
    if runs[0].problem.demand.listed:
        return float(np.any(happens, axis=0) @ runs[0].scenarios.probability)
    never = (1 - float(mask @ run.scenarios.probability) for run, mask in zip(runs, happens, strict=True))
    return min(max(1 - math.prod(never), 0.0), 1.0)


def distribution(runs: Sequence[Run], measure: str, seed: int) -> tuple[Floats, Floats, bool]:
    """The total over the parts: its values, their chances, and whether those are exact."""
    each = [run.values(measure) for run in runs]
    exact = not any(run.scenarios.sampled for run in runs)
    if len(runs) == 1 or runs[0].problem.demand.listed:
        return np.sum(each, axis=0), runs[0].scenarios.probability, exact
    if math.prod(map(len, each)) <= _MAX_COMBINED:
        values, chances = np.zeros(1), np.ones(1)
        for run, own in zip(runs, each, strict=True):
            values, chances = (
                np.add.outer(values, own).ravel(),
                np.outer(chances, run.scenarios.probability).ravel(),
            )
        return values, chances, exact
    random = np.random.default_rng([seed, 2])
    picks: list[Ints] = [
        random.choice(len(run.scenarios), SIMULATED, p=run.scenarios.probability) for run in runs
    ]
    values = np.sum([own[pick] for own, pick in zip(each, picks, strict=True)], axis=0)
    return values, np.full(SIMULATED, 1 / SIMULATED), False
