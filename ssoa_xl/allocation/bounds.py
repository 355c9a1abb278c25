"""How small and how large an order can usefully be. Every engine rests on these bounds."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Mask, least_by, sum_by
from ssoa_xl.allocation.ledger import LAST_DIGITS

if TYPE_CHECKING:
    from ssoa_xl.allocation.problem import Problem

# Less than this is a solver's noise, and no order.
SLIVER = 1e-7
_MOST_DILUTION = 1e4


@dataclass(frozen=True)
class OrderSizes:
    """For each break: an order lies from `least` to `most`, in multiples of `step` (0: any amount).

    No best plan needs more than `proved`. Where a term pushes orders up, `most` may be a guess below it.
    """

    least: Floats
    most: Floats
    step: Floats
    proved: Floats

    @cached_property
    def possible(self) -> Mask:
        return (self.most >= self.least) & (self.most > SLIVER)


def order_sizes(problem: "Problem") -> OrderSizes:
    breaks, step = problem.breaks, problem.breaks.step
    arrival = breaks.item, np.minimum(breaks.arrival, len(problem.periods) - 1)
    owed = most_owed(problem)[:, :-1]
    least = np.maximum(breaks.start, step)
    most = np.minimum(breaks.capacity, (room(problem)[:, :-1] + owed)[arrival] / breaks.usable)
    for term in problem.terms:
        term.narrow(problem, least, most)
    least = round_up(least, step)
    most = -round_up(-np.minimum(most, _below_next_break(problem)), step)
    most[breaks.arrival >= len(problem.periods)] = 0
    # An order beyond all demand to come could be cut at no loss, unless something gains from it.
    needed, enough = (still_to_come(problem) + owed)[arrival] / breaks.usable, enough_for_terms(problem)
    needed, pushed = np.maximum(needed, enough), _pushed(problem, enough)[breaks.item]
    useful = np.minimum(most, np.maximum(round_up(np.maximum(needed, pushed), step), least))
    if problem.rewards_surplus:
        useful = np.where(np.isinf(most), useful, most)
    return OrderSizes(least, useful, step, np.where(pushed > 0, most, useful))


def enough_for_terms(problem: "Problem") -> Floats:
    """By break: the most of what the terms say is `enough`."""
    enough = np.zeros(len(problem.breaks))
    for term in problem.terms:
        np.maximum(enough, term.enough(problem), out=enough)
    return enough


def still_to_come(problem: "Problem") -> Floats:
    """The most that can be demanded from each period on, with the stock that must be left."""
    needed, least = problem.demand.highest.copy(), stock_limits(problem)[0]
    later = np.zeros(len(needed))
    for period in reversed(range(len(problem.periods))):
        later = needed[:, period] = needed[:, period] + np.maximum(later, least[:, period])
    return needed


def stock_limits(problem: "Problem") -> tuple[Floats, Floats]:
    """The least and the most stock less shortage with which each item may end each period."""
    least, most = -problem.max_shortage, problem.max_stock.copy()
    for term in problem.terms:
        term.narrow_stock(problem, least, most)
    return least, most


def limits_shortage(problem: "Problem") -> Mask:
    """By item: whether in some period it may run only so short, or must keep some stock."""
    return np.asarray(np.isfinite(stock_limits(problem)[0]).any(axis=1))


def room(problem: "Problem") -> Floats:
    """The most that can be at hand in each period, and one after the last, within the stock limits."""
    most = np.full((len(problem.items), len(problem.periods) + 1), np.inf)
    for period in reversed(range(len(problem.periods))):
        kept = np.minimum(problem.max_stock[:, period], most[:, period + 1])
        most[:, period] = problem.demand.highest[:, period] + kept
    return most


def most_owed(problem: "Problem") -> Floats:
    """The largest backlog with which each period, and one after the last, can begin."""
    owed = np.zeros((len(problem.items), len(problem.periods) + 1))
    for period in range(len(problem.periods) if problem.backlog else 0):
        unmet = owed[:, period] + problem.demand.highest[:, period]
        owed[:, period + 1] = np.minimum(unmet, problem.max_shortage[:, period])
    return owed


def round_up(amounts: Floats, step: Floats) -> Floats:
    size = np.where(step > 0, step, 1)
    return np.where(step > 0, np.ceil(amounts / size - 1e-9) * size, amounts)


def _below_next_break(problem: "Problem") -> Floats:
    breaks = problem.breaks
    following = np.roll(breaks.start, -1)
    just_short = following - np.maximum(np.minimum(1e-7 * following, 1e-6), 4 * LAST_DIGITS * following)
    below = np.where(breaks.step > 0, round_up(following, breaks.step) - breaks.step, just_short)
    below[breaks.first + breaks.per_line - 1] = np.inf
    return below


def _pushed(problem: "Problem", enough: Floats) -> Floats:
    """For each item, a guess at the units that terms may call for; 0 where none calls for any."""
    breaks, count = problem.breaks, len(problem.items)
    in_scope, forced, dilution = np.zeros(count), np.zeros(count), np.ones(count)
    for push in filter(None, (term.forces(problem) for term in problem.terms)):
        own, bought = push.groups >= 0, problem.demand.highest.sum(axis=1) + 1
        bought += sum_by(breaks.item[breaks.first], breaks.start[breaks.first], count) / len(problem.periods)
        bought -= np.minimum(least_by(breaks.item, -enough, count), 0) if enough.any() else 0
        in_scope[own] = np.maximum(in_scope[own], sum_by(push.groups[own], bought[own], 0)[push.groups[own]])
        forced[own] += push.units
        dilution[own] *= push.dilution
    return np.asarray(
        (in_scope + forced) * np.minimum(dilution, _MOST_DILUTION) / breaks.usable.min(initial=1)
    )
