"""Every way to order in one period, and the cheapest of them for each thing that it adds to the state."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints
from ssoa_xl.allocation.evaluator.played import Played
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.term import Shortcut, Term
from ssoa_xl.allocation.transit import Transit

MAX_COMBINATIONS = 400_000
MAX_CELLS = 12_000_000  # of one array


class TooLargeError(Exception):
    """There are more states or choices than can be gone through."""


@dataclass(frozen=True)
class Menu:
    """For each choice: its `orders` by line, what it `adds` to the state, and its `loss` by objective."""

    lines: Ints
    orders: Floats
    adds: Ints
    loss: Floats

    def take(self, which: Ints) -> "Menu":
        return Menu(self.lines, self.orders[which], self.adds[which], self.loss[:, which])

    def __len__(self) -> int:
        return len(self.orders)

    def __mul__(self, other: "Menu") -> "Menu":
        if len(self) * len(other) > MAX_COMBINATIONS:
            raise TooLargeError
        mine, theirs = np.divmod(np.arange(len(self) * len(other)), len(other))
        one, two = self.take(mine), other.take(theirs)
        lines, orders = np.append(one.lines, two.lines), np.hstack([one.orders, two.orders])
        return Menu(lines, orders, one.adds + two.adds, one.loss + two.loss)

    def best(self) -> "Menu":
        """Smallest first. Among equals, the fewest orders win."""
        added = np.ravel_multi_index(tuple(self.adds.T), tuple(self.adds.max(axis=0) + 1))
        scale = np.abs(self.loss).max(axis=1, keepdims=True) + 1e-300
        ranks = (self.loss / scale).round(12)[::-1]
        order = np.lexsort((np.count_nonzero(self.orders, axis=1), *ranks, added, self.adds.sum(axis=1)))
        return self.take(order[np.diff(added[order], prepend=-1) != 0])


def period_terms(problem: Problem, period: int) -> tuple[Term, ...]:
    """The terms that look at one period's orders, and mean more than `narrow` and `spread` say."""
    wider = (term for term in problem.terms if Shortcut.POLICY not in term.allows(problem))
    return tuple(one for term in wider for one in term.in_period(problem, period) or ())


def menus_of(transit: Transit, rates: Floats, period: int, with_terms: bool) -> list[Menu]:
    """One for each lead time where those can be chosen apart, the slowest first."""
    problem = transit.problem
    breaks, prices = problem.breaks, problem.per_break(rates)
    on_offer = np.flatnonzero((breaks.period == period) & problem.sizes.possible)
    owns = [on_offer[breaks.line[on_offer] == line] for line in np.unique(breaks.line[on_offer])]
    nothing = Menu(on_offer[:0], np.zeros((1, 0)), transit.first() * 0, np.zeros((len(rates), 1)))
    singles = [_of_line(transit, own, *prices) for own in owns]
    if with_terms and (terms := period_terms(problem, period)):
        return [_checked(math.prod(singles, start=nothing), problem, rates, terms)]
    leads = [set(breaks.lead_time[own].tolist()) for own in owns]
    by_lead: dict[int, Menu] = {}
    for single, own in zip(singles, leads, strict=True):
        lead = min(own) if all(len(one) == 1 for one in leads) else 0
        by_lead[lead] = (by_lead.get(lead, nothing) * single).best()
    return [by_lead[lead] for lead in sorted(by_lead, reverse=True)]


def _of_line(transit: Transit, own: Ints, per_unit: Floats, per_order: Floats) -> Menu:
    sizes, line = transit.problem.sizes, transit.problem.breaks.line[own[:1]]
    if ((sizes.most - sizes.least)[own] / sizes.step[own]).sum() > MAX_COMBINATIONS:
        raise TooLargeError
    each = [np.arange(sizes.least[at], sizes.most[at] + 1, sizes.step[at]) for at in own]
    units, used = np.concatenate([[0], *each]), np.append(own[0], own.repeat(list(map(len, each))))
    loss = per_unit[:, used] * units + per_order[:, used] * (units > 0)
    return Menu(line, units[:, None], transit.added(line, units[:, None]), loss)


def _checked(menu: Menu, problem: Problem, rates: Floats, terms: tuple[Term, ...]) -> Menu:
    """The choices that keep the terms, with all that the terms charge for them."""
    folded = (one for one in problem.terms if one.sections and Shortcut.POLICY in one.allows(problem))
    plan = Played(problem, menu.lines, menu.orders)
    for term in (*folded, *terms):
        term.check(plan)
    loss = posted(plan, rates)
    kept = replace(menu, loss=loss).take(np.flatnonzero(np.isfinite(loss[0])))
    return kept.best() if len(kept) else kept


def posted(plan: Played, rates: Floats) -> Floats:
    """The loss of each case by objective, which is infinite where it breaks a term."""
    loss = np.zeros((len(rates), len(plan.units)))
    for entries, amounts in plan.postings:
        loss += (rates[:, entries] * amounts).sum(axis=2)
    return np.where(plan.broken, np.inf, loss)
