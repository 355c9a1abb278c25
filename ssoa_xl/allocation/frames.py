"""Grouping price breaks by supplier, item, period and the like, for the model and the evaluator alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints

if TYPE_CHECKING:
    from ssoa_xl.allocation.problem import Problem

SUPPLIER, ITEM, PERIOD, BREAK = "supplier", "item", "period", "break"


@dataclass(frozen=True, eq=False)
class Axis:
    """Suppliers, items, periods or breaks in groups. `group` is that of each one, or -1 for none."""

    of: str
    names: Sequence[object]
    group: Ints

    @classmethod
    def each(cls, of: str, names: Sequence[object], members: Ints) -> "Axis":
        """A group for each of `members`, which are positions in `names`."""
        group = np.full(len(names), -1)
        group[members] = np.arange(len(members))
        return cls(of, members if of == BREAK else [names[at] for at in members.tolist()], group)  # type: ignore[arg-type]

    @cached_property
    def leaders(self) -> Ints:
        """One member of each group."""
        leaders, members = np.zeros(len(self.names), dtype=np.int64), np.flatnonzero(self.group >= 0)[::-1]
        leaders[self.group[members]] = members
        return leaders

    def among(self, members: Ints) -> "Axis":
        """Just those members, and the groups that they are in."""
        group = self.group[members]
        present = np.unique(group[group >= 0])
        names = [self.names[at] for at in present.tolist()]
        return Axis(self.of, names, np.where(group >= 0, np.searchsorted(present, group), -1))


class Frame:
    """A cell for each combination of the groups of some axes. SUPPLIER, ITEM or PERIOD is one for each."""

    def __init__(self, problem: "Problem", *axes: Axis | str) -> None:
        self.problem = problem
        self.axes = tuple(problem.axes[axis] if isinstance(axis, str) else axis for axis in axes)
        self.shape = tuple(len(axis.names) for axis in self.axes)
        self.size = math.prod(self.shape)

    def members(self, of: str, cells: Ints) -> Ints:
        """A supplier, item, period or break that lies in each of those cells."""
        for axis, groups in zip(self.axes, np.unravel_index(cells, self.shape), strict=True):
            if axis.of == of:
                return axis.leaders[groups]
            if axis.of == BREAK:
                return np.asarray(getattr(self.problem.breaks, of)[axis.leaders[groups]])
        raise KeyError(of)

    def holding(self, finer: "Frame", cells: Ints) -> Ints:
        """The cell in which each of a finer frame's `cells` lies, or -1."""
        own, outside = np.zeros(len(cells), dtype=np.int64), np.zeros(len(cells), dtype=bool)
        for axis in self.axes if len(cells) else ():
            group = axis.group[finer.members(axis.of, cells)]
            own, outside = own * len(axis.names) + group, outside | (group < 0)
        return np.where(outside, -1, own)

    def of_breaks(self) -> Ints:
        """The cell in which each break lies, or -1."""
        return self.holding(Frame(self.problem, BREAK), np.arange(len(self.problem.breaks)))

    def spread(self, values: Floats | float, cases: int) -> Floats:
        """Case by cell, from anything that broadcasts to the cases and the shape."""
        return np.broadcast_to(values, (cases, *self.shape)).reshape(cases, self.size)

    def names(self, cell: int) -> list[object]:
        groups = np.unravel_index(cell, self.shape)
        return [axis.names[int(group)] for axis, group in zip(self.axes, groups, strict=True)]
