"""Business rules as constraints that hold in every scenario, one function for each measure."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, distinct_rows
from ssoa_xl.allocation.milp.orders import Orders
from ssoa_xl.allocation.milp.program import Key
from ssoa_xl.allocation.problem import Rule


@dataclass(frozen=True)
class _Scope:
    """The options, case by break, of a rule's items and periods: `everyone`'s and its `own` suppliers'."""

    rule: Rule
    everyone: Ints
    own: Ints
    keys: tuple[Key, ...]


class RuleRows:
    def __init__(self, orders: Orders, stock: Ints) -> None:
        self.orders, self.program, self.problem, self.stock = orders, orders.program, orders.problem, stock
        self._all_units: dict[bytes, Ints] = {}

    def add_all(self) -> None:
        by_kind: dict[str, Callable[[_Scope], object]] = {
            "total": self._add_total,
            "average": self._add_average,
            "share": self._add_share,
            "share if used": self._add_share_if_used,
            "suppliers": self._add_supplier_count,
        }
        for rule in self.problem.rules:
            if rule.kind == "stock":
                self._add_stock(rule)
            else:
                by_kind[rule.kind](self._scope(rule))

    def _scope(self, rule: Rule) -> _Scope:
        orders, breaks = self.orders, self.problem.breaks
        cases, _ = orders.cases(rule.items, rule.periods)
        covered = orders.kept[rule.covers(breaks)[orders.kept]]
        everyone = orders.options(cases, covered)
        return _Scope(
            rule, everyone, everyone[:, rule.suppliers[breaks.supplier[covered]]], _keys(rule, cases)
        )

    def _limit(self, rule: Rule, keys: tuple[Key, ...], limit: float) -> Ints:
        if rule.is_max:
            return self.program.rows("rule_max", *keys, upper=limit)
        return self.program.rows("rule_min", *keys, lower=limit)

    def _put_units(self, rows: Ints, options: Ints, weights: Floats | float = 1.0) -> None:
        self.program.put(rows, self.orders.amount[options], self.orders.size[options] * weights)

    def _add_total(self, scope: _Scope) -> None:
        rates, at = self.problem.rule_rates[scope.rule.rates], self.orders.at[scope.own]
        rows = self._limit(scope.rule, scope.keys, scope.rule.limit)
        self._put_units(rows, scope.own, rates[self.problem.ledger.units[at]])
        self.program.put(rows, self.orders.placed[scope.own], rates[self.problem.ledger.orders[at]])

    def _add_average(self, scope: _Scope) -> None:
        rates, at = self.problem.rule_rates[scope.rule.rates], self.orders.at[scope.own]
        rows = self._limit(scope.rule, scope.keys, 0)
        margins = rates[self.problem.ledger.units[at]] - scope.rule.limit
        self._put_units(
            rows, scope.own, np.where(np.abs(margins) > 1e-12 * abs(scope.rule.limit), margins, 0)
        )
        self.program.put(rows, self.orders.placed[scope.own], rates[self.problem.ledger.orders[at]])

    def _add_share(self, scope: _Scope, limit: float = 0) -> Ints:
        rows = self._limit(scope.rule, scope.keys, limit)
        self._put_units(rows, scope.own)
        self.program.put(rows, self._total_units(scope), -scope.rule.limit)
        return rows

    def _add_share_if_used(self, scope: _Scope) -> None:
        if scope.rule.is_max:
            self._add_share(scope)
            return
        waived = scope.rule.limit * self._most_units(scope)
        used = self.program.columns("used", *scope.keys, upper=1, integer=True)
        self.program.put(self._add_share(scope, -waived), used, -waived)
        self.orders.imply("used_if_ordered", scope.own, used)

    def _add_supplier_count(self, scope: _Scope) -> None:
        rule, program = scope.rule, self.program
        suppliers, supplier = np.unique(
            self.problem.breaks.supplier[self.orders.at[scope.own[0]]], False, True
        )
        keys = *scope.keys, (self.problem.suppliers, suppliers)
        used = program.columns("used", *keys, upper=1, integer=True)
        program.put(self._limit(rule, scope.keys, rule.limit), used)
        if rule.is_max:
            self.orders.imply("used_if_ordered", scope.own, used[:, supplier])
            self._add_enough_shares(scope, keys, used, self._share_caps(rule)[suppliers])
        else:
            rows = program.rows("a_unit_if_used", *keys, lower=0)
            self._put_units(rows[:, supplier], scope.own)
            program.put(rows, used, -1)

    def _share_caps(self, rule: Rule) -> Floats:
        """The largest share that other rules allow each supplier of the same items and periods."""
        caps = np.ones(len(self.problem.suppliers))
        for other in self.problem.rules:
            is_cap = other.is_max and other.kind in ("share", "share if used")
            if (
                is_cap
                and np.array_equal(other.items, rule.items)
                and np.array_equal(other.periods, rule.periods)
            ):
                caps[other.suppliers] = np.minimum(caps[other.suppliers], other.limit)
        return caps

    def _add_enough_shares(self, scope: _Scope, keys: tuple[Key, ...], used: Ints, caps: Floats) -> None:
        """Two suppliers at 40% cannot supply it all. Untold, a solver tries every pair to find that out."""
        if not scope.rule.suppliers.all() or (caps == 1).all():
            return
        anything = self.program.columns("anything_ordered", *scope.keys, upper=1, integer=True)
        rows = self.program.rows("anything_if_used", *keys, lower=0)
        self.program.put(rows, anything)
        self.program.put(rows, used, -1)
        rows = self.program.rows("shares_add_up", *scope.keys, lower=0)
        self.program.put(rows, used, caps)
        self.program.put(rows, anything, -1)

    def _add_stock(self, rule: Rule) -> None:
        chosen = np.outer(rule.items, rule.periods)
        cases, _ = distinct_rows(self.stock[:, chosen])
        rates = self.problem.rule_rates[rule.rates][self.problem.ledger.stock[chosen]]
        self.program.put(
            self._limit(rule, _keys(rule, cases), rule.limit), self.stock[cases][:, chosen], rates
        )

    def _total_units(self, scope: _Scope) -> Ints:
        """One column for all units in a scope, so that a share rule for each supplier stays sparse."""
        key = scope.rule.items.tobytes() + scope.rule.periods.tobytes()
        if key not in self._all_units:
            self._all_units[key] = self.program.columns("all_units", *scope.keys)
            rows = self.program.rows("all_units_sum", *scope.keys, lower=0, upper=0)
            self._put_units(rows, scope.everyone)
            self.program.put(rows, self._all_units[key], -1)
        return self._all_units[key]

    def _most_units(self, scope: _Scope) -> float:
        problem = self.problem
        offered = self.orders.block.sizes.most[self.orders.at[scope.everyone[0]]].sum()
        storable = (problem.demand.highest.sum(axis=1) + problem.max_stock[:, -1])[scope.rule.items].sum()
        return float(min(offered, storable / problem.breaks.usable.min(initial=1)))


def _keys(rule: Rule, cases: Ints) -> tuple[Key, ...]:
    return ((rule.label,), 0), (None, np.arange(len(cases))[:, None])
