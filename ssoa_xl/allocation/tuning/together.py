"""Moving the levels of items that share a limit or a cost, by simulating them all together."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Mask
from ssoa_xl.allocation.evaluator.schedules import evaluate_schedule
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.reorder import ReorderPolicy

_PATHS = 300
# Items times periods, over all the simulations.
_EFFORT, _FEWEST_TRIES = 10_000, 20
_STEPS = (1.0, 0.5, 0.25)


def tuned_together(
    problem: Problem, loss_of: Callable[[Floats], float], policy: ReorderPolicy, monitor: Monitor
) -> ReorderPolicy:
    """A coordinate search that goes on in a direction for as long as it gains. `loss_of` takes a usage."""
    if (tries := _EFFORT // problem.demand.mean.size) < _FEWEST_TRIES:
        return policy
    paths = problem.demand.even_sample(_PATHS, [policy.seed, 7])

    def loss(tried: ReorderPolicy) -> float:
        found = evaluate_schedule(problem, tried.follow(problem, paths))
        return np.inf if found.breaches else loss_of(found.usage)

    least = loss(policy)
    for step in _STEPS:
        for move in _moves(problem, policy):
            for direction in (step, -step):
                before = least
                while tries > 0 and not monitor.expired:
                    tries -= 1
                    if (found := loss(tried := move(policy, direction))) >= least:
                        break
                    policy, least = tried, found
                if least < before:
                    break
    return policy


def _moves(
    problem: Problem, policy: ReorderPolicy
) -> Iterator[Callable[[ReorderPolicy, float], ReorderPolicy]]:
    items = np.array([rule.item for rule in policy.rules])
    left = np.array([len(problem.periods) - rule.period - rule.lead for rule in policy.rules])
    shares_costs = bool(problem.ledger.of_terms)
    yield from [partial(_earlier, problem, np.ones(len(problem.items), dtype=bool))] * shares_costs
    yield from [_more_patient] * (policy.tops_up_from is not None)
    yield partial(_raised, problem, left > 1)
    for item in np.unique(items).tolist():
        yield from [partial(_yielding, len(problem.items), item)] if policy.rationed else []
        yield from [partial(_earlier, problem, np.arange(len(problem.items)) == item)] * shares_costs
        for span in (left > 1, (left > 1) & (left <= 3), left == 1):
            yield partial(_raised, problem, (items == item) & span)
        yield partial(_larger, problem, (items == item) & (left > 1))
    for one in np.eye(len(items), dtype=bool)[::-1]:
        yield from (partial(move, problem, one) for move in (_raised, _larger))


def _raised(problem: Problem, which: Mask, policy: ReorderPolicy, deviations: float) -> ReorderPolicy:
    units, rules = _units(problem, deviations), zip(policy.rules, which.tolist(), strict=True)
    return replace(policy, rules=tuple(one.raised(units[one.item]) if own else one for one, own in rules))


def _larger(problem: Problem, which: Mask, policy: ReorderPolicy, deviations: float) -> ReorderPolicy:
    units, rules = _units(problem, deviations), zip(policy.rules, which.tolist(), strict=True)
    changed = (one.larger(problem, units[one.item]) if own else one for one, own in rules)
    return replace(policy, rules=tuple(changed))


def _units(problem: Problem, deviations: float) -> Floats:
    units = deviations * np.sqrt(problem.demand.variance.mean(axis=1))
    return np.asarray(np.sign(units) * np.ceil(np.abs(units)) if problem.whole_units else units)


def _earlier(problem: Problem, which: Mask, policy: ReorderPolicy, means: float) -> ReorderPolicy:
    units = which * np.sign(means) * np.ceil(abs(means) * problem.demand.mean.mean(axis=1))
    return replace(policy, early=np.maximum(units + (0 if policy.early is None else policy.early), 0))


def _more_patient(policy: ReorderPolicy, steps: float) -> ReorderPolicy:
    return replace(policy, tops_up_from=min(max((policy.tops_up_from or 0) + steps / 5, 0), 1))


def _yielding(count: int, item: int, policy: ReorderPolicy, steps: float) -> ReorderPolicy:
    weights = np.ones(count) if policy.cut_weights is None else policy.cut_weights.copy()
    weights[item] *= 16**steps
    return replace(policy, cut_weights=weights)
