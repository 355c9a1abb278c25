"""Finding the table of every state that is the best policy for one part, where that is within reach."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ssoa_xl.allocation.arrays import Floats, sum_by
from ssoa_xl.allocation.dp.engine import best_policy
from ssoa_xl.allocation.dp.levels import beyond_tables, served_late, too_many_positions
from ssoa_xl.allocation.dp.menus import TooLargeError, period_terms
from ssoa_xl.allocation.dp.on_the_way import best_policy_on_the_way
from ssoa_xl.allocation.dp.remembering import Memory, has_linear_stock_limits, suits_joint_table
from ssoa_xl.allocation.dp.targets import TargetSearch
from ssoa_xl.allocation.evaluator import evaluate
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.parts import split, whole
from ssoa_xl.allocation.plans import TablePolicy
from ssoa_xl.allocation.prices import spread_rates
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.solution import InfeasibleError, Options, OutOfTimeError, Piece
from ssoa_xl.allocation.tables import SeparatePolicy, Table, joining_terms
from ssoa_xl.allocation.transit import Transit

# Array steps of a programme. A billion take about two seconds.
_STEPS_OF_ONE_ITEM, _STEPS, _STEPS_OF_SMALL_TREE = 3e9, 1e9, 3e8
# A study of more items than this shares out the work that one item may take to be exact.
FEW_ITEMS = 3
_SOLVES_FOR_TARGET = 8
# With more than these, the MILP is slow to find a first plan; and with more than those, to prove one.
_FEW_SCENARIOS, _VERY_FEW = 100, 30
# Below this demand in a period, one piece is a fair order.
_MANY_PIECES = 10


def is_tiny(problem: Problem) -> bool:
    return problem.demand.count <= _FEW_SCENARIOS


def is_worth_joining(problem: Problem) -> bool:
    """Whether a joint table is quicker than the MILP. One that only comes near a target saves it little."""
    return problem.demand.count > (_FEW_SCENARIOS if problem.targets else _VERY_FEW)


class ExactSearch:
    """`effort` is the share of the usual work that it may spend, and less if it `is_small` for the MILP."""

    def __init__(
        self, problem: Problem, rates: Floats, options: Options, is_small: bool, effort: float
    ) -> None:
        self.problem, self.rates, self.options, self.is_small = problem, rates, options, is_small
        self._share, self._memory = effort, Memory(problem)
        self._effort = effort / (_SOLVES_FOR_TARGET if problem.targets else 1)
        self.most_steps = self._effort * (_STEPS_OF_SMALL_TREE if is_small else _STEPS)
        # By each row of the rates, once a plan is proved.
        self.bounds = np.full(len(rates), -np.inf)
        # By the first row, from a table that leaves some terms out.
        self.least = -np.inf

    def best(self, patience: Monitor, monitor: Monitor) -> Piece | None:
        """A table for each item if that keeps the terms, or else one for the items and the terms together."""
        found, is_alone, is_late = None, len(self.problem.items) == 1, served_late(self.problem)
        if beyond_tables(self.problem):
            return None
        try:
            if not is_alone:
                found = self._separately(patience, monitor)
            elif not is_late:
                found = self._by_table(patience, monitor)
            if not found and (self._memory or is_late or not is_alone) and is_worth_joining(self.problem):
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
                ExactSearch(part.problem, self.rates[:, part.entries], self.options, False, share)
            )
            if patience.expired or not (own := searches[-1].best(patience, monitor)):
                raise TooLargeError
            assert isinstance(own.plan, TablePolicy)
            tables.append(Table(part, own.plan))
        self.least, policy = sum(one.least for one in searches), SeparatePolicy(tuple(tables))
        piece = Piece(whole(problem), policy, evaluate(problem, policy))
        if piece.evaluation.breaches:
            self._memory.learn(piece.evaluation)
            return None
        if any(table.policy.slack is not None for table in tables):
            return replace(
                piece, plan=replace(policy, slack=float(self.rates[0] @ piece.evaluation.usage) - self.least)
            )
        self.bounds = np.sum([one.bounds for one in searches], axis=0)
        return piece

    def _jointly(self, patience: Monitor) -> Piece | None:
        from ssoa_xl.allocation.dp.joint import JointProgramme
        from ssoa_xl.allocation.dp.joint_states import Reach

        def programme(own: Problem) -> JointProgramme:
            transit = self._memory.transit(own, own.sizes.most)
            return JointProgramme(transit, self.rates, Reach.full(own), self.most_steps, patience)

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
        most_steps = self._effort * (_STEPS_OF_SMALL_TREE if self.is_small else _STEPS_OF_ONE_ITEM)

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
                search = TargetSearch(problem, problem, own, judge, self.options.gap, not is_tiny(problem))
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
        self.least = max(self.least, least[0])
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
