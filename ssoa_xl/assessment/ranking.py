"""From utilities to ranks, supplier weights and preferences.

>>> ranks([0.5, 0.7, 0.5, 0.1]).tolist()
[2, 1, 2, 4]
"""

import numpy as np
from numpy.typing import ArrayLike

from ssoa_xl.assessment.arrays import Floats, Integers, shares

# Scores this close differ only by the order in which they were added up.
TIE = 1e-10


def ranks(scores: ArrayLike) -> Integers:
    """Along the last axis, 1 is the highest. Ties share a rank, and the ranks after it are skipped."""
    values = np.asarray(scores, dtype=float)
    order = np.argsort(-values, axis=-1)
    drops = -np.diff(np.take_along_axis(values, order, axis=-1), axis=-1, prepend=np.inf) > TIE
    places = np.maximum.accumulate(drops * np.arange(1, values.shape[-1] + 1), axis=-1)
    result = np.empty_like(order)
    np.put_along_axis(result, order, places, axis=-1)
    return result


def weights(averages: ArrayLike) -> Floats:
    """Each supplier's part of the sum of average utilities; equal parts when all are zero."""
    return shares(averages)


def preference(minimums: ArrayLike, maximums: ArrayLike) -> Floats:
    """The degree to which the supplier of each row is better than that of each column.

    P(a > b) = ((max_a - min_b)⁺ - (min_a - max_b)⁺) / (width_a + width_b); 1, 0.5 or 0 for two points.
    """
    low, high = np.asarray(minimums, dtype=float), np.asarray(maximums, dtype=float)
    lead = high[:, None] - low
    widths = (high - low)[:, None] + (high - low)
    between_points = 0.5 + np.sign(lead) * (np.abs(lead) > TIE) / 2
    degrees: Floats = np.divide(lead, widths, out=between_points, where=widths > TIE).clip(0, 1)
    return degrees
