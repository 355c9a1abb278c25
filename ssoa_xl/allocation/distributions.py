"""A demand distribution as equally likely outcomes."""

import numpy as np
from scipy import special

from ssoa_xl.allocation.arrays import Floats


def equally_likely(distribution: str, mean: float, cv: float, count: int, whole: bool) -> Floats:
    """The mean of each of `count` equally likely slices, which keeps the mean and follows the tails.

    >>> equally_likely("normal", 100, 0.1, 2, whole=True).tolist()
    [92.0, 108.0]
    """
    if mean == 0 or (cv == 0 and distribution != "poisson"):
        values = np.full(count, float(mean))
    else:
        below = _MEAN_BELOW[distribution](mean, cv, np.arange(1, count) / count)
        values = np.maximum(np.diff(below, prepend=0, append=mean), 0)
        # Cutting off a normal law at zero would raise its mean.
        values *= mean * count / values.sum()
    if not whole:
        return values
    # Rounding the running total keeps the mean to within half a unit over all the outcomes.
    return np.sort(np.diff(np.round(np.cumsum(values)), prepend=0))


def _gamma(mean: float, cv: float, shares: Floats) -> Floats:
    shape = 1 / cv**2
    return np.asarray(mean * special.gammainc(shape + 1, special.gammaincinv(shape, shares)))


def _normal(mean: float, cv: float, shares: Floats) -> Floats:
    density = np.exp(-(special.ndtri(shares) ** 2) / 2) / np.sqrt(2 * np.pi)
    return np.asarray(mean * (shares - cv * density))


def _poisson(mean: float, cv: float, shares: Floats) -> Floats:
    def less_than(units: Floats) -> Floats:
        return np.where(units > 0, special.gammaincc(np.maximum(units, 1), mean), 0)

    quantile = np.ceil(special.pdtrik(shares, mean))
    return np.asarray(mean * less_than(quantile - 1) + quantile * (shares - less_than(quantile)))


# E[demand; demand within the lowest `shares` of the distribution]
_MEAN_BELOW = {"gamma": _gamma, "normal": _normal, "poisson": _poisson}
