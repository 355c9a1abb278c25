"""Invented items that share a limit or a cost under uncertain demand, and limits over all the periods."""

import random
from pathlib import Path

from benchmarks import studies
from benchmarks.comparing import Rows, proof, whole_command
from benchmarks.demand import TIMES, excess_verdict, solved
from benchmarks.measuring import Timed, function, timed
from benchmarks.studies import Tables

_DEMANDS = ({2: 1, 5: 2, 8: 1}, {0: 3, 3: 3, 6: 4}, dict.fromkeys(range(3, 8), 1), {1: 1, 3: 1})
_PERIODS, _CASES = 12, 60
_KINDS = (
    "Capacity",
    "Order cost",
    "Min order value",
    "Free delivery",
    "Stock",
    "Spend each",
    "Spend",
    "Share",
)


def joined(seed: int, times: int = 1) -> Tables:
    """Two items from one supplier, or for a Share one item from two, with lead times up to 2."""
    draw, kind = random.Random(seed), _KINDS[seed % len(_KINDS)]
    tables: Tables = {
        "Items": [["Item", "Holding cost", "Shortage cost", "Opening stock"]],
        "Prices": [["Supplier", "Item", "Price", "Lead time", "Capacity", "Line cost"]],
        "Demand": [["Item", "Period", "Demand", "Probability"]],
    }
    units = spend = 0
    for name in "X" if kind == "Share" else "XY":
        demand, price, lead = draw.choice(_DEMANDS), draw.choice((2, 5, 10)), draw.choice((0, 1, 1, 2))
        mean = round(sum(one * weight for one, weight in demand.items()) / sum(demand.values()))
        units, spend = units + mean, spend + mean * price
        tables["Items"].append(
            [name, draw.choice((0.2, 0.5, 1)), draw.choice((2, 4)) * price, mean * lead * times]
        )
        tables["Prices"].append(["Alder", name, price, lead, 14 * times, draw.choice((0, 0, 5)) * times])
        tables["Prices"] += [["Birch", name, 1.3 * price, 0, 6 * times, 0]] * (kind == "Share")
        tables["Demand"] += [
            [name, period + 1, one * times, weight / sum(demand.values())]
            for period in range(_PERIODS)
            for one, weight in demand.items()
        ]
    return tables | _term(kind, units * times, spend * times, draw.choice((10, 30, 60)) * times)


def _term(kind: str, units: int, spend: int, fee: int) -> Tables:
    columns = {
        "Capacity": {"Capacity": units},
        "Order cost": {"Order cost": fee},
        "Min order value": {"Min order value": 2 * spend},
        "Free delivery": {"Order cost": fee, "Free delivery from": 2 * spend},
    }
    rules = {
        "Stock": ["Stock", None, None, 2 * units],
        "Spend each": ["Spend", None, "each", spend],
        "Spend": ["Spend", None, None, (_PERIODS - 2) * spend],
        "Share": ["Share", "Alder", None, 0.7],
    }
    if kind in columns:
        return {"Suppliers": [["Supplier", *columns[kind]], ["Alder", *columns[kind].values()]]}
    return {"Rules": [["Measure", "Supplier", "Period", "Max"], rules[kind]]}


def excess_costs() -> Timed:
    """By how much the policy for 137 times the volume, in fractions, costs more than the exact one."""

    def excess(seed: int) -> float | None:
        unmet = ("lost", "backlog")[seed // len(_KINDS) % 2]
        status, least = solved(joined(seed), Unmet_demand=unmet)
        if status != "optimal":
            return None
        large = joined(seed, TIMES)
        large["Items"][1][3] += 0.5
        return solved(large, Unmet_demand=unmet, Whole_units="no")[1] / (TIMES * least) - 1

    return timed(lambda: [one for seed in range(_CASES) if (one := excess(seed)) is not None])


def joined_items(scratch: Path) -> Rows:
    for seed, title in ((0, "a shared Capacity"), (1, "a shared Order cost")):
        ours = whole_command(studies.write(joined(seed), scratch / f"joined-{seed}"), rounds=3)
        yield f"2 items, 12 periods, {title}, whole command", ours, "", "", proof(ours)
    ours = function("joined_items.excess_costs")
    work = f"{len(ours.answer)} policies in lots, under 8 kinds of shared limit or cost"
    yield work, ours, "The exact cost", "", excess_verdict(ours.answer)
