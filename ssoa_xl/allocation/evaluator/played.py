"""The orders of a plan in each case, a scenario or a stock level, as the terms get to check them."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask, sum_columns_by
from ssoa_xl.allocation.evaluator.evaluation import TOLERANCE, Verdict, exceeds, rounded
from ssoa_xl.allocation.frames import BREAK, ITEM, PERIOD, Axis, Frame
from ssoa_xl.allocation.problem import Problem

if TYPE_CHECKING:
    from ssoa_xl.allocation.term import Term
    from ssoa_xl.allocation.terms.rule import Rule


class Played:
    """`units` and `used`, the break that each order reaches, are case by line.

    `net` is stock less shortage, case by item by period. A policy is played a period at a time, without it.
    """

    net: Floats
    probability: Floats
    decisions: Mapping[str, Any]

    def __init__(self, problem: Problem, lines: Ints, units: Floats) -> None:
        self.problem, self.units, self.used = problem, units, problem.breaks.used_by(lines, units)
        self.breaches: dict[str, None] = {}
        self.broken = np.zeros(len(units), dtype=bool)
        self.verdicts: list[Verdict] = []
        self.postings: list[tuple[Ints, Floats]] = []
        self.post("units", self.used, units)
        self.post("orders", self.used, (units > 0).astype(np.float64))
        self._check_orders()

    def by_terms_alone(self, terms: "Iterable[Term]") -> "Played":
        """With just what those terms post and forbid, and nothing for the orders themselves."""
        self.postings, self.breaches, self.broken = [], {}, np.zeros_like(self.broken)
        for term in terms:
            term.check(self)
        return self

    def per_unit(self, rates: Floats) -> Floats:
        return np.asarray(rates[self.problem.ledger.units[self.used]])

    def total(self, rates: Floats) -> Floats:
        """What each order comes to."""
        per_order = rates[self.problem.ledger.orders[self.used]]
        return np.asarray(self.per_unit(rates) * self.units + per_order * (self.units > 0))

    def totals(self, amounts: Floats, frame: Frame) -> tuple[Ints, Floats]:
        """The cells in which any order lies, and the sum of the orders' `amounts` by case and such cell."""
        cell = frame.holding(Frame(self.problem, BREAK), self.used[0])
        cells, which = np.unique(cell[cell >= 0], return_inverse=True)
        return cells, sum_columns_by(which, amounts[:, cell >= 0], len(cells))

    def summed(self, amounts: Floats, frame: Frame, cells: Ints, *axes: Axis | str) -> Floats:
        """Amounts in some cells of a frame, by case and by each group of coarser axes."""
        coarse = Frame(self.problem, *axes)
        cell = coarse.holding(frame, cells)
        sums = sum_columns_by(cell[cell >= 0], amounts[:, cell >= 0], coarse.size)
        return sums.reshape(len(amounts), *coarse.shape)

    def by(self, amounts: Floats, *axes: Axis | str) -> Floats:
        return self.summed(amounts, Frame(self.problem, BREAK), self.used[0], *axes)

    def stock_by(self, rates: Floats, *axes: Axis | str) -> Floats:
        frame, held = Frame(self.problem, ITEM, PERIOD), np.maximum(self.net, 0) * rates
        return self.summed(held.reshape(len(held), -1), frame, np.arange(frame.size), *axes)

    def largest(self, amounts: Floats, *axes: Axis | str) -> Floats:
        """The size of the largest of the orders' `amounts` in each group, in any case."""
        frame = Frame(self.problem, *axes)
        largest = np.zeros(frame.size + 1)
        sizes = (np.abs(amounts) * (self.units > 0)).max(axis=0)
        np.maximum.at(largest, frame.holding(Frame(self.problem, BREAK), self.used[0]), sizes)
        return largest[:-1].reshape(frame.shape)

    def post(self, section: str, cells: Ints, amounts: Floats) -> None:
        """Count `amounts`, case by cell, in a section of the ledger."""
        entries = self.problem.ledger[section].ravel()[cells]
        self.postings.append((np.broadcast_to(entries, amounts.shape), amounts))

    def forbid(self, broken: Mask, frame: Frame, cells: Ints, words: str, by: Floats | None = None) -> None:
        """`broken` and `by` are case by cell. `words` has a {} for each axis of the frame, and a {by}."""
        self.broken |= broken.any(axis=1)
        for at in np.flatnonzero(broken.any(axis=0)).tolist():
            most = "" if by is None else f"{rounded(by[broken[:, at], at].max()):,.10g}"
            self.breaches[words.format(*frame.names(int(cells[at])), by=most)] = None

    def judge(self, rule: "Rule", values: Floats, step: Floats | float, may_give: bool = False) -> Floats:
        """How far `values`, by case and scope, pass the limit. One unit moves each by about `step`."""
        step, values = (
            np.broadcast_to(step, values.shape).reshape(len(values), -1),
            values.reshape(len(values), -1),
        )
        slack = np.nan_to_num(rule.limit - values if rule.is_max else values - rule.limit, nan=np.inf)
        noise = np.nan_to_num(TOLERANCE * step + np.minimum(1e-7 * abs(rule.limit), 1e-2 * step))
        noise += 1e-12 * abs(rule.limit)
        broken, nearest = slack < -noise, (slack.argmin(axis=0), np.arange(slack.shape[1]))
        # In whole units a share or an average seldom lands exactly on its limit.
        binds = (slack <= np.maximum(noise, 1e-7 * abs(rule.limit))) | (
            self.problem.whole_units & (slack < step - noise)
        )
        beyond, holds = np.where(broken, -slack, 0), np.asarray(~broken.any(axis=0))
        verdict = Verdict(rule, values[nearest], holds, binds[nearest], beyond if may_give else None)
        self.verdicts.append(verdict)
        if broken.any() and not may_give:
            self.broken |= broken.any(axis=1)
            self.breaches |= dict.fromkeys(check.breach for check in verdict if not check.holds)
        return beyond

    def check_stock(self, period: int, net: Floats) -> None:
        """`net` is stock less shortage, case by item."""
        problem, slack = self.problem, TOLERANCE + stock_noise(self.problem)
        for fault, broken in (
            ("Stock {} is above its limit.", net > problem.max_stock[:, period] + slack),
            ("More demand {} goes unmet than is allowed.", -net > problem.max_shortage[:, period] + slack),
        ):
            self.broken |= broken.any(axis=1)
            for item in np.flatnonzero(broken.any(axis=0)).tolist():
                self.breaches[fault.format(self._place(item, period))] = None

    def _check_orders(self) -> None:
        breaks, placed = self.problem.breaks, self.units > 0
        for fault, faulty in _order_faults(self.problem, self.used[placed], self.units[placed]):
            if faulty.any():
                self.broken[np.nonzero(placed)[0][faulty]] = True
                for at in np.unique(self.used[placed][faulty]).tolist():
                    name, place = (
                        self.problem.suppliers[breaks.supplier[at]],
                        self._place(breaks.item[at], breaks.period[at]),
                    )
                    self.breaches[f"The order from {name} {place} {fault}."] = None

    def _place(self, item: int, period: int) -> str:
        name = self.problem.items[item]
        return f"{f'for {name} ' if name else ''}in period {self.problem.periods[period]}"


def stock_noise(problem: Problem) -> Floats:
    """For each item, the most that floating point and a solver's last digits can put into its stock."""
    return np.asarray(1e-8 + np.minimum(1e-9 * problem.demand.highest.max(axis=1), 1e-3))


def _order_faults(problem: Problem, used: Ints, units: Floats) -> Iterator[tuple[str, Mask]]:
    breaks, step = problem.breaks, problem.breaks.step[used]
    yield "is below the minimum order", exceeds(breaks.start[used], units)
    is_over, is_shut = exceeds(units, breaks.capacity[used]), breaks.capacity[used] == 0
    yield "is above the Capacity", is_over & ~is_shut
    yield "is not allowed: the supplier is excluded, or its Capacity is 0", is_over & is_shut
    yield "would arrive after the last period", breaks.arrival[used] >= len(problem.periods)
    steps = np.divide(units, step, out=np.zeros(units.shape), where=step > 0)
    is_broken = np.abs(steps - np.round(steps)) > TOLERANCE
    yield "is not in whole packs", is_broken & (step != 1)
    yield "is not in whole units", is_broken & (step == 1)
