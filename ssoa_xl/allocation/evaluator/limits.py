"""The limits on single orders and on stock, as both forms of a plan must keep them."""

from collections.abc import Iterator

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask
from ssoa_xl.allocation.evaluator.evaluation import TOLERANCE
from ssoa_xl.allocation.problem import Problem


class Breaches:
    """Broken limits in words, and the cases (scenarios or stock levels) in which any is broken."""

    def __init__(self, problem: Problem, cases: int) -> None:
        self.problem = problem
        self.texts: dict[str, None] = {}
        self.cases = np.zeros(cases, dtype=bool)

    def add(self, text: str, cases: Mask) -> None:
        self.texts[text] = None
        self.cases |= cases

    def check_orders(self, used: Ints, quantities: Floats) -> None:
        """`used` is the break of each quantity; both are case by line."""
        placed = quantities > 0
        for fault, faulty in _order_faults(self.problem, used[placed], quantities[placed]):
            if not faulty.any():
                continue
            broken = placed.copy()
            broken[placed] = faulty
            for column in np.flatnonzero(broken.any(axis=0)):
                supplier, item, period = self.problem.ledger.owner(used[0, column])
                assert supplier is not None
                order = f"The order from {self.problem.suppliers[supplier]} {self._place(item, period)}"
                self.add(f"{order} {fault}.", broken[:, column])

    def check_capacity(self, suppliers: Ints, periods: Ints, totals: Floats) -> None:
        broken = exceeds(totals, self.problem.supplier_capacity[suppliers])
        for column in np.flatnonzero(broken.any(axis=0)):
            name, place = self.problem.suppliers[suppliers[column]], self._place(None, periods[column])
            self.add(f"The orders from {name} {place} are above its Capacity.", broken[:, column])

    def check_stock(self, period: int, net: Floats) -> None:
        """`net` is stock less shortage, case by item."""
        problem = self.problem
        slack = TOLERANCE + stock_noise(problem)
        for fault, broken in (
            ("Stock {} is above its limit.", net > problem.max_stock[:, period] + slack),
            ("More demand {} goes unmet than is allowed.", -net > problem.max_shortage[:, period] + slack),
        ):
            for item in np.flatnonzero(broken.any(axis=0)):
                self.add(fault.format(self._place(int(item), period)), broken[:, item])

    def _place(self, item: int | None, period: int) -> str:
        name = "" if item is None else self.problem.items[item]
        return f"{f'for {name} ' if name else ''}in period {self.problem.periods[period]}"


def stock_noise(problem: Problem) -> Floats:
    """For each item, the most that floating point and a solver's last digits can put into its stock."""
    return np.asarray(1e-8 + (1e-12 if problem.whole_units else 1e-9) * problem.demand.highest.max(axis=1))


def exceeds(amounts: Floats, limits: Floats) -> Mask:
    return amounts > limits + TOLERANCE + 1e-9 * np.abs(limits)


def _order_faults(problem: Problem, used: Ints, quantities: Floats) -> Iterator[tuple[str, Mask]]:
    breaks = problem.breaks
    yield "is below the minimum order", exceeds(breaks.start[used], quantities)
    yield "is above the Capacity", exceeds(quantities, breaks.capacity[used])
    yield "would arrive after the last period", breaks.arrival[used] >= len(problem.periods)
    if breaks.pack_size.any():
        size = breaks.pack_size[used]
        packs = np.divide(quantities, size, out=np.zeros(quantities.shape), where=size > 0)
        yield "is not in whole packs", np.abs(packs - np.round(packs)) > TOLERANCE
    if problem.whole_units:
        yield "is not in whole units", np.abs(quantities - np.round(quantities)) > TOLERANCE
