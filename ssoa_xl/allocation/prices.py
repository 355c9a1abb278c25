"""Meeting a target on average by putting a price on it.

Each price gives a corner of the hull of all plans, and proves that no plan within the target loses less than

    loss + price * (how far the corner misses the target)
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.problem import Problem

T = TypeVar("T")
_RISES = 12


@dataclass(frozen=True)
class Corner(Generic[T]):
    plan: T
    usage: Floats


@dataclass(frozen=True)
class Priced(Generic[T]):
    """The corners on either side of the target, and the price with the highest `bound`.

    Where no price meets the target, `within` misses it too.
    """

    within: Corner[T]
    beyond: Corner[T]
    price: float
    bound: float


def search_price(
    problem: Problem, rates: Floats, solve: Callable[[Floats], Corner[T]], tolerance: float, tries: int
) -> Priced[T]:
    """The next price is the one at which the two corners tie (Kelley's cutting planes)."""
    target, bounds = problem.targets[0].rates, {}
    noise = 1e-9 * problem.demand.mean.sum()

    def at(price: float) -> Corner[T]:
        found = solve(np.vstack([rates[0] + price * target, rates[1:]]))
        bounds[price] = float((rates[0] + price * target) @ found.usage)
        return found

    within = beyond = at(0)
    price = _first_price(problem, rates[0])
    for _ in range(_RISES):
        if target @ within.usage > noise:
            beyond, within, price = within, at(price), 8 * price
    for _ in range(tries if within is not beyond and target @ within.usage <= noise else 0):
        price = float(rates[0] @ (within.usage - beyond.usage) / (target @ (beyond.usage - within.usage)))
        between = float((rates[0] + price * target) @ within.usage)
        if price <= 0 or between - max(bounds.values()) <= tolerance * abs(between):
            break
        found = at(price)
        within, beyond = (found, beyond) if target @ found.usage <= noise else (within, found)
    price = max(bounds, key=bounds.__getitem__)
    return Priced(within, beyond, price, bounds[price])


def search_prices(
    problem: Problem, rates: Floats, solve: Callable[[Floats], Corner[T]], tolerance: float, tries: int
) -> tuple[list[Corner[T]], float]:
    """The same for several targets. It gives the bound, and the corners that a best mix would take. Before
    those comes one near them that meets every target, if any is found.
    """
    from scipy.optimize import linprog

    targets = np.array([one.rates for one in problem.targets])

    def at(prices: Floats) -> Corner[T]:
        return solve(np.vstack([rates[0] + prices @ targets, rates[1:]]))

    # Plans can be large, so only their prices are kept.
    prices, tried, usages = np.full(len(targets), _first_price(problem, rates[0])), [], []
    weights, bounds = np.ones(1), []
    for _ in range(tries):
        tried.append(prices)
        usages.append(at(prices).usage)
        bounds.append(float((rates[0] + prices @ targets) @ usages[-1]))
        # Prices far from the best so far tell little about those near it.
        best = tried[np.argmax(bounds)]
        ranges = [(None, None), *zip(best / 2 * (best > 1e-3 * best.max()), best * 3, strict=True)]
        cuts = np.column_stack([np.ones(len(tried)), -np.array(usages) @ targets.T])
        found = linprog([-1, *[0] * len(targets)], cuts, np.array(usages) @ rates[0], bounds=ranges)
        if found.x is None:
            break
        prices, weights = found.x[1:], -found.ineqlin.marginals
        if found.x[0] - max(bounds) <= tolerance * abs(max(bounds)):
            break
    for turn in range(_RISES):
        if not (is_missed := targets @ (within := at(prices)).usage > 1e-9 * problem.demand.mean.sum()).any():
            break
        prices = prices + is_missed * np.maximum(prices, prices.mean() / 10) * 0.02 * 1.7**turn
    mixed = (at(own) for own, weight in zip(tried, weights, strict=False) if weight > 1e-6)
    return [within, *mixed], max(bounds)


def _first_price(problem: Problem, rates: Floats) -> float:
    per_unit, per_order = problem.per_break(np.abs(rates))
    price = 1.5 * float((per_unit + per_order / max(problem.demand.mean.max(), 1e-9)).max(initial=0))
    return price or float(np.abs(rates).max()) or 1.0


def spread_rates(problem: Problem, rates: Floats) -> Floats:
    """With the least of the terms' costs laid on the orders, and nothing in their own sections."""
    spread, ledger = rates.copy(), problem.ledger
    spread[..., ledger.units], spread[..., ledger.orders] = problem.per_break(rates)
    for section in ledger.of_terms:
        spread[..., ledger[section].ravel()] = 0
    return spread
