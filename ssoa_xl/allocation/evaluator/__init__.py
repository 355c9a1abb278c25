"""The plan evaluator: it checks every limit and counts all that a plan does, with no solver.

Every reported number comes from here, never from a solver's objective.
"""

from dataclasses import replace

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.evaluator.evaluation import TOLERANCE, Evaluation
from ssoa_xl.allocation.evaluator.policies import evaluate_policy, evaluate_separately
from ssoa_xl.allocation.evaluator.schedules import evaluate_by_trial, evaluate_schedule
from ssoa_xl.allocation.plans import Plan, Schedule, TablePolicy
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.tables import SeparatePolicy
from ssoa_xl.allocation.term import Target


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    if isinstance(plan, TablePolicy):
        found = evaluate_policy(problem, plan)
    elif isinstance(plan, SeparatePolicy):
        found = evaluate_separately(problem, plan)
    elif isinstance(plan, Schedule):
        found = evaluate_schedule(problem, plan)
    else:
        found = evaluate_by_trial(problem, plan)
    missed = [one.fault for one in problem.targets if misses(one, found.usage)]
    return replace(found, breaches=(*found.breaches, *missed)) if missed else found


def misses(target: Target, usage: Floats) -> bool:
    return bool(target.rates @ usage > TOLERANCE + 1e-9 * np.abs(target.rates) @ usage)
