"""What one solve is after, in terms of the objectives' losses."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ssoa_xl.allocation.arrays import Floats

THIRDS = np.array([0, 1 / 3, 2 / 3, 1])
_FAR = 100.0


@dataclass(frozen=True)
class Scale:
    """Puts losses on levels from 0 at `worst` to 1 at `best`. `curves` is satisfaction at `THIRDS`.

    `reach` is the lowest and highest level that the MILP has to allow for.
    """

    best: Floats
    worst: Floats
    weights: Floats
    curves: Floats
    reach: tuple[float, float] = (0, 1)

    @property
    def slopes(self) -> Floats:
        """The level lost per unit of loss; 0 where best equals worst."""
        spread = self.worst - self.best
        varies = spread > 1e-7 * np.maximum(np.abs(self.best), np.abs(self.worst)) + 1e-12
        return np.divide(1, spread, out=np.zeros(len(spread)), where=varies)

    def levels(self, losses: Floats) -> Floats:
        return 1 - (losses - self.best) * self.slopes

    def satisfactions(self, losses: Floats) -> Floats:
        """The broken line through `curves`, with its first and last pieces carried on."""
        levels = self.levels(losses)
        piece = np.clip(np.floor(levels * 3), 0, 2).astype(np.int64)
        each = np.arange(len(levels))
        start, end = self.curves[each, piece], self.curves[each, piece + 1]
        return np.asarray(start + (end - start) * (levels * 3 - piece))

    def reaching(self, known: Floats) -> "Scale":
        """This scale with a reach that covers the best plan, given the losses of the payoff table."""
        levels = self.levels(known)
        # Below 0, another objective's line may fall so gently that its level must go far down to match.
        return replace(self, reach=(_FAR * levels.min() if levels.min() < -1e-9 else 0, max(levels.max(), 1)))

    def score(self, losses: Floats) -> float:
        return float(self.weights @ self.satisfactions(losses))


@dataclass(frozen=True)
class WeightedLoss:
    """Minimise `weights @ losses`. Its gap is a share of `size`, or without one of the value itself."""

    weights: Floats
    size: float | None = None

    def value(self, losses: Floats) -> float:
        return float(self.weights @ losses)


@dataclass(frozen=True)
class Satisfaction:
    """Maximise the lowest satisfaction, or their weighted score."""

    scale: Scale
    of: Literal["lowest", "score"]
    size: float | None = None

    def value(self, losses: Floats) -> float:
        each = self.scale.satisfactions(losses)
        return -float(each.min() if self.of == "lowest" else self.scale.weights @ each)


Stage = WeightedLoss | Satisfaction


@dataclass(frozen=True)
class Aim:
    """Each stage is minimised without giving up any before it, with losses kept under `ceilings`."""

    stages: tuple[Stage, ...]
    ceilings: dict[int, float] = field(default_factory=dict)
    # Only the dynamic programme, where they cost next to nothing, goes on to these.
    tie_breaks: tuple[WeightedLoss, ...] = ()

    @property
    def is_linear(self) -> bool:
        return not self.ceilings and all(isinstance(stage, WeightedLoss) for stage in self.stages)

    def allows(self, losses: Floats) -> bool:
        return all(losses[at] <= ceiling + 1e-9 * abs(ceiling) for at, ceiling in self.ceilings.items())


def in_turn(order: list[int], count: int) -> tuple[WeightedLoss, ...]:
    """Stages that minimise those of `count` objectives one after another."""
    return tuple(WeightedLoss(np.eye(count)[objective]) for objective in order)


def relative_gap(stage: Stage, value: float, bound: float) -> float:
    shortfall = value - bound
    return (
        0.0 if shortfall <= 1e-10 * abs(value) + 1e-9 else shortfall / (stage.size or max(abs(value), 1e-3))
    )
