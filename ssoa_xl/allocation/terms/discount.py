"""Money paid back by tiers of spend, quantity or items."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask, least_by
from ssoa_xl.allocation.evaluator.played import Played
from ssoa_xl.allocation.frames import ITEM, PERIOD, SUPPLIER, Axis, Frame
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.terms.item_count import by_item, count_items, items_supplied
from ssoa_xl.allocation.terms.spend import SPEND, OnSpend, break_groups, reaches, units_to_reach

if TYPE_CHECKING:
    from ssoa_xl.allocation.milp.algebra import Sum
    from ssoa_xl.allocation.milp.model import PlanModel
    from ssoa_xl.allocation.milp.search import Search

DISCOUNTS = "Discounts"
BY_SPEND, BY_QUANTITY, BY_ITEMS = "Spend", "Quantity", "Items"
# A tier that is not to be reached is missed by at least half a cent, or as much of a unit.
_JUST_SHORT = 0.005
# With no more prices than this, whole units are no trouble to the solver.
FEW_BREAKS = 100
# The columns that mark a tier as reached, and the rows that allow one for each offer.
TIER, ONE_TIER = "tier", "one_tier"


@dataclass(frozen=True, eq=False)
class Tiers:
    """Rising by `start`. `sources` are their rows in Discounts."""

    sources: tuple[int, ...]
    measure: str
    start: Floats
    rate: Floats
    amount: Floats
    on_excess: bool = False

    @cached_property
    def end(self) -> Floats:
        return np.append(self.start[1:], np.inf)

    @cached_property
    def lump(self) -> Floats:
        """Within a tier, the money back is rate * spend + lump."""
        below = np.append(0, np.cumsum(self.rate[:-1] * np.diff(self.start)))
        return np.asarray(self.amount + (below - self.rate * self.start) * self.on_excess)

    @cached_property
    def beats_a_higher(self) -> Mask:
        """The tiers that could pay more than one above them, if it were not for that one."""
        gain, rise = self.lump[None] - self.lump[:, None], self.rate[None] - self.rate[:, None]
        if self.measure == BY_SPEND:
            end = np.append(self.start[1:], self.start[-1])
            gain, rise = gain + self.rate * self.start - (self.rate * end)[:, None], 0 * rise
        return np.asarray(np.triu((gain < -1e-9) | (rise < 0), 1).any(axis=1))


@dataclass(frozen=True, eq=False)
class Discount(OnSpend):
    """For each combination of the groups of its `scope`, over the breaks that it `counts`:

    paid back = sum over the tiers of rate[k] * earning[k] + lump[k] * reached[k]
    sum of reached[k] <= 1, sum of earning[k] <= spend, earning[k] <= most spend * reached[k]
    measure >= sum of start[k] * reached[k]
    """

    scope: tuple[Axis, ...]
    counts: Mask
    tiers: Tiers
    is_tight: bool = True
    sections: ClassVar = {DISCOUNTS: (SUPPLIER,)}
    obstacle = "the study has Discounts"

    def add_to(self, model: "PlanModel") -> None:
        tiers, units, pieces = self.tiers, self.units_in(model), _Pieces(self, model)
        most = model.most(self.spend_in(model, *self.scope))
        reached = [model.variables(TIER, units, upper=1, integer=True) for _ in tiers.start]
        earnings = [pieces.earning(flag) for flag in reached]
        model.require(ONE_TIER, _added(reached) <= 1)
        model.require("earning_of_spend", _added(earnings) <= pieces.spend)
        for at, (flag, earning) in enumerate(zip(reached, earnings, strict=True)):
            earned, is_by_spend = earning.by(*self.scope), tiers.measure == BY_SPEND
            model.post(DISCOUNTS, earned * -tiers.rate[at] - flag * tiers.lump[at])
            model.require(
                "tier_end", earned <= flag * np.minimum(most, tiers.end[at] if is_by_spend else np.inf)
            )
            if is_by_spend:
                model.require("tier_start", earned >= flag * tiers.start[at])
            if tiers.amount[at] and not tiers.start[at]:
                model.require("a_unit_for_an_amount", units >= flag)
            if tiers.beats_a_higher[at]:
                self._stay_below(model, flag, tiers.end[at])
        if tiers.measure != BY_SPEND:
            starts = [flag * start for flag, start in zip(reached, tiers.start, strict=True)]
            model.require("tier_start", self.measure_in(model) >= _added(starts))

    def lead(self, search: "Search", monitor: Monitor) -> bool:
        from ssoa_xl.allocation.milp.tiers import search_tiers

        is_few = search.keep.sum() <= FEW_BREAKS
        if is_few or search.options.solver != "HiGHS" or search.goal.problem.demand.count > 1:
            return False
        search_tiers(search, monitor.share(0.9))
        return True

    def units_in(self, model: "PlanModel") -> "Sum":
        return (model.units * self.counts[model.kept]).by(*self.scope)

    def spend_in(self, model: "PlanModel", *axes: Axis) -> "Sum":
        return (model.total(model.problem.rule_rates[SPEND]) * self.counts[model.kept]).by(*axes)

    def measure_in(self, model: "PlanModel") -> "Sum":
        if self.tiers.measure == BY_ITEMS:
            return items_supplied(model, model.units * self.counts[model.kept], self.scope)
        return self.spend_in(model, *self.scope) if self.tiers.measure == BY_SPEND else self.units_in(model)

    def _stay_below(self, model: "PlanModel", flag: "Sum", end: float) -> None:
        if self.tiers.measure == BY_ITEMS:
            cell = self.cells(model.problem, by_item(model.problem, self.scope))
            measure = model.ordered(break_groups(cell)).by(*self.scope)
        else:
            measure = self.measure_in(model)
        room = np.maximum(model.most(measure) - end, 0) + _JUST_SHORT
        model.require("below_next_tier", measure + flag * room <= room + end - _JUST_SHORT)

    def cells(self, problem: Problem, axes: tuple[Axis, ...]) -> Ints:
        """The cell in which each break counts, or -1."""
        cells = Frame(problem, *axes).of_breaks()
        return np.where(self.counts, cells, -1)

    def standing(self, plan: Played) -> tuple[Floats, Floats, Ints]:
        """By case and cell of the scope: the measure, the money back, and how many tiers are reached."""
        tiers, counts, cases = self.tiers, self.counts[plan.used], len(plan.units)
        units = plan.by(plan.units * counts, *self.scope).reshape(cases, -1)
        spend = plan.by(plan.total(plan.problem.rule_rates[SPEND]) * counts, *self.scope).reshape(cases, -1)
        measure = spend if tiers.measure == BY_SPEND else units
        if tiers.measure == BY_ITEMS:
            measure = count_items(plan, plan.units * counts, self.scope).reshape(cases, -1)
        reached = reaches(measure[..., None], tiers.start).sum(axis=-1)
        if tiers.amount[0] and not tiers.start[0]:
            reached[(reached == 1) & ~reaches(units, 1.0)] = 0
        back = np.append(0, tiers.rate)[reached] * spend
        if tiers.on_excess:
            back = (
                np.clip(spend[..., None] - tiers.start, 0, np.diff(tiers.start, append=np.inf)) @ tiers.rate
            )
        return measure, back + np.append(0, tiers.amount)[reached], reached

    def by_order(self, plan: Played) -> Floats:
        """The money back in the first case, shared out by spend; by units where the goods are free."""
        cell = self.cells(plan.problem, self.scope)[plan.used[0]]
        back = np.append(0, self.standing(plan)[1][0])
        weight = plan.total(plan.problem.rule_rates[SPEND])[0] + 1e-15 * plan.units[0]
        return np.asarray(
            back[cell + 1] * weight / np.maximum(np.bincount(cell + 1, weight)[cell + 1], 1e-300)
        )

    def check(self, plan: Played) -> None:
        frame = Frame(plan.problem, *self.scope)
        plan.post(DISCOUNTS, frame.members(SUPPLIER, np.arange(frame.size)), -self.standing(plan)[1])

    def joins(self, problem: Problem) -> tuple[Ints, Ints]:
        cells = self.cells(problem, self.scope)
        return cells[cells >= 0], problem.breaks.item[cells >= 0]

    def for_part(self, items: Ints, breaks: Ints) -> "Discount":
        suppliers, own, periods = self.scope
        return replace(self, scope=(suppliers, own.among(items), periods), counts=self.counts[breaks])

    def most_saved(self, problem: Problem, rates: Floats) -> tuple[Floats, float]:
        ledger, inside = problem.ledger, np.where(self.cells(problem, self.scope) >= 0, 1.0, 0.0)
        weight = rates[ledger[DISCOUNTS]].max(initial=0)
        spend = problem.rule_rates[SPEND] * ledger.rates(units=inside, orders=inside)
        sums = self.tiers.amount.max() * Frame(problem, *self.scope).size
        return weight * self.tiers.rate.max() * spend, float(weight * sums)

    def enough(self, problem: Problem) -> Floats:
        inside, top = self.cells(problem, self.scope) >= 0, self.tiers.start[-1]
        if self.tiers.measure == BY_SPEND:
            return np.maximum(units_to_reach(problem, problem.rule_rates[SPEND], inside * top), inside)
        return np.asarray(inside * (max(top, 1.0) if self.tiers.measure == BY_QUANTITY else 1.0))


def loosened(problem: Problem) -> Problem:
    """The same plans at the same costs, in a model that is smaller but has a weaker LP."""
    terms = (replace(term, is_tight=False) if isinstance(term, Discount) else term for term in problem.terms)
    return replace(problem, terms=tuple(terms))


def _added(sums: list["Sum"]) -> "Sum":
    return sum(sums[1:], sums[0])


class _Pieces:
    """A discount's spend, with each keen price apart and the rest together. Only the LP gains by that:

    earning[b, k] <= price[b] * (demand * reached[k] + closing stock)

    so that half a tier earns on at most half of each line.
    """

    def __init__(self, discount: Discount, model: "PlanModel") -> None:
        problem, kept, self._model = model.problem, model.kept, model
        breaks, cells, rates = (
            problem.breaks,
            discount.cells(problem, discount.scope),
            problem.rule_rates[SPEND],
        )
        price, extra = rates[problem.ledger.units] / breaks.usable, rates[problem.ledger.orders]
        single = kept[discount.counts[kept]]
        lowest = least_by(breaks.item[single], price[single], len(problem.items))[breaks.item]
        is_keen = (price * (1 - discount.tiers.rate.max()) <= lowest) & (cells >= 0)
        is_keen &= discount.is_tight and len(model.block.scenarios) == 1
        axis = break_groups(np.where(is_keen, cells.max(initial=0) + 1 + np.arange(len(breaks)), cells))
        self.spend, at = discount.spend_in(model, axis), axis.leaders
        needed = (price * problem.demand.highest.sum(axis=1)[breaks.item] + np.maximum(extra, 0))[at]
        most = model.most(self.spend)
        has_surplus = is_keen[at] & (most > needed * (1 + 1e-9))
        last = Axis.each(PERIOD, problem.periods, np.array([len(problem.periods) - 1]))
        self._most = np.where(has_surplus, needed, most)
        self._surplus = model.stock.by(ITEM, last).by(ITEM).over(self.spend.frame) * (price[at] * has_surplus)

    def earning(self, reached: "Sum") -> "Sum":
        earning = self._model.variables("earning", self.spend)
        most = reached.over(self.spend.frame) * self._most + self._surplus
        self._model.require("earning_if_reached", earning <= most, self.spend.is_filled)
        return earning
