"""Each item of a problem by itself, with just the terms of its own stock."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.parts import Part, split
from ssoa_xl.allocation.prices import spread_rates
from ssoa_xl.allocation.problem import COST, Objective, Problem
from ssoa_xl.allocation.rationing import strains_of
from ssoa_xl.allocation.solution import Piece
from ssoa_xl.allocation.term import Shortcut, Term
from ssoa_xl.allocation.tuning.bound import least_loss

# A limit of which less than this share is left, on average, is used up.
_USED_UP = 0.05
# Prices, and over all of those items times periods.
_PRICES_TRIED, _EFFORT = 8, 1_500


def with_just(problem: Problem, terms: tuple[Term, ...], cost: Floats) -> tuple[Problem, Ints]:
    """Those of its terms, and those rates as its one objective; and where its ledger lies in the whole."""
    bare = replace(problem, terms=terms, objectives=(Objective(COST, False),), costs={}, rises={})
    entries = np.concatenate([problem.ledger[section].ravel() for section in bare.ledger.axes])
    rule_rates = {name: own[entries] for name, own in problem.rule_rates.items()}
    return replace(bare, measures={COST: cost[entries]}, rule_rates=rule_rates), entries


def each_item(problem: Problem, spread: Floats) -> Iterator[Part]:
    """`spread` are the rates that the items go by."""
    own_terms = (one for one in problem.terms if one.counts_stock or list(one.targets(problem)))
    terms = tuple(one for one in own_terms if Shortcut.POLICY in one.allows(problem))
    capped = replace(problem, breaks=replace(problem.breaks, capacity=problem.sizes.proved))
    bare, entries = with_just(capped, terms, spread[0])
    return (replace(part, entries=entries[part.entries]) for part in split(bare, gather_lines=False))


def least_loss_apart(problem: Problem, rates: Floats) -> float:
    """A bound on `rates @ usage`."""
    spread = spread_rates(problem, rates[None])
    return sum(least_loss(part.problem, spread[0, part.entries]) for part in each_item(problem, spread))


def least_loss_at_a_price(rates: Floats, plain: Piece, best: Piece, bound: float, monitor: Monitor) -> float:
    """A higher `bound`, by a price on the limits that the `plain` rules break, or the `best` use up.

    What holds in every scenario holds on average, so no plan loses less than

        the least of (loss + price * load) - price * limit
    """
    problem = plain.part.problem
    loads, limit = problem.ledger.rates(), 0.0
    for strain in strains_of(problem):
        own = strain.rates(problem)
        is_used_up = (
            strain.most - own @ best.evaluation.usage < _USED_UP * np.abs(own) @ best.evaluation.usage
        )
        if is_used_up or own @ plain.evaluation.usage > strain.most:
            loads, limit = loads + own, limit + strain.most
    excess = loads @ plain.evaluation.usage - limit
    if problem.targets or excess <= 0:
        return bound
    # At this price, the bound could at most just reach the best plan.
    first, bounds = float((rates @ best.evaluation.usage - bound) / excess), {0.0: bound}
    for _ in range(min(_PRICES_TRIED, _EFFORT // problem.demand.mean.size)):
        if monitor.expired:
            break
        priced = rates + (price := _next_price(bounds) or first) * loads
        # The items' bounds take it that no unit pays for itself.
        is_fair = priced[problem.ledger.units].min() >= 0
        bounds[price] = least_loss_apart(problem, priced) - price * limit if is_fair else -np.inf
    return max(bounds.values())


def _next_price(bounds: dict[float, float]) -> float:
    """The bound is concave in the price, so its peak lies next to the highest so far."""
    top, prices = max(bounds, key=bounds.__getitem__), sorted(bounds)
    if top == prices[-1]:
        return 2 * top
    at = prices.index(top)
    further = max(prices[max(at - 1, 0) : at + 2], key=lambda price: abs(price - top))
    return top + 0.38 * (further - top)
