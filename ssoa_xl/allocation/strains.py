"""Linear limits on the orders, one by one, for the policies that have no model to put them in."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints
from ssoa_xl.allocation.frames import Frame

if TYPE_CHECKING:
    from ssoa_xl.allocation.problem import Problem


class Strain(NamedTuple):
    """sum over those breaks of per_unit * units + per_order * placed <= most, in every scenario"""

    breaks: Ints
    per_unit: Floats
    per_order: Floats
    most: float

    def turned(self) -> "Strain":
        return Strain(self.breaks, -self.per_unit, -self.per_order, -self.most)

    def less(self, other: "Strain") -> "Strain":
        """`other` has all of its breaks."""
        own, per_unit, per_order = (
            np.searchsorted(other.breaks, self.breaks),
            -other.per_unit,
            -other.per_order,
        )
        per_unit[own] += self.per_unit
        per_order[own] += self.per_order
        return Strain(other.breaks, per_unit, per_order, self.most)

    def rates(self, problem: "Problem") -> Floats:
        rates = problem.ledger.rates()
        rates[problem.ledger.units[self.breaks]] = self.per_unit
        rates[problem.ledger.orders[self.breaks]] = self.per_order
        return rates


def totals_by(frame: Frame, rates: Floats, most: Floats | float) -> list[Strain]:
    """A limit on the total of `rates` in each cell of a frame."""
    problem = frame.problem
    cell = frame.of_breaks()
    order = np.argsort(cell, kind="stable")
    owns = np.split(order, np.searchsorted(cell[order], np.arange(frame.size)))[1:]
    return [
        Strain(own, rates[problem.ledger.units[own]], rates[problem.ledger.orders[own]], limit)
        for own, limit in zip(owns, frame.spread(most, 1)[0].tolist(), strict=True)
    ]
