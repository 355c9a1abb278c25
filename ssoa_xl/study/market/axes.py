"""The suppliers, items and periods of a study."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from ssoa_xl.study.cells import Ref
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.names import Names, key, suggestion
from ssoa_xl.study.tables import Period, Row, Tables

# A position, or `EVERY` for a blank cell.
Index = int | slice
EVERY = slice(None)


@dataclass(frozen=True)
class Axes:
    suppliers: Names
    items: Names
    periods: dict[Period, int]

    @property
    def item_names(self) -> tuple[str, ...]:
        """A study that names no item has one, with no name."""
        return tuple(self.items.names) or ("",)

    @property
    def period_labels(self) -> tuple[str, ...]:
        return tuple(period.label for period in self.periods)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.item_names), len(self.periods)

    def find_period(self, period: Period, ref: Ref, findings: Findings) -> int | None:
        if period not in self.periods:
            hint = suggestion(period.label, self.period_labels)
            findings.error(ref, f'Demand has no period "{period.label}". {hint}')
        return self.periods.get(period)

    def place(self, row: Row, findings: Findings) -> tuple[Index, Index, Index] | None:
        """The supplier, item and period that a row is about; None when one is faulty or unknown."""
        if not row.faulty.isdisjoint(("Supplier", "Item", "Period")):
            return None
        supplier = _find(self.suppliers, row, "Supplier", findings)
        item = _find(self.items, row, "Item", findings)
        period: Index | None = EVERY
        if "Period" in row and (period := self.periods.get(row["Period"])) is None:
            self.find_period(row["Period"], row.ref("Period"), findings)
        return None if supplier is None or item is None or period is None else (supplier, item, period)

    def words(self, item: int, period: int) -> str:
        name = self.item_names[item]
        return f"{f'{name} in ' if name else ''}period {self.period_labels[period]}"


def specificity(item: Index, period: Index) -> int:
    """Where several rows apply, the one that names more wins, and Item beats Period."""
    return 2 * isinstance(item, int) + isinstance(period, int)


def listed_suppliers(tables: Tables) -> Names:
    return Names("supplier", (row["Supplier"] for row in rows_with(tables, "Suppliers", "Supplier")))


def read_items(tables: Tables) -> Names:
    listed, demanded, priced = (
        Names("item", (row["Item"] for row in rows_with(tables, table, "Item")))
        for table in ("Items", "Demand", "Prices")
    )
    if not listed and not demanded:
        return priced
    items = Names("item", listed.names)
    lists_all = listed and all("Item" in row for row in tables["Items"].rows)
    for name in demanded.names:
        # An item that only Demand knows, beside a full list, is a typo; it is reported with its row.
        if not lists_all or priced.get(name) is not None:
            items.add(name)
    return items


def read_periods(tables: Tables) -> dict[Period, int]:
    periods = list(dict.fromkeys(row["Period"] for row in rows_with(tables, "Demand", "Period")))
    if len({type(period.key) for period in periods}) == 1 and not isinstance(periods[0].key, str):
        periods.sort(key=lambda period: period.key)
    elif periods:
        periods = _in_everyones_order(periods, rows_with(tables, "Demand", "Period"))
    return {period: position for position, period in enumerate(periods)}


def _in_everyones_order(periods: list[Period], rows: Iterable[Row]) -> list[Period]:
    """By first appearance, except that a period which the first item skips goes where other items put it."""
    sequences: dict[tuple[str, str], dict[Period, None]] = defaultdict(dict)
    for row in rows:
        sequences[key(row.get("Item", "")), key(row.get("Scenario", ""))][row["Period"]] = None
    earlier = defaultdict(set)
    for sequence in sequences.values():
        for before, after in pairwise(sequence):
            earlier[after].add(before)
    placed: dict[Period, None] = {}
    waiting = list(periods)
    while waiting:
        ready = next((period for period in waiting if earlier[period] <= placed.keys()), None)
        if ready is None:
            return periods
        placed[ready] = None
        waiting.remove(ready)
    return list(placed)


def rows_with(tables: Tables, table: str, column: str) -> Iterator[Row]:
    return (row for row in tables[table].rows if column in row) if table in tables else iter(())


def _find(names: Names, row: Row, column: str, findings: Findings) -> Index | None:
    if column not in row:
        return EVERY
    position = names.get(row[column])
    return names.find(row[column], row.ref(column), findings) if position is None else position
