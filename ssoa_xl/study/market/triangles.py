"""A numeric column with its low and high."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask
from ssoa_xl.study.tables import Row


@dataclass(frozen=True)
class Triangles:
    """The first axis of `corners` is low, value and high. NaN is "not given"."""

    corners: Floats

    @classmethod
    def of(cls, rows: Sequence[Row], column: str | None) -> "Triangles":
        corners = np.full((3, len(rows)), np.nan)
        if column is not None:
            for corner, name in zip(corners, (f"{column} low", column, f"{column} high"), strict=True):
                corner[:] = [row.values.get(name, np.nan) for row in rows]
        return cls(corners)

    def closed(self) -> "Triangles":
        """Once every fallback has had its turn: a low or high that is missing, or is passed, is the value."""
        low, value, high = self.corners
        ends = np.array([np.fmin(low, value), value, np.fmax(high, value)])
        return Triangles(np.where(np.isnan(value), np.nan, ends))

    @property
    def value(self) -> Floats:
        return np.asarray(self.corners[1])

    @property
    def high(self) -> Floats:
        return np.asarray(self.corners[2])

    @property
    def missing(self) -> Mask:
        return np.asarray(np.isnan(self.value))

    def take(self, *where: Ints) -> "Triangles":
        return Triangles(np.array([corner[where] for corner in self.corners]))

    def otherwise(self, fallback: "Triangles | float") -> "Triangles":
        other = fallback.corners if isinstance(fallback, Triangles) else fallback
        return Triangles(np.where(np.isnan(self.corners), other, self.corners))

    def at(self, level: float | None) -> Floats:
        """That far along the expected interval (Jiménez et al. 2007); the plain value for None.

        >>> Triangles(np.array([[80.0], [100.0], [140.0]])).at(0.5).tolist()
        [105.0]
        """
        low, value, high = self.corners
        if level is None:
            return self.value
        finite = np.isfinite(value)
        below, above = (
            np.subtract(end, value, out=np.zeros(value.shape), where=finite) for end in (low, high)
        )
        return np.asarray(value + ((1 - level) * below + level * above) / 2)
