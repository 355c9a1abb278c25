"""What a table must remember of the orders so far, for the terms that span the periods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, common_size, least_by, sum_by
from ssoa_xl.allocation.problem import Problem

_NOISE = 1e-7
# In a table of lots, as shares of the most that one adds: the finest exact step, and else a rough one.
_FINEST, _ROUGH = 0.09, 0.2


@dataclass(frozen=True, eq=False)
class Tally:
    """The sum of `per_unit` and `per_order`, both by break, in whole steps of `unit`. It serves that `term`.

    After each period, less than `floors` is as good as that, and more than `ceilings` leaves no plan.
    One that has no limit, `most`, only tells whether any of its breaks has had an order.
    """

    term: int
    name: str
    per_unit: Floats
    per_order: Floats
    floors: Floats
    ceilings: Floats
    most: float = np.inf
    unit: float = 1.0

    @property
    def is_flag(self) -> bool:
        return self.most == np.inf

    def loads(self, used: Ints, quantities: Floats) -> Floats:
        return np.asarray(self.per_unit[used] * quantities + self.per_order[used] * (quantities > 0))

    def steps(self, loads: Floats) -> Floats:
        return np.asarray(np.ceil(loads / self.unit - _NOISE))

    def carried(self, period: int, steps: Ints) -> Ints:
        return np.clip(steps, self.floors[period], 1 if self.is_flag else None).astype(np.int64)


def spans_periods(problem: Problem) -> list[int]:
    """Which of the terms look at the orders of several periods together."""
    terms = enumerate(problem.terms)
    return [at for at, term in terms if not term.counts_stock and term.each_period(problem, 0) is None]


def limit_tally(
    problem: Problem, term: int, cell: int, name: str, largest: Floats, lots: Sequence[float]
) -> Tally | None:
    """For one of a term's strains, where no order is above `largest`. None if no whole steps count it."""
    strain, breaks = (problem.terms[term].strains(problem) or [])[cell], problem.breaks
    per_unit, per_order = np.zeros((2, len(breaks)))
    per_unit[strain.breaks], per_order[strain.breaks] = strain.per_unit, strain.per_order
    per_lot = per_unit * (np.take(lots, breaks.item) / breaks.usable if lots else breaks.step)
    unit = common_size(np.append(per_lot, per_order)[np.tile(problem.sizes.possible, 2)])
    if lots and unit < _FINEST * (heaviest := float(np.abs(per_lot).max() or np.abs(per_order).max())):
        unit = _ROUGH * heaviest
    if not unit:
        return None

    def later(sign: int) -> Floats:
        """The most that can still be added after each period, or with a sign of -1 taken off."""
        loads = np.maximum(sign * per_unit, 0) * largest + np.maximum(sign * per_order, 0)
        steps = -least_by(breaks.line, -np.ceil(loads / unit - _NOISE), len(breaks.first))
        each = sum_by(breaks.period[breaks.first], steps, len(problem.periods))
        return np.asarray(each.sum() - np.cumsum(each))

    most = np.floor(strain.most / unit + _NOISE)
    return Tally(term, name, per_unit, per_order, most - later(1), most + later(-1), strain.most, unit)


def flag_tallies(problem: Problem, term: int) -> Iterator[Tally]:
    """One for each group of breaks that the term `uses`."""
    breaks, groups = problem.breaks, problem.terms[term].uses(problem)
    assert groups is not None
    floors = np.zeros(len(problem.periods))
    for group in np.unique(groups[problem.sizes.possible & (groups >= 0)]):
        own = (groups == group) & problem.sizes.possible
        sides = (problem.suppliers, breaks.supplier), (problem.items, breaks.item)
        names = (every[at[own][0]] for every, at in sides if len(every) > 1 and not np.ptp(at[own]))
        name = " for ".join(names) or problem.suppliers[breaks.supplier[own][0]]
        yield Tally(term, name, np.zeros(len(breaks)), own.astype(np.float64), floors, floors + np.inf)
