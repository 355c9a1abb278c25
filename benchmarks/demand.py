"""Ordering under uncertain demand with lead times, on invented items."""

import itertools
import math
import random
from pathlib import Path

from benchmarks import studies
from benchmarks.comparing import Rows, agree, proof, whole_command
from benchmarks.measuring import Timed, function, timed
from benchmarks.peers import use_peers
from benchmarks.studies import Tables

_POISSON = {units: math.exp(-5) * 5**units / math.factorial(units) for units in range(19)}
_CASES, TIMES = 100, 137


def item(
    offers: list[list], costs: list, periods: int = 12, demand: dict = _POISSON, times: int = 1
) -> Tables:
    """An offer is a price, lead time, capacity and Line cost. `costs` are for holding and shortage."""
    stock = (max(demand) if costs[1] is None else 5) * (min(offer[1] for offer in offers) + 1)
    return {
        "Items": [["Holding cost", "Shortage cost", "Opening stock"], [*costs, stock * times]],
        "Prices": [
            ["Supplier", "Price", "Lead time", "Capacity", "Line cost"],
            *(
                [f"S{at}", price, lead, most * times, fixed * times]
                for at, (price, lead, most, fixed) in enumerate(offers)
            ),
        ],
        "Demand": [
            ["Period", "Demand", "Probability"],
            *(
                [period + 1, units * times, chance / sum(demand.values())]
                for period, (units, chance) in itertools.product(range(periods), demand.items())
            ),
        ],
    }


def warehouse(items: int = 50, weeks: int = 52, fill_rate: float | None = None) -> Tables:
    """Normal demand in the thousands, and lead times up to 8."""
    draw = random.Random(0)
    tables: Tables = {
        "Items": [["Item", "Holding cost", "Shortage cost", "Fill rate", "Opening stock"]],
        "Prices": [["Supplier", "Item", "Price", "Lead time", "Line cost"]],
        "Demand": [["Item", "Period", "Demand", "Distribution", "CV"]],
    }
    for at in range(items):
        name, mean, price, lead = f"I{at}", draw.randint(1000, 9000), draw.randint(4, 40), at % 8 + 1
        spread = draw.choice((0.15, 0.25, 0.35))
        tables["Items"].append(
            [name, price / 200, None if fill_rate else 2 * price, fill_rate, mean * (lead + 1)]
        )
        tables["Prices"].append(["Alder", name, price, lead, draw.choice((200, 800))])
        tables["Demand"] += [[name, week + 1, mean, "normal", spread] for week in range(weeks)]
    return tables


def solved(tables: Tables, **settings: object) -> tuple[str, float]:
    from ssoa_xl.analysis.pipeline import analyse
    from ssoa_xl.study.cells import Grid
    from ssoa_xl.study.study import read_study

    grids = [Grid(table, table, rows) for table, rows in tables.items()]
    result = analyse(read_study(grids, {name.replace("_", " "): value for name, value in settings.items()}))
    return result.status, result.recommendation.plan.measures["Cost"] if result.recommendation else math.inf


def lead_times(scratch: Path) -> Rows:
    for title, offers, unmet in (
        ("backlog", [[2, 2, 20, 15]], "backlog"),
        ("lost sales", [[2, 2, 20, 15]], "lost"),
        ("lost sales, a quick dear source too", [[2, 2, 20, 5], [3, 0, 20, 0]], "lost"),
    ):
        study = studies.write(item(offers, [1, 12]), scratch / f"lead-{len(offers)}-{unmet}")
        ours = whole_command(study, f"Unmet demand={unmet}", rounds=3)
        yield f"12 periods, lead time 2, {title}, whole command", ours, "", "", proof(ours)


def long_run_cost(lead: int, penalty: int) -> Timed:
    """What one period more adds to a long horizon."""

    def cost(periods: int) -> float:
        tables = item([[0, lead, 10, 0]], [1, penalty], periods)
        tables["Items"] = [[*row, cell] for row, cell in zip(tables["Items"], ("Max stock", 40), strict=True)]
        return solved(tables, Gap=0)[1]

    return timed(lambda: cost(31) - cost(30))


def zipkin(scratch: Path) -> Rows:
    """The lost-sales test bed, with Poisson demand. The figures are as the invman package quotes them."""
    for lead, penalty, published in ((2, 4, 4.40), (2, 19, 7.66), (4, 4, 4.73), (4, 19, 8.89)):
        ours = function("demand.long_run_cost", lead, penalty)
        agree(ours.answer, published, 0.002)
        work = f"Lost sales, lead time {lead}, penalty {penalty}: {ours.answer:.3f} a period"
        yield work, ours, "Zipkin (2008)", "", f"Published {published:.2f}"


def excess_costs() -> Timed:
    """By how much the tuned policy for 137 times the volume, in fractions, costs more than the exact one."""

    def excess(draw: random.Random) -> float | None:
        price, lead = draw.choice((1, 5, 10)), draw.randint(1, 3)
        offers = [[price, lead, draw.choice((7, 14, 20)), draw.choice((0, 10, 30))]]
        offers += [[1.3 * price, max(lead - draw.randint(1, 2), 0), draw.choice((4, 20)), 0]] * draw.randint(
            0, 1
        )
        costs = [draw.choice((0.2, 0.5, 1)), draw.choice((None, 4 * price, 9 * price))]
        demand = draw.choice(({2: 1, 5: 2, 8: 1}, {0: 3, 3: 3, 6: 3, 10: 1}, dict.fromkeys(range(3, 8), 1)))
        unmet = draw.choice(("lost", "backlog"))
        status, least = solved(item(offers, costs, 12, demand), Unmet_demand=unmet)
        if status != "optimal":
            return None
        large = item(offers, costs, 12, demand, TIMES)
        large["Items"][1][2] += 0.5
        return solved(large, Unmet_demand=unmet, Whole_units="no")[1] / (TIMES * least) - 1

    return timed(lambda: [one for seed in range(_CASES) if (one := excess(random.Random(seed))) is not None])


def excess_verdict(excess: list[float]) -> str:
    within = sum(one <= 0.01 for one in excess)
    return f"{within} within 1%; {sum(excess) / len(excess):+.2%} on average, {max(excess):+.2%} at most"


def tuned(scratch: Path) -> Rows:
    ours = function("demand.excess_costs")
    work = f"{len(ours.answer)} tuned policies, with one source or two"
    yield work, ours, "The exact cost", "", excess_verdict(ours.answer)


def fifty_items(scratch: Path) -> Rows:
    shared = {"Suppliers": [["Supplier", "Order cost"], ["Alder", 30_000]]}
    for at, (title, tables, unmet) in enumerate(
        (
            ("lost sales", warehouse(), "lost"),
            ("backlog", warehouse(), "backlog"),
            ("Fill rate 97%", warehouse(fill_rate=0.97), "backlog"),
            ("a shared Order cost", warehouse() | shared, "lost"),
        )
    ):
        ours = whole_command(studies.write(tables, scratch / f"warehouse-{at}"), f"Unmet demand={unmet}")
        yield f"50 items, 52 weeks, lead times to 8, {title}, whole command", ours, "", "", proof(ours)


def our_base_stock() -> Timed:
    """What one week more adds to a long horizon."""

    def cost(weeks: int) -> float:
        tables = item([[0, 4, 100_000, 0]], [1, 9])
        tables["Demand"] = [
            ["Period", "Demand", "Distribution", "CV"],
            *([week + 1, 1000, "normal", 0.2] for week in range(weeks)),
        ]
        return solved(tables, Unmet_demand="backlog", Demand_outcomes=100)[1]

    return timed(lambda: cost(13) - cost(12), rounds=3)


def stockpyl_base_stock() -> Timed:
    use_peers()
    from stockpyl.newsvendor import newsvendor_normal

    return timed(lambda: float(newsvendor_normal(1, 9, 1000, 200, lead_time=4)[1]), rounds=3)


def base_stock(scratch: Path) -> Rows:
    """stockpyl's programme has no lead times. Its formula has, for steady demand with no fixed cost."""
    ours, peer = function("demand.our_base_stock"), function("demand.stockpyl_base_stock")
    agree(ours.answer, peer.answer, 0.005)
    verdict = f"Costs a week {abs(ours.answer / peer.answer - 1):.2%} apart; theirs is a formula"
    yield "Demand 1,000, lead time 4, backlog", ours, "stockpyl `newsvendor_normal`", peer, verdict
