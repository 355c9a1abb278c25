"""Items and terms in one table, against a recursion through every order."""

import itertools
import math
import random
from dataclasses import replace

import pytest

from ssoa_xl.allocation.evaluator import evaluate
from ssoa_xl.report.as_json import result_json
from ssoa_xl.report.build import build_report
from tests.allocation.recursion import Case, Joined, Source
from tests.studies import analysed, exact_cost, solved


def unless(holds):
    return 0 if holds else math.inf


def units(orders, supplier="AB"):
    return sum(quantity for (_, name), quantity in orders.items() if name in supplier)


def spend(cases, orders, supplier="AB"):
    prices = (one.price for case in cases for one in case.sources)
    return sum(p * q for p, ((_, name), q) in zip(prices, orders.items(), strict=True) if name in supplier)


def held(nets):
    return sum(max(net, 0) for net in nets)


def used(so_far, orders):
    return so_far | {name for (_, name), quantity in orders.items() if quantity}


def supplier(**columns):
    own = {name.replace("_", " "): value for name, value in columns.items()}
    return {"Suppliers": [{"Supplier": "A"} | own, {"Supplier": "B"}]}


def rule(**columns):
    return {"Rules": [columns]}


# The tables of each term, and what it means to the recursion.
TERMS = {
    "capacity": lambda cases: (supplier(Capacity=3), {"charged": lambda q: unless(units(q, "A") <= 3)}),
    "order cost": lambda cases: (supplier(Order_cost=6), {"charged": lambda q: 6 * (units(q, "A") > 0)}),
    "min order value": lambda cases: (
        supplier(Min_order_value=7),
        {"charged": lambda q: unless(not 0 < spend(cases, q, "A") < 7)},
    ),
    "free delivery": lambda cases: (
        supplier(Order_cost=5, Free_delivery_from=9),
        {"charged": lambda q: 5 * (0 < spend(cases, q, "A") < 9)},
    ),
    "spend in each period": lambda cases: (
        rule(Measure="Spend", Period="each", Max=10),
        {"charged": lambda q: unless(spend(cases, q) <= 10)},
    ),
    "one supplier at a time": lambda cases: (
        rule(Measure="Suppliers", Period="each", Max=1),
        {"charged": lambda q: unless(not (units(q, "A") and units(q, "B")))},
    ),
    "shared store": lambda cases: (rule(Measure="Stock", Max=5), {"stocks": lambda n: unless(held(n) <= 5)}),
    "least stock": lambda cases: (rule(Measure="Stock", Min=1), {"stocks": lambda n: unless(held(n) >= 1)}),
    "budget": lambda cases: (
        rule(Measure="Spend", Max=19),
        {"counted": lambda x, q: min(x + spend(cases, q), 20), "at_the_end": lambda x: unless(x <= 19)},
    ),
    "commitment": lambda cases: (
        rule(Measure="Quantity", Supplier="B", Min=3),
        {"counted": lambda x, q: min(x + units(q, "B"), 3), "at_the_end": lambda x: unless(x >= 3)},
    ),
    "share": lambda cases: (
        rule(Measure="Share", Supplier="A", Max=0.6),
        {
            "counted": lambda x, q: x + 5 * units(q, "A") - 3 * units(q),
            "at_the_end": lambda x: unless(x <= 0),
        },
    ),
    "one supplier": lambda cases: (
        rule(Measure="Suppliers", Max=1),
        {"nothing": frozenset(), "counted": used, "at_the_end": lambda names: unless(len(names) <= 1)},
    ),
    "fixed cost": lambda cases: (
        supplier(Fixed_cost=7),
        {"nothing": frozenset(), "counted": used, "at_the_end": lambda names: 7 * ("A" in names)},
    ),
}


def invented(seed):
    """One item or two, with three sources at most and over a hundred scenarios."""
    rng = random.Random(seed)
    names = rng.choice((["AB", "A"], ["A", "AB"], ["AB"]))
    periods, backlog, sees = 4 if len(names) > 1 else 7, rng.random() < 0.5, rng.random() < 0.3
    return [
        Case(
            demand=[
                dict(zip(rng.sample(range(3), 2), rng.choice([(0.5, 0.5), (0.2, 0.8)]), strict=True))
                for _ in range(periods)
            ],
            sources=[
                Source(
                    name,
                    price=rng.randint(1, 5),
                    lead=rng.choice((0, 0, 1, 1, 2)),
                    most=rng.choice((2, 3) if name == "A" else (1, 2)),
                    fixed=rng.choice((0, 0, 3)),
                    least=rng.choice((0, 0, 0, 2)) * (name == "A"),
                    pack=rng.choice((1, 1, 1, 2)) if name == "A" else 1,
                )
                for name in own
            ],
            holding=rng.choice((0, 0.5, 1)),
            penalty=rng.choice((None, 6, 9, 20, 20)),
            opening=rng.choice((0, 2, 3, 3)),
            on_order={rng.randrange(periods): 1} if rng.random() < 0.3 else {},
            min_stock=rng.choice((0, 0, 0, 0, 0, 1)),
            max_stock=rng.choice((None, None, 4)),
            backlog=backlog,
            sees=sees,
        )
        for own in names
    ]


@pytest.mark.parametrize("seed", range(3 * len(TERMS)))
def test_the_table_costs_what_the_recursion_does(seed):
    cases = invented(seed)
    more, meaning = list(TERMS.values())[seed % len(TERMS)](cases)
    joined = Joined(cases, **meaning)
    tables, settings = joined.study()
    assert exact_cost(tables | more, settings) == pytest.approx(joined.least_cost())


THREE, TWO = {0: 0.3, 2: 0.4, 4: 0.3}, {1: 0.5, 3: 0.5}
X = Case([THREE] * 6, [Source("A", 3, 1, 5)], 0.5, 12, opening=3)
Y = Case([TWO] * 6, [Source("A", 2, 0, 4), Source("B", 3, 0, 2)], 0.2, 8, opening=1)


def test_three_items_share_an_order_cost():
    cases = [Case([TWO] * 3, [Source("A", price, 0, 4)], 0.5, 12) for price in (1, 2, 3)]
    more, meaning = TERMS["order cost"](cases)
    joined = Joined(cases, **meaning)
    tables, settings = joined.study()
    assert exact_cost(tables | more, settings) == pytest.approx(joined.least_cost())


@pytest.mark.parametrize("term", ["capacity", "budget", "fixed cost"])
def test_a_second_objective_breaks_the_ties_as_in_the_whole_tree(term):
    cases = [replace(X, demand=[TWO] * 4), replace(Y, demand=[TWO] * 3 + [{2: 1}])]
    tables, settings = Joined(cases).study()
    for row, price, carbon in zip(tables["Prices"], (3, 2, 2), (1, 5, 2), strict=True):
        row |= {"Price": price, "Carbon": carbon}
    tables |= TERMS[term](cases)[0]
    tables["Objectives"] = [{"Objective": name, "Direction": "min"} for name in ("Cost", "Carbon")]
    ours, tree = (
        solved(tables, settings | {"Trade-off": "priority", "Engine": one}) for one in ("dp", "milp")
    )
    for name in ("Cost", "Carbon"):
        assert ours["measures"][name] == pytest.approx(tree["measures"][name], rel=1e-4)


@pytest.mark.parametrize(
    ("more", "value"),
    [
        (rule(Measure="Spend", Max=10_000), None),
        (rule(Measure="Quantity", Period="each", Max=11), None),
        (rule(Measure="Suppliers", Max=2), 1),
        (rule(Measure="Stock", Max=60), None),
    ],
)
def test_a_rule_that_cannot_bind_leaves_many_items_exact(more, value):
    tables, settings = Joined([replace(X, demand=[THREE] * 9), replace(Y, demand=[TWO] * 9)]).study()
    apart, ruled = solved(tables, settings), solved(tables | more, settings)
    assert ruled["status"] == "optimal"
    assert ruled["measures"]["Cost"] == pytest.approx(apart["measures"]["Cost"])
    assert ruled["policy"] == apart["policy"]
    assert all(check["holds"] and value in (None, check["value"]) for check in ruled["rules"])


@pytest.mark.parametrize(
    "more",
    [
        rule(Measure="Spend", Max=10_000),
        rule(Measure="Stock", Max=60),
        TERMS["budget"]([])[0],
        TERMS["shared store"]([])[0],
    ],
)
def test_a_rule_is_reported_at_its_worst_in_any_scenario(more):
    tables, settings = Joined([replace(X, demand=[THREE] * 4), replace(Y, demand=[TWO] * 4)]).study()
    (piece,) = analysed(tables | more, settings).recommendation.plan.pieces
    problem = piece.part.problem
    played = evaluate(problem, piece.plan.follow(problem, problem.demand.every_scenario()))
    assert [one.value for one in piece.evaluation.rules] == [one.value for one in played.rules]
    assert piece.evaluation.usage == pytest.approx(played.usage)


@pytest.mark.parametrize("sees", [False, True])
def test_a_buyer_who_follows_the_rows_pays_the_expected_cost(sees):
    cases = [replace(X, demand=[THREE] * 4, sees=sees), replace(Y, demand=[TWO] * 4, sees=sees)]
    tables, settings = Joined(cases).study()
    data = solved(tables | supplier(Capacity=4) | rule(Measure="Spend", Max=30), settings)

    def orders(period, item, stocks, room):
        other = {name: [stock] for name, stock in stocks.items() if name != item}
        rows = [
            row
            for row in data["policy"]
            if (row["period"], row["item"], row["other_stocks"]) == (str(period + 1), item, other)
            and row["stock_from"] <= stocks[item] <= row["stock_to"]
        ]
        rooms = {min(one["room"].values()) for one in data["policy"] if one["period"] == str(period + 1)}
        own = [row for row in rows if min(row["room"].values()) == min(room, max(rooms, default=0))]
        less = {row["topped_up"]: stocks[item] - row["stock_from"] for row in own}
        return {name: units - less.get(name, 0) for row in own for name, units in row["orders"].items()}

    def cost_from(period, states, room):
        total = 0
        for way in itertools.product(*(case.demand[period].items() for case in cases)):
            stocks = {
                name: own[0] + own[1][0] - sees * d
                for name, own, (d, _) in zip("XY", states, way, strict=True)
            }
            each = [
                [orders(period, name, stocks, room).get(one.name, 0) for one in case.sources]
                for name, case in zip("XY", cases, strict=True)
            ]
            steps = [
                case.step(period, state, own, d)
                for case, state, own, (d, _) in zip(cases, states, each, way, strict=True)
            ]
            left = room - 3 * each[0][0] - 2 * each[1][0] - 3 * each[1][1]
            later = (
                cost_from(period + 1, [one[2] for one in steps], left) if period < 3 else unless(left >= 0)
            )
            total += math.prod(chance for _, chance in way) * (sum(one[0] for one in steps) + later)
        return total

    assert cost_from(0, [case.start() for case in cases], 30) == pytest.approx(data["measures"]["Cost"])


def test_two_fill_rates_under_a_shared_cost_are_met_near_the_bound():
    cases = [replace(one, penalty=None) for one in (X, Y)]
    tables, settings = Joined(cases).study()
    tables["Items"] = [row | {"Fill rate": 0.9} for row in tables["Items"]]
    result = analysed(tables | supplier(Order_cost=8), settings | {"Gap": 1e-4})
    plan = result.recommendation.plan
    unmet, demand = (plan.usage[plan.problem.ledger[name]].sum(axis=1) for name in ("unmet", "demand"))
    assert (unmet <= 0.1 * demand + 1e-9).all()
    assert result_json(result)["gap"] < 0.01


def test_the_sheets_explain_and_what_if_take_a_joint_table():
    tables, settings = Joined([X, Y]).study()
    tables |= supplier(Capacity=4)
    tables["What if"] = [{"Case": "Dear", "Table": "Prices", "Column": "Price", "Change": "+10%"}]
    explained = analysed(tables, settings | {"Sample size": 10}, "explain")
    assert not explained.faults
    policy = next(sheet for sheet in build_report(explained).sheets if sheet.name == "Policy")
    assert {"Stock of X", "Stock of Y"} <= {cell for row in policy.rows for cell in row}
    data = solved(tables, settings, "what-if")
    assert data["cases"][0]["status"] == "optimal"
    assert data["cases"][0]["measures"]["Cost"] > data["measures"]["Cost"]
