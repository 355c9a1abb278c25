"""Finding a policy for one part: a table of every state where that is within reach, or else reorder rules."""

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.bounds import stock_limits
from ssoa_xl.allocation.dp.levels import beyond_policies, beyond_tables, too_many_positions
from ssoa_xl.allocation.exact import ExactSearch, is_tiny, is_worth_joining
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.plans import NEAR_ENOUGH, Policy
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.solution import InfeasibleError, Options, Piece
from ssoa_xl.allocation.topping_up import thresholds_of
from ssoa_xl.allocation.transit import Transit

# A simulated loss may be this share below an exact one by luck alone.
_SAMPLING = 3e-3


def obstacle(problem: Problem, is_small: bool) -> str | None:
    """Why a part goes straight to the MILP, which `is_small` when that can take every scenario."""
    if (reason := beyond_policies(problem)) or not is_small or _needs_a_start(problem):
        return reason
    if len(problem.items) > 1:
        return beyond_tables(problem) if is_worth_joining(problem) else "items share a limit or a cost"
    transit = Transit.of(problem)
    return beyond_tables(problem) or (None if transit.depth else too_many_positions(problem, transit.lag))


def _needs_a_start(problem: Problem) -> bool:
    """With a yes or no to settle at each node of the tree, the MILP may find no good plan by itself."""
    if is_tiny(problem):
        return False
    has_fixed_costs = problem.is_charged[problem.ledger.orders].any() or problem.ledger.of_terms
    return bool(has_fixed_costs or problem.targets or problem.breaks.start.any() or thresholds_of(problem))


class PolicySearch:
    """`effort` is the share of the usual work that it may spend on exactness."""

    def __init__(
        self, problem: Problem, rates: Floats, options: Options, is_small: bool, effort: float
    ) -> None:
        self.problem, self.rates, self.options, self.is_small = problem, rates, options, is_small
        self.exact = ExactSearch(problem, rates, options, is_small, effort)
        self._is_tiny = is_small and is_tiny(problem)
        self.near_miss: Piece | None = None

    def run(self, seed: int, patience: Monitor, monitor: Monitor) -> Piece | None:
        """None leaves the part to the MILP, which may start from `near_miss`.

        Tables give way to rules when `patience` ends.
        """
        _check_the_start(self.problem)
        if (found := self.exact.best(patience, monitor)) and self._will_do(found):
            return found
        self.near_miss = found
        if self.is_small and (found or not _needs_a_start(self.problem)):
            return None
        from ssoa_xl.allocation.tuning.sharing import Tuning

        tuned = Tuning(self.problem, self.rates, seed, self.exact.most_steps, patience, monitor).best(
            self.exact.least
        )
        if tuned and (
            not found or self._loss(tuned) + _SAMPLING * abs(self._loss(tuned)) < self._loss(found)
        ):
            self.near_miss = tuned
        will_do = self.near_miss and (not self.is_small or self._will_do(self.near_miss))
        return self.near_miss if will_do else None

    def _loss(self, piece: Piece) -> float:
        return float(self.rates[0] @ piece.evaluation.usage)

    def _will_do(self, piece: Piece) -> bool:
        assert isinstance(piece.plan, Policy)
        slack = piece.plan.slack
        # A target ties all scenarios together, and the MILP then seldom ends before the time does.
        is_hard = self.problem.targets and self.options.gap and not self._is_tiny
        is_near = slack is not None and slack <= NEAR_ENOUGH * abs(self._loss(piece))
        return slack is None or (is_near and bool(is_hard or not self.is_small))


def _check_the_start(problem: Problem) -> None:
    """Until an item's first order can arrive, no plan can change what happens to its stock."""
    breaks, possible, (least, most) = problem.breaks, problem.sizes.possible, stock_limits(problem)
    first = np.full(len(problem.items), len(problem.periods))
    np.minimum.at(first, breaks.item[possible], breaks.arrival[possible])
    stock = np.array([problem.opening_stock] * 2)
    for period in range(first.max()):
        stock += problem.on_order[:, period] - [
            problem.demand.highest[:, period],
            problem.demand.lowest[:, period],
        ]
        if (
            (period < first) & ((stock[0] < least[:, period] - 1e-6) | (stock[1] > most[:, period] + 1e-6))
        ).any():
            raise InfeasibleError
        stock = stock if problem.backlog else np.maximum(stock, 0)
