"""A study and its assessment as an allocation problem in plain numbers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.ledger import Breaks, Ledger
from ssoa_xl.allocation.problem import COST, PROFIT, Objective, Problem, Rule
from ssoa_xl.analysis.assess import Assessment
from ssoa_xl.analysis.rates import Rates
from ssoa_xl.study.market import Market
from ssoa_xl.study.market.columns import SCORE, Columns
from ssoa_xl.study.market.objectives import BUILT_IN, VALUE, sells
from ssoa_xl.study.settings import Settings


def formulate(
    market: Market, assessment: Assessment | None, settings: Settings, also: Sequence[Objective] = ()
) -> Problem:
    """`also` are measured, though not aimed at."""
    axes, columns = market.axes, market.columns
    sure = settings.feasibility if settings.uncertainty == "fuzzy" else None
    # A capacity is counted on only as far as it is likely to be there.
    cautious = None if sure is None else 1 - sure
    breaks = _breaks(columns, settings, sure, cautious)
    rates = Rates(columns, Ledger(breaks, len(axes.suppliers), *axes.shape), assessment, settings)
    measured = {
        objective.name: objective for objective in (*_worth_reporting(columns), *also, *market.objectives)
    }
    rules, rule_rates = _rules(market.rules, rates)
    max_stock = columns.per_item("Max stock").otherwise(np.inf).value.copy()
    max_stock[:, -1] = np.minimum(max_stock, columns.per_item("Max closing stock").otherwise(np.inf).value)[
        :, -1
    ]
    max_shortage = columns.per_item("Max shortage").otherwise(np.inf).value
    is_robust = settings.uncertainty == "robust"
    return Problem(
        suppliers=tuple(axes.suppliers.names),
        items=axes.item_names,
        periods=axes.period_labels,
        breaks=breaks,
        demand=market.demand,
        opening_stock=columns.per_item("Opening stock").otherwise(0).value[:, 0],
        max_stock=max_stock,
        max_shortage=np.where(columns.per_item("Shortage cost").missing, 0, max_shortage),
        supplier_capacity=columns.per_supplier("Capacity").otherwise(np.inf).at(cautious),
        costs=rates.costs,
        measures={name: rates.of_objective(objective) for name, objective in measured.items()},
        objectives=market.objectives,
        order_timing=settings.order_timing,
        backlog=settings.unmet_demand == "backlog",
        whole_units=settings.whole_units,
        whole_vehicles=settings.whole_vehicles,
        rules=rules,
        rule_rates=rule_rates,
        rises=rates.rises() if is_robust else {},
        cost_budget=settings.cost_budget if is_robust else 0.0,
    )


def _breaks(columns: Columns, settings: Settings, sure: float | None, cautious: float | None) -> Breaks:
    offers = columns.offers
    scrapped = columns.per_break("Defect rate").otherwise(0).at(sure) * (settings.defects == "scrapped")
    vehicle = columns.per_supplier("Vehicle capacity").otherwise(np.inf).value[offers.supplier]
    return Breaks(
        supplier=offers.supplier,
        item=offers.item,
        period=offers.period,
        start=offers.start,
        capacity=columns.per_break("Capacity").otherwise(np.inf).at(cautious),
        pack_size=columns.per_break("Pack size").otherwise(0).value,
        lead_time=np.minimum(columns.per_break("Lead time").otherwise(0).value, columns.axes.shape[1]).astype(
            np.int64
        ),
        usable=1 - scrapped,
        load=columns.per_break("Unit weight").otherwise(1).value / vehicle,
    )


def _worth_reporting(columns: Columns) -> list[Objective]:
    has_data = {
        COST: True,
        PROFIT: sells(columns),
        VALUE: not columns.lacking(SCORE).any(),
        "Defects": not columns.lacking("Defect rate").all(),
        "Late": not columns.lacking("Late rate").all(),
    }
    return [Objective(name, BUILT_IN[name][0]) for name, applies in has_data.items() if applies]


def _rules(rules: Sequence[Rule], rates: Rates) -> tuple[tuple[Rule, ...], dict[str, Floats]]:
    """Rules that count the same thing share one vector of rates."""
    vectors: dict[str, Floats] = {}
    keyed = []
    for rule in rules:
        name = f"{rule.kind == 'stock'} {rates.in_limit.get(rule.is_max)} {rule.rates}"
        if name not in vectors:
            vectors[name] = rates.of_rule(rule)
        keyed.append(replace(rule, rates=name))
    return tuple(keyed), vectors
