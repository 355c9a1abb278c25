"""Array types, and the few index tricks that the engines and the evaluator share."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]


def sum_by(groups: Ints, amounts: Floats | Mask, count: int) -> Floats:
    """The sum of `amounts` in each of `count` groups."""
    return np.bincount(groups.ravel(), amounts.ravel(), count).astype(np.float64)


def any_by(groups: Ints, flags: Mask, count: int) -> Mask:
    return np.bincount(groups[flags], minlength=count) > 0


def least_by(groups: Ints, amounts: Floats, count: int) -> Floats:
    """Infinite for a group with no member."""
    least = np.full(count, np.inf)
    np.minimum.at(least, groups, amounts)
    return least


def sum_columns_by(groups: Ints, amounts: Floats, count: int) -> Floats:
    """`sum_by` for each row of a matrix."""
    rows = len(amounts)
    return sum_by(np.arange(rows)[:, None] * count + groups, amounts, rows * count).reshape(rows, count)


def distinct_rows(matrix: NDArray[np.generic]) -> tuple[Ints, Ints]:
    """Where each different row first stands, and which of those each row is."""
    if len(matrix) == 1 or not matrix.size:
        return np.zeros(1, dtype=np.int64), np.zeros(len(matrix), dtype=np.int64)
    _, first, which = np.unique(matrix, axis=0, return_index=True, return_inverse=True)
    return first, which.ravel()


def row_keys(matrix: Ints) -> Ints:
    """A number for each row, which sorts as the rows do."""
    keys = np.zeros(len(matrix), dtype=np.int64)
    for column in matrix.T:
        lowest = column.min()
        keys = keys * (column.max() - lowest + 1) + (column - lowest)
    return keys


def find_rows(known: Ints, wanted: Ints) -> Ints:
    """Where each wanted row stands among the `known`, or -1."""
    keys, sought = np.split(row_keys(np.vstack([known, wanted])), [len(known)])
    order = np.argsort(keys, kind="stable")
    found = order.take(np.searchsorted(keys, sought, sorter=order), mode="clip")
    return np.where(keys[found] == sought, found, -1)


def nearest_rows(known: Ints, wanted: Ints) -> Ints:
    """The same, with the nearest row for one that is not known."""
    wanted = np.clip(wanted, known.min(axis=0), known.max(axis=0))
    found = find_rows(known, wanted)
    if len(missing := np.flatnonzero(found < 0)):
        first, which = distinct_rows(wanted[missing])
        nearest = [np.abs(known - row).sum(axis=1).argmin() for row in wanted[missing[first]]]
        found[missing] = np.take(nearest, which)
    return found


def common_size(amounts: Floats) -> float:
    """The largest size of which every amount is a whole number; 0 if none of up to six decimals is."""
    millionths = np.abs(amounts) * 1e6
    if (millionths > 1e18).any() or (
        np.abs(millionths - millionths.round()) > 1e-14 * millionths + 1e-6
    ).any():
        return 0.0
    return float(np.gcd.reduce(millionths.round().astype(np.int64)) / 1e6)


def count_within(lengths: Ints) -> Ints:
    """0, 1, ... afresh for each length: [2, 3] gives [0, 1, 0, 1, 2]."""
    return np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
