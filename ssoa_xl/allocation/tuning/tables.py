"""A table of one item's stock and orders on their way, counted in lots.

Reorder rules add those up to one number. That can lose several percent where sales are lost, or where a
quick source stands beside a slow one. And a table can be spliced to land on a Fill rate.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import takewhile

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.bounds import stock_limits
from ssoa_xl.allocation.dp.joint_states import Reach
from ssoa_xl.allocation.dp.menus import TooLargeError
from ssoa_xl.allocation.dp.on_the_way import best_policy_on_the_way
from ssoa_xl.allocation.dp.targets import TargetSearch
from ssoa_xl.allocation.evaluator import evaluate
from ssoa_xl.allocation.evaluator.evaluation import Evaluation
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.parts import whole
from ssoa_xl.allocation.plans import PeriodInLots, PeriodPolicy, TablePolicy
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.rationing import fitted
from ssoa_xl.allocation.reorder import ReorderPolicy
from ssoa_xl.allocation.solution import InfeasibleError
from ssoa_xl.allocation.tables import Table
from ssoa_xl.allocation.transit import Transit
from ssoa_xl.allocation.tuning.grid import aimed_at, cell_rates, fitting, in_cells, round_sizes

# The finest and the coarsest lot, in standard deviations of a period's demand.
_FINEST, _COARSEST = 0.02, 1.05
# A table for a target is tried out many times, so a solve may as well take as long as that does.
_STEPS_OF_A_TRIAL = 4e7


def table_in_lots(
    problem: Problem,
    rates: Floats,
    reach: Reach,
    seed: int,
    most_steps: float,
    monitor: Monitor,
) -> TablePolicy | None:
    """In the smallest lots that the work allows."""
    if not (problem.targets or Transit.of(problem).depth):
        return None
    most_steps = max(most_steps, _STEPS_OF_A_TRIAL * bool(problem.targets))
    narrow = replace(
        problem,
        breaks=replace(problem.breaks, capacity=np.minimum(problem.sizes.most, reach.largest)),
        max_stock=np.minimum(problem.max_stock, reach.highest),
    )
    for size in _lot_sizes(problem):
        try:
            return _in_lots_of(size, problem, narrow, rates, seed, most_steps, monitor)
        except TooLargeError:
            continue
        except InfeasibleError:
            break
    return None


def _in_lots_of(
    size: float,
    problem: Problem,
    narrow: Problem,
    rates: Floats,
    seed: int,
    most_steps: float,
    monitor: Monitor,
) -> TablePolicy:
    kept, transit = np.flatnonzero(problem.sizes.possible), replace(Transit.of(problem), lots=(size,))
    # What a state rounds off may not take the stock beyond its limit.
    ceiling = np.floor(stock_limits(narrow)[1] / size + 1e-9) - bool(transit.rounded_off(0))
    opening = transit.in_lots(0, problem.opening_stock).astype(np.float64)
    coarse = replace(in_cells(narrow, kept, size), max_stock=ceiling, opening_stock=opening)
    coarse = aimed_at(coarse, cell_rates(problem, rates, kept, size))[0]

    def solve(priced: Floats) -> TablePolicy:
        scaled = aimed_at(coarse, cell_rates(problem, priced, kept, size))[1]
        return best_policy_on_the_way(coarse, scaled, False, most_steps, monitor)

    def step_in_units(step: PeriodPolicy) -> PeriodInLots:
        lots = np.arange(step.orders.max(initial=0) + 1.0)[:, None].repeat(len(step.lines), axis=1)
        used = kept[coarse.breaks.used_by(step.lines, lots)]
        units = fitted(problem, lots * size / problem.breaks.usable[used], used, up=True)
        return PeriodInLots(step.lowest, problem.breaks.line[used[0]], step.orders, step.feasible, units)

    def in_units(table: TablePolicy) -> TablePolicy:
        state = replace(table.state, problem=problem, lots=(size,))
        return TablePolicy(tuple(map(step_in_units, table.periods)), state)

    def judge(table: TablePolicy) -> Evaluation:
        return evaluate(problem, ReorderPolicy((), seed, tables=(Table(whole(problem), in_units(table)),)))

    if not problem.targets:
        return in_units(solve(rates))
    return in_units(TargetSearch(problem, coarse, solve, judge, 2e-3).best(rates)[0])


def _lot_sizes(problem: Problem) -> Iterable[float]:
    spread = float(np.sqrt(problem.demand.variance.mean()))
    finest = max(_FINEST * spread * max(Transit.of(problem).depth, 1) ** 2, float(problem.whole_units))
    sizes = takewhile(lambda size: size <= _COARSEST * spread, round_sizes(finest))
    return dict.fromkeys(fitting(problem, size) for size in sizes)
