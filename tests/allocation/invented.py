"""Seeded random studies. Every price row names its item and period, and gives every column."""

import random


def _maybe(rng, chance, **cells):
    return {name.replace("_", " "): value for name, value in cells.items()} if rng.random() < chance else {}


def _offer(rng, most, **terms):
    """The price breaks of one line."""
    terms |= _maybe(rng, 0.5, Line_cost=rng.randint(0, 9)) | _maybe(rng, 0.15, Pack_size=2)
    terms |= _maybe(rng, 0.3, Handling_cost=rng.randint(0, 2)) | _maybe(rng, 0.3, Discount="incremental")
    starts = sorted(rng.sample(range(most + 1), rng.choice((1, 1, 2))))
    capacity = rng.randint(max(starts[-1], 2), most)
    return [
        terms | {"From quantity": start, "Price": rng.randint(1, 9), "Capacity": capacity} for start in starts
    ]


def _stock(rng, **row):
    row |= {"Holding cost": rng.randint(0, 3), "Max stock": rng.randint(1, 4)}
    if rng.random() < 0.7:
        row |= {"Shortage cost": rng.randint(2, 14)} | _maybe(rng, 0.4, Max_shortage=rng.randint(0, 3))
    return row


def uncertain(seed):
    """One item that the dynamic programme can take."""
    rng = random.Random(seed)
    periods, names = range(1, rng.randint(1, 3) + 1), "AB"[: rng.randint(1, 2)]
    sells = rng.random() < 0.3
    tables = {
        "Suppliers": [
            {"Supplier": name, "Score": rng.randint(1, 4)}
            | _maybe(rng, 0.3, Order_cost=rng.randint(1, 6))
            | _maybe(rng, 0.3, Capacity=rng.randint(2, 4))
            for name in names
        ],
        "Prices": [
            row
            for name in names
            for t in periods
            for row in _offer(rng, 4, Supplier=name, Item="X", Period=t)
        ],
        "Items": [
            _stock(rng, Item="X", Period=t)
            | ({"Selling price": rng.randint(5, 15)} if sells else {})
            | (_maybe(rng, 0.3, Opening_stock=rng.randint(1, 3)) if t == 1 else {})
            for t in periods
        ],
        "Demand": [
            {"Item": "X", "Period": t, "Demand": units, "Probability": chance}
            for t in periods
            for units, chance in zip(
                rng.sample(range(5), 2), rng.choice([(0.5, 0.5), (0.2, 0.8), (1,)]), strict=False
            )
        ],
        "Objectives": [{"Objective": "Profit" if sells else "Cost"}, {"Objective": "Value"}],
    }
    settings = {
        "Order timing": rng.choice(["before demand", "after demand"]),
        "Unmet demand": rng.choice(["lost", "backlog"]),
    }
    return tables, settings


def certain(seed):
    """Known demand, four lines, and any of the features that need the MILP."""
    rng = random.Random(seed)
    items, periods = rng.choice([("X", (1, 2)), ("XY", (1,))])
    prices = []
    for name in "AB":
        for item in items:
            for t in periods:
                terms = {
                    "CO2": rng.randint(1, 5),
                    "Defect rate": rng.choice((0, 0.25, 0.5)),
                    "Late rate": rng.choice((0, 0.5)),
                }
                terms |= _maybe(rng, 0.2 * (len(periods) > 1), Lead_time=1) | _maybe(
                    rng, 0.5, Late_penalty=2, Delivery_cost=3
                )
                prices += _offer(rng, 5, Supplier=name, Item=item, Period=t, **terms)
    tables = {
        "Suppliers": [
            {"Supplier": name, "Score": rng.randint(1, 4)}
            | _maybe(rng, 0.4, Order_cost=rng.randint(1, 6))
            | _maybe(rng, 0.3, Capacity=rng.randint(3, 6))
            | _maybe(rng, 0.4, Vehicle_cost=rng.randint(1, 6), Vehicle_capacity=rng.randint(2, 5))
            for name in "AB"
        ],
        "Prices": prices,
        "Items": [
            _stock(rng, Item=item, Period=t) | {"Unit weight": 1 + (item == "Y")}
            for item in items
            for t in periods
        ],
        "Demand": [
            {"Item": item, "Period": t, "Demand": rng.randint(0, 5)} for item in items for t in periods
        ],
        "Objectives": [{"Objective": "Cost"}, {"Objective": "Value"}],
        "Rules": [rule(rng) for _ in range(rng.randint(0, 2))],
    }
    if rng.random() < 0.4:
        # With no limit on stock, only the engine's own bounds on order sizes are left.
        tables["Objectives"][1] = {"Objective": "CO2", "Direction": "min"}
        tables["Items"] = [
            {name: cell for name, cell in row.items() if name != "Max stock"} for row in tables["Items"]
        ]
    settings = {
        "Unmet demand": rng.choice(["lost", "backlog"]),
        "Defects": rng.choice(["usable", "scrapped"]),
        "Whole vehicles": rng.choice(["yes", "no"]),
    }
    return {name: rows for name, rows in tables.items() if rows}, settings


def rule(rng):
    measure, limits = rng.choice(
        [
            ("Quantity", (1, 3, 6)),
            ("Spend", (10, 25)),
            ("Share", (0.25, 0.5, 0.7)),
            ("Share if used", (0.3, 0.6)),
            ("Suppliers", (1, 2)),
            ("Total CO2", (6, 14)),
            ("Average CO2", (2, 3, 3.5)),
            ("Stock", (1, 2)),
            ("Stock Unit weight", (1, 3)),
        ]
    )
    who = (
        [None]
        if measure.startswith("Stock")
        else ["each", "A"]
        if measure.startswith("Share")
        else [None, "each", "B"]
    )
    scope = {
        "Supplier": rng.choice(who),
        "Item": rng.choice([None, "each", "X"]),
        "Period": rng.choice([None, "each", 1]),
    }
    return {"Measure": measure, rng.choice(["Min", "Max"]): rng.choice(limits)} | {
        k: v for k, v in scope.items() if v
    }


def tender(seed, items=2, suppliers=8, periods=3):
    """Wide enough for the shortcuts to act, and small enough for the plain model."""
    rng = random.Random(seed)
    prices = []
    for item in range(items):
        for supplier in range(suppliers):
            price, fixed = rng.uniform(8, 12), rng.randint(0, 120)
            terms = {
                "Supplier": f"S{supplier}",
                "Item": f"I{item}",
                "Capacity": rng.randint(60, 120),
                "Line cost": fixed,
            }
            terms |= {
                "Line cost high": fixed * 1.3,
                "Defect rate": rng.randint(0, 4) / 100,
                "CO2": rng.randint(2, 9),
            }
            terms |= _maybe(rng, 0.15, Lead_time=1) | _maybe(rng, 0.2, Discount="incremental")
            prices += [
                terms | {"From quantity": start, "Price": round(price - k, 2)}
                for k, start in enumerate((rng.choice((0, 10)), 50))
            ]
    tables = {
        "Suppliers": [
            {"Supplier": f"S{s}"} | _maybe(rng, 0.3 * (seed % 3 == 0), Order_cost=40)
            for s in range(suppliers)
        ],
        "Prices": prices,
        "Items": [
            {"Item": f"I{item}", "Holding cost": rng.randint(1, 4), "Opening stock": rng.choice((0, 30))}
            | _maybe(rng, 0.5, Max_closing_stock=20)
            | _maybe(rng, 0.3, Shortage_cost=13, Max_shortage=15)
            for item in range(items)
        ],
        "Demand": [
            {"Item": f"I{i}", "Period": t, "Demand": rng.randint(20, 130)}
            for i in range(items)
            for t in range(periods)
        ],
        "Objectives": [{"Objective": "Cost"}, {"Objective": "CO2", "Direction": "min"}],
    }
    return tables, {"Whole units": "no", "Defects": rng.choice(["usable", "scrapped"])}
