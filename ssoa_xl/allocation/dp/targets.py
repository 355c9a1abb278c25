"""The table policy that just meets its targets on average."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ssoa_xl.allocation.arrays import Floats, sum_by
from ssoa_xl.allocation.dp.menus import TooLargeError
from ssoa_xl.allocation.evaluator import misses
from ssoa_xl.allocation.evaluator.evaluation import Evaluation
from ssoa_xl.allocation.plans import NEAR_ENOUGH, PeriodPolicy, TablePolicy
from ssoa_xl.allocation.prices import Corner, Priced, search_price, search_prices
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.solution import InfeasibleError

_PRICES_TRIED, _HALVINGS = 30, 12
_DEARER = (1.2, 1.6)
_NEAR = NEAR_ENOUGH / 2


@dataclass(frozen=True)
class TargetSearch:
    """`solve` gives the best table of the problem `tabled` for some rates, and `judge` what a table does."""

    problem: Problem
    tabled: Problem
    solve: Callable[[Floats], TablePolicy]
    judge: Callable[[TablePolicy], Evaluation]
    gap: float
    is_thorough: bool = True

    def best(self, rates: Floats) -> tuple[TablePolicy, float]:
        """The policy, and a bound on the first row of `rates`, if `tabled` is the problem itself."""
        if len(self.problem.targets) > 1:
            return self._for_several(rates)
        found = self._priced(rates)
        if self._misses(found.within.usage):
            raise InfeasibleError
        best = self._between(found, rates[0])
        for other in self._other_pairs(found, rates) if self.is_thorough else ():
            if rates[0] @ best.usage - found.bound <= _NEAR * abs(found.bound):
                break
            if not self._misses((pair := other()).within.usage):
                tried = self._between(replace(pair, bound=found.bound), rates[0])
                best = min(best, tried, key=lambda one: rates[0] @ one.usage)
        return best.plan, found.bound

    def _for_several(self, rates: Floats) -> tuple[TablePolicy, float]:
        """From a corner that meets them all, as far towards each of the others in turn as they allow."""
        (best, *others), bound = search_prices(self.problem, rates, self._corner, _NEAR / 5, _PRICES_TRIED)
        if self._misses(best.usage):
            raise TooLargeError
        for other in others * 2:
            if rates[0] @ best.usage - bound > _NEAR * abs(bound):
                best = self._between(Priced(best, other, 0, bound), rates[0], _HALVINGS - 4)
        return best.plan, bound

    def _misses(self, usage: Floats) -> bool:
        return any(misses(target, usage) for target in self.problem.targets)

    def _corner(self, priced: Floats) -> Corner[TablePolicy]:
        policy = self.solve(priced)
        return Corner(policy, self.judge(policy).usage)

    def _priced(self, rates: Floats) -> Priced[TablePolicy]:
        return search_price(self.problem, rates, self._corner, max(self.gap / 4, 1e-9), _PRICES_TRIED)

    def _other_pairs(
        self, found: Priced[TablePolicy], rates: Floats
    ) -> Iterator[Callable[[], Priced[TablePolicy]]]:
        """Where one corner has a whole order that the other lacks, nothing lies between them. So the cheaper
        is paired with ones at higher prices. Then that order is made free to place, and then too dear.
        """

        def with_dearer(factor: float) -> Priced[TablePolicy]:
            priced = np.vstack([rates[0] + factor * found.price * self.problem.targets[0].rates, rates[1:]])
            return replace(found, within=self._corner(priced))

        yield from (partial(with_dearer, factor) for factor in _DEARER)
        orders, period = self.problem.ledger.orders, self.problem.breaks.period
        flips = np.abs(sum_by(period, (found.within.usage - found.beyond.usage)[orders], 0))
        for fixed in (0, abs(found.bound)):
            settled = rates.copy()
            settled[0, orders[period == np.argmax(flips >= flips.max() / 2)]] = fixed
            yield partial(self._priced, settled)

    def _between(
        self, found: Priced[TablePolicy], rates: Floats, halvings: int = _HALVINGS
    ) -> Corner[TablePolicy]:
        """The corners on either side of the target tie at one price, so following one in some periods and
        the other in the rest loses next to nothing.
        """
        best, within, beyond = found.within, found.within.plan.periods, found.beyond.plan.periods
        differing = [at for at, pair in enumerate(zip(within, beyond, strict=True)) if _differ(*pair)]
        for turns in (differing, differing[::-1])[: len(differing)]:
            low, high = 0.0, float(2 ** (len(turns) - 1).bit_length())
            for _ in range(halvings):
                if rates @ best.usage - found.bound <= max(self.gap, 1e-9) * abs(found.bound):
                    break
                count, steps = (low + high) / 2, list(beyond)
                for turn, at in enumerate(turns):
                    steps[at] = _blended(self.tabled, within[at], beyond[at], min(max(count - turn, 0), 1))
                tried = self.judge(policy := replace(best.plan, periods=tuple(steps)))
                low, high = (count, high) if self._misses(tried.usage) else (low, count)
                if not tried.breaches and rates @ tried.usage < rates @ best.usage:
                    best = Corner(policy, tried.usage)
        return best


def _differ(one: PeriodPolicy, other: PeriodPolicy) -> bool:
    return not (np.array_equal(one.lines, other.lines) and np.array_equal(one.orders, other.orders))


def _blended(problem: Problem, one: PeriodPolicy, other: PeriodPolicy, share: float) -> PeriodPolicy:
    """That share of the way from `other` to `one`. States with less in hand and on its way go first."""
    if share in (0, 1):
        return one if share else other
    lines, breaks, sizes = np.union1d(one.lines, other.lines), problem.breaks, problem.sizes
    first, second = np.zeros((2, one.feasible.size, len(lines)))
    for table, step in ((first, one), (second, other)):
        table[:, np.searchsorted(lines, step.lines)] = step.orders.reshape(len(table), len(step.lines))
    rising = np.argsort(np.indices(one.feasible.shape).sum(axis=0).ravel(), kind="stable")
    differs, turn = (first != second).any(axis=1)[rising], np.zeros((len(first), 1))
    turn[rising, 0] = np.maximum(np.cumsum(differs) - 0.5, 0.5) / max(differs.sum(), 1)
    pack, apart = np.maximum(sizes.step[breaks.first[lines]], 1e-6), first - second
    between = second + np.sign(apart) * np.ceil(share * np.abs(apart) / pack - turn) * pack
    used = breaks.used_by(lines, between)
    # Part of an order that only one of them places would still pay all of its fixed cost.
    is_linear = ((first > 0) & (second > 0)) | ~(
        problem.is_charged[problem.ledger.orders[used]] | bool(problem.ledger.of_terms)
    )
    is_sized = is_linear & (between >= sizes.least[used] * (between > 0)) & (between <= sizes.most[used])
    is_valid = (is_sized | (apart == 0)).all(axis=1, keepdims=True)
    orders = np.where(is_valid, between, np.where(turn < share, first, second))
    return replace(
        one, lines=lines, orders=orders.astype(one.orders.dtype).reshape(*one.feasible.shape, len(lines))
    )
