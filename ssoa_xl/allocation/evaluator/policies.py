"""Evaluating table policies exactly, by carrying the distribution of the state through the periods."""

from collections.abc import Iterable

import numpy as np

from ssoa_xl.allocation.arrays import Floats, sum_by
from ssoa_xl.allocation.evaluator.evaluation import Evaluation, Verdict
from ssoa_xl.allocation.evaluator.played import Played
from ssoa_xl.allocation.evaluator.reached import Reached, Visit, visits
from ssoa_xl.allocation.evaluator.worst_paths import Trodden, check_over_the_horizon, played_flags
from ssoa_xl.allocation.parts import whole
from ssoa_xl.allocation.plans import TablePolicy
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.tables import SeparatePolicy, Table, joining_terms
from ssoa_xl.allocation.tallies import spans_periods
from ssoa_xl.allocation.term import Term
from ssoa_xl.allocation.transit import on_shared_stock, sees_demand


def evaluate_policy(problem: Problem, policy: TablePolicy) -> Evaluation:
    walk = _Walk(problem, policy)
    flagged = dict.fromkeys(tally.term for tally in walk.transit.tallies if tally.is_flag)
    spanning = [problem.terms[at] for at in spans_periods(problem) if at not in flagged]
    visited = []
    for period, visit in enumerate(visits(problem, policy)):
        walk.count(period, visit)
        visited += [visit.opening.states] if spanning else []
    for term in flagged:
        walk.count_flags(term, visit.ordered)
    trodden = [Trodden(Table(whole(problem), policy), visited)]
    for plan in (
        _stock_checked(problem, problem.terms, walk.nets()),
        *check_over_the_horizon(problem, spanning, trodden),
    ):
        walk.note(plan)
    least, most = walk.stock_range
    return Evaluation(walk.usage, tuple(walk.breaches), (least, most), tuple(walk.verdicts))


def evaluate_separately(problem: Problem, policy: SeparatePolicy) -> Evaluation:
    """The items' demands are independent, so each one's worst case can meet every other's."""
    tables, terms = policy.tables_for(problem), joining_terms(problem)
    each = [evaluate_policy(part.problem, table) for part, table in tables]
    usage = problem.ledger.rates()
    for (part, _), own in zip(tables, each, strict=True):
        usage[part.entries] += own.usage
    ends = np.concatenate([own.stock_range for own in each], axis=1)
    on_orders = [term for term in terms if not term.counts_stock]
    trodden = [
        Trodden(one, [visit.opening.states for visit in visits(one.part.problem, one.policy)])
        for one in (tables if on_orders else ())
    ]
    plans = _stock_checked(problem, terms, ends), *check_over_the_horizon(problem, on_orders, trodden)
    breaches = (breach for own in (*each, *plans) for breach in own.breaches)  # type: ignore[attr-defined]
    verdicts = (verdict for own in (*each, *plans) for verdict in own.verdicts)  # type: ignore[attr-defined]
    return Evaluation(usage, tuple(dict.fromkeys(breaches)), (ends[0], ends[1]), tuple(verdicts))


def _stock_checked(problem: Problem, terms: Iterable[Term], net: Floats) -> Played:
    plan = Played(problem, np.zeros(0, dtype=np.int64), np.zeros((len(net), 0)))
    plan.net = net
    for period in range(len(problem.periods)):
        plan.check_stock(period, net[:, :, period])
    for term in (term for term in terms if term.counts_stock):
        term.check(plan)
    return plan


class _Walk:
    def __init__(self, problem: Problem, policy: TablePolicy) -> None:
        self.problem, self.policy, self.transit = problem, policy, policy.transit(problem)
        self.usage = problem.ledger.rates(demand=problem.demand.mean)
        self.stock_range = np.zeros((2, *problem.demand.mean.shape))
        self.breaches: dict[str, None] = {}
        self.verdicts: list[Verdict] = []
        # By period, where a limit is on the items' stocks together: those that can occur together.
        self._together: dict[int, Floats] = {}
        self._shares_stock = len(problem.items) > 1 and bool(on_shared_stock(problem))
        for item, lag in enumerate(self.transit.lags):
            for period in range(lag):
                at_hand = problem.opening_stock[item] + problem.on_order[item, : period + 1].sum()
                self._count_stock(item, period, Reached(np.array([[int(at_hand)]]), np.ones(1)), 0)

    def note(self, plan: Played, chances: Floats | None = None) -> None:
        """With the chance of each case, what the plan posts is counted too."""
        self.breaches |= plan.breaches
        self.verdicts += plan.verdicts
        if chances is not None:
            for entries, amounts in plan.postings:
                self.usage += sum_by(entries, amounts * chances[:, None], len(self.usage))

    def count(self, period: int, visit: Visit) -> None:
        problem, transit, since = self.problem, self.transit, period + sees_demand(self.problem)
        placed = visit.quantities.any(axis=0)
        plan = Played(problem, self.policy.periods[period].lines[placed], visit.quantities[:, placed])
        for term in (term for term in problem.terms if not term.counts_stock):
            for own in term.each_period(problem, period) or ():
                own.check(plan)
        self.note(plan, visit.seen.chances)
        for item, lag in enumerate(transit.lags):
            if period + lag < len(problem.periods):
                self._count_stock(item, period + lag, visit.ordered.only([transit.stocks[item]]), since)
            if since > period + lag and problem.backlog:
                self.usage[problem.ledger["unmet"][item, period]] = self._unmet(item, period, visit.opening)
        if self._shares_stock and (reached := period + transit.lag) < len(problem.periods):
            at_hand = visit.ordered.only(transit.stocks).less().states
            ends = (
                own[:, since : reached + 1].sum(axis=1)
                for own in (problem.demand.lowest, problem.demand.highest)
            )
            self._together[reached] = np.vstack([at_hand - demand for demand in ends])

    def count_flags(self, term: int, last: Reached) -> None:
        columns, flags = zip(*(one for one in self.transit.counted if one[1].term == term), strict=True)
        raised = last.only(list(columns)).less()
        self.note(played_flags(self.problem, flags, raised.states), raised.chances)

    def nets(self) -> Floats:
        """Stock less shortage, case by item by period, in the cases that come nearest to the limits."""
        each = [self._together.get(at, ends) for at, ends in enumerate(np.moveaxis(self.stock_range, 2, 0))]
        shape = max(map(len, each)), len(self.problem.items)
        return np.stack([np.resize(own, shape) for own in each], axis=2)

    def _count_stock(self, item: int, period: int, at_hand: Reached, since: int) -> None:
        """`at_hand` has all that arrives up to the period, and lacks the demands from `since` on."""
        ledger, demands = self.problem.ledger, self.problem.demand.outcomes[item]
        before = at_hand.less(*demands[since:period])
        net = before.less(demands[period]) if since <= period else before
        self.usage[ledger.stock[item, period]] = np.maximum(net.states[:, 0], 0) @ net.chances
        self.usage[ledger.shortage[item, period]] = net.shortage
        self.usage[ledger["unmet"][item, period]] = net.shortage - before.shortage * self.problem.backlog
        self.stock_range[:, item, period] = net.states.min(), net.states.max()

    def _unmet(self, item: int, period: int, opening: Reached) -> float:
        """Where orders follow the demand, the state does not tell how much of a backlog is new."""
        step, stocks, unmet = self.policy.periods[period], self.transit.stocks, 0.0
        if not self.usage[self.problem.ledger.shortage[item, period]]:
            return unmet
        for demand, chance in self.problem.demand.in_period(period):
            states = self.transit.less(opening.states, demand)
            net = (states + self.transit.added(step.lines, step.at(states)))[:, stocks[item]]
            unmet += chance * float(np.clip(-net, 0, demand[item]) @ opening.chances)
        return unmet
