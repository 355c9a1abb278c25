"""Finding a policy for one part: a table of every state where that is within reach, or else reorder rules."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ssoa_xl.allocation.arrays import Floats, sum_by
from ssoa_xl.allocation.bounds import stock_limits
from ssoa_xl.allocation.dp.engine import best_policy
from ssoa_xl.allocation.dp.joint import JointProgramme
from ssoa_xl.allocation.dp.joint_states import Reach
from ssoa_xl.allocation.dp.levels import beyond_policies, beyond_tables, too_many_positions
from ssoa_xl.allocation.dp.menus import TooLargeError, period_terms
from ssoa_xl.allocation.dp.on_the_way import best_policy_on_the_way
from ssoa_xl.allocation.dp.remembering import Memory, has_linear_stock_limits, suits_joint_table
from ssoa_xl.allocation.dp.targets import TargetSearch
from ssoa_xl.allocation.evaluator import evaluate
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.parts import split, whole
from ssoa_xl.allocation.plans import NEAR_ENOUGH, Policy, TablePolicy
from ssoa_xl.allocation.prices import spread_rates
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.solution import InfeasibleError, Options, OutOfTimeError, Piece
from ssoa_xl.allocation.tables import SeparatePolicy, Table, joining_terms
from ssoa_xl.allocation.transit import Transit

# Array steps of the programme over orders on their way. A billion take about two seconds.
MAX_STEPS = 3e9
_STEPS_OF_SMALL_TREE = 3e8
_STEPS_IN_LOTS = _STEPS_JOINTLY = 1e9
# A study of more items than this shares out the work that one item may take to be exact.
FEW_ITEMS = 3
_SOLVES_FOR_TARGET = 8
# With more than these, the MILP is slow to find a first plan.
_FEW_SCENARIOS = 100
# Below this demand in a period, one piece is a fair order.
_MANY_PIECES = 10


def obstacle(problem: Problem, is_small: bool) -> str | None:
    """Why a part goes straight to the MILP, which `is_small` when that can take every scenario."""
    if (reason := beyond_policies(problem)) or not is_small:
        return reason
    if len(problem.items) > 1:
        is_slow = problem.demand.count > _FEW_SCENARIOS and not beyond_tables(problem)
        return None if is_slow else "items share a limit or a cost"
    transit = Transit.of(problem)
    return beyond_tables(problem) or (None if transit.depth else too_many_positions(problem, transit.lag))


class PolicySearch:
    """`effort` is the share of the usual work that it may spend on exactness."""

    def __init__(
        self, problem: Problem, rates: Floats, options: Options, is_small: bool, effort: float
    ) -> None:
        self.problem, self.rates, self.options, self.is_small = problem, rates, options, is_small
        self._share, self._memory = effort, Memory(problem)
        self._effort = effort / (_SOLVES_FOR_TARGET if problem.targets else 1)
        self._is_tiny = is_small and problem.demand.count <= _FEW_SCENARIOS
        self.near_miss: Piece | None = None
        # By each row of the rates, once a plan is proved.
        self.bounds = np.full(len(rates), -np.inf)
        # By the first row, from a table that leaves some terms out.
        self._least = -np.inf

    def run(self, seed: int, patience: Monitor, monitor: Monitor) -> Piece | None:
        """None leaves the part to the MILP, which may start from `near_miss`.

        Tables give way to rules when `patience` ends.
        """
        _check_the_start(self.problem)
        if (found := self._exactly(patience, monitor)) and self._will_do(found):
            return found
        self.near_miss = found
        if self._is_tiny or (self.is_small and self.near_miss):
            return None
        from ssoa_xl.allocation.tuning.sharing import Tuning

        most_steps = self._effort * (_STEPS_OF_SMALL_TREE if self.is_small else _STEPS_IN_LOTS)
        tuned = Tuning(self.problem, self.rates, seed, most_steps, patience, monitor).best(self._least)
        self.near_miss = min(filter(None, (self.near_miss, tuned)), key=self._loss, default=None)
        return None if self.is_small else self.near_miss

    def _loss(self, piece: Piece) -> float:
        return float(self.rates[0] @ piece.evaluation.usage)

    def _will_do(self, piece: Piece) -> bool:
        assert isinstance(piece.plan, Policy)
        slack = piece.plan.slack
        # A target ties all scenarios together, and the MILP then seldom ends before the time does.
        is_hard = self.problem.targets and self.options.gap and not self._is_tiny
        is_near = slack is not None and slack <= NEAR_ENOUGH * abs(self._loss(piece))
        return slack is None or (is_near and bool(is_hard or not self.is_small))

    def _exactly(self, patience: Monitor, monitor: Monitor) -> Piece | None:
        """A table for each item if that keeps the terms, or else one for the items and the terms together."""
        found, is_alone = None, len(self.problem.items) == 1
        if beyond_tables(self.problem):
            return None
        try:
            found = self._by_table(patience, monitor) if is_alone else self._separately(patience, monitor)
            if not found and (self._memory or not is_alone) and not self._is_tiny:
                found = self._jointly(patience)
        except (TooLargeError, OutOfTimeError):
            if monitor.expired:
                raise OutOfTimeError from None
        return found

    def _separately(self, patience: Monitor, monitor: Monitor) -> Piece | None:
        problem, joining = self.problem, joining_terms(self.problem)
        if any(term.sections for term in joining) or not has_linear_stock_limits(problem):
            return None
        terms = tuple(term for term in problem.terms if not any(term is one for one in joining))
        bare = replace(problem, breaks=replace(problem.breaks, capacity=problem.sizes.proved), terms=terms)
        tables, searches, share = [], [], self._share * min(FEW_ITEMS / len(problem.items), 1)
        for part in split(bare, gather_lines=False):
            searches.append(
                PolicySearch(part.problem, self.rates[:, part.entries], self.options, False, share)
            )
            if patience.expired or not (own := searches[-1]._exactly(patience, monitor)):
                raise TooLargeError
            assert isinstance(own.plan, TablePolicy)
            tables.append(Table(part, own.plan))
        self._least, policy = sum(one._least for one in searches), SeparatePolicy(tuple(tables))
        piece = Piece(whole(problem), policy, evaluate(problem, policy))
        if piece.evaluation.breaches:
            self._memory.learn(piece.evaluation)
            return None
        if any(table.policy.slack is not None for table in tables):
            return replace(piece, plan=replace(policy, slack=self._loss(piece) - self._least))
        self.bounds = np.sum([one.bounds for one in searches], axis=0)
        return piece

    def _jointly(self, patience: Monitor) -> Piece | None:
        most_steps = self._effort * (_STEPS_OF_SMALL_TREE if self.is_small else _STEPS_JOINTLY)

        def programme(own: Problem) -> JointProgramme:
            transit = self._memory.transit(own, own.sizes.most)
            return JointProgramme(transit, self.rates, Reach.full(own), most_steps, patience)

        def solve(usual: JointProgramme, own: Problem, rates: Floats) -> TablePolicy:
            return (usual if own is self.problem else programme(own)).best_policy(rates)

        while suits_joint_table(self.problem):
            counted = len(self._memory)
            found = self._judged(partial(solve, programme(self.problem)), self.rates)
            if len(self._memory) == counted:
                return found
        return None

    def _by_table(self, patience: Monitor, monitor: Monitor) -> Piece | None:
        """First with the rules left out: a policy that keeps them anyway is the best."""
        problem = self.problem
        most_steps = self._effort * (_STEPS_OF_SMALL_TREE if self.is_small else MAX_STEPS)

        def solve(with_terms: bool, own: Problem, rates: Floats) -> TablePolicy:
            transit = Transit.of(own)
            if with_terms or transit.depth:
                return best_policy_on_the_way(own, rates, with_terms, most_steps, patience)
            if too_many_positions(own, transit.lag, self._effort if transit.lag or own.targets else 1):
                raise TooLargeError
            return best_policy(own, rates, monitor)

        found = self._judged(partial(solve, False), spread_rates(problem, self.rates))
        is_ruled = any(period_terms(problem, period) for period in range(len(problem.periods)))
        if is_ruled and (found is None or found.plan.slack is not None):  # type: ignore[union-attr]
            try:
                return self._judged(partial(solve, True), self.rates) or found
            except TooLargeError:
                return found
        return found

    def _judged(self, solve: Callable[[Problem, Floats], TablePolicy], seen: Floats) -> Piece | None:
        """`seen` are the rates as the programme sees them, by which its policy is the best."""
        problem, sizes = self.problem, self.problem.sizes
        is_guessed = sizes.possible & (sizes.most < sizes.proved) & (seen is self.rates)
        try:
            if problem.targets:
                own, judge = partial(solve, problem), partial(evaluate, problem)
                search = TargetSearch(problem, problem, own, judge, self.options.gap, not self._is_tiny)
                policy, bound = search.best(seen)
            else:
                policy, bound = solve(problem, self.rates), None
        except InfeasibleError:
            if is_guessed.any():
                return None
            raise
        piece = Piece(whole(problem), policy, evaluate(problem, policy))
        usage = piece.evaluation.usage
        # As in the MILP, a guess at the largest useful order may not decide a result.
        if (is_guessed & _is_full(problem, usage)).any():
            return None
        loss, least = self.rates @ usage, seen @ usage
        least[0] = least[0] if bound is None else bound
        self._least = max(self._least, least[0])
        if piece.evaluation.breaches:
            self._memory.learn(piece.evaluation)
            return None
        gaps = (loss - least) / np.maximum(np.abs(loss), 1e-3)
        # A price on a target also settles the ties that later objectives were to break.
        if not self.options.proves(gaps.max()) or (len(loss) > 1 and gaps[0] > 1e-9 and bound is not None):
            return replace(piece, plan=replace(policy, slack=float(loss[0] - least[0])))
        self.bounds = least
        return piece if bound is not None else self._without_single_pieces(piece, solve)

    def _without_single_pieces(self, piece: Piece, solve: Callable[[Problem, Floats], TablePolicy]) -> Piece:
        """An order that is never more than one piece is left out, if that costs less than the Gap."""
        problem, usage, line = self.problem, piece.evaluation.usage, self.problem.breaks.line
        units, orders = (sum_by(line, usage[own], 0) for own in (problem.ledger.units, problem.ledger.orders))
        is_single = (orders > 0) & (units < 1.001 * orders)
        if not (self.options.gap and is_single.any() and problem.demand.mean.max() >= _MANY_PIECES):
            return piece
        is_idle = (is_single | (orders == 0))[line]
        fewer = replace(problem, breaks=replace(problem.breaks, capacity=problem.breaks.capacity.copy()))
        fewer.breaks.capacity[is_idle] = 0
        try:
            policy = solve(fewer, self.rates)
        except (InfeasibleError, TooLargeError, OutOfTimeError):
            return piece
        tidy = Piece(piece.part, policy, evaluate(problem, policy))
        if tidy.evaluation.breaches:
            return piece
        loss = self.rates @ tidy.evaluation.usage
        return tidy if (loss - self.bounds <= self.options.gap * np.abs(loss)).all() else piece


def _is_full(problem: Problem, usage: Floats) -> np.ndarray:
    return np.asarray(usage[problem.ledger.units] > 0.9 * problem.sizes.most * usage[problem.ledger.orders])


def _check_the_start(problem: Problem) -> None:
    """Until an item's first order can arrive, no plan can change what happens to its stock."""
    breaks, possible, (least, most) = problem.breaks, problem.sizes.possible, stock_limits(problem)
    first = np.full(len(problem.items), len(problem.periods))
    np.minimum.at(first, breaks.item[possible], breaks.arrival[possible])
    stock = np.array([problem.opening_stock] * 2)
    for period in range(first.max()):
        stock += problem.on_order[:, period] - [
            problem.demand.highest[:, period],
            problem.demand.lowest[:, period],
        ]
        if (
            (period < first) & ((stock[0] < least[:, period] - 1e-6) | (stock[1] > most[:, period] + 1e-6))
        ).any():
            raise InfeasibleError
        stock = stock if problem.backlog else np.maximum(stock, 0)
