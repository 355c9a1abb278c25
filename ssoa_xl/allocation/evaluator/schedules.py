"""Playing a schedule of orders through each of its scenarios."""

from dataclasses import dataclass, replace

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask, sum_by, sum_columns_by
from ssoa_xl.allocation.evaluator.evaluation import Evaluation, Verdict
from ssoa_xl.allocation.evaluator.played import Played, stock_noise
from ssoa_xl.allocation.evaluator.strained import strained_scenarios
from ssoa_xl.allocation.plans import Policy, Schedule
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
    verdicts: tuple[Verdict, ...]

    def measure(self, rates: Floats) -> Floats:
        return np.asarray((rates[self.entries] * self.amounts).sum(axis=1))


def evaluate_schedule(problem: Problem, schedule: Schedule) -> Evaluation:
    return _evaluation(problem, schedule, play(problem, schedule))


def evaluate_by_trial(problem: Problem, policy: Policy) -> Evaluation:
    schedule = policy.follow(problem, policy.trial(problem))
    found = _evaluation(problem, schedule, run := play(problem, schedule))
    if (strained := strained_scenarios(problem, schedule, run.net)) is None:
        return found
    worst = play(problem, policy.follow(problem, strained))
    if not worst.breaches:
        return found
    return replace(found, breaches=found.breaches + worst.breaches, verdicts=found.verdicts + worst.verdicts)


def _evaluation(problem: Problem, schedule: Schedule, run: Playback) -> Evaluation:
    usage = sum_by(run.entries, run.amounts * schedule.scenarios.probability[:, None], problem.ledger.size)
    return Evaluation(usage, run.breaches, (run.net.min(axis=0), run.net.max(axis=0)), run.verdicts)


def play(problem: Problem, schedule: Schedule) -> Playback:
    plan, demand = Played(problem, schedule.lines, schedule.quantities), schedule.scenarios.demand
    plan.probability = schedule.scenarios.probability
    plan.decisions = schedule.decisions
    plan.net = net = _net_stock(plan, demand)
    for term in problem.terms_in_order:
        term.check(plan)
    for section, amounts in (
        ("stock", np.maximum(net, 0)),
        ("shortage", np.maximum(-net, 0)),
        ("unmet", np.clip(-net, 0, demand)),
        ("demand", demand),
    ):
        plan.post(section, np.arange(demand[0].size), amounts.reshape(len(demand), -1))
    entries, amounts = map(np.hstack, zip(*plan.postings, strict=True))
    return Playback(entries, amounts, net, tuple(plan.breaches), plan.broken, tuple(plan.verdicts))


def _net_stock(plan: Played, demand: Floats) -> Floats:
    problem, breaks, (count, items, periods) = plan.problem, plan.problem.breaks, demand.shape
    # One period more takes what arrives too late.
    slot = breaks.item[plan.used] * (periods + 1) + np.minimum(breaks.arrival[plan.used], periods)
    delivered = sum_columns_by(slot, plan.units * breaks.usable[plan.used], items * (periods + 1))
    net = delivered.reshape(count, items, periods + 1)[:, :, :periods] + problem.on_order - demand
    carried, noise = problem.opening_stock, stock_noise(problem)
    for period in range(periods):
        after = net[:, :, period]
        after += carried
        after[np.abs(after) < noise] = 0
        plan.check_stock(period, after)
        carried = after if problem.backlog else np.maximum(after, 0)
    return net
