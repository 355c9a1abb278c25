"""The two forms of a plan: orders for each scenario, or a policy that reacts to the stock."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ssoa_xl.allocation.arrays import Floats, Ints, Mask, nearest_rows
from ssoa_xl.allocation.demand import Scenarios
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.transit import Transit, sees_demand

# A policy whose slack is within this share of its loss ends the search for a better one.
NEAR_ENOUGH = 0.01


@dataclass(frozen=True)
class Schedule:
    """`quantities` is scenario by line, for just the `lines` on which something is ordered.

    `decisions` are what terms decide beside the orders, by name. They are the same in every scenario.
    """

    scenarios: Scenarios
    lines: Ints
    quantities: Floats
    decisions: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def fixed(cls, scenarios: Scenarios, lines: Ints, quantities: Floats) -> "Schedule":
        """The same orders whatever happens."""
        return cls(scenarios, lines, np.tile(quantities, (len(scenarios), 1)))


@dataclass(frozen=True)
class Policy:
    """What to order in each period, by the stock and the orders on their way.

    `slack` is None when it is proved best. Otherwise no plan beats it by more than that on its first aim.
    """

    slack: float | None = field(default=None, kw_only=True)

    @property
    def line_count(self) -> int:
        raise NotImplementedError

    def trial(self, problem: Problem) -> Scenarios:
        """The scenarios that its figures are from."""
        return problem.demand.every_scenario()

    def follow(self, problem: Problem, scenarios: Scenarios) -> Schedule:
        raise NotImplementedError


@dataclass(frozen=True)
class PeriodPolicy:
    """`orders` has an axis for each part of the state, from `lowest` up on the first, and one for the lines.

    No plan exists where `feasible` is false. Where demand is known before ordering, the state is less that.
    """

    lowest: int
    lines: Ints
    orders: NDArray[Any]
    feasible: Mask

    @classmethod
    def idle(cls) -> "PeriodPolicy":
        return cls(0, np.zeros(0, dtype=np.int64), np.zeros((1, 0), dtype=np.int32), np.ones(1, dtype=bool))

    def place(self, states: Ints) -> tuple[Ints, ...]:
        """Stock above the table's highest can never be used up, and orders alike."""
        first = np.clip(states[:, 0] - self.lowest, 0, len(self.feasible) - 1)
        later = zip(states.T[1:], self.feasible.shape[1:], strict=False)
        return first, *(np.minimum(due, count - 1) for due, count in later)

    def at(self, states: Ints) -> Floats:
        return self.orders[self.place(states)].astype(np.float64)


@dataclass(frozen=True)
class PeriodInLots(PeriodPolicy):
    """`orders` are numbers of lots, and `units` is by that number and by line."""

    units: Floats

    def at(self, states: Ints) -> Floats:
        return np.asarray(self.units[self.orders[self.place(states)], np.arange(len(self.lines))])


@dataclass(frozen=True)
class JointPeriod(PeriodPolicy):
    """`orders` has an axis for each item and each tally, along the states that are `known` of it."""

    known: tuple[Ints, ...]

    def place(self, states: Ints) -> tuple[Ints, ...]:
        ends = np.cumsum([own.shape[1] for own in self.known])[:-1]
        return tuple(map(nearest_rows, self.known, np.split(states, ends, axis=1)))


@dataclass(frozen=True)
class TablePolicy(Policy):
    """The orders in every state. `state` says what a state is."""

    periods: tuple[PeriodPolicy, ...]
    state: Transit

    @property
    def line_count(self) -> int:
        return sum(len(step.lines) for step in self.periods)

    def transit(self, problem: Problem) -> Transit:
        return self.state if problem is self.state.problem else replace(self.state, problem=problem)

    def advance(self, problem: Problem, period: int, states: Ints, demand: Ints) -> tuple[Floats, Ints]:
        """The orders of a period, and the states in which the next begins. `demand` is by item."""
        step, transit = self.periods[period], self.transit(problem)
        left = transit.less(states, demand)
        orders = step.at(left if sees_demand(problem) else states)
        return orders, transit.moved_on(period, left + transit.added(step.lines, orders))

    def follow(self, problem: Problem, scenarios: Scenarios) -> Schedule:
        states, orders = self.transit(problem).first().repeat(len(scenarios), axis=0), []
        for period, demand in enumerate(np.moveaxis(scenarios.demand, 2, 0).astype(np.int64)):
            ordered, states = self.advance(problem, period, states, demand)
            orders.append(ordered)
        lines, quantities = np.concatenate([step.lines for step in self.periods]), np.hstack(orders)
        used = quantities.any(axis=0)
        return Schedule(scenarios, lines[used], quantities[:, used])


Plan: TypeAlias = Schedule | Policy
