"""The model behind a result, for another solver to check."""

from pathlib import Path

from ssoa_xl.allocation.aims import Aim, in_turn
from ssoa_xl.allocation.solution import UnsuitableError
from ssoa_xl.analysis.allocate import located, options_of, problem_of
from ssoa_xl.analysis.result import Result


def export_model(result: Result, path: Path, is_mps: bool) -> None:
    """The MILP of which the recommendation is an optimum; with no plan, that of the first objective."""
    from ssoa_xl.allocation.milp import export  # loads scipy and PuLP

    if found := result.recommendation:
        problem, aim = found.plan.problem, found.choice.aim
    else:
        problem = problem_of(result.study)
        aim = Aim(in_turn([0], len(problem.objectives)))
    try:
        export.export_model(problem, aim, options_of(result.study.settings), path, is_mps)
    except UnsuitableError as error:
        raise located(error, result.study) from None
