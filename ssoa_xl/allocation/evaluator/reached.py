"""The states that a table reaches, period by period, and the chance of each."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, row_keys, sum_by
from ssoa_xl.allocation.demand import Outcomes
from ssoa_xl.allocation.plans import TablePolicy
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.transit import Transit, sees_demand

_SMALLEST_CHANCE = 1e-300


class Reached(NamedTuple):
    states: Ints
    chances: Floats

    def less(self, *demands: Outcomes, column: int = 0) -> "Reached":
        """Equal states are merged. They come sorted by that column, and then by the others."""
        own, others = self.states[:, column], np.delete(self.states, column, axis=1)
        first, which = np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64)
        if others.size:
            _, first, which = np.unique(row_keys(others), return_index=True, return_inverse=True)
        lowest = int(own.min())
        cells, count = (own - lowest) * len(first) + which, int(own.max()) - lowest + 1
        before = sum_by(cells, self.chances, count * len(first)).reshape(count, -1)
        for demand in demands:
            most = int(demand.values[-1])
            after = np.zeros((len(before) + most - int(demand.values[0]), len(first)))
            for units, chance in zip(demand.values.astype(np.int64), demand.probabilities, strict=True):
                after[most - units : most - units + len(before)] += chance * before
            # A state that is all but impossible must not round away: limits hold there too.
            lowest, before = lowest - most, np.maximum(after, _SMALLEST_CHANCE * (after > 0))
        above, which = np.nonzero(before)
        states = np.insert(others[first[which]], column, above + lowest, axis=1)
        return Reached(states, np.maximum(before[above, which], _SMALLEST_CHANCE))

    def only(self, columns: Ints | list[int]) -> "Reached":
        return Reached(self.states[:, columns], self.chances)

    @property
    def shortage(self) -> float:
        return float(np.maximum(-self.states[:, 0], 0) @ self.chances)


class Visit(NamedTuple):
    """One period: its `opening`, what is `seen` on ordering, the `quantities` by line, and what they make."""

    opening: Reached
    seen: Reached
    quantities: Floats
    ordered: Reached


def visits(problem: Problem, policy: TablePolicy) -> Iterator[Visit]:
    transit, sees = policy.transit(problem), sees_demand(problem)
    now = Reached(transit.first(), np.ones(1))
    for period, step in enumerate(policy.periods):
        seen = _less_demand(transit, period, now) if sees else now
        quantities = step.at(seen.states)
        ordered = Reached(seen.states + transit.added(step.lines, quantities), seen.chances)
        yield Visit(now, seen, quantities, ordered)
        left = ordered if sees else _less_demand(transit, period, ordered)
        now = Reached(transit.moved_on(period, left.states), left.chances).less()


def _less_demand(transit: Transit, period: int, now: Reached) -> Reached:
    for item, column in enumerate(transit.stocks.tolist()):
        demand = transit.outcomes(item, period)
        if item in transit.late:
            units = demand.values.astype(np.int64).repeat(len(now.states))
            states = np.tile(now.states, (len(demand.values), 1))
            states[:, column] -= units
            states[:, transit.columns[item].stop - 1] = units
            now = Reached(states, np.outer(demand.probabilities, now.chances).ravel()).less()
        else:
            now = now.less(demand, column=column)
    return now
