"""A plan's usage, added up in the ways that the sheets and the JSON show it."""

from dataclasses import dataclass

import numpy as np

from ssoa_xl.allocation.arrays import Floats, sum_by
from ssoa_xl.allocation.evaluator.evaluation import RuleCheck
from ssoa_xl.allocation.evaluator.measures import worst_case
from ssoa_xl.allocation.problem import COST, PURCHASES, Problem
from ssoa_xl.allocation.solution import Solution

_COST_NAMES = {PURCHASES: "Purchases"}


@dataclass(frozen=True)
class Order:
    """One line of a plan. Unless it is `firm` it depends on demand, and its figures are expected values.

    `price_break` is the From quantity used; None when that differs between scenarios.
    """

    period: int
    item: int
    supplier: int
    quantity: float
    amount: float
    price_break: float | None
    arrival: int | None
    firm: bool


def orders_of(plan: Solution) -> list[Order]:
    """By period, item and supplier."""
    problem, units = plan.problem, plan.units
    breaks, spend = problem.breaks, _purchases(plan)
    reacts = np.zeros(len(problem.items), dtype=bool)
    for piece in plan.pieces:
        reacts[piece.part.items] = (
            piece.part.problem.demand.count > 1 and problem.order_timing != "fixed plan"
        )
    orders = []
    for line in np.unique(breaks.line[units > 0]).tolist():
        own = breaks.first[line] + np.arange(breaks.per_line[line])
        used = own[units[own] > 0]
        period, item, supplier = (
            int(axis[used[0]]) for axis in (breaks.period, breaks.item, breaks.supplier)
        )
        orders.append(
            Order(
                period,
                item,
                supplier,
                tidy(units[own].sum()),
                tidy(spend[own].sum()),
                float(breaks.start[used[0]]) if len(used) == 1 else None,
                int(breaks.arrival[used[0]]) if np.ptp(breaks.arrival[used]) == 0 else None,
                firm=not reacts[item] or (period == 0 and problem.order_timing == "before demand"),
            )
        )
    return sorted(orders, key=lambda order: (order.period, order.item, order.supplier))


def tidy(value: float) -> float:
    """Without the last digits, which are only the noise of adding up chances."""
    return float(f"{value:.13g}") + 0.0


def _purchases(plan: Solution) -> Floats:
    ledger, paid = plan.problem.ledger, plan.problem.costs[PURCHASES] * plan.usage
    return np.asarray(paid[ledger.units] + paid[ledger.orders])


def shares_by_spend(plan: Solution) -> bool:
    """Units of different items do not add up: a washer would count as much as a tonne of steel."""
    return len(plan.problem.items) > 1 and bool(_purchases(plan).any())


def by_supplier(plan: Solution) -> list[tuple[int, float, float, float]]:
    """The position, share, units and spend of each supplier that gets an order, the largest share first."""
    suppliers, count = plan.problem.breaks.supplier, len(plan.problem.suppliers)
    units, spend = sum_by(suppliers, plan.units, count), sum_by(suppliers, _purchases(plan), count)
    size = spend if shares_by_spend(plan) else units
    order = np.argsort(-size.round(9), kind="stable").tolist()
    return [
        (at, float(size[at] / size.sum()), tidy(units[at]), tidy(spend[at])) for at in order if units[at] > 0
    ]


def cost_breakdown(plan: Solution) -> dict[str, float]:
    """Its parts add up to the Cost."""
    parts = {
        _COST_NAMES.get(name, name): tidy(float(rates @ plan.usage))
        for name, rates in plan.problem.costs.items()
    }
    if plan.problem.is_robust:
        parts["Worst-case rises"] = sum(rise.amount for rise in worst_case(plan.problem, plan.usage))
    return parts


def nominal_cost(plan: Solution) -> float:
    return float(plan.problem.measures[COST] @ plan.usage)


def rule_checks(plan: Solution) -> list[RuleCheck]:
    return sorted(
        (check for piece in plan.pieces for check in piece.evaluation.rules), key=lambda c: c.rule.source
    )


def breaches_of(plan: Solution) -> list[str]:
    return [breach for piece in plan.pieces for breach in piece.evaluation.breaches]


def is_uncertain(problem: Problem) -> bool:
    return problem.demand.count > 1


def shown_measures(plan: Solution) -> list[str]:
    """The objectives, then the other measures that the study has data for."""
    return list(dict.fromkeys([*(objective.name for objective in plan.problem.objectives), *plan.measures]))
