"""A policy for a whole part: rules for each item by itself, and then the terms that this leaves out."""

import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.dp.joint_states import Reach
from ssoa_xl.allocation.dp.remembering import Memory, suits_joint_table
from ssoa_xl.allocation.evaluator import evaluate
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.parts import whole
from ssoa_xl.allocation.plans import NEAR_ENOUGH, Policy
from ssoa_xl.allocation.prices import spread_rates
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.rationing import strains_of
from ssoa_xl.allocation.reorder import Reorder, ReorderPolicy
from ssoa_xl.allocation.solution import InfeasibleError, OutOfTimeError, Piece
from ssoa_xl.allocation.tables import Table
from ssoa_xl.allocation.topping_up import thresholds_of
from ssoa_xl.allocation.tuning import narrowing
from ssoa_xl.allocation.tuning.alone import each_item
from ssoa_xl.allocation.tuning.bound import least_loss
from ssoa_xl.allocation.tuning.item import rules_of_item
from ssoa_xl.allocation.tuning.joint_tables import joint_tables
from ssoa_xl.allocation.tuning.joint_targets import on_targets
from ssoa_xl.allocation.tuning.reach import reach_of, widening
from ssoa_xl.allocation.tuning.tables import table_in_lots
from ssoa_xl.allocation.tuning.together import tuned_together

# Items times periods that may be planned again under narrower limits, once there is a plan.
_EFFORT = 2_500
# Steps for each item and period.
_THRIFTY_BELOW, _LEAST_FOR_TABLE = 5e6, 1e5
# A share of the loss that is worth more search, or a table in place of a few rules.
_WORTH_TRYING = 2e-3
_SHARES_TOPPED_UP = (0.0, 0.3, 0.6)
# Rules take very many small array steps. Two threads that fight over Python for those take twice as long.
_ONE_AT_A_TIME = threading.Lock()


def tuned_policy(
    problem: Problem,
    rates: Floats,
    seed: int,
    bound: float,
    most_steps: float,
    patience: Monitor,
    monitor: Monitor,
) -> Piece | None:
    """None when no rules are found that keep every limit, in all the scenarios that they are tried on.

    `bound` is one that is known already. When `patience` ends, the rules that there are will do.
    """
    search = _Search(problem, rates, seed, most_steps, patience, monitor)
    plain, own_bound = search.apart(problem, with_bound=True)
    search.bound = max(bound, own_bound)
    with suppress(OutOfTimeError):
        search.offer(problem, plain)
        for turn, (narrower, is_sunk) in enumerate(_narrower(search, plain)):
            is_spent = patience.expired or turn * problem.demand.mean.size > _EFFORT
            if search.best and (search.is_near_enough or is_spent):
                break
            with suppress(InfeasibleError):
                search.offer(narrower, search.apart(narrower, is_sunk=is_sunk)[0])
        if not search.tabulate_jointly(plain):
            search.improve_the_rules()
    if (best := search.best) is None:
        return None
    assert isinstance(best.plan, Policy)
    return replace(best, plan=replace(best.plan, slack=search.loss(best) - search.bound))


def _narrower(search: "_Search", plain: Piece) -> Iterator[tuple[Problem, bool]]:
    """The problem with limits for each item, and whether the costs that items share are then sunk."""
    problem, usage = search.problem, plain.evaluation.usage
    if search.breaks_a_limit(plain):
        highest = plain.evaluation.stock_range[1].max(axis=1).clip(0)
        problem = narrowing.with_limits_dealt_out(problem, highest)
        yield from [(problem, False)] if problem is not search.problem else []
        if search.best:
            yield from ((one, False) for one in narrowing.with_room_dealt_unevenly(search.problem, highest))
        yield from ((one, False) for one in narrowing.with_orders_dealt_out(problem, usage))
    if search.is_tied(plain):
        yield from ((one, True) for one in narrowing.on_common_days(problem, search.rates[0], usage))
        yield from ((one, False) for one in narrowing.with_fewer_suppliers(problem, usage))


class _Search:
    def __init__(
        self,
        problem: Problem,
        rates: Floats,
        seed: int,
        most_steps: float,
        patience: Monitor,
        monitor: Monitor,
    ) -> None:
        self.problem, self.rates, self.seed, self._most_steps = problem, rates, seed, most_steps
        self._spread, self._patience, self._monitor = spread_rates(problem, rates), patience, monitor
        self.best: Piece | None = None
        self._kept: list[tuple[Problem, Piece]] = []
        self.bound = -np.inf
        # On the targets, as the items found them by themselves.
        self._prices: list[float] = []

    def loss(self, piece: Piece) -> float:
        return float(self.rates[0] @ piece.evaluation.usage)

    def pays_for_sharing(self, piece: Piece) -> bool:
        """Whether the plan pays much that the items, each by itself, do not see."""
        unseen = self.loss(piece) - float(self._spread[0] @ piece.evaluation.usage)
        return unseen > _WORTH_TRYING * abs(self.loss(piece))

    def breaks_a_limit(self, piece: Piece) -> bool:
        """Other than a target, which moving the levels may meet."""
        faults = {target.fault for target in self.problem.targets}
        return not faults.issuperset(piece.evaluation.breaches)

    def is_tied(self, piece: Piece) -> bool:
        return self.breaks_a_limit(piece) or self.pays_for_sharing(piece)

    @property
    def is_near_enough(self) -> bool:
        return self.best is not None and self.loss(self.best) - self.bound <= NEAR_ENOUGH * abs(self.bound)

    def offer(self, narrower: Problem, rules: Piece) -> None:
        """As they are, and topped up to any thresholds: at first from several shares, then from the best."""
        assert isinstance(rules.plan, ReorderPolicy)
        self._keep(narrower, rules, 0)
        if thresholds_of(self.problem) and self.is_tied(rules):
            known = [
                one.plan.tops_up_from for _, one in self._ranked() if isinstance(one.plan, ReorderPolicy)
            ]
            for share in [one for one in known if one is not None][:1] or _SHARES_TOPPED_UP:
                self._keep(narrower, self._piece(replace(rules.plan, tops_up_from=share)), 0)

    def tabulate_jointly(self, plain: Piece) -> bool:
        """Whether a table of all the items was found that is too fine to be beaten by much."""
        problem, margin, found = self.problem, _WORTH_TRYING, False
        if self.is_near_enough or not self.is_tied(plain) or not suits_joint_table(problem):
            return False
        memory, reach = Memory(problem), reach_of(problem, [one.plan for one in (plain, self.best) if one])
        memory.learn(plain.evaluation)
        for piece, is_fine in joint_tables(
            problem, self.rates, memory, reach, self.seed, self._most_steps, self._patience
        ):
            self._keep(problem, piece, margin)
            margin, found = (
                margin * (self.best is not piece),
                found or (is_fine and not piece.evaluation.breaches),
            )
            if self.is_near_enough:
                break
        return found

    def improve_the_rules(self) -> None:
        """The best ones, and the first that kept the limits, for which the items were least narrowed."""
        ruled = [
            one for one in self._kept if isinstance(one[1].plan, ReorderPolicy) and not one[1].plan.tables
        ]
        best = sorted(ruled, key=lambda one: self.loss(one[1]))[:1]
        for narrower, piece in {id(one): one for one in (*best, *ruled[:1])}.values():
            assert isinstance(piece.plan, ReorderPolicy)
            if not self.is_near_enough and (
                len(narrower.items) == 1 or not (narrower.targets or self.pays_for_sharing(piece))
            ):
                self._tabulate_each(narrower, piece)
            if not self.is_near_enough and len(narrower.items) > 1 and piece.plan.rules:
                tuned = tuned_together(self.problem, self.rates[0], self._prices, piece.plan, self._patience)
                if tuned is not piece.plan:
                    self._keep(narrower, self._piece(tuned), 0)

    def _tabulate_each(self, narrower: Problem, rules: Piece) -> None:
        """Each item gets a table of its own in place of its rules, if that does better."""
        plan, count = rules.plan, len(narrower.items)
        assert isinstance(plan, ReorderPolicy)
        if (steps := self._most_steps / count) < _LEAST_FOR_TABLE * len(narrower.periods):
            return

        def tabled(reach: Reach) -> Piece:
            each = (
                (
                    part,
                    table_in_lots(
                        part.problem,
                        self._spread[:, part.entries],
                        reach.of(part),
                        self.seed,
                        steps,
                        self._patience,
                    ),
                )
                for part in each_item(narrower, self._spread)
            )
            tables = [Table(part, table) for part, table in each if table]
            return self._piece(plan.with_tables(tables)) if tables else rules

        made = widening(narrower, reach_of(narrower, [plan]), tabled, self.rates[0])
        for piece in (piece for _, piece in made if piece is not rules):
            assert isinstance(piece.plan, ReorderPolicy)
            change = self._spread[0] * (piece.evaluation.usage - rules.evaluation.usage)
            better = [one for one in piece.plan.tables if count == 1 or change[one.part.entries].sum() < 0]
            is_whole = len(better) == len(piece.plan.tables)
            self._keep(narrower, piece if is_whole else self._piece(plan.with_tables(better)), _WORTH_TRYING)
            if self.is_near_enough:
                return

    def _ranked(self) -> list[tuple[Problem, Piece]]:
        return sorted(self._kept, key=lambda one: self.loss(one[1]))

    def _keep(self, narrower: Problem, piece: Piece, margin: float) -> None:
        problem, plan = self.problem, piece.plan
        if isinstance(plan, ReorderPolicy):
            if self.breaks_a_limit(piece) and strains_of(problem):
                piece = self._piece(plan := replace(plan, rationed=True))
            is_changed = len(problem.items) > 1 or plan.rationed or plan.tops_up_from is not None
            if problem.targets and plan.rules and is_changed and not self.breaks_a_limit(piece):
                piece = on_targets(problem, piece, self.rates[0], self._piece)
        loss = self.loss(piece)
        if not piece.evaluation.breaches:
            self._kept.append((narrower, piece))
            if self.best is None or loss + margin * abs(loss) < self.loss(self.best):
                self.best = piece

    def _piece(self, policy: ReorderPolicy) -> Piece:
        with _ONE_AT_A_TIME:
            return Piece(whole(self.problem), policy, evaluate(self.problem, policy))

    def apart(
        self, narrower: Problem, with_bound: bool = False, is_sunk: bool = False
    ) -> tuple[Piece, float]:
        """The rules of each item by itself, and the sum of the items' bounds."""
        rules: list[Reorder] = []
        bound, count = 0.0, len(narrower.items)
        is_thrifty = self._most_steps < _THRIFTY_BELOW * narrower.demand.mean.size
        seen = self.rates if is_sunk else self._spread
        for item, part in enumerate(each_item(narrower, seen)):
            patience = self._patience.share(1 / (count - item))
            with _ONE_AT_A_TIME:
                found = rules_of_item(
                    part.problem, seen[:, part.entries], self.seed, is_thrifty, patience, self._monitor
                )
                bound += least_loss(part.problem, found.rates) if with_bound else 0
            self._prices += [found.price] if with_bound and part.problem.targets else []
            rules += [replace(rule, item=item, breaks=part.breaks[rule.breaks]) for rule in found.rules]
        rules.sort(key=lambda rule: rule.period)
        room = None if narrower.max_stock is self.problem.max_stock else narrower.max_stock
        return self._piece(ReorderPolicy(tuple(rules), self.seed, max_stock=room)), bound
