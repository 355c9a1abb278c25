"""How large an order can usefully be. Both engines rest on these bounds, so none is arbitrary."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Mask
from ssoa_xl.allocation.problem import Problem, Rule

# Where units are not whole, a break ends this share short of the next one's From quantity.
_SHORT_OF_NEXT = 1e-7
# No plan buys more than this many times its need just to dilute an average.
_MOST_DILUTION = 1e4


@dataclass(frozen=True)
class OrderSizes:
    """For each break: an order lies from `least` to `most`, in multiples of `step` (0: any amount)."""

    least: Floats
    most: Floats
    step: Floats

    @property
    def possible(self) -> Mask:
        return (self.most >= self.least) & (self.most > 0)


def order_sizes(problem: Problem) -> OrderSizes:
    breaks = problem.breaks
    step = np.where(breaks.pack_size > 0, breaks.pack_size, float(problem.whole_units))
    least = _round_up(np.maximum(breaks.start, step), step)
    arrival = breaks.item, np.minimum(breaks.arrival, len(problem.periods) - 1)
    owed = most_owed(problem)[:, :-1]
    most = np.minimum.reduce(
        [
            breaks.capacity,
            problem.supplier_capacity[breaks.supplier],
            (room(problem)[:, :-1] + owed)[arrival] / breaks.usable,
            _below_next_break(problem, step),
        ]
    )
    needed = np.maximum((still_to_come(problem) + owed)[arrival] / breaks.usable, _asked_by_rules(problem))
    useful = np.maximum(_round_up(needed, step), least)
    most = np.where(np.isinf(most), useful, most) if problem.rewards_surplus else np.minimum(most, useful)
    most = np.where(breaks.arrival < len(problem.periods), -_round_up(-most, step), 0)
    return OrderSizes(least, most, step)


def still_to_come(problem: Problem) -> Floats:
    """The most that can be demanded from each period on."""
    return np.cumsum(problem.demand.highest[:, ::-1], axis=1)[:, ::-1]


def room(problem: Problem) -> Floats:
    """The most that can be at hand in each period, and one after the last, within the stock limits."""
    most = np.full((len(problem.items), len(problem.periods) + 1), np.inf)
    for period in reversed(range(len(problem.periods))):
        kept = np.minimum(problem.max_stock[:, period], most[:, period + 1])
        most[:, period] = problem.demand.highest[:, period] + kept
    return most


def most_owed(problem: Problem) -> Floats:
    """The largest backlog with which each period, and one after the last, can begin."""
    owed = np.zeros((len(problem.items), len(problem.periods) + 1))
    for period in range(len(problem.periods) if problem.backlog else 0):
        unmet = owed[:, period] + problem.demand.highest[:, period]
        owed[:, period + 1] = np.minimum(unmet, problem.max_shortage[:, period])
    return owed


def _round_up(amounts: Floats, step: Floats) -> Floats:
    size = np.where(step > 0, step, 1)
    return np.where(step > 0, np.ceil(amounts / size - 1e-9) * size, amounts)


def _below_next_break(problem: Problem, step: Floats) -> Floats:
    breaks = problem.breaks
    following = np.roll(breaks.start, -1)
    below = np.where(step > 0, _round_up(following, step) - step, following * (1 - _SHORT_OF_NEXT))
    below[breaks.first + breaks.per_line - 1] = np.inf
    return below


def _asked_by_rules(problem: Problem) -> Floats:
    """For each break, the units that rules may call for although nobody demands them."""
    breaks = problem.breaks
    asked = np.zeros(len(problem.items))
    pushing = [rule for rule in problem.rules if _may_need_surplus(problem, rule)]
    if not pushing:
        return asked[breaks.item]
    demanded = problem.demand.highest.sum(axis=1) / breaks.usable.min(initial=1)
    smallest_order = np.zeros(len(problem.items))
    np.maximum.at(smallest_order, breaks.item, np.maximum(breaks.start + breaks.pack_size, 1))
    forced = max(_units_to_reach(problem, rule) for rule in pushing)
    # What is bought to satisfy one row of Rules may have to be made up for under the next.
    dilutions: dict[int, Floats] = defaultdict(lambda: np.ones(len(problem.items)))
    for rule in pushing:
        in_scope = (demanded + smallest_order)[rule.items].sum() + forced
        asked[rule.items] = np.maximum(asked[rule.items], in_scope)
        own = dilutions[rule.source]
        own[rule.items] = np.maximum(own[rule.items], _dilution(problem, rule))
    asked *= np.minimum(np.prod(list(dilutions.values()), axis=0), _MOST_DILUTION)
    return asked[breaks.item]


def _may_need_surplus(problem: Problem, rule: Rule) -> bool:
    if rule.kind in ("total", "stock") and rule.is_max:
        return bool(problem.rule_rates[rule.rates].min() < 0)
    return not (rule.kind == "suppliers" and rule.is_max)


def _units_to_reach(problem: Problem, rule: Rule) -> float:
    if rule.kind not in ("total", "stock"):
        return 0.0
    entries = problem.ledger.stock if rule.kind == "stock" else problem.ledger.units
    rates = np.abs(problem.rule_rates[rule.rates][entries])
    return float(
        abs(rule.limit) / rates[rates > 0].min(initial=np.inf) / problem.breaks.usable.min(initial=1)
    )


def _dilution(problem: Problem, rule: Rule) -> float:
    """How many units of one supplier it may take to make up for one unit of another."""
    if rule.kind == "average":
        margins = (
            problem.rule_rates[rule.rates][problem.ledger.units[rule.covers(problem.breaks)]] - rule.limit
        )
    elif rule.kind in ("share", "share if used"):
        margins = np.array([1 - rule.limit, -rule.limit])
    else:
        return 1.0
    harm = margins if rule.is_max else -margins
    return max(1.0, float(harm.max(initial=0) / (-harm[harm < -1e-12]).min(initial=np.inf)))
