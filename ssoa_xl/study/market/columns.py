"""Looking up a column for each price break, supplier or item, with the fallbacks between tables."""

from dataclasses import dataclass

import numpy as np

from ssoa_xl.allocation.arrays import Mask
from ssoa_xl.study import schema
from ssoa_xl.study.cells import Ref
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.market.axes import Axes, rows_with, specificity
from ssoa_xl.study.market.offers import Offers
from ssoa_xl.study.market.triangles import Triangles
from ssoa_xl.study.names import Names, key
from ssoa_xl.study.tables import Row, Tables

SCORE = "Score"
# Nearly every offer has these, so a blank is taken as none, with a warning.
_ZERO_IF_BLANK = ("Defect rate", "Late rate", "Inflation")


@dataclass(frozen=True)
class Rated:
    """What the assessment tables supply: the criteria, and the suppliers that get a score."""

    criteria: Names
    suppliers: frozenset[int]


class Columns:
    def __init__(self, tables: Tables, axes: Axes, rated: Rated, findings: Findings) -> None:
        self.tables, self.axes, self.rated = tables, axes, rated
        listed = {key(row["Supplier"]): row for row in rows_with(tables, "Suppliers", "Supplier")}
        self.supplier_rows = [
            listed.get(key(name)) or Row({}, "Suppliers", 0, {}) for name in axes.suppliers.names
        ]
        self.offers = Offers(tables["Prices"], self.supplier_rows, axes, findings)
        rows = tables["Items"].rows if "Items" in tables else []
        placed = [(place[1], place[2], row) for row in rows if (place := axes.place(row, findings))]
        self.item_rows = sorted(placed, key=lambda entry: specificity(*entry[:2]))
        self._numeric = {name: _numeric_headers(tables, name) for name in ("Prices", "Suppliers", "Items")}
        self._per_break: dict[str, Triangles] = {}

    def names(self, *tables: str) -> list[str]:
        """The numeric columns of those tables, or of all three."""
        return [header for table in tables or self._numeric for header in self._numeric[table].values()]

    def header(self, table: str, name: str) -> str | None:
        return self._numeric[table].get(key(name))

    def find(self, name: str) -> str | None:
        """A numeric column or a criterion, as it is spelled in its table."""
        if key(name) in (key(SCORE), "value"):
            return SCORE
        if header := next(filter(None, (self.header(table, name) for table in self._numeric)), None):
            return header
        criterion = self.rated.criteria.get(name)
        return None if criterion is None else self.rated.criteria.names[criterion]

    def is_criterion(self, name: str) -> bool:
        return self.rated.criteria.get(name) is not None and not any(
            self.header(t, name) for t in self._numeric
        )

    def per_supplier(self, name: str) -> Triangles:
        return self._of_suppliers(name).closed()

    def per_item(self, name: str) -> Triangles:
        """Item by period. Rows merge cell by cell, the more specific on top."""
        typed = Triangles.of([row for _, _, row in self.item_rows], self.header("Items", name)).corners
        merged = np.full((3, *self.axes.shape), np.nan)
        for corner, at in zip(*np.nonzero(~np.isnan(typed)), strict=True):
            merged[corner, *self.item_rows[at][:2]] = typed[corner, at]
        return Triangles(merged).closed()

    def per_break(self, name: str) -> Triangles:
        """From Prices, or else from Suppliers (Capacity excepted), or else from Items."""
        if name not in self._per_break:
            offers = self.offers
            found = offers.column(self.header("Prices", name))
            if name != "Capacity" and self.header("Suppliers", name):
                found = found.otherwise(self._of_suppliers(name).take(offers.supplier))
            if self.header("Items", name):
                found = found.otherwise(self.per_item(name).take(offers.item, offers.period))
            self._per_break[name] = found.closed()
        return self._per_break[name]

    def _of_suppliers(self, name: str) -> Triangles:
        return Triangles.of(self.supplier_rows, self.header("Suppliers", name))

    def is_incremental(self) -> Mask:
        usual = np.array([row.get("Discount") == "incremental" for row in self.supplier_rows], dtype=float)
        own = self.offers.is_choice("Discount", "incremental").value
        return np.asarray(np.where(np.isnan(own), usual[self.offers.supplier], own) > 0)

    def lacking(self, name: str) -> Mask:
        """The breaks for which neither a table nor the assessment gives a column or criterion."""
        lacks = self.per_break(name).missing
        if name == SCORE or self.is_criterion(name):
            lacks = lacks & ~np.isin(self.offers.supplier, list(self.rated.suppliers))
        return lacks

    def require(self, name: str, user: str, findings: Findings, among: Mask | bool = True) -> None:
        """A blank is never zero: each break `among` those needs a value, since `user` counts it."""
        lacks = np.flatnonzero(self.lacking(name) & among)
        _, first = np.unique(self.offers.row[lacks], return_index=True)
        for at in lacks[first].tolist():
            row, ref = self.source(name, at)
            supplier = self.axes.suppliers.names[self.offers.supplier[at]]
            if name in _ZERO_IF_BLANK:
                findings.warn(ref, f"{supplier} has no {name}, so {user} counts it as 0.")
            elif self.is_criterion(name):
                findings.error(
                    ref, f"{supplier} is not judged on {name}, which {user} needs. Add it to Beliefs."
                )
            elif not any(key(faulty) == key(name) for faulty in row.faulty):
                cure = "Type one, or judge it in Beliefs." if name == SCORE else "Type one; a blank is not 0."
                findings.error(ref, f"{supplier} has no {name}, which {user} needs. {cure}")

    def source(self, name: str, at: int) -> tuple[Row, Ref]:
        """The row and cell in which a break's value for a column is typed, or is missing."""
        offers = self.offers
        row, header = offers.rows[offers.row[at]], self.header("Prices", name)
        if not header and self.header("Suppliers", name):
            row, header = self.supplier_rows[offers.supplier[at]], self.header("Suppliers", name)
        elif not header and self.header("Items", name):
            own = (row for item, _, row in self.item_rows if item == offers.item[at])
            row, header = next(own, row), self.header("Items", name)
        return row, row.ref(header or "Supplier")


def _numeric_headers(tables: Tables, name: str) -> dict[str, str]:
    """By key. A column of which only the low or the high is there counts too."""
    if name not in tables:
        return {}
    table, fields = tables[name], schema.TABLES[name].fields
    headers = {}
    for header in table.headers:
        stem = header.removesuffix(" low").removesuffix(" high")
        if stem in fields:
            if fields[stem].numeric:
                headers[key(stem)] = stem
        elif stem != header and stem in table.headers:
            continue
        elif not any(isinstance(row.get(header), str) for row in table.rows):
            headers[key(header)] = header
    return headers
