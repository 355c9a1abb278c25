"""Raising and lowering one item's reorder levels, by simulation on common scenarios."""

from collections.abc import Iterator, Sequence

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Mask
from ssoa_xl.allocation.bounds import stock_limits
from ssoa_xl.allocation.demand import Scenarios
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.reorder import Reorder
from ssoa_xl.allocation.store import Store

_PATH_PERIODS = 20_000
# Scenarios times periods times lead times that a search may simulate beyond its first rounds.
_EFFORT = 6_000_000
_STEPS = np.array([-1, -0.4, 0.4, 1])
OFF = -1e6  # a shift at which a rule never orders


def tuning_paths(problem: Problem, seed: int) -> Scenarios:
    count = int(np.clip(_PATH_PERIODS / len(problem.periods), 300, 1_500)) // 100 * 100
    return problem.demand.even_sample(count, [seed, 5])


def spreads_of(problem: Problem, rules: Sequence[Reorder]) -> Floats:
    """The standard deviation of the demand that each rule's orders must cover."""
    variance = np.maximum(
        problem.demand.variance, (0.05 * problem.demand.mean.mean(axis=1, keepdims=True)) ** 2
    )
    return np.asarray(
        np.sqrt([variance[one.item, one.period : one.period + one.lead + 1].sum() for one in rules])
    )


class Simulation:
    """A *shift* moves each rule's levels by that many standard deviations of the demand in its lead time."""

    def __init__(self, problem: Problem, rules: Sequence[Reorder], paths: Scenarios) -> None:
        self.problem, self.rules, self.paths, self.spreads = problem, rules, paths, spreads_of(problem, rules)
        self.leads, self.periods = np.array([[one.lead, one.period] for one in rules]).T
        self.effort = 0

    def shifted(self, shifts: Floats) -> list[Reorder]:
        moves = zip(self.rules, self._units(shifts).tolist(), shifts > OFF / 2, strict=True)
        return [rule.raised(units) for rule, units, is_on in moves if is_on]

    def _units(self, shifts: Floats) -> Floats:
        units = shifts * self.spreads
        return units.round() if self.problem.whole_units else units

    def losses(self, shifts: Floats, rates: Floats) -> tuple[Floats, Floats]:
        """For each row of `shifts`: the expected loss, at one row of `rates` or at each of several, and the
        units by which limits on stock are broken.
        """
        problem, ledger, count = self.problem, self.problem.ledger, len(self.paths)
        store = Store(problem, 0, np.tile(self.paths.demand[:, 0].T, len(shifts)))
        per_unit, per_order = problem.per_break(rates)
        raised, net = self._units(shifts), np.empty(store.demand.shape)
        loss = np.zeros((*rates.shape[:-1], count * len(shifts)))
        for period in range(len(net)):
            for at in np.flatnonzero(self.periods == period).tolist():
                for units, used in zip(
                    *map(np.transpose, store.order(self.rules[at], raised[:, at].repeat(count))), strict=True
                ):
                    loss += per_unit.take(used, -1) * units + per_order.take(used, -1) * (units > 0)
            net[period] = store.sell(period)
        holding, penalty, for_unmet = (rates[..., ledger[name][0]] for name in ("stock", "shortage", "unmet"))
        short, least = np.maximum(-net, 0), stock_limits(problem)[0][0]
        loss += holding @ net + (holding + penalty) @ short
        loss += for_unmet @ np.minimum(short, store.demand) if for_unmet.any() else 0
        loss += (rates[..., ledger.demand[0]] @ problem.demand.mean[0])[..., None]
        is_limited = np.isfinite(least)
        broken = np.maximum(least[is_limited, None] - 1e-7 - net[is_limited], 0).sum(axis=0)
        self.effort += store.demand.size * len(set(self.leads.tolist()))
        return loss.reshape(*rates.shape[:-1], -1, count) @ self.paths.probability, broken.reshape(
            -1, count
        ).sum(axis=1)

    def best(self, shifts: Floats, rates: Floats) -> Floats:
        """The first of the rows that do best."""
        loss, broken = self.losses(shifts, rates)
        return np.asarray(shifts[np.lexsort((loss, broken.round(6)))[0]])


def tuned(simulation: Simulation, rates: Floats, is_guarded: bool, monitor: Monitor) -> Floats:
    """A coordinate search, from all periods together down to single ones while the effort allows.

    Where it `is_guarded`, the quickest orders keep the limits on shortage in every scenario, so their levels
    are never lowered.
    """
    leads = simulation.leads
    shifts, lowest = np.zeros(len(leads)), np.where(is_guarded & (leads == leads.min()), 0, -np.inf)
    if leads.min() < leads.max():
        shifts = simulation.best(np.maximum(np.array(list(_starts(simulation))), lowest), rates)
    for turn, (parts, reach) in enumerate(
        _rounds(len(simulation.problem.periods), leads.min() < leads.max())
    ):
        for own in _blocks(simulation, parts):
            if monitor.expired or (turn > 1 and simulation.effort > _EFFORT):
                return shifts
            if (shifts[own] > OFF / 2).any():
                trials = shifts + np.append(0, _STEPS * reach)[:, None] * own
                shifts = simulation.best(np.maximum(trials, lowest), rates)
    return shifts


def _rounds(periods: int, has_rivals: bool) -> list[tuple[int, float]]:
    """Into how many blocks the periods are cut, and how far a step reaches."""
    first = [(1, 1.0), (1, 0.5), (1, 0.25)] if has_rivals else [(1, 0.6), (1, 0.15)]
    return first + [(periods, 0.5), (periods, 0.2)] * (periods <= 16)


def _starts(simulation: Simulation) -> Iterator[Floats]:
    """Each lead time as the main source, with the quicker ones in reserve and the slower ones unused."""
    leads, arrivals = simulation.leads, simulation.leads + simulation.periods
    for main in np.unique(leads).tolist():
        in_reserve = (leads < main) & (arrivals >= arrivals[leads == main].min())
        for reserve, own in ((-1, -1), (-1, 0), (-2.5, 0), (OFF, 0), (0, -1))[: 5 if in_reserve.any() else 1]:
            yield np.where(
                leads > main, OFF, np.where(in_reserve, reserve, own * (leads == main) * in_reserve.any())
            )


def _blocks(simulation: Simulation, parts: int) -> Iterator[Mask]:
    leads, arrivals = simulation.leads, simulation.leads + simulation.periods
    for lead in np.unique(leads)[::-1].tolist():
        # Until slower orders can arrive, these are alone.
        is_alone = arrivals < arrivals[leads > lead].min(initial=len(simulation.problem.periods))
        block = 2 * (simulation.periods * parts // len(simulation.problem.periods)) + is_alone
        yield from ((leads == lead) & (block == one) for one in np.unique(block[leads == lead]))
