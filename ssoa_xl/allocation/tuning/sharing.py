"""A policy for a whole part: rules for each item by itself, and then the terms that this leaves out."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.dp.joint_states import Reach
from ssoa_xl.allocation.dp.levels import served_late
from ssoa_xl.allocation.dp.remembering import Memory, suits_joint_table
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.parts import Part
from ssoa_xl.allocation.plans import Policy
from ssoa_xl.allocation.prices import spread_rates
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.reorder import ReorderPolicy
from ssoa_xl.allocation.solution import InfeasibleError, OutOfTimeError, Piece
from ssoa_xl.allocation.tables import Table
from ssoa_xl.allocation.tuning import narrowing
from ssoa_xl.allocation.tuning.alone import each_item, least_loss_at_a_price
from ssoa_xl.allocation.tuning.bound import least_loss
from ssoa_xl.allocation.tuning.item import ItemRules, rules_of_item
from ssoa_xl.allocation.tuning.joint_tables import JointTables
from ssoa_xl.allocation.tuning.reach import reach_of, widening
from ssoa_xl.allocation.tuning.shortlist import ONE_AT_A_TIME, Rules, Shortlist
from ssoa_xl.allocation.tuning.tables import table_in_lots
from ssoa_xl.allocation.tuning.together import tuned_together

# Items times periods that may be planned again under narrower limits, once there is a plan.
_EFFORT = 2_500
# Steps for each item and period.
_THRIFTY_BELOW, _LEAST_FOR_TABLE = 5e6, 5e5


class Tuning:
    """Its tables take `most_steps` or so. When `patience` ends, the policy that there is will do."""

    def __init__(
        self,
        problem: Problem,
        rates: Floats,
        seed: int,
        most_steps: float,
        patience: Monitor,
        monitor: Monitor,
    ) -> None:
        self.problem, self._rates, self._seed, self._most_steps = problem, rates, seed, most_steps
        self._spread, self._patience, self._monitor = spread_rates(problem, rates), patience, monitor
        self._found = Shortlist(problem, rates[0], patience)

    def best(self, bound: float) -> Piece | None:
        """None when no policy is found that keeps every limit, in all the scenarios that it is tried on.

        `bound` is one that is known already.
        """
        found, each = self._found, self._each_alone(self.problem, self._spread)
        with ONE_AT_A_TIME:
            found.bound = max(bound, sum(least_loss(part.problem, own.rates) for part, own in each))
        found.prices = np.array([own.price for part, own in each if part.problem.targets])
        found.offer_rules(self.problem, plain := self._together(self.problem, each))
        with suppress(OutOfTimeError):
            self._narrow(plain)
            if not self._tabulate_jointly(plain):
                for rules in found.worth_improving():
                    self._improve(rules)
        if (best := found.best) is None:
            return None
        if found.breaks_a_limit(plain) and not found.is_near_enough:
            found.bound = least_loss_at_a_price(self._rates[0], plain, best, found.bound, self._patience)
        assert isinstance(best.plan, Policy)
        return replace(best, plan=replace(best.plan, slack=found.loss(best) - found.bound))

    def _each_alone(self, narrower: Problem, rates: Floats) -> list[tuple[Part, ItemRules]]:
        each, is_thrifty = [], self._most_steps < _THRIFTY_BELOW * narrower.demand.mean.size
        for done, part in enumerate(each_item(narrower, rates)):
            own, patience = rates[:, part.entries], self._patience.share(1 / (len(narrower.items) - done))
            with ONE_AT_A_TIME:
                each.append(
                    (part, rules_of_item(part.problem, own, self._seed, is_thrifty, patience, self._monitor))
                )
        return each

    def _together(self, narrower: Problem, each: list[tuple[Part, ItemRules]]) -> Piece:
        rules = (
            replace(rule, item=item, breaks=part.breaks[rule.breaks])
            for item, (part, own) in enumerate(each)
            for rule in own.rules
        )
        room = None if narrower.max_stock is self.problem.max_stock else narrower.max_stock
        by_period = tuple(sorted(rules, key=lambda rule: rule.period))
        return self._found.judged(ReorderPolicy(by_period, self._seed, max_stock=room))

    def _narrow(self, plain: Piece) -> None:
        for turn, (narrower, rates) in enumerate(self._narrower(plain)):
            is_spent = self._patience.expired or turn * self.problem.demand.mean.size > _EFFORT
            if self._found.has_a_safe_one and (self._found.is_near_enough or is_spent):
                return
            with suppress(InfeasibleError):
                self._found.offer_rules(narrower, self._together(narrower, self._each_alone(narrower, rates)))

    def _narrower(self, plain: Piece) -> Iterator[tuple[Problem, Floats]]:
        """With limits for each item, and the rates to go by. On common days the costs they share are sunk."""
        problem, usage, spread = self.problem, plain.evaluation.usage, self._spread
        if self._found.breaks_a_limit(plain):
            highest = plain.evaluation.stock_range[1].max(axis=1).clip(0)
            problem = narrowing.with_limits_dealt_out(problem, highest)
            yield from [(problem, spread)] if problem is not self.problem else []
            if self._found.best:
                yield from (
                    (one, spread) for one in narrowing.with_room_dealt_unevenly(self.problem, highest)
                )
            if not self._found.has_a_safe_one:
                covered = narrowing.with_the_worst_case_covered(problem, usage, self._monitor)
                yield from ((one, spread) for one in covered)
            yield from ((one, spread) for one in narrowing.with_orders_dealt_out(problem, usage))
        if self._found.is_tied(plain):
            yield from (
                (one, self._rates) for one in narrowing.on_common_days(problem, self._rates[0], usage)
            )
            yield from ((one, spread) for one in narrowing.with_fewer_suppliers(problem, usage))

    def _tabulate_jointly(self, plain: Piece) -> bool:
        """Whether a table of all the items was found that is too fine to be beaten by much."""
        problem, found, is_fine = self.problem, self._found, False
        if (
            found.is_near_enough
            or not (found.is_tied(plain) or served_late(problem))
            or not suits_joint_table(problem)
        ):
            return False
        memory, reach = Memory(problem), reach_of(problem, [one.plan for one in (plain, found.best) if one])
        memory.learn(plain.evaluation)
        patience = self._patience if found.has_a_safe_one else self._monitor.share(0.7)
        for piece, is_its_fine in JointTables(
            problem, self._rates, memory, reach, self._seed, self._most_steps, patience
        ):
            found.offer_table(piece)
            is_fine |= is_its_fine and not piece.evaluation.breaches
            if found.is_near_enough:
                break
        return is_fine

    def _improve(self, rules: Rules) -> None:
        found, is_alone = self._found, len(self.problem.items) == 1
        # A table of one item among several meets its target on other scenarios, and ignores what they share.
        if not found.is_near_enough and (
            is_alone or not (self.problem.targets or found.pays_for_sharing(rules.piece))
        ):
            self._tabulate_each(rules)
        if not found.is_near_enough and not is_alone and rules.policy.rules:
            tuned = tuned_together(self.problem, found.priced_loss, rules.policy, self._patience)
            if tuned is not rules.policy:
                found.offer_rules(rules.narrower, found.judged(tuned))

    def _tabulate_each(self, rules: Rules) -> None:
        """Each item gets a table of its own in place of its rules, if that does better."""
        narrower, policy, found = rules.narrower, rules.policy, self._found
        if (steps := self._most_steps / len(narrower.items)) < _LEAST_FOR_TABLE * len(narrower.periods):
            return

        def tabled(reach: Reach) -> Piece:
            tables = []
            for part in each_item(narrower, self._spread):
                rates = self._spread[:, part.entries]
                table = table_in_lots(part.problem, rates, reach.of(part), self._seed, steps, self._patience)
                tables += [Table(part, table)] if table else []
            return found.judged(policy.with_tables(tables)) if tables else rules.piece

        reach = reach_of(narrower, [policy])
        for _, piece in widening(narrower, reach, tabled(reach), tabled, self._rates[0]):
            assert isinstance(piece.plan, ReorderPolicy)
            change = self._spread[0] * (piece.evaluation.usage - rules.piece.evaluation.usage)
            if better := [one for one in piece.plan.tables if change[one.part.entries].sum() < 0]:
                is_all = len(better) == len(piece.plan.tables)
                found.offer_table(piece if is_all else found.judged(policy.with_tables(better)))
            if found.is_near_enough:
                return
