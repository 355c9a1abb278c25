"""Items and terms in one table, against a recursion through every order."""

import math
import random

import pytest

from tests.allocation.recursion import Case, Joined, Source
from tests.studies import solved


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


def proved_cost(tables, settings):
    data = solved(tables, settings)
    if data["status"] == "infeasible":
        return math.inf
    assert (data["status"], data["engine"]) == ("optimal", "dp")
    return data["measures"]["Cost"]


@pytest.mark.parametrize("seed", range(3 * len(TERMS)))
def test_the_table_costs_what_the_recursion_does(seed):
    cases = invented(seed)
    more, meaning = list(TERMS.values())[seed % len(TERMS)](cases)
    joined = Joined(cases, **meaning)
    tables, settings = joined.study()
    assert proved_cost(tables | more, settings) == pytest.approx(joined.least_cost())
