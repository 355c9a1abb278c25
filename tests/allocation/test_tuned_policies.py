"""Policies beyond exact reach, against the exact cost of the same problem in larger units."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.reorder import ReorderPolicy
from ssoa_xl.allocation.tuning.alone import least_loss_apart
from ssoa_xl.analysis.allocate import problem_of
from ssoa_xl.analysis.spread import Run
from ssoa_xl.report.as_json import result_json
from ssoa_xl.report.build import build_report
from ssoa_xl.report.status import status_sentence
from ssoa_xl.report.summary import first_sentences
from ssoa_xl.study.study import read_study
from tests.allocation.recursion import Case, Source, invented
from tests.studies import analysed, cost, grids, solved

THREE = {2: 0.25, 5: 0.5, 8: 0.25}
ONE = Case([THREE] * 8, [Source("Alder", 5, 2, 20, fixed=10)], 0.5, 20, opening=12)
TWO = replace(ONE, sources=[Source("Alder", 5, 2, 14), Source("Birch", 6, 1, 4)])
FIVE, WIDE = dict.fromkeys(range(3, 8), 0.2), {0: 0.3, 3: 0.3, 6: 0.3, 10: 0.1}
TIMES = 137


def large(case, **item):
    """In fractions too, which no table can go through."""
    tables, settings = case.study(TIMES, **item)
    tables["Items"][0]["Opening stock"] += 0.5
    return tables, settings | {"Whole units": "no"}


def in_every_scenario(result):
    (piece,) = result.recommendation.plan.pieces
    problem = piece.part.problem
    assert isinstance(piece.plan, ReorderPolicy)
    run = Run.of(problem, piece.plan.follow(problem, problem.demand.every_scenario()))
    assert not run.broken.any()
    return run.values("Cost") @ run.scenarios.probability


@pytest.mark.parametrize(
    "case",
    [
        ONE,
        replace(ONE, backlog=True),
        replace(ONE, penalty=None, opening=20),
        replace(ONE, min_stock=3, opening=20, max_stock=40),
        replace(ONE, sees=True, on_order={1: 6}),
        TWO,
        replace(TWO, backlog=True),
        replace(TWO, penalty=None, opening=16),
    ],
)
def test_it_is_within_one_percent_and_keeps_every_limit(case):
    least, result = TIMES * cost(*case.study()), analysed(*large(case))
    assert result.status == "approximate"
    assert result_json(result)["bound"]["Cost"] <= least
    assert in_every_scenario(result) <= 1.01 * least


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_is_below_the_least_cost(seed):
    case = invented(seed)
    tables, settings = case.study()
    problem = problem_of(read_study(grids(tables), settings))
    assert least_loss_apart(problem, problem.losses[0]) <= case.least_cost() + 1e-9


@pytest.mark.parametrize(
    "case",
    [
        # Stock that just covers the highest demand saves an order.
        Case([FIVE] * 12, [Source("Alder", 1, 1, 20, fixed=30)], 0.2, opening=14),
        # Ordering at all only just pays.
        Case([THREE] * 12, [Source("Alder", 1, 1, 14, fixed=30)], 0.5, 4, opening=10),
        # The slow source pays only for large orders, or with much on its way.
        Case(
            [THREE] * 12,
            [Source("Alder", 10, 2, 20, 30), Source("Birch", 13, 1, 20)],
            0.5,
            90,
            10,
            backlog=True,
        ),
        Case(
            [WIDE] * 12, [Source("Alder", 5, 2, 14, fixed=10), Source("Birch", 6.5, 1, 20)], 0.2, opening=20
        ),
    ],
)
def test_it_is_within_one_percent_where_the_first_rules_mislead(case):
    assert solved(*large(case))["measures"]["Cost"] <= 1.01 * TIMES * cost(*case.study())


def test_rules_order_even_if_their_guide_would_not(monkeypatch):
    monkeypatch.setattr("ssoa_xl.allocation.tuning.sharing._LEAST_FOR_TABLE", np.inf)
    case = Case([WIDE] * 12, [Source("Alder", 1, 1, 7, fixed=30)], 1, 9, opening=10)
    assert solved(*large(case))["measures"]["Cost"] <= 1.01 * TIMES * cost(*case.study())


@pytest.mark.parametrize(("lead", "sees"), [(1, False), (0, False), (0, True)])
def test_the_bound_with_a_price_on_unmet_demand_is_just_below_the_best_orders(lead, sees):
    """Under backlog, where only the new part of a shortage is unmet."""
    case = Case([THREE] * 5, [Source("Alder", 5, lead, 9, fixed=10)], 0.5, 0, 2, backlog=True, sees=sees)
    tables, settings = case.study()
    problem = problem_of(read_study(grids(tables), settings))

    least = replace(case, unmet_price=8).least_cost()
    assert (
        0.99 * least <= least_loss_apart(problem, problem.losses[0] + problem.ledger.rates(unmet=8)) <= least
    )


@pytest.mark.parametrize(
    "case",
    [replace(ONE, penalty=None, backlog=True), Case([THREE] * 12, [Source("Alder", 1, 0, 20)], opening=5)],
)
def test_a_fill_rate_is_met_within_one_percent(case):
    target = {"Fill rate": 0.95}
    tables, settings = case.study(**target)
    exact, tuned = solved(tables, settings | {"Gap": 1e-4}), solved(*large(case, **target))
    assert tuned["measures"]["Fill rate"] >= 0.95
    assert tuned["bound"]["Cost"] / TIMES <= exact["measures"]["Cost"]
    assert tuned["measures"]["Cost"] / TIMES <= 1.01 * exact["measures"]["Cost"]


def test_a_tree_that_the_milp_finds_hard_gets_a_tuned_policy():
    sources = [Source("Alder", 1, 1, 20, fixed=30), Source("Birch", 1.3, 0, 20)]
    tables, settings = Case([THREE] * 5, sources, 0.5, opening=5, backlog=True, sees=True).study(
        10, **{"Fill rate": 0.9}
    )
    data = solved(tables, settings | {"Gap": 1e-3})
    assert (data["engine"], data["measures"]["Fill rate"] >= 0.9) == ("dp", True)
    assert data["gap"] < 0.01


def test_each_order_reaches_a_min_order_value():
    case = replace(ONE, sources=[Source("Alder", 5, 1, 20)], backlog=True)
    tables, settings = large(case)
    tables["Suppliers"] = [{"Supplier": "Alder", "Min order value": 45 * TIMES}]
    least = cost(*replace(case, sources=[Source("Alder", 5, 1, 20, least=9)]).study())
    assert in_every_scenario(analysed(tables, settings)) <= 1.01 * TIMES * least


@pytest.mark.parametrize("case", [replace(ONE, backlog=True), replace(TWO, penalty=None, opening=16)])
def test_a_buyer_who_follows_the_rows_orders_what_the_policy_does(case):
    result = analysed(*large(case))
    (piece,), rows = result.recommendation.plan.pieces, result_json(result)["policy"]
    problem, lot = piece.part.problem, sum(one.policy.state.lots[0] for one in piece.plan.tables)
    paths = problem.demand.fresh_sample(20, 0)
    schedule = piece.plan.follow(problem, paths)
    first, lead = problem.breaks.first[schedule.lines], min(one.lead for one in case.sources)
    breaks = problem.breaks.take(first)
    for (demand, units), period in itertools.product(
        zip(paths.demand[:, 0], schedule.quantities, strict=True), range(1, 6)
    ):
        due = (breaks.period < period) & (breaks.arrival <= period + lead)
        stock = problem.opening_stock[0] + units[due].sum() - demand[:period].sum()
        stock = stock // lot * lot if lot else stock
        own = (row for row in rows if row["period"] == str(period + 1))
        row = next((row for row in own if row["stock_from"] <= stock <= row["stock_to"]), None)
        said = (
            sum(row["orders"].values()) - bool(row["topped_up"]) * (stock - row["stock_from"]) if row else 0
        )
        assert said == pytest.approx(units[breaks.period == period].sum())


def test_the_answer_begins_with_the_order_and_labels_the_sampling_error():
    result = analysed(*large(replace(ONE, demand=[THREE] * 12, backlog=True)))
    found, data = result.recommendation, result_json(result)
    assert data["summary"].startswith(f"Order {data['orders'][0]['quantity']:,.2f} from Alder now.")
    rule = next(first_sentences(result, found))
    assert "when stock plus orders on their way is below" in rule
    assert "order up to" in rule
    assert "not the range of the cost" in status_sentence(result, found)


@pytest.mark.parametrize("case", [replace(ONE, demand=[THREE] * 10), replace(TWO, sees=True)])
def test_explain_and_what_if_give_sheets(case):
    tables, settings = large(case)
    tables["What if"] = [{"Case": "Dear", "Table": "Prices", "Column": "Price", "Change": "+10%"}]
    explained = analysed(tables, settings | {"Sample size": 10}, "explain")
    risk = result_json(explained)["risk"]
    assert risk["percentile_5"] < explained.recommendation.plan.measures["Cost"] < risk["percentile_95"]
    data = solved(tables, settings, "what-if")
    assert data["cases"][0]["measures"]["Cost"] > data["measures"]["Cost"]
    assert not explained.faults
    assert build_report(explained)


def test_a_stop_while_tuning_keeps_the_rules_so_far():
    """It is stopped at each of many points, whatever the speed of the machine."""
    tables, settings = large(TWO)
    costs = []
    for count in (0, 60, 80, 120):
        calls = itertools.count()
        result = analysed(tables, settings, monitor=Monitor(stopped=lambda c=calls, n=count: next(c) >= n))
        costs.append(in_every_scenario(result) if result.recommendation else np.inf)
    assert costs[0] == np.inf
    assert np.isfinite(costs[-1])


def test_many_items_each_meet_their_fill_rate(monkeypatch):
    monkeypatch.setattr("ssoa_xl.allocation.engines.FEW_ITEMS", 0.06)
    tables = {
        "Items": [{"Holding cost": 0.18, "Fill rate": 0.97, "Opening stock": 9000}],
        "Prices": [{"Supplier": "Alder", "Price": 36, "Lead time": 2, "Line cost": 200}],
        "Demand": [
            {"Period": at + 1, "Demand": 3000, "Distribution": "normal", "CV": 0.25} for at in range(52)
        ],
    }
    data = solved(tables, {"Unmet demand": "backlog", "Engine": "dp"})
    assert data["measures"]["Fill rate"] >= 0.97
    assert data["gap"] < 0.01
