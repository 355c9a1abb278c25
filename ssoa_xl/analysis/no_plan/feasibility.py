"""Asking only whether a plan exists, which is far quicker than finding the best."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ssoa_xl.allocation.aims import Aim, in_turn
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.parts import split
from ssoa_xl.allocation.planner import Planner
from ssoa_xl.allocation.problem import COST, Objective, Problem
from ssoa_xl.allocation.solution import InfeasibleError, OutOfTimeError
from ssoa_xl.analysis.allocate import options_of, problem_of
from ssoa_xl.analysis.limits import limits_of
from ssoa_xl.study.study import Study, build_study
from ssoa_xl.study.tables import Tables


class Feasibility:
    """Its methods raise OutOfTimeError when they cannot tell in time."""

    def __init__(self, study: Study, monitor: Monitor) -> None:
        self.study, self.monitor, self.limits = study, monitor, limits_of(study)
        # With a limit lifted, the study may grow past what a forced dynamic programme takes.
        engine = "milp" if study.settings.engine == "milp" else "auto"
        self._options = replace(options_of(study.settings), engine=engine)

    def first_impossible(self, tables: Tables, items: Collection[str] | None = None) -> Problem | None:
        """A part with no plan, among those that hold any of `items`."""
        if self.monitor.expired:
            raise OutOfTimeError
        problem = problem_of(build_study(tables))
        aimless = replace(
            problem,
            costs={},
            measures={COST: np.zeros(problem.ledger.size)},
            objectives=(Objective(COST, False),),
            rises={},
        )
        parts = (part.problem for part in split(aimless))
        wanted = (part for part in parts if items is None or not set(items).isdisjoint(part.items))
        return next((part for part in wanted if not self._has_plan(part)), None)

    def first_unserved(self, part: Problem) -> str | None:
        """The period up to which the limits on stock and shortage can no longer all be kept."""
        low, high = -1, len(part.periods)
        while high - low > 1:
            middle = (low + high) // 2
            free = np.where(np.arange(len(part.periods)) < middle, 0, np.inf)
            loose = replace(part, max_stock=part.max_stock + free, max_shortage=part.max_shortage + free)
            low, high = (middle, high) if self._has_plan(loose) else (low, middle)
        return part.periods[high - 1] if high else None

    def _has_plan(self, part: Problem) -> bool:
        try:
            Planner(part, self._options).best(Aim(in_turn([0], 1)), self.monitor)
        except InfeasibleError:
            return False
        return True
