"""What may be demanded, and what the buyer knows of it when ordering."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, distinct_rows

# In a sample, an order may differ between at most this many levels of the latest demand.
_DEMAND_LEVELS = 20


@dataclass(frozen=True)
class Outcomes:
    """The demands for one item in one period, rising, each with a chance above zero."""

    values: Floats
    probabilities: Floats

    @classmethod
    def of(cls, values: Sequence[float] | Floats, weights: Sequence[float] | Floats) -> "Outcomes":
        if len(values) == 1:
            return cls(np.array(values, dtype=float), np.ones(1))
        distinct, which = np.unique(np.array(values, dtype=float), return_inverse=True)
        chances = np.bincount(which, weights)
        return cls(distinct[chances > 0], chances[chances > 0] / chances.sum())

    def in_lots(self, size: float) -> "Outcomes":
        """Each outcome is shared between the lots on either side, which keeps the mean."""
        below, part = np.divmod(self.values / size + 1e-9, 1)
        part[part < 1e-6] = 0
        chances = np.append(1 - part, part) * np.tile(self.probabilities, 2)
        return Outcomes.of(np.append(below, below + 1), chances)


@dataclass(frozen=True)
class Scenarios:
    """Whole demand paths: `demand` is scenario by item by period.

    `history[k, t]` is the same for scenarios that look alike up to the end of period t.
    """

    demand: Floats
    probability: Floats
    history: Ints
    names: tuple[str, ...] = ()
    sampled: bool = False
    by_latest_demand: bool = False

    @classmethod
    def of(cls, demand: Floats, probability: Floats, names: tuple[str, ...] = ()) -> "Scenarios":
        count, _, periods = demand.shape
        history = np.zeros((count, periods), dtype=np.int64)
        for period in range(periods if count > 1 else 0):
            seen = np.column_stack([history[:, max(period - 1, 0)], demand[:, :, period]])
            history[:, period] = distinct_rows(seen)[1]
        return cls(demand, probability / probability.sum(), history, names)

    def __len__(self) -> int:
        return len(self.probability)

    def decisions(self, timing: str, demand: Floats | None = None) -> Ints:
        """Scenario by item by period, numbered from 0: those with one number must order alike.

        Paths of a sample soon all differ, and would reveal the future. With `by_latest_demand` an order
        depends only on the item's latest demand, a rule that also applies to fresh paths of `demand`.
        """
        demand = self.demand if demand is None else demand
        if timing == "foresight":
            return np.broadcast_to(self.history[:, None, -1:], demand.shape)
        known = np.zeros(demand.shape, dtype=np.int64)
        if timing != "fixed plan":
            seen = self._levels(demand) if self.by_latest_demand else self.history[:, None, :]
            delay = timing == "before demand"
            known[:, :, delay:] = seen[:, :, : demand.shape[2] - delay]
        return known

    def _levels(self, demand: Floats) -> Ints:
        levels = np.zeros(demand.shape, dtype=np.int64)
        for item, period in np.ndindex(*demand.shape[1:]):
            drawn = self.demand[:, item, period]
            tops = np.unique(drawn)
            if len(tops) > _DEMAND_LEVELS:
                shares = np.arange(1, _DEMAND_LEVELS + 1) / _DEMAND_LEVELS
                tops = np.unique(np.quantile(drawn, shares, method="higher"))
            levels[:, item, period] = np.searchsorted(tops[:-1], demand[:, item, period])
        return levels


class Demand:
    """Outcomes by item and period. They are independent of each other unless paths are `listed`."""

    def __init__(self, outcomes: tuple[tuple[Outcomes, ...], ...], listed: Scenarios | None = None) -> None:
        self.outcomes, self.listed = outcomes, listed

    @classmethod
    def from_paths(cls, scenarios: Scenarios) -> "Demand":
        by_item = scenarios.demand.transpose(1, 2, 0)
        outcomes = tuple(tuple(Outcomes.of(d, scenarios.probability) for d in item) for item in by_item)
        return cls(outcomes, scenarios if len(scenarios) > 1 else None)

    @classmethod
    def known(cls, demand: Floats) -> "Demand":
        return _Known(demand)

    @cached_property
    def lowest(self) -> Floats:
        return np.array([[cell.values[0] for cell in item] for item in self.outcomes])

    @cached_property
    def highest(self) -> Floats:
        return np.array([[cell.values[-1] for cell in item] for item in self.outcomes])

    @cached_property
    def mean(self) -> Floats:
        return np.array([[cell.values @ cell.probabilities for cell in item] for item in self.outcomes])

    @cached_property
    def variance(self) -> Floats:
        squares = [[cell.values**2 @ cell.probabilities for cell in item] for item in self.outcomes]
        return np.asarray(np.maximum(np.array(squares) - self.mean**2, 0))

    @cached_property
    def count(self) -> int:
        """How many scenarios there are."""
        if self.listed:
            return len(self.listed)
        return math.prod(len(cell.values) for item in self.outcomes for cell in item)

    def in_period(self, period: int) -> list[tuple[Ints, float]]:
        """Each way in which whole demands can turn out, by item, with its chance."""
        each = (zip(own[period].values, own[period].probabilities, strict=True) for own in self.outcomes)
        ways = (np.array(way).T for way in itertools.product(*each))
        return [(units.astype(np.int64), float(chances.prod())) for units, chances in ways]

    def for_items(self, items: Ints) -> "Demand":
        outcomes = tuple(self.outcomes[item] for item in items)
        # The histories stay whole: another item's demand may show which scenario this is.
        return Demand(outcomes, self.listed and replace(self.listed, demand=self.listed.demand[:, items]))

    def every_scenario(self) -> Scenarios:
        if self.listed or self.count == 1:
            return self.listed or Scenarios.of(self.mean[None], np.ones(1))
        demand = np.empty((self.count, *self.mean.shape))
        probability = np.ones(self.count)
        run = self.count
        for period, item in np.ndindex(*self.mean.shape[::-1]):
            cell = self.outcomes[item][period]
            run //= len(cell.values)
            picks = np.arange(self.count) // run % len(cell.values)
            demand[:, item, period] = cell.values[picks]
            probability *= cell.probabilities[picks]
        return Scenarios.of(demand, probability)

    def fresh_sample(self, size: int, seed: int) -> Scenarios:
        """Independent draws, for estimates with a confidence interval."""
        draws = np.random.default_rng([seed, 1]).random((size, *self.mean.shape))
        apart = np.broadcast_to(np.arange(size)[:, None], (size, draws.shape[2]))
        return Scenarios(self._quantiles(draws), np.full(size, 1 / size), apart, sampled=True)

    def even_sample(self, size: int, seed: Sequence[int]) -> Scenarios:
        """A Latin hypercube of fresh paths. The two extreme paths follow with no weight, to test limits."""
        random, (items, periods) = np.random.default_rng(seed), self.mean.shape
        slices = (np.arange(size) + random.random((items, periods, 1))) / size
        draws = random.permuted(slices, axis=2).transpose(2, 0, 1)
        demand = np.concatenate([self._quantiles(draws), [self.lowest, self.highest]])
        apart = np.broadcast_to(np.arange(size + 2)[:, None], (size + 2, periods))
        return Scenarios(demand, np.append(np.full(size, 1 / size), [0, 0]), apart, sampled=True)

    def planning_sample(self, size: int, seed: int) -> Scenarios:
        """A Latin hypercube, and with next to no weight the two extreme paths, to keep limits on them too."""
        slices = np.broadcast_to((np.arange(size) + 0.5)[:, None, None] / size, (size, *self.mean.shape))
        draws = np.random.default_rng([seed, 0]).permuted(slices, axis=0)
        demand = np.concatenate([self._quantiles(draws), [self.lowest, self.highest]])
        sample = Scenarios.of(demand, np.append(np.ones(size), [0.01, 0.01]))
        return replace(sample, sampled=True, by_latest_demand=True)

    def _quantiles(self, draws: Floats) -> Floats:
        demand = np.empty(draws.shape)
        for item, period in np.ndindex(*self.mean.shape):
            cell = self.outcomes[item][period]
            picks = np.searchsorted(np.cumsum(cell.probabilities)[:-1], draws[:, item, period])
            demand[:, item, period] = cell.values[picks]
        return demand


class _Known(Demand):
    """Thousands of items with one demand each, for which objects by the cell are seldom needed."""

    def __init__(self, demand: Floats) -> None:
        self.lowest = self.highest = self.mean = demand
        self.listed, self.count = None, 1

    @cached_property
    def outcomes(self) -> tuple[tuple[Outcomes, ...], ...]:  # type: ignore[override]
        return tuple(tuple(Outcomes.of([units], [1]) for units in item) for item in self.mean)

    def for_items(self, items: Ints) -> Demand:
        return _Known(self.mean[items])
