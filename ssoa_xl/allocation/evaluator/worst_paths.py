"""Checking tables against terms that span the periods or the tables, without going through every scenario."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, find_rows
from ssoa_xl.allocation.demand import Scenarios
from ssoa_xl.allocation.evaluator.played import Played
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.tables import Table, followed
from ssoa_xl.allocation.tallies import Tally
from ssoa_xl.allocation.term import Shortcut, Term

_MOST_STEPS = 100_000_000
UNCHECKED = "A limit or a cost over all periods could not be checked in every scenario."


class Trodden(NamedTuple):
    """`visited` are the states in which each period can begin."""

    table: Table
    visited: list[Ints]

    @property
    def steps(self) -> int:
        demand = self.table.part.problem.demand
        return sum(len(states) * len(demand.in_period(at)) for at, states in enumerate(self.visited))

    def each_outcome(self, period: int) -> Iterator[tuple[Floats, Ints]]:
        problem = self.table.part.problem
        for demand, _ in problem.demand.in_period(period):
            yield self.table.policy.advance(problem, period, self.visited[period], demand)


def check_over_the_horizon(
    problem: Problem, terms: Sequence[Term], each: Sequence[Trodden]
) -> Iterator[Played]:
    """A linear limit holds everywhere if it holds on the path that strains it most. One that only larger
    orders can break holds if it does with the largest order on every line.
    """
    for term in terms:
        strains = None if term.sections else term.strains(problem)
        if strains and sum(one.steps for one in each) * len(strains) <= _MOST_STEPS:
            rates = np.array([one.rates(problem) for one in strains])
            demand = np.concatenate([_worst_paths(one, rates[:, one.table.part.entries]) for one in each], 1)
            paths = Scenarios.of(demand, np.ones(len(demand)))
            worst = followed(problem, [one.table for one in each], paths)
            plan = Played(problem, worst.lines, worst.quantities)
        else:
            lines, quantities = zip(*(_largest_orders(problem, one) for one in each), strict=True)
            plan = Played(problem, np.concatenate(lines), np.concatenate(quantities)[None])
            if Shortcut.LESS not in term.allows(problem):
                plan.breaches[UNCHECKED] = None
        term.check(plan)
        yield plan


def _largest_orders(problem: Problem, own: Trodden) -> tuple[Ints, Floats]:
    steps = own.table.policy.periods
    each = [
        np.max([orders.max(axis=0) for orders, _ in own.each_outcome(at)], axis=0) for at in range(len(steps))
    ]
    return own.table.lines_in(problem, np.concatenate([step.lines for step in steps])), np.concatenate(each)


def _worst_paths(own: Trodden, rates: Floats) -> Floats:
    """For each row of `rates`, the demands under which the orders come to the most."""
    problem, policy, visited, worst = own.table.part.problem, own.table.policy, own.visited, np.zeros(0)
    per_unit, per_order = rates[:, problem.ledger.units], rates[:, problem.ledger.orders]
    picks: list[Ints] = []
    for period in reversed(range(len(visited))):
        totals = []
        for orders, following in own.each_outcome(period):
            used = problem.breaks.used_by(policy.periods[period].lines, orders)
            total = (per_unit[:, used] * orders + per_order[:, used] * (orders > 0)).sum(axis=2)
            totals.append(total + worst[:, find_rows(visited[period + 1], following)] if picks else total)
        worst = np.max(totals, axis=0)
        picks.insert(0, np.argmax(totals, axis=0))
    states, path = visited[0].repeat(len(rates), axis=0), []
    for period, pick in enumerate(picks):
        outcomes = np.array([demand for demand, _ in problem.demand.in_period(period)])
        path.append(outcomes[pick[np.arange(len(rates)), find_rows(visited[period], states)]])
        _, states = policy.advance(problem, period, states, path[-1])
    return np.stack(path, axis=2).astype(np.float64)


def played_flags(problem: Problem, flags: Sequence[Tally], raised: Ints) -> Played:
    """A smallest order for each of one term's flags that is `raised`, case by flag, checked by that term."""
    first = np.array([flag.per_order.argmax() for flag in flags])
    plan = Played(
        problem, problem.breaks.line[first], (raised > 0) * np.maximum(problem.sizes.least[first], 1)
    )
    return plan.by_terms_alone([problem.terms[flags[0].term]])
