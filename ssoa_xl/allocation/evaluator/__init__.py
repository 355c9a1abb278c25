"""The plan evaluator: it checks every limit and counts all that a plan does, with no solver.

Every reported number comes from here, never from a solver's objective.
"""

from ssoa_xl.allocation.evaluator.evaluation import Evaluation
from ssoa_xl.allocation.evaluator.policies import evaluate_policy
from ssoa_xl.allocation.evaluator.schedules import evaluate_schedule
from ssoa_xl.allocation.plans import Plan, Policy
from ssoa_xl.allocation.problem import Problem


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    return evaluate_policy(problem, plan) if isinstance(plan, Policy) else evaluate_schedule(problem, plan)
