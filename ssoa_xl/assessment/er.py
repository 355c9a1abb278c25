"""Evidential reasoning (Yang and Xu 2002), in its analytical form and for many suppliers at once.

A belief is a share for each grade, worst first, along the last axis. What is short of 1 is unknown.

>>> combine([[0, 1], [0, 0]], [1, 1]).round(4).tolist()
[0.0, 0.6667]
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ssoa_xl.assessment.arrays import Floats

DEFAULT_LABELS = ("Critical", "Very poor", "Poor", "Fair", "Good", "Very good", "Excellent")
DEFAULT_UTILITIES = (0.0, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0)
# Rounded shares may add up to this much, and are then scaled to 1.
MOST_BELIEF = 1.0005


@dataclass(frozen=True)
class Utility:
    """The utility if all that is unknown turns out the worst grade, and if it turns out the best."""

    minimum: Floats
    maximum: Floats

    @property
    def average(self) -> Floats:
        return (self.minimum + self.maximum) / 2


def combine(beliefs: ArrayLike, weights: ArrayLike) -> Floats:
    """Beliefs (..., criteria, grades) and weights (..., criteria) give one belief (..., grades).

    With m_kj = w_j β_kj, r_j = 1 - Σ_k m_kj, A_k = Π_j (m_kj + r_j), R = Π_j r_j and U = Π_j (1 - w_j):
    β_k = (A_k - R) / (Σ_k (A_k - R) + R - U). Weights are scaled to sum to 1, so not all may be 0.
    """
    given = np.asarray(weights, dtype=float)[..., None]
    scaled = given / given.sum(axis=-2, keepdims=True)
    masses = scaled * np.asarray(beliefs, dtype=float)
    rest = np.maximum(1 - masses.sum(axis=-1, keepdims=True), 0)
    all_rest = rest.prod(axis=-2)
    masses += rest
    support = masses.prod(axis=-2) - all_rest
    combined: Floats = support / (support.sum(axis=-1, keepdims=True) + all_rest - (1 - scaled).prod(axis=-2))
    return combined


def unassigned(beliefs: ArrayLike) -> Floats:
    """The share that is unknown; exactly 0 where only rounding is left."""
    rest = 1 - np.asarray(beliefs, dtype=float).sum(axis=-1)
    exact: Floats = rest * (rest > 1e-12)
    return exact


def utility(beliefs: ArrayLike, utilities: ArrayLike) -> Utility:
    """`utilities` are those of the grades, and rise from the first to the last."""
    scale = np.asarray(utilities, dtype=float)
    known = np.asarray(beliefs, dtype=float) @ scale
    unknown = unassigned(beliefs)
    return Utility(known + unknown * scale[0], known + unknown * scale[-1])


def measured(values: ArrayLike, worst: float, best: float, utilities: ArrayLike) -> Floats:
    """Measurements as beliefs in two neighbouring grades, whose utility runs evenly from worst to best.

    A value beyond either end counts as that end, and NaN is unknown.
    """
    scale = np.asarray(utilities, dtype=float)
    level = (np.asarray(values, dtype=float) - worst) / (best - worst)
    grades = np.arange(len(scale))
    position = np.interp(scale[0] + level * (scale[-1] - scale[0]), scale, grades)
    beliefs: Floats = np.fmax(1 - np.abs(np.asarray(position)[..., None] - grades), 0)
    return beliefs
