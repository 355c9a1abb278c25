"""Playing a schedule of orders through each of its scenarios."""

from dataclasses import dataclass

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask, sum_by, sum_columns_by
from ssoa_xl.allocation.evaluator.evaluation import TOLERANCE, Evaluation, RuleCheck
from ssoa_xl.allocation.evaluator.limits import Breaches, stock_noise
from ssoa_xl.allocation.evaluator.rules import check_rule
from ssoa_xl.allocation.plans import Schedule
from ssoa_xl.allocation.problem import Problem


@dataclass(frozen=True)
class Playback:
    """What happens in each scenario: `amounts` go to the ledger's `entries`, both scenario by posting.

    `net` is stock less shortage, scenario by item by period.
    """

    entries: Ints
    amounts: Floats
    net: Floats
    breaches: tuple[str, ...]
    broken: Mask
    rules: tuple[RuleCheck, ...]

    def measure(self, rates: Floats) -> Floats:
        return np.asarray((rates[self.entries] * self.amounts).sum(axis=1))


def evaluate_schedule(problem: Problem, schedule: Schedule) -> Evaluation:
    played = play(problem, schedule)
    expected = played.amounts * schedule.scenarios.probability[:, None]
    usage = sum_by(played.entries, expected, problem.ledger.size)
    return Evaluation(usage, played.breaches, (played.net.min(axis=0), played.net.max(axis=0)), played.rules)


def play(problem: Problem, schedule: Schedule) -> Playback:
    ledger, quantities = problem.ledger, schedule.quantities
    used = problem.breaks.used_by(schedule.lines, quantities)
    breaches = Breaches(problem, len(quantities))
    breaches.check_orders(used, quantities)
    net = _net_stock(problem, schedule, used, breaches)
    stock = np.maximum(net, 0)
    postings = [
        (ledger.units[used], quantities),
        (ledger.orders[used], (quantities > 0).astype(np.float64)),
        *supplier_postings(problem, used, quantities, breaches),
        (ledger.stock, stock),
        (ledger.shortage, stock - net),
        (ledger.demand, schedule.scenarios.demand),
    ]
    checks = []
    for rule in problem.rules:
        check, broken = check_rule(problem, rule, used, quantities, stock)
        checks.append(check)
        if not check.holds:
            breaches.add(f"The rule {rule.label} is broken.", broken)
    rows = len(quantities)
    entries = np.hstack([np.broadcast_to(at, what.shape).reshape(rows, -1) for at, what in postings])
    amounts = np.hstack([what.reshape(rows, -1) for _, what in postings])
    return Playback(entries, amounts, net, tuple(breaches.texts), breaches.cases, tuple(checks))


def supplier_postings(
    problem: Problem, used: Ints, quantities: Floats, breaches: Breaches
) -> list[tuple[Ints, Floats]]:
    """Contacts and loads, which count all items from a supplier in a period together."""
    breaks, periods = problem.breaks, len(problem.periods)
    slots, slot = np.unique(breaks.supplier[used[0]] * periods + breaks.period[used[0]], return_inverse=True)
    where = np.divmod(slots, periods)
    totals = sum_columns_by(slot, quantities, len(slots))
    breaches.check_capacity(*where, totals)
    postings = [(problem.ledger.contacts[where], (totals > 0).astype(np.float64))]
    if breaks.load.any():
        loads = sum_columns_by(slot, quantities * breaks.load[used], len(slots))
        if problem.whole_vehicles:
            loads = np.maximum(np.ceil(loads - TOLERANCE), loads > 0)
        postings.append((problem.ledger.loads[where], loads))
    return postings


def _net_stock(problem: Problem, schedule: Schedule, used: Ints, breaches: Breaches) -> Floats:
    breaks, demand = problem.breaks, schedule.scenarios.demand
    count, items, periods = demand.shape
    # One period more takes what arrives too late.
    slot = breaks.item[used] * (periods + 1) + np.minimum(breaks.arrival[used], periods)
    delivered = sum_columns_by(slot, schedule.quantities * breaks.usable[used], items * (periods + 1))
    change = delivered.reshape(count, items, periods + 1)[:, :, :periods] - demand
    noise = stock_noise(problem)
    net = np.empty(demand.shape)
    carried = np.broadcast_to(problem.opening_stock, (count, items))
    for period in range(periods):
        after = carried + change[:, :, period]
        after[np.abs(after) < noise] = 0
        breaches.check_stock(period, after)
        net[:, :, period] = after
        carried = after if problem.backlog else np.maximum(after, 0)
    return net
