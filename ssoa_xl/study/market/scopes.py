"""The scope of a rule: which suppliers, items and periods each of its limits covers."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ssoa_xl.allocation.arrays import Mask
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.market.columns import Columns
from ssoa_xl.study.names import Names, key, suggestion
from ssoa_xl.study.tables import Period, Row
from ssoa_xl.study.texts import as_text

# The words for one scope (none when the rule has only that one), and its members.
Scope = tuple[str, Mask]
_GROUP = re.compile(r"each\s+(?P<each>.+)|(?P<column>.+?)\s*=\s*(?P<value>.+)", re.IGNORECASE)


def period_scopes(row: Row, columns: Columns, each_if_blank: bool, findings: Findings) -> list[Scope]:
    axes, typed = columns.axes, row.get("Period")
    positions = np.arange(len(axes.periods))
    if typed is None and not each_if_blank:
        return [("", positions >= 0)]
    if typed is None or (isinstance(typed, str) and key(typed) in ("each", "each period")):
        return [(f"period {label}", positions == at) for at, label in enumerate(axes.period_labels)]
    period = typed if isinstance(typed, Period) else Period(typed, key(typed))
    at = axes.find_period(period, row.ref("Period"), findings)
    return [] if at is None else [("", positions == at)]


def name_scopes(row: Row, column: str, columns: Columns, findings: Findings) -> list[Scope]:
    """`column` is Supplier or Item."""
    axes = columns.axes
    names, shown = (
        (axes.suppliers, axes.suppliers.names) if column == "Supplier" else (axes.items, axes.item_names)
    )
    positions, typed = np.arange(len(shown)), row.get(column)
    if typed is None:
        return [("", positions >= 0)]
    if key(typed) in ("each", f"each {names.noun}"):
        if names.get(typed) is not None:
            findings.error(
                row.ref(column), f'this may mean every {names.noun} or the one named "{typed}". Rename that.'
            )
        return [(name, positions == at) for at, name in enumerate(shown)]
    if names.get(typed) is not None or not (match := _GROUP.fullmatch(typed)):
        at = names.find(typed, row.ref(column), findings)
        return [] if at is None else [("", positions == at)]
    attribute = match["each"] or match["column"]
    try:
        groups, members = _groups(columns, column, attribute)
    except ValueError as error:
        findings.error(row.ref(column), str(error))
        return []
    if match["each"]:
        return [
            (f"{attribute} {name}", np.isin(positions, members[at])) for at, name in enumerate(groups.names)
        ]
    at = groups.find(match["value"], row.ref(column), findings)
    return [] if at is None else [("", np.isin(positions, members[at]))]


def _groups(columns: Columns, column: str, attribute: str) -> tuple[Names, dict[int, list[int]]]:
    groups, group_of = Names(attribute), dict[int, int]()
    for member, row in _described(columns, column):
        for header in row.values:
            if key(header) == key(attribute):
                group = groups.add(as_text(row[header]))
                if group_of.setdefault(member, group) != group:
                    raise ValueError(
                        f"one {column.lower()} has two values of {attribute}; see {row.ref(header)}."
                    )
    if not groups:
        tables = (columns.tables[name] for name in (f"{column}s", "Prices") if name in columns.tables)
        hint = suggestion(attribute, (header for table in tables for header in table.extras))
        raise ValueError(f'{column}s has no column "{attribute}" to group by. {hint}')
    members = defaultdict(list)
    for member, group in group_of.items():
        members[group].append(member)
    return groups, members


def _described(columns: Columns, column: str) -> Iterator[tuple[int, Row]]:
    """Each supplier or item, with each row that may hold its attributes."""
    offers = columns.offers
    if column == "Supplier":
        yield from enumerate(columns.supplier_rows)
    else:
        yield from ((item, row) for item, _, row in columns.item_rows if isinstance(item, int))
    owners = offers.supplier if column == "Supplier" else offers.item
    for member, at in dict.fromkeys(zip(owners.tolist(), offers.row.tolist(), strict=True)):
        yield member, offers.rows[at]
