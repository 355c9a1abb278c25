"""The price breaks on offer, and the ledger in which a plan's doings are counted."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints


@dataclass(frozen=True)
class Breaks:
    """One entry per price break, sorted by item, period, supplier and `start`, its From quantity.

    The breaks of one supplier, item and period form a *line*, on which at most one order is placed.
    """

    supplier: Ints
    item: Ints
    period: Ints
    start: Floats
    capacity: Floats
    pack_size: Floats  # 0 where any amount will do
    lead_time: Ints
    usable: Floats  # the share of an order that goes into stock
    load: Floats  # the share of a vehicle that one unit fills

    def __len__(self) -> int:
        return len(self.start)

    def take(self, which: Ints) -> "Breaks":
        return Breaks(**{field.name: getattr(self, field.name)[which] for field in fields(self)})

    @cached_property
    def first(self) -> Ints:
        """The first break of each line."""
        owners = np.stack([self.item, self.period, self.supplier])
        return np.flatnonzero(np.diff(owners, prepend=-1).any(axis=0))

    @cached_property
    def per_line(self) -> Ints:
        return np.diff(self.first, append=len(self))

    @cached_property
    def line(self) -> Ints:
        return np.repeat(np.arange(len(self.first)), self.per_line)

    @cached_property
    def arrival(self) -> Ints:
        return self.period + self.lead_time

    def used_by(self, lines: Ints, quantities: Floats) -> Ints:
        """The highest break that each quantity reaches; the last axis runs along `lines`."""
        first, count = self.first[lines], self.per_line[lines]
        used = np.broadcast_to(first, quantities.shape).copy()
        for step in range(1, count.max(initial=0)):
            start = self.start[first + np.minimum(step, count - 1)]
            used += (step < count) & (quantities >= start * (1 - 1e-9))
        return used


class Ledger:
    """The layout of one flat vector that counts all that a plan does.

    A plan's *usage* and a measure's *rates* are both such vectors, and the measure is their dot product.
    """

    def __init__(self, breaks: Breaks, suppliers: int, items: int, periods: int) -> None:
        self._breaks = breaks
        self.size = 0
        self.units = self._section(len(breaks))
        self.orders = self._section(len(breaks))
        # 1 when anything is ordered from a supplier in a period
        self.contacts = self._section(suppliers, periods)
        self.loads = self._section(suppliers, periods)
        self.stock = self._section(items, periods)
        self.shortage = self._section(items, periods)
        self.demand = self._section(items, periods)

    def _section(self, *shape: int) -> Ints:
        section = self.size + np.arange(np.prod(shape)).reshape(shape)
        self.size += section.size
        return section

    def rates(self, **sections: Floats | float) -> Floats:
        """A vector that is zero but for the named sections."""
        vector = np.zeros(self.size)
        for name, values in sections.items():
            vector[getattr(self, name)] = values
        return vector

    def entries_of(self, breaks: Ints, items: Ints) -> Ints:
        """Where the ledger of just those breaks and items lies within this one."""
        sections = [self.units[breaks], self.orders[breaks], self.contacts, self.loads]
        sections += [self.stock[items], self.shortage[items], self.demand[items]]
        return np.concatenate([section.ravel() for section in sections])

    @cached_property
    def term(self) -> Ints:
        """The entry that stands for each entry in a cost term: all of a line's count as one."""
        term = np.arange(self.size)
        term[self.units] = term[self.orders] = self._breaks.first[self._breaks.line]
        return term

    def owner(self, entry: int) -> tuple[int | None, int | None, int]:
        """The supplier, item and period of an entry."""
        breaks, periods = self._breaks, self.stock.shape[1]
        if entry < 2 * len(breaks):
            at = entry % len(breaks)
            return int(breaks.supplier[at]), int(breaks.item[at]), int(breaks.period[at])
        if entry < self.stock[0, 0]:
            supplier, period = divmod(int(entry - self.contacts[0, 0]) % self.contacts.size, periods)
            return supplier, None, period
        item, period = divmod(int(entry - self.stock[0, 0]) % self.stock.size, periods)
        return None, item, period
