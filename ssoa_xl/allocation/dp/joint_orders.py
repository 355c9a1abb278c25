"""Every way to order several items in one period, as a tree with a level for each line.

Orders on a line share a branch if they leave the same terms for the lines below. So an Order cost has two
branches, whatever the number of quantities, and a Capacity has one for each amount that is left of it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints
from ssoa_xl.allocation.bounds import enough_for_terms
from ssoa_xl.allocation.dp.menus import MAX_COMBINATIONS, TooLargeError, posted
from ssoa_xl.allocation.evaluator.played import Played
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.rationing import fitted
from ssoa_xl.allocation.solution import InfeasibleError
from ssoa_xl.allocation.transit import Transit


@dataclass(frozen=True)
class Choices:
    """The `quantities` of one line, from nothing up, with their `loss` by objective and what each `adds`.

    An order is needless where it would do to add only its `spare`; that is minus infinity if it never is.
    """

    line: int
    item: int
    quantities: Floats
    loss: Floats
    adds: Ints
    spare: Floats


@dataclass(frozen=True)
class Branch:
    """Some `choices` of a line, what the terms charge for each, and the branches of the next line."""

    choices: Ints
    charges: Floats
    below: "list[Branch]"


@dataclass(frozen=True)
class Tree:
    lines: list[Choices]
    branches: list[Branch]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(one.quantities) for one in self.lines)


def trees_of(transit: Transit, rates: Floats, period: int, largest: Floats) -> Iterator[Tree]:
    """One for each set of lines that terms tie together. No order is much above `largest`, by break."""
    problem, breaks = transit.problem, transit.problem.breaks
    on_orders = (term for term in problem.terms if not term.counts_stock)
    each = (one for term in on_orders for one in term.each_period(problem, period) or ())
    terms = [one for one in each if not list(one.targets(problem))]
    on_offer = np.flatnonzero((breaks.period == period) & problem.sizes.possible)
    # The terms that are no rules each look at one supplier at a time.
    groups = (breaks.supplier * all(term.is_by_period for term in terms) if terms else breaks.line)[on_offer]
    for group in np.unique(groups):
        own = on_offer[groups == group]
        lines = [
            _choices(transit, rates, own[breaks.line[own] == line], largest)
            for line in np.unique(breaks.line[own])
        ]
        shape = [len(one.quantities) for one in lines]
        if math.prod(shape) > MAX_COMBINATIONS:
            raise TooLargeError
        every = np.stack(np.meshgrid(*(one.quantities for one in lines), indexing="ij"), axis=-1)
        plan = Played(problem, np.unique(breaks.line[own]), every.reshape(-1, len(lines)))
        charges = posted(plan.by_terms_alone(terms), rates)
        if np.isinf(charges[0]).all():
            raise InfeasibleError
        yield Tree(lines, _branches(charges.reshape(len(rates), *shape)))


def _choices(transit: Transit, rates: Floats, own: Ints, largest: Floats) -> Choices:
    problem, breaks = transit.problem, transit.problem.breaks
    item, line = int(breaks.item[own[0]]), breaks.line[own[:1]]
    lots = transit.lot(item) / breaks.usable[own]
    if (largest[own] / lots).sum() > MAX_COMBINATIONS:
        raise TooLargeError
    each = [
        np.unique(fitted(problem, np.arange(1, largest[at] / lot + 1 - 1e-9) * lot, np.array(at), up=True))
        for at, lot in zip(own, lots, strict=True)
    ]
    units, used = np.concatenate([[0], *each]), np.append(own[0], own.repeat(list(map(len, each))))
    loss = rates[:, problem.ledger.units[used]] * units + rates[:, problem.ledger.orders[used]] * (units > 0)
    adds, enough = transit.added(line, units[:, None]), _enough(problem)[used]
    one_less = np.roll(adds[:, transit.columns[item]].sum(axis=1), 1)
    may_be_less = (used == np.roll(used, 1)) & (np.roll(units, 1) >= np.maximum(enough, 1e-9))
    spare = np.where(may_be_less, one_less, np.where((enough > 0) | (loss < 0).any(axis=0), -np.inf, 0))
    spare[0] = -np.inf
    return Choices(int(line[0]), item, units, loss, adds, spare)


def _enough(problem: Problem) -> Floats:
    """By break: down to what an order that nobody needs can be cut at no loss."""
    is_pushed = problem.rewards_surplus or any(term.forces(problem) for term in problem.terms)
    return np.full(len(problem.breaks), np.inf) if is_pushed else enough_for_terms(problem)


def _branches(charges: Floats) -> list[Branch]:
    """`charges` has an axis for the objectives and one for each line. What is forbidden is infinite."""
    flat = charges.reshape(*charges.shape[:2], -1)
    allowed = np.flatnonzero(np.isfinite(flat[0]).any(axis=1))
    own = flat[:, allowed, np.isfinite(flat[0, allowed]).argmax(axis=1)]
    if charges.ndim == 2:
        return [Branch(allowed, own, [])]
    rests = flat[:, allowed] - own[..., None]
    alike: dict[bytes, list[int]] = {}
    for at in range(len(allowed)):
        alike.setdefault(rests[:, at].tobytes(), []).append(at)
    shape = len(charges), *charges.shape[2:]
    return [
        Branch(allowed[ats], own[:, ats], _branches(rests[:, ats[0]].reshape(shape)))
        for ats in alike.values()
    ]
