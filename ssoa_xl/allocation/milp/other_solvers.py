"""PuLP, for solvers other than HiGHS and for LP and MPS files. Its versions 3 and 4 both work."""

import math
import time
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from ssoa_xl.allocation.milp.naming import Namer
from ssoa_xl.allocation.milp.program import Answer, Model
from ssoa_xl.allocation.milp.watchdog import finish_in_time
from ssoa_xl.allocation.monitor import Monitor

_SHORT_NAMES = {"cbc": ("COIN_CMD", "PULP_CBC_CMD"), "coin": ("COIN_CMD", "PULP_CBC_CMD")}


def find_solver(typed: str) -> str:
    """PuLP's name for an installed solver, such as GLPK_CMD for "glpk". Raises LookupError."""
    with warnings.catch_warnings(action="ignore"):
        installed: list[str] = pulp.listSolvers(onlyAvailable=True)
    word = typed.strip().upper()
    for name in (word, f"{word}_CMD", f"{word}_PY", *_SHORT_NAMES.get(word.lower(), ())):
        for candidate in installed:
            if candidate.upper() == name:
                return candidate
    raise LookupError(f'no solver "{typed}" is installed. Use one of: {", ".join(installed)}.')


def solve(model: Model, name: str, monitor: Monitor, gap: tuple[float, float]) -> Answer:
    """These solvers report no bound that all versions pass on, so a stopped one proves nothing."""
    problem, columns = _to_pulp(model, [f"x{at}" for at in range(len(model.cost))])
    seconds = max(1, math.floor(min(monitor.seconds_left, 1e6)))
    outcome: list[Any] = []

    def run() -> None:
        try:
            outcome.append(problem.solve(_solver(name, seconds, gap)))
        except pulp.PulpError:
            return

    started = time.monotonic()
    if not finish_in_time(run, lambda: None, monitor) or not outcome:
        return Answer(None, -np.inf)
    status, found = _verdict(problem, outcome[0])
    # Some solvers call their best so far "Optimal", or no plan so far "Infeasible", when time runs out.
    in_time = time.monotonic() - started < 0.95 * seconds
    if not found:
        return Answer(None, np.inf if in_time and status in ("Infeasible", "Undefined") else -np.inf)
    values = np.clip([column.varValue or 0.0 for column in columns], model.lower, model.upper)
    value = float(model.cost @ values) + model.offset
    proved = in_time and status in ("Optimal", "GapLimit")
    return Answer(
        values, value - max(gap[0] * abs(value), gap[1]) * model.integer.any() if proved else -np.inf
    )


def export(model: Model, path: Path, is_mps: bool) -> None:
    namer = Namer()
    problem, _ = _to_pulp(model, namer.names(model.column_families), namer.names(model.row_families))
    (problem.writeMPS if is_mps else problem.writeLP)(str(path))
    mark = "*" if is_mps else "\\"
    legend = "".join(
        f"{mark} {safe} stands for: {' '.join(typed.splitlines())}\n" for safe, typed in namer.legend.items()
    )
    path.write_bytes(legend.encode() + path.read_bytes())


def _solver(name: str, seconds: int, gap: tuple[float, float]) -> Any:
    with warnings.catch_warnings(action="ignore"):
        if name == "GLPK_CMD":
            return pulp.getSolver(
                name, msg=False, timeLimit=seconds, options=["--mipgap", str(gap[0]), "--cuts"]
            )
        return pulp.getSolver(name, msg=False, timeLimit=seconds, gapRel=gap[0])


def _verdict(problem: Any, outcome: Any) -> tuple[str, bool]:
    """Why the solver stopped, and whether it has a solution."""
    if not isinstance(outcome, int):
        return outcome.status.name, bool(outcome.has_solution)
    if problem.sol_status == pulp.LpSolutionIntegerFeasible:
        return "Stopped", True
    return pulp.LpStatus[outcome], outcome == pulp.LpStatusOptimal


def _to_pulp(
    model: Model, names: Sequence[str], row_names: Sequence[str] | None = None
) -> tuple[Any, list[Any]]:
    problem = pulp.LpProblem("ssoa_xl", pulp.LpMinimize)
    columns = [
        problem.add_variable(name, _finite(lower), _finite(upper), "Integer" if integer else "Continuous")
        for name, lower, upper, integer in zip(names, model.lower, model.upper, model.integer, strict=True)
    ]
    # Not every format has a constant term, or takes a row with no column.
    one = problem.add_variable("one", 1, 1)

    def weighted(which: Sequence[int], weights: Sequence[float]) -> Any:
        return pulp.lpSum([columns[at] * weight for at, weight in zip(which, weights, strict=True)])

    charged = np.flatnonzero(model.cost)
    problem += weighted(charged.tolist(), model.cost[charged].tolist()) + model.offset * one, "objective"
    matrix = model.matrix
    for row, (lower, upper) in enumerate(
        zip(model.row_lower.tolist(), model.row_upper.tolist(), strict=True)
    ):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        name, shift = row_names[row] if row_names else f"r{row}", float(span.start == span.stop)
        total = one * 1.0 if shift else weighted(matrix.indices[span].tolist(), matrix.data[span].tolist())
        if lower == upper:
            problem += total == upper + shift, name
            continue
        if upper < np.inf:
            problem += total <= upper + shift, name
        if lower > -np.inf:
            problem += total >= lower + shift, f"{name}.min" if upper < np.inf else name
    return problem, columns


def _finite(bound: float) -> float | None:
    return float(bound) if np.isfinite(bound) else None
