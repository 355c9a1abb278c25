"""An objective that is maximised per unit rewards buying what nobody needs, so closing stock is capped."""

from dataclasses import replace

import numpy as np

from ssoa_xl.allocation.aims import Aim, in_turn
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.payoff import within_share
from ssoa_xl.allocation.planner import Planner
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.solution import Options, Solution


def cheapest_plan(problem: Problem, options: Options, monitor: Monitor, share: float = 1.0) -> Solution:
    return within_share(Planner(problem.for_money_alone(), options), Aim(in_turn([0], 1)), monitor, share)


def cap_surplus(
    problem: Problem, options: Options, monitor: Monitor
) -> tuple[Problem, dict[int, float], bool]:
    """Cap each unlimited item at the most that the cheapest plan ends with.

    Returns the new problem, the caps by item, and whether that plan was proved to be the cheapest.
    """
    unlimited = np.flatnonzero(np.isinf(problem.max_stock[:, -1]))
    if not problem.rewards_surplus or not len(unlimited):
        return problem, {}, True
    monitor.progress("Finding how much stock the cheapest plan ends with")
    cheapest = cheapest_plan(problem, options, monitor, share=0.2)
    closing = np.zeros(len(problem.items))
    for piece in cheapest.pieces:
        closing[piece.part.items] = np.maximum(piece.evaluation.stock_range[1][:, -1], 0)
    if problem.whole_units:
        # After scrap, whole orders leave a fraction of a unit that only the cheapest supplier would match.
        scrapped = np.unique(problem.breaks.item[problem.breaks.usable < 1])
        closing[scrapped] = np.floor(closing[scrapped]) + 1
    max_stock = problem.max_stock.copy()
    max_stock[unlimited, -1] = closing[unlimited]
    caps = {int(item): float(closing[item]) for item in unlimited}
    return replace(problem, max_stock=max_stock), caps, cheapest.proved
