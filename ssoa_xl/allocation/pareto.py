"""The front of best compromises by the ε-constraint method (Mavrotas and Florios 2013)."""

import numpy as np

from ssoa_xl.allocation.aims import Aim, Scale, WeightedLoss, in_turn
from ssoa_xl.allocation.arrays import Floats, Ints
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.planner import Planner
from ssoa_xl.allocation.solution import InfeasibleError, OutOfTimeError, Solution


class FrontSearch:
    """Optimises the first objective with each other held at Worst + k/steps of its range, k = 0..steps."""

    def __init__(self, planner: Planner, scale: Scale, steps: int) -> None:
        self.planner, self.scale, self.steps = planner, scale, steps
        self.held = [at for at in range(1, len(scale.best)) if scale.slopes[at]]
        self.points: list[Solution] = []
        # For each solve: the levels asked for, and the highest levels for which its answer still stands.
        self._settled: list[tuple[Ints, Ints]] = []

    def run(self, monitor: Monitor) -> bool:
        """Whether the whole grid was covered."""
        try:
            self._sweep((), monitor)
        except OutOfTimeError:
            return False
        return True

    def _sweep(self, outer: tuple[int, ...], monitor: Monitor) -> Ints:
        """Cover every level of the remaining objectives. Returns how far all those answers stand."""
        if len(outer) == len(self.held):
            return self._settle(np.array(outer, dtype=np.int64), monitor)
        stands, level = np.full(len(self.held), self.steps), 0
        while level <= self.steps:
            reached = self._sweep((*outer, level), monitor)
            stands, level = np.minimum(stands, reached), int(reached[len(outer)]) + 1
        return stands

    def _settle(self, levels: Ints, monitor: Monitor) -> Ints:
        if monitor.expired:
            raise OutOfTimeError
        for asked, stands in self._settled:
            if (asked <= levels).all() and (levels <= stands).all():
                return stands
        monitor.progress(f"Tracing the trade-off: point {len(self.points) + 1}")
        scale, count = self.scale, len(self.scale.best)
        ceilings = scale.worst[self.held] - levels / self.steps * (scale.worst - scale.best)[self.held]
        # The second stage takes the place of the augmented term, which a gap above zero would swallow.
        others = WeightedLoss(scale.slopes * (np.arange(count) > 0), size=1.0)
        aim = Aim((*in_turn([0], count), others), dict(zip(self.held, ceilings.tolist(), strict=True)))
        try:
            point = self.planner.best(aim, monitor.share(0.25))
        except InfeasibleError:
            stands = np.full(len(levels), self.steps)
        else:
            if monitor.expired and not point.proved:
                raise OutOfTimeError
            self.points.append(point)
            met = np.floor(scale.levels(point.losses)[self.held] * self.steps + 1e-6).astype(np.int64)
            stands = np.maximum(levels, met) if point.proved else levels
        self._settled.append((levels, stands))
        return stands


def undominated(points: list[Solution], scale: Scale) -> tuple[Solution, ...]:
    """No point that another matches or beats on every objective, in order of the first."""
    slack = 1e-7 * np.maximum(np.abs(scale.best), np.abs(scale.worst))

    def covers(one: Floats, other: Floats) -> bool:
        return bool((one <= other + slack).all())

    kept: list[Solution] = []
    for point in points:
        if not any(covers(other.losses, point.losses) for other in kept):
            kept = [other for other in kept if not covers(point.losses, other.losses)] + [point]
    return tuple(sorted(kept, key=lambda point: tuple(point.losses)))
