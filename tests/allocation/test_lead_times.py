"""The exact policies, against a recursion through every order, the scenario tree, and published costs."""

from dataclasses import replace

import pytest

from tests.allocation.recursion import Case, Source, invented, poisson
from tests.studies import analysed, cost, exact_cost, solved

THREE = {0: 0.2, 1: 0.5, 3: 0.3}
PAIR = Case([THREE] * 8, [Source("A", 2, 2, 4, fixed=1), Source("B", 3, 1, 3)], penalty=9, opening=3)


@pytest.mark.parametrize("seed", range(60))
def test_the_policy_costs_what_the_recursion_does(seed):
    case = invented(seed)
    assert exact_cost(*case.study()) == pytest.approx(case.least_cost())


@pytest.mark.parametrize("seed", range(80, 95))
def test_the_policy_costs_what_the_whole_tree_does(seed):
    tables, settings = invented(seed, (3, 4)).study()
    assert cost(tables, settings) == pytest.approx(cost(tables, settings | {"Engine": "milp"}))


@pytest.mark.parametrize(
    "changes",
    [{}, {"backlog": True}, {"penalty": None}, {"min_stock": 1, "opening": 5}, {"on_order": {1: 2, 5: 4}}],
)
def test_a_slow_cheap_source_beside_a_quick_dear_one(changes):
    case = replace(PAIR, **changes)
    assert exact_cost(*case.study()) == pytest.approx(case.least_cost())


@pytest.mark.parametrize(
    "rule",
    [
        {"Measure": "Quantity", "Max": 1000},
        {"Measure": "Spend", "Supplier": "A", "Max": 48},
        {"Measure": "Share", "Supplier": "A", "Max": 1},
        {"Measure": "Suppliers", "Max": 2},
        {"Measure": "Stock", "Max": 500},
    ],
)
def test_a_rule_that_cannot_bind_changes_nothing(rule):
    tables, settings = PAIR.study()
    assert exact_cost(tables | {"Rules": [rule]}, settings) == pytest.approx(exact_cost(tables, settings))


@pytest.mark.parametrize(
    ("rule", "allowed"),
    [
        ({"Measure": "Quantity", "Max": 2}, lambda q: sum(q) <= 2),
        ({"Measure": "Spend", "Max": 5}, lambda q: 2 * q[0] + 3 * q[1] <= 5),
        ({"Measure": "Share", "Supplier": "A", "Max": 0.5}, lambda q: q[0] <= q[1]),
    ],
)
def test_a_limit_for_each_period_stays_exact(rule, allowed):
    tables, settings = PAIR.study()
    found = exact_cost(tables | {"Rules": [rule | {"Period": "each"}]}, settings)
    assert found == pytest.approx(PAIR.least_cost(allowed))
    assert found > exact_cost(tables, settings)


@pytest.mark.parametrize(("lead", "penalty", "published"), [(2, 4, 4.40), (2, 19, 7.66)])
def test_zipkins_lost_sales_test_bed(lead, penalty, published):
    """Long-run cost a period (Zipkin 2008, Operations Research 56(5)), as the invman package quotes it."""
    shorter, longer = (
        exact_cost(
            *Case([poisson(5, 22)] * periods, [Source("A", 0, lead, 15)], 1, penalty, max_stock=40).study()
        )
        for periods in (20, 21)
    )
    assert longer - shorter == pytest.approx(published, abs=0.005)


@pytest.mark.parametrize("seed", range(6))
def test_a_fill_rate_is_met_at_the_cost_of_the_whole_tree(seed):
    case = replace(invented(seed, (3, 4)), penalty=None, min_stock=0, opening=2)
    tables, settings = case.study(**{"Fill rate": 0.8})
    assert cost(tables, settings) == pytest.approx(cost(tables, settings | {"Engine": "milp"}))


@pytest.mark.parametrize("backlog", [False, True])
def test_a_fill_rate_over_many_scenarios_is_met_near_its_bound(backlog):
    case = Case([poisson(4, 8)] * 7, [Source("A", 2, 1, 15, fixed=4)], opening=9, backlog=backlog)
    tables, settings = case.study(**{"Fill rate": 0.9})
    data = solved(tables, settings | {"Gap": 1e-4})
    assert 0.9 <= data["measures"]["Fill rate"] < 0.905
    assert data["gap"] < 0.01


def test_a_fill_rate_under_backlog_goes_by_the_demand_just_seen():
    case = Case([THREE] * 8, [Source("A", 4, 0, 5, fixed=3)], 1, 0, 1, backlog=True, sees=True)
    tables, settings = case.study(**{"Fill rate": 0.95})
    data = solved(tables, settings | {"Gap": 1e-4})
    allowed = 0.05 * 8 * sum(units * chance for units, chance in THREE.items())
    bounds = [replace(case, unmet_price=price).least_cost() - price * allowed for price in range(4, 12)]
    assert data["measures"]["Fill rate"] >= 0.95
    assert max(bounds) <= data["measures"]["Cost"] <= 1.01 * max(bounds)
    assert {row["demand"] for row in data["policy"]} >= {1, 3}


def test_one_piece_is_not_ordered_to_gain_less_than_the_gap():
    tables = {
        "Prices": [
            {"Supplier": "Alder", "Price": 100},
            {"Supplier": "Birch", "Price": 99.99, "Capacity": 1},
        ],
        "Demand": [{"Period": period, "Demand": units} for period in (1, 2, 3) for units in (40, 60)],
        "Items": [{"Holding cost": 1}],
    }
    assert "Birch" in solved(tables)["shares"]
    result = analysed(tables, {"Gap": 1e-4})
    assert result.status == "optimal"
    assert result.recommendation.plan.shares.tolist() == [1, 0]


def test_items_bought_once_have_a_policy_unless_a_rule_covers_them():
    tables = {
        "Prices": [{"Supplier": "A", "Item": item, "Price": 5} for item in "XYZ"],
        "Demand": [{"Item": item, "Period": 1, "Demand": 10} for item in "XYZ"],
    }
    ruled = tables | {"Rules": [{"Measure": "Suppliers", "Item": "Z", "Max": 1}]}
    for study, items in ((tables, "XYZ"), (ruled, "XY")):
        orders = {row["item"]: row["orders"] for row in solved(study)["policy"]}
        assert orders == {item: {"A": 10} for item in items}
