"""Checking a business rule in every scenario."""

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask, sum_columns_by
from ssoa_xl.allocation.evaluator.evaluation import TOLERANCE, RuleCheck
from ssoa_xl.allocation.problem import Problem, Rule


def check_rule(
    problem: Problem, rule: Rule, used: Ints, quantities: Floats, stock: Floats
) -> tuple[RuleCheck, Mask]:
    """The verdict, and the scenarios in which the rule is broken."""
    values, grain = _values(problem, rule, used, quantities, stock)
    slack = rule.limit - values if rule.is_max else values - rule.limit
    allowed = TOLERANCE * _size(problem, rule) + 1e-8 * abs(rule.limit)
    broken = slack < -allowed
    if np.isnan(values).all():
        return RuleCheck(rule, None, holds=True, binds=False), broken
    nearest = np.nanargmin(slack)
    # In whole units a share or an average seldom lands exactly on its limit.
    binds = slack[nearest] <= allowed or (problem.whole_units and slack[nearest] < grain[nearest] - allowed)
    return RuleCheck(rule, float(values[nearest]), not broken.any(), bool(binds)), broken


def _size(problem: Problem, rule: Rule) -> float:
    if rule.kind in ("total", "average", "stock"):
        return float(np.abs(problem.rule_rates[rule.rates]).max())
    return 1.0


def _values(
    problem: Problem, rule: Rule, used: Ints, quantities: Floats, stock: Floats
) -> tuple[Floats, Floats]:
    """The rule's measure in each scenario (NaN: none), and about how far one unit would move it."""
    breaks, ledger = problem.breaks, problem.ledger
    ones = np.ones(len(quantities))
    if rule.kind == "stock":
        rates = problem.rule_rates[rule.rates][ledger.stock] * np.outer(rule.items, rule.periods)
        return (stock * rates).sum(axis=(1, 2)), ones * rates.max()
    covered = rule.items[breaks.item[used[0]]] & rule.periods[breaks.period[used[0]]]
    chosen = covered & rule.suppliers[breaks.supplier[used[0]]]
    own, own_breaks = quantities[:, chosen], used[:, chosen]
    if rule.kind == "suppliers":
        totals = sum_columns_by(breaks.supplier[own_breaks[0]], own, len(problem.suppliers))
        return (totals >= 1 - TOLERANCE).sum(axis=1).astype(np.float64), ones
    units = own.sum(axis=1)
    if rule.kind in ("share", "share if used"):
        everyone = quantities[:, covered].sum(axis=1)
        counted = np.where(units > 0 if rule.kind == "share if used" else everyone > 0, everyone, np.nan)
        return units / counted, 1 / counted
    rates = problem.rule_rates[rule.rates]
    per_unit = rates[ledger.units[own_breaks]]
    total = (per_unit * own + rates[ledger.orders[own_breaks]] * (own > 0)).sum(axis=1)
    if rule.kind == "total":
        return total, np.abs(per_unit).max(axis=1, initial=0)
    counted = np.where(units > 0, units, np.nan)
    return total / counted, np.abs(per_unit - rule.limit).max(axis=1, initial=0) * 2 / counted
