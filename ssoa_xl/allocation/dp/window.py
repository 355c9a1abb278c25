"""Sliding-window minima by doubling: log2(width) whole-array steps, for any stride and shape of curve."""

from collections.abc import Iterator

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask

# Two values that differ by less than this share are a tie, since sums of floats are not exact.
TIE = 1e-12


def window_min(values: Floats, count: int, stride: int) -> Floats:
    """The least of `count` values, `stride` apart, from each position on; windows stop at the end."""
    least, spare = values.copy(), np.empty(len(values))
    for shift in _shifts(count, stride, len(values)):
        np.minimum(least[:-shift], least[shift:], out=spare[:-shift])
        spare[-shift:] = least[-shift:]
        least, spare = spare, least
    return least


def window_argmin(values: Floats, count: int, stride: int, noise: Floats) -> tuple[Floats, Ints]:
    """The same for rows compared one after another, with the first position of each minimum."""
    least, where = values.copy(), np.arange(values.shape[1])
    for shift in _shifts(count, stride, len(where)):
        later = better(least[:, shift:], least[:, :-shift], noise)
        least[:, :-shift] = np.where(later, least[:, shift:], least[:, :-shift])
        where[:-shift] = np.where(later, where[shift:], where[:-shift])
    return least, where


def better(new: Floats, old: Floats, noise: Floats) -> Mask:
    """Where `new` is clearly less in the first row that is no tie."""
    margin = TIE * np.abs(new) + noise[:, None]
    less = new + margin < old
    wins: Mask = less[-1]
    for row in reversed(range(len(new) - 1)):
        wins = less[row] | (wins & (new[row] <= old[row] + margin[row]))
    return wins


def _shifts(count: int, stride: int, length: int) -> Iterator[int]:
    count, covered = min(count, -(-length // stride)), 1
    while covered < count:
        more = min(covered, count - covered)
        yield more * stride
        covered += more
