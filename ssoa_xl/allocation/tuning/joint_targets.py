"""Moving the levels of items that are planned together until each just meets its target.

Each item's rules met it alone. Orders that are cut, gathered or topped up then change what it gets.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.reorder import Reorder, ReorderPolicy
from ssoa_xl.allocation.solution import Piece
from ssoa_xl.allocation.tuning.levels import spreads_of

# In the last of the tries, levels only rise.
_TRIES, _LOWERING = 10, 5
# This share of the demand above a target is on it.
_CLOSE = 1e-3
# How the logarithm of the unmet demand falls with a shift of one standard deviation: usually, and its range.
_SLOPE, _STEEPEST, _FLATTEST = -0.8, -4.0, -0.15
_GOLDEN = 0.618034


def on_targets(
    problem: Problem, rules: Piece, rates: Floats, judge: Callable[[ReorderPolicy], Piece], patience: Monitor
) -> Piece:
    """The cheapest of those tried that keeps every limit, or else the last."""
    policy, unmet, targets = rules.plan, problem.ledger["unmet"], problem.targets
    assert isinstance(policy, ReorderPolicy)
    items = [int(one.rates[unmet].any(axis=1).argmax()) for one in targets]
    demand = np.maximum(problem.demand.mean[items].sum(axis=1), 1e-9)
    shifts, slopes, tried = np.zeros(len(problem.items)), np.full(len(items), _SLOPE), [rules]
    steps = before = np.zeros(len(items))
    for turn in range(_TRIES):
        usage = tried[-1].evaluation.usage
        short, missed = usage[unmet[items]].sum(axis=1), np.array([one.rates @ usage for one in targets])
        now, is_met = np.log(short + _CLOSE * demand), missed <= 0
        is_settled = is_met & ((missed > -_CLOSE * demand) | (turn >= _LOWERING) | patience.expired)
        if is_settled.all():
            break
        moved = steps != 0
        slopes[moved] = np.clip((now - before)[moved] / steps[moved], _STEEPEST, _FLATTEST)
        spare = _CLOSE * demand * (0.5 + max(turn - _LOWERING, 0))
        wanted = np.log(np.maximum(short - missed - spare, 0) + _CLOSE * demand * 0.999)
        steps, before = np.clip((wanted - now) / slopes, -1, 1) * ~is_settled, now
        shifts[items] += steps
        tried.append(judge(_shifted(problem, policy, shifts)))
    sound = (piece for piece in tried if not piece.evaluation.breaches)
    return min(sound, key=lambda piece: rates @ piece.evaluation.usage, default=tried[-1])


def _shifted(problem: Problem, policy: ReorderPolicy, shifts: Floats) -> ReorderPolicy:
    units = shifts[[rule.item for rule in policy.rules]] * spreads_of(problem, policy.rules)
    if problem.whole_units:
        # Half a unit more is a whole one in half of the periods.
        units = np.floor(units + np.array([rule.period + 1 for rule in policy.rules]) * _GOLDEN % 1)
    return replace(policy, rules=tuple(map(Reorder.raised, policy.rules, units.tolist())))
