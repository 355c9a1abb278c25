"""The reorder rules of one item."""

from dataclasses import dataclass

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.bounds import limits_shortage
from ssoa_xl.allocation.demand import Scenarios
from ssoa_xl.allocation.evaluator import evaluate
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.plans import NEAR_ENOUGH
from ssoa_xl.allocation.prices import Corner, search_price
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.reorder import Reorder, ReorderPolicy
from ssoa_xl.allocation.transit import loses_sales
from ssoa_xl.allocation.tuning.grid import rules_for
from ssoa_xl.allocation.tuning.levels import OFF, Simulation, tuned, tuning_paths

_PRICES_TRIED = 6
_SHIFTS_TRIED, _FEW_PATHS = 12, 200
# This share of the demand above a target is on it.
_CLOSE = 5e-4
_FIRST_STEP, _FURTHEST = 0.6, 12


@dataclass(frozen=True)
class ItemRules:
    """`rates` are the first row's, with the `price` that the item's target was met at."""

    rules: list[Reorder]
    rates: Floats
    price: float = 0.0


def rules_of_item(
    problem: Problem, rates: Floats, seed: int, is_thrifty: bool, patience: Monitor, monitor: Monitor
) -> ItemRules:
    """One that `is_thrifty` tries few prices on its target, and tunes by nothing but the target."""
    if not problem.targets:
        return ItemRules(_for_rates(problem, rates, seed, patience, monitor), rates[0])
    (target,), count = problem.targets, len(np.unique(problem.breaks.lead_time))
    tuning = patience.within(0) if is_thrifty and count == 1 else patience
    trial = ReorderPolicy((), seed).trial(problem)
    paths = problem.demand.even_sample(_FEW_PATHS, [seed, 8]) if is_thrifty else trial

    def corner(priced: Floats) -> Corner[list[Reorder]]:
        rules = _for_rates(problem, priced, seed, tuning, monitor)
        policy = ReorderPolicy(tuple(rules), seed)
        return Corner(rules, evaluate(problem, policy.follow(problem, paths)).usage)

    found = search_price(problem, rates, corner, 1e-3, 1 if is_thrifty else _PRICES_TRIED)
    priced = rates[0] + found.price * target.rates
    if not found.within.plan:
        return ItemRules(found.within.plan, priced, found.price)
    corners = sorted((found.within, found.beyond), key=lambda one: abs(target.rates @ one.usage))
    near = []
    for rules in (one.plan for one in corners if one.plan):
        near.append(_on_target(problem, rules, rates[0], trial, found.within is not found.beyond))
        if is_thrifty and near[-1][0] < np.inf:
            break
    # Demand that is left unmet at the very end need never be bought.
    if found.within is not found.beyond and min(one[0] for one in near) > (1 + NEAR_ENOUGH / 2) * found.bound:
        near.append(_on_target(problem, found.within.plan, rates[0], trial, True, at_the_end=True))
    if not is_thrifty and target.rates @ found.within.usage <= 0:
        near.append((rates[0] @ found.within.usage, found.within.plan))
    return ItemRules(min(near, key=lambda one: one[0])[1], priced, found.price)


def _for_rates(
    problem: Problem, rates: Floats, seed: int, patience: Monitor, monitor: Monitor
) -> list[Reorder]:
    ledger, is_limited = problem.ledger, bool(limits_shortage(problem).any())
    if not is_limited and (rates >= 0).all() and not rates[:, [ledger.shortage, ledger["unmet"]]].any():
        return []
    leads = np.unique(problem.breaks.lead_time[problem.sizes.possible]).tolist()
    rules = [rule for lead in leads for rule in rules_for(problem, rates, lead, lead > leads[0], monitor)]
    if not rules and leads and leads[0] and loses_sales(problem):
        return _despite_the_guide(problem, rates, leads[0], seed, patience, monitor)
    is_guarded = is_limited and _keeps_limits(problem, [one for one in rules if one.lead == leads[0]], seed)
    if is_limited and not is_guarded and len(leads) > 1:
        slower = [one for one in rules if one.lead > leads[0]]
        rules = rules_for(problem, rates, leads[0], True, monitor) + slower
    rules.sort(key=lambda rule: (rule.period, rule.lead))
    is_best = len(leads) == 1 and not (leads[0] and loses_sales(problem)) and is_guarded == is_limited
    if is_best or not rules or (len(leads) == 1 and patience.expired):
        return rules
    simulation = Simulation(problem, rules, tuning_paths(problem, seed))
    return simulation.shifted(tuned(simulation, rates[0], is_guarded, patience))


def _despite_the_guide(
    problem: Problem, rates: Floats, lead: int, seed: int, patience: Monitor, monitor: Monitor
) -> list[Reorder]:
    """The programme counts too few lost sales where nothing is on its way, so it may wrongly never order."""
    dearer = rates * (1 + problem.ledger.rates(shortage=1, unmet=1))
    if not (rules := rules_for(problem, dearer, lead, False, monitor)):
        return rules
    simulation = Simulation(problem, rules, tuning_paths(problem, seed))
    shifts = tuned(simulation, rates[0], False, patience)
    return simulation.shifted(simulation.best(np.array([shifts + OFF, shifts]), rates[0]))


def _keeps_limits(problem: Problem, rules: list[Reorder], seed: int) -> bool:
    if not rules:
        return False
    simulation = Simulation(problem, rules, tuning_paths(problem, seed))
    _, broken = simulation.losses(np.zeros((1, len(rules))), problem.ledger.rates())
    return not broken.any()


def _on_target(
    problem: Problem,
    rules: list[Reorder],
    rates: Floats,
    trial: Scenarios,
    may_lower: bool,
    at_the_end: bool = False,
) -> tuple[float, list[Reorder]]:
    """The levels moved to just meet the target on the scenarios that are reported, and the loss of that.

    They move alike, or only fall `at_the_end`. The loss is infinite if the target is out of their reach.
    """
    simulation, mean = Simulation(problem, rules, trial), problem.demand.mean[0]
    later = (mean.sum() - np.cumsum(mean))[simulation.periods + simulation.leads]

    def shifts(shift: float) -> Floats:
        last = np.minimum(shift * mean.sum() / 10 + later, 0) / simulation.spreads
        return np.asarray(last if at_the_end else np.full(len(rules), shift))[None]

    # By whether it meets the target: the nearest shift so far, by how much it misses, and its loss.
    ends: dict[bool, tuple[float, float, float]] = {}
    shift, close, tried = 0.0, _CLOSE * problem.demand.mean.sum(), list[tuple[float, float]]()
    for _ in range(_SHIFTS_TRIED):
        ((missed,), (loss,)), (broken,) = simulation.losses(
            shifts(shift), np.array([problem.targets[0].rates, rates])
        )
        ends[meets := bool(missed <= 0 and not broken)] = shift, missed, loss
        is_stuck = len(ends) == 1 and (abs(shift) > _FURTHEST or (meets and not may_lower))
        if is_stuck or (meets and missed > -close):
            break
        tried.append((shift, missed + close / 2))
        if len(ends) == 1:
            shift += (-1 if meets else 1) * _next_step(tried)
        else:
            low, high = ends[False][0], ends[True][0]
            guess = _crossing(tried) if ends[False][1] > 0 else np.nan
            shift = guess if 0 < (guess - low) / (high - low) < 1 else (low + high) / 2
    if True not in ends:
        return np.inf, rules
    return ends[True][2], simulation.shifted(shifts(ends[True][0])[0])


def _crossing(tried: list[tuple[float, float]]) -> float:
    """The shift that misses by nothing, on the curve through the last three. NaN if they miss alike."""
    shifts, misses = np.array(tried[-3:]).T
    apart = misses[:, None] - misses + np.diag(-misses)
    return float(shifts @ (-misses / apart).prod(axis=1)) if apart.all() else np.nan


def _next_step(tried: list[tuple[float, float]]) -> float:
    """Towards the crossing, but at most three times as far as it has come."""
    far = abs(tried[-1][0])
    wanted = abs(_crossing(tried[-2:]) - tried[-1][0]) if far else _FIRST_STEP
    return min(wanted, 3 * far or wanted) if wanted >= 0 else 3 * far
