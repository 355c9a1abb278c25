"""The orders scenario by scenario, where there are few enough to read."""

import numpy as np

from ssoa_xl.allocation.evaluator.schedules import play
from ssoa_xl.allocation.plans import Policy, Schedule
from ssoa_xl.allocation.problem import COST, Problem
from ssoa_xl.allocation.solution import Solution
from ssoa_xl.report.blocks import Block, Column, Heading, Line, Listing, Text
from ssoa_xl.report.wording import SHARE, format_for, number

_MOST_SCENARIOS = 40
_MOST_PERIODS = 6
_MOST_COLUMNS = 8


def scenario_blocks(plan: Solution) -> list[Block]:
    """One table for each set of items that were planned together."""
    blocks: list[Block] = []
    for piece in plan.pieces[:_MOST_COLUMNS]:
        problem, schedule = piece.part.problem, piece.plan
        if not 1 < problem.demand.count <= _MOST_SCENARIOS or len(problem.periods) > _MOST_PERIODS:
            continue
        if isinstance(schedule, Policy):
            schedule = schedule.follow(problem, problem.demand.every_scenario())
        if len(set(_sources(problem, schedule))) <= _MOST_COLUMNS:
            items = f": {', '.join(problem.items)}" if len(plan.pieces) > 1 else ""
            blocks += [Heading(f"Scenario by scenario{items}"), _listing(problem, schedule)]
    note = Text("Each cell runs through the periods in order.", "note")
    return [blocks[0], note, *blocks[1:]] if blocks else []


def _sources(problem: Problem, schedule: Schedule) -> list[tuple[int, int]]:
    """The item and supplier of each line."""
    first = problem.breaks.first[schedule.lines]
    return list(
        zip(problem.breaks.item[first].tolist(), problem.breaks.supplier[first].tolist(), strict=True)
    )


def _listing(problem: Problem, schedule: Schedule) -> Listing:
    scenarios, sources = schedule.scenarios, _sources(problem, schedule)
    shown = sorted(set(sources))
    ordered = np.zeros((len(scenarios), len(shown), len(problem.periods)))
    periods = problem.breaks.period[problem.breaks.first[schedule.lines]]
    ordered[:, [shown.index(source) for source in sources], periods] = schedule.quantities
    costs = play(problem, schedule).measure(problem.measures[COST]).tolist()
    lines = [
        Line(
            [
                scenarios.names[at] if scenarios.names else None,
                *(" · ".join(map(number, path)) for path in (*scenarios.demand[at], *ordered[at])),
                float(scenarios.probability[at]),
                cost,
            ]
        )
        for at, cost in enumerate(costs)
    ]
    items = [f" {name}" if len(problem.items) > 1 else "" for name in problem.items]
    titles = ["Scenario", *(f"Demand{item}" for item in items)]
    titles += [f"Order{items[item]} from {problem.suppliers[supplier]}" for item, supplier in shown]
    columns = [*map(Column, titles), Column("Chance", SHARE), Column("Cost", format_for(costs))]
    return Listing(columns, lines).without_empty_columns()
