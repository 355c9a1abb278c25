"""The array types that the methods share."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.intp]


def shares(amounts: ArrayLike) -> Floats:
    """Amounts scaled to sum to 1 along the last axis; equal shares where all are zero."""
    values = np.asarray(amounts, dtype=float)
    total = values.sum(axis=-1, keepdims=True)
    scaled = np.full(values.shape, 1 / values.shape[-1])
    np.divide(values, total, out=scaled, where=total > 0)
    return scaled
