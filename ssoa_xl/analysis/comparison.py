"""What a recommendation is measured against: the current plan, and its own test on fresh scenarios."""

from dataclasses import dataclass

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.evaluator import evaluate
from ssoa_xl.allocation.parts import whole
from ssoa_xl.allocation.problem import COST, Problem
from ssoa_xl.allocation.solution import Piece, Solution
from ssoa_xl.analysis.spread import Estimate, chance_of_any, expected, fixed_orders, run_of


@dataclass(frozen=True)
class FreshTest:
    """A plan made on `planned_on` sampled scenarios, tried on `tested_on` that it has never seen.

    Under foresight each scenario has a plan of its own, so the sample itself is a fair test.
    """

    planned_on: int
    tested_on: int
    cost: Estimate
    chance_of_breach: float


def evaluate_current_plan(problem: Problem, quantities: Floats, seed: int) -> Solution:
    """It may break limits; its evaluation lists them."""
    schedule = fixed_orders(problem, quantities, seed)
    return Solution(problem, (Piece(whole(problem), schedule, evaluate(problem, schedule)),))


def try_on_fresh_scenarios(plan: Solution, sample_size: int, seed: int) -> FreshTest:
    runs = [run_of(piece, seed) for piece in plan.pieces]
    tested_on = max(len(run.scenarios) for run in runs)
    breach = chance_of_any(runs, [run.playback.broken for run in runs])
    return FreshTest(sample_size, tested_on, expected(runs, COST), breach)
