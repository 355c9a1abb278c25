"""The policies that a search has found to keep every limit, and the best of them."""

import threading
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.bounds import limits_shortage
from ssoa_xl.allocation.evaluator import evaluate
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.parts import whole
from ssoa_xl.allocation.plans import NEAR_ENOUGH
from ssoa_xl.allocation.prices import spread_rates
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.rationing import strains_of
from ssoa_xl.allocation.reorder import ReorderPolicy
from ssoa_xl.allocation.solution import Piece
from ssoa_xl.allocation.topping_up import thresholds_of
from ssoa_xl.allocation.tuning.joint_targets import on_targets

# Rules take very many small array steps. Two threads that fight over Python for those take twice as long.
ONE_AT_A_TIME = threading.Lock()
# A share of the loss that is worth more search, or a table in place of a few rules.
_WORTH_TRYING = 2e-3
_SHARES_TOPPED_UP = (0.0, 0.3, 0.6)


class Rules(NamedTuple):
    """Reorder rules, and the `narrower` problem that they were made for."""

    narrower: Problem
    policy: ReorderPolicy
    piece: Piece


class Shortlist:
    """`prices` are those of the targets, and no plan loses less than `bound`."""

    def __init__(self, problem: Problem, rates: Floats, patience: Monitor) -> None:
        self.problem, self.rates, self._patience = problem, rates, patience
        self.best: Piece | None = None
        self.bound, self.prices = -np.inf, np.zeros(len(problem.targets))
        self._rules: list[Rules] = []

    def judged(self, policy: ReorderPolicy) -> Piece:
        with ONE_AT_A_TIME:
            return Piece(whole(self.problem), policy, evaluate(self.problem, policy))

    def loss(self, piece: Piece) -> float:
        return float(self.rates @ piece.evaluation.usage)

    def priced_loss(self, usage: Floats) -> float:
        """With what it would take to just meet the targets. Making up a miss is taken to cost double."""
        missed = np.array([target.rates @ usage for target in self.problem.targets])
        return float(self.rates @ usage + (missed + np.maximum(missed, 0)) @ self.prices)

    @property
    def has_a_safe_one(self) -> bool:
        return self.best is not None and not self._is_risky(self.best)

    @property
    def is_near_enough(self) -> bool:
        gap = self.loss(self.best) - self.bound if self.best else np.inf
        return self.has_a_safe_one and gap <= NEAR_ENOUGH * abs(self.bound)

    def breaks_a_limit(self, piece: Piece) -> bool:
        """Other than a target, which moving the levels may meet."""
        return not {target.fault for target in self.problem.targets}.issuperset(piece.evaluation.breaches)

    def pays_for_sharing(self, piece: Piece) -> bool:
        """Whether the plan pays much that the items, each by itself, do not see."""
        unseen = self.loss(piece) - float(spread_rates(self.problem, self.rates) @ piece.evaluation.usage)
        return unseen > _WORTH_TRYING * abs(self.loss(piece))

    def is_tied(self, piece: Piece) -> bool:
        return self.breaks_a_limit(piece) or self.pays_for_sharing(piece)

    def worth_improving(self) -> list[Rules]:
        """The best rules, and the first, for which the items were least narrowed."""
        best = sorted(self._rules, key=lambda one: self._rank(one.piece))[:1]
        return best + [one for one in self._rules[:1] if one is not best[0] and not self._is_risky(one.piece)]

    def offer_rules(self, narrower: Problem, piece: Piece) -> None:
        """In the way that does best: as they are or topped up, and rationed and moved as they must be."""
        problem, policy = self.problem, piece.plan
        assert isinstance(policy, ReorderPolicy)
        shares = _SHARES_TOPPED_UP if thresholds_of(problem) and self.is_tied(piece) else ()
        each = piece, *(self.judged(replace(policy, tops_up_from=share)) for share in shares)
        if not (sound := [one for one in map(self._rationed, each) if not self.breaks_a_limit(one)]):
            return
        best = min(sound, key=lambda one: self.priced_loss(one.evaluation.usage))
        if problem.targets and policy.rules and (len(problem.items) > 1 or best is not piece):
            best = on_targets(problem, best, self.rates, self.judged, self._patience)
        if not best.evaluation.breaches:
            assert isinstance(best.plan, ReorderPolicy)
            self._rules.append(Rules(narrower, best.plan, best))
            self._keep(best, 0)

    def offer_table(self, piece: Piece) -> None:
        """Rules are easier to follow, so it has to beat those clearly."""
        if not (piece := self._rationed(piece)).evaluation.breaches:
            self._keep(piece, _WORTH_TRYING * any(self.best is one.piece for one in self._rules))

    def _keep(self, piece: Piece, margin: float) -> None:
        if self.best is None or self._rank(piece, margin) < self._rank(self.best):
            self.best = piece

    def _rank(self, piece: Piece, margin: float = 0) -> tuple[bool, float]:
        return self._is_risky(piece), self.loss(piece) + margin * abs(self.loss(piece))

    def _is_risky(self, piece: Piece) -> bool:
        """Cutting one item's order for another's sake may run it short in a scenario that no sample holds."""
        problem, plan = self.problem, piece.plan
        is_cut = isinstance(plan, ReorderPolicy) and plan.rationed and plan.sample_size(problem) > 0
        return is_cut and len(problem.items) > 1 and bool(limits_shortage(problem).any())

    def _rationed(self, piece: Piece) -> Piece:
        if isinstance(piece.plan, ReorderPolicy) and self.breaks_a_limit(piece) and strains_of(self.problem):
            return self.judged(replace(piece.plan, rationed=True))
        return piece
