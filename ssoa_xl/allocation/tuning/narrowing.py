"""Limits for each item by itself, under which its rules may keep the terms that the items share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, product

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Mask, sum_by
from ssoa_xl.allocation.evaluator.played import Played
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.rationing import strains_of
from ssoa_xl.allocation.tuning.calendars import off_days, thin_days
from ssoa_xl.allocation.tuning.worst_case import orders_needed, room_needed

# How much of a shared limit the items may count on between them.
_OVERBOOKINGS = (1.25, 1.0, 1.6)
# How many times its even part of a shared store one item is tried with.
_FAVOURS = (1.3, 1.8, 3.0)
_MOST_SUPPLIERS_TRIED = 6
_PARTS = np.linspace(1, 0, 201)


def with_limits_dealt_out(problem: Problem, highest: Floats) -> Problem:
    """`highest` is the most stock that each item would keep by itself."""
    return _with_room_allotted(_with_thresholds_met(problem), highest)


def with_room_dealt_unevenly(problem: Problem, highest: Floats) -> Iterator[Problem]:
    unshared = _with_thresholds_met(problem)
    for item, favour in product(np.argsort(-highest), _FAVOURS):
        weights = np.where(np.arange(len(highest)) == item, favour, 1)
        if (narrower := _with_room_allotted(unshared, highest * weights)) is not unshared:
            yield narrower


def with_orders_dealt_out(problem: Problem, usage: Floats) -> Iterator[Problem]:
    for overbooking in _OVERBOOKINGS if _is_shared(problem) else ():
        yield _at_most(problem, _allotted(problem, usage, overbooking, np.zeros(len(problem.breaks))))


def with_the_worst_case_covered(problem: Problem, usage: Floats, monitor: Monitor) -> Iterator[Problem]:
    """Each item can always order what the highest demands take, and together they cannot pass a limit."""
    for needed in orders_needed(problem, monitor) if _is_shared(problem) else ():
        yield _at_most(problem, _allotted(problem, usage, 1, needed))


def on_common_days(problem: Problem, rates: Floats, usage: Floats) -> Iterator[Problem]:
    each = chain(thin_days(problem, usage), off_days(problem, rates, usage))
    return (_at_most(problem, ~shut * problem.sizes.most) for shut in each)


def with_fewer_suppliers(problem: Problem, usage: Floats) -> Iterator[Problem]:
    return (_at_most(problem, ~shut * problem.sizes.most) for shut in _fewer_suppliers(problem, usage))


def _at_most(problem: Problem, most: Floats) -> Problem:
    capacity = np.where(most < problem.sizes.most, most, problem.breaks.capacity)
    return replace(problem, breaks=replace(problem.breaks, capacity=capacity))


def _with_thresholds_met(problem: Problem) -> Problem:
    """Where a supplier's one order in a period must come to some minimum, it is at least that large."""
    least = problem.breaks.start
    for term in (one for one in problem.terms if one.is_by_period and not one.sections):
        least = np.maximum(least, term.enough(problem))
    if np.array_equal(least, problem.breaks.start) or not problem.breaks.is_one_line_each:
        return problem
    return replace(problem, breaks=replace(problem.breaks, start=least))


def _with_room_allotted(problem: Problem, highest: Floats) -> Problem:
    """Items that share a store each get what they need, and the same part of the rest of `highest`."""
    plan = Played(problem, np.zeros(0, dtype=np.int64), np.zeros((len(_PARTS), 0)))
    needed = room_needed(problem)
    parts = needed + _PARTS[:, None, None] * np.maximum(highest[:, None] - needed, 0)
    plan.net = np.floor(parts + 1e-9) if problem.whole_units else parts
    most = problem.max_stock.copy()
    for term in (one for one in problem.terms if one.counts_stock and not one.forces(problem)):
        if (broken := plan.by_terms_alone([term]).broken)[0]:
            items = term.joins(problem)[1]
            most[items] = np.minimum(most[items], plan.net[min(broken.sum(), len(_PARTS) - 1), items])
    return problem if np.array_equal(most, problem.max_stock) else replace(problem, max_stock=most)


def _is_shared(problem: Problem) -> bool:
    return any(one.most > 0 and len(set(problem.breaks.line[one.breaks])) > 1 for one in strains_of(problem))


def _allotted(problem: Problem, usage: Floats, overbooking: float, reserved: Floats) -> Floats:
    """The largest orders if each break gets what is `reserved` for its line, and the rest of each limit on a
    total is dealt out by what each item and supplier would use.
    """
    breaks, most = problem.breaks, problem.sizes.most.copy()
    source = breaks.item * len(problem.suppliers) + breaks.supplier
    bought, demand = sum_by(source, usage[problem.ledger.units], 0), problem.demand.mean.sum(axis=1)
    for strain in strains_of(problem):
        if strain.most <= 0 or strain.per_unit.min() < 0:
            continue
        own, weights = strain.breaks[strain.per_unit > 0], strain.per_unit[strain.per_unit > 0]
        wanted = bought[source[own]] if bought[source[own]].any() else demand[breaks.item[own]]
        lines = np.unique(breaks.line[own], return_index=True)[1]
        load, rest = wanted[lines] @ weights[lines], strain.most - reserved[own][lines] @ weights[lines]
        most[own] = np.minimum(
            most[own], reserved[own] + overbooking * np.maximum(rest, 0) * wanted / (load or 1)
        )
    return most


def _fewer_suppliers(problem: Problem, usage: Floats) -> Sequence[Mask]:
    """Breaks to shut: those of all suppliers but one, and of each one that is in use."""
    supplier = problem.breaks.supplier
    bought = sum_by(supplier, usage[problem.ledger.units], len(problem.suppliers))
    ranked = [at for at in np.argsort(-bought, kind="stable") if (supplier == at).any()][
        :_MOST_SUPPLIERS_TRIED
    ]
    alone = [
        supplier != at for at in ranked if len(set(problem.breaks.item[supplier == at])) == len(problem.items)
    ]
    without = [supplier == at for at in ranked if bought[at]] if len(ranked) > 2 else []
    return [*alone, *without] if len(ranked) > 1 else []
