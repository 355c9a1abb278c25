"""Tables that each serve some items of a problem, and the policy that is just a table for each item."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ssoa_xl.allocation.arrays import Ints
from ssoa_xl.allocation.demand import Scenarios
from ssoa_xl.allocation.parts import Part
from ssoa_xl.allocation.plans import Policy, Schedule, TablePolicy
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.term import Term


class Table(NamedTuple):
    part: Part
    policy: TablePolicy

    def lines_in(self, problem: Problem, lines: Ints) -> Ints:
        """The part's lines, as those of the whole."""
        return np.asarray(problem.breaks.line[self.part.breaks[self.part.problem.breaks.first[lines]]])


@dataclass(frozen=True)
class SeparatePolicy(Policy):
    """For items that are joined by terms which turn out not to bind."""

    tables: tuple[Table, ...]

    @property
    def line_count(self) -> int:
        return sum(table.policy.line_count for table in self.tables)

    def tables_for(self, problem: Problem) -> list[Table]:
        """With that problem's chances, which need not be those that the tables were made for."""
        return [
            Table(
                replace(part, problem=replace(part.problem, demand=problem.demand.for_items(part.items))), own
            )
            for part, own in self.tables
        ]

    def follow(self, problem: Problem, scenarios: Scenarios) -> Schedule:
        return followed(problem, self.tables, scenarios)


def followed(problem: Problem, tables: Sequence[Table], scenarios: Scenarios) -> Schedule:
    each = [
        policy.follow(part.problem, replace(scenarios, demand=scenarios.demand[:, part.items]))
        for part, policy in tables
    ]
    lines = [table.lines_in(problem, own.lines) for table, own in zip(tables, each, strict=True)]
    return Schedule(scenarios, np.concatenate(lines), np.hstack([own.quantities for own in each]))


def joining_terms(problem: Problem) -> list[Term]:
    """Those that put several items in one group."""
    pairs = ((term, np.unique(term.joins(problem), axis=1)) for term in problem.terms)
    return [term for term, (groups, _) in pairs if len(set(groups.tolist())) < len(groups)]
