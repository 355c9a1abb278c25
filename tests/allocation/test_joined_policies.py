"""Items that share a limit or a cost, beyond exact reach."""

from dataclasses import replace

import numpy as np
import pytest

from ssoa_xl.allocation.evaluator import evaluate
from ssoa_xl.allocation.reorder import ReorderPolicy
from ssoa_xl.report.as_json import result_json
from ssoa_xl.report.build import build_report
from tests.allocation.recursion import Case, Joined, Source
from tests.allocation.test_joint_tables import rule, supplier
from tests.studies import analysed, exact_cost

THREE, TWO, RARE = {2: 0.25, 5: 0.5, 8: 0.25}, {1: 0.5, 3: 0.5}, {0: 0.8, 9: 0.2}
X = Case([THREE] * 6, [Source("A", 5, 1, 16)], 0.5, 15, opening=5)
Y = Case([TWO] * 6, [Source("A", 2, 0, 8)], 0.2, 8)
BOTH = Case([THREE] * 8, [Source("A", 5, 2, 14), Source("B", 6, 1, 4)], 0.5, 20, opening=12)
TIMES = 137


def on_fresh_scenarios(result, count=20_000):
    (piece,) = result.recommendation.plan.pieces
    problem = piece.part.problem
    assert isinstance(piece.plan, ReorderPolicy)
    played = evaluate(problem, piece.plan.follow(problem, problem.demand.even_sample(count, [99])))
    assert not [breach for breach in played.breaches if "fill rate" not in breach]
    return problem.measures["Cost"] @ played.usage


@pytest.mark.parametrize(
    ("cases", "terms"),
    [
        ([X, Y], lambda times: supplier(Capacity=7 * times)),
        ([X, Y], lambda times: supplier(Order_cost=20 * times)),
        ([X, Y], lambda times: supplier(Min_order_value=55 * times)),
        ([X, Y], lambda times: supplier(Order_cost=20 * times, Free_delivery_from=60 * times)),
        ([X, Y], lambda times: rule(Measure="Spend", Period="each", Max=30 * times)),
        ([X, Y], lambda times: rule(Measure="Spend", Max=130 * times)),
        ([X, Y], lambda times: rule(Measure="Stock", Max=6 * times)),
        ([BOTH], lambda times: rule(Measure="Quantity", Supplier="A", Max=20 * times)),
        ([BOTH], lambda times: rule(Measure="Quantity", Supplier="B", Min=12 * times)),
        ([BOTH], lambda times: rule(Measure="Share", Supplier="A", Max=0.7)),
        ([BOTH], lambda times: rule(Measure="Suppliers", Max=1)),
        ([BOTH], lambda times: supplier(Fixed_cost=15 * times)),
    ],
)
def test_large_volumes_come_within_one_percent_and_keep_the_limits(cases, terms):
    (small, settings), (large, _) = (Joined(cases).study(times) for times in (1, TIMES))
    least = TIMES * exact_cost(small | terms(1), settings)
    result = analysed(large | terms(TIMES), settings | {"Whole units": "no"})
    assert result.status == "approximate"
    assert result_json(result)["bound"]["Cost"] <= least
    assert on_fresh_scenarios(result) <= 1.01 * least
    assert build_report(result)


def test_an_odd_opening_stock_wastes_no_room_in_a_shared_store():
    cases = [replace(X, sources=[Source("A", 5, 0, 14)], penalty=20, opening=0), replace(X, opening=5)]
    (small, settings), (large, _) = (Joined(cases).study(times) for times in (1, TIMES))
    least = TIMES * exact_cost(small | rule(Measure="Stock", Max=10), settings)
    large["Items"][0]["Opening stock"] = 1
    result = analysed(large | rule(Measure="Stock", Max=10 * TIMES), settings | {"Whole units": "no"})
    assert on_fresh_scenarios(result) <= 1.01 * least


def test_a_price_on_a_budget_brings_the_bound_near():
    tables, settings = Joined(
        [replace(one, sources=[replace(one.sources[0], lead=0)]) for one in (X, Y)]
    ).study(TIMES)
    free = result_json(analysed(tables, settings | {"Whole units": "no"}))
    ruled = result_json(
        analysed(tables | rule(Measure="Spend", Max=100 * TIMES), settings | {"Whole units": "no"})
    )
    assert ruled["measures"]["Cost"] > 1.3 * free["measures"]["Cost"]
    assert ruled["gap"] < 0.03


def five(more, penalty=None, **item):
    """More items than one table can take."""
    each = [
        Case([demand] * 8, [Source("A", price, lead, None, fixed)], 0.5, penalty, max(demand) * lead)
        for demand, price, lead, fixed in zip(
            (THREE, TWO, RARE, THREE, RARE),
            (5, 2, 10, 2, 5),
            (1, 0, 1, 2, 0),
            (10, 0, 10, 0, 10),
            strict=True,
        )
    ]
    tables, settings = Joined(each).study()
    tables["Items"] = [row | item for row in tables["Items"]]
    return analysed(tables | more, settings | {"Gap": 1e-4})


@pytest.mark.parametrize(
    "more",
    [
        supplier(Capacity=37),
        rule(Measure="Spend", Period="each", Max=200),
        rule(Measure="Stock", Max=60),
    ],
)
def test_many_items_that_may_not_run_short_keep_a_tight_limit(more):
    """The limits are just what the highest demands take, or the lowest leave."""
    result = five(more)
    assert on_fresh_scenarios(result) <= 1.25 * result_json(result)["bound"]["Cost"]


@pytest.mark.parametrize(
    "more", [supplier(Min_order_value=150), supplier(Order_cost=60, Free_delivery_from=150)]
)
def test_many_items_are_topped_up_to_a_threshold(more):
    result = five(more, penalty=30)
    assert result.recommendation.plan.pieces[0].plan.tops_up_from is not None
    assert on_fresh_scenarios(result, 2000) < on_fresh_scenarios(
        five(supplier(Order_cost=60), penalty=30), 2000
    )
    notes = (cell for sheet in build_report(result).sheets for row in sheet.rows for cell in row)
    assert any("add to the items that would run out soonest" in str(cell) for cell in notes)


@pytest.mark.parametrize("more", [supplier(Order_cost=40), supplier(Capacity=22)])
def test_many_items_each_just_meet_their_fill_rate(more):
    (piece,) = five(more, **{"Fill rate": 0.9}).recommendation.plan.pieces
    assert isinstance(piece.plan, ReorderPolicy)
    usage, ledger = piece.evaluation.usage, piece.part.problem.ledger
    met = 1 - usage[ledger["unmet"]].sum(axis=1) / usage[ledger.demand].sum(axis=1)
    assert met.min() >= 0.9 - 1e-9
    assert np.median(met) < 0.915
