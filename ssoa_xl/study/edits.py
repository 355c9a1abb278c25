"""Changing cells of a study as its user would, so that an answer can be found by solving again."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ssoa_xl.study.tables import Row, Table, Tables


def with_rows(tables: Tables, name: str, rows: Iterable[Row]) -> Tables:
    """Other rows for one table. A table that loses all its rows is gone."""
    table = tables.get(name) or Table(name, name, {}, (), [])
    rows = list(rows)
    headers = dict(table.headers)
    for row in rows:
        if not row.values.keys() <= headers.keys():
            headers.update({column: row.ref(column) for column in row.values if column not in headers})
    changed = {**tables, name: replace(table, headers=headers, rows=rows)}
    return {name: table for name, table in changed.items() if table.rows}


def with_cells(row: Row, cells: dict[str, Any]) -> Row:
    """None empties a cell."""
    values = {column: value for column, value in (row.values | cells).items() if value is not None}
    return replace(row, values=values)


def with_number(row: Row, column: str, change: Callable[[float], float]) -> Row:
    """Change a number, and its low and high alike."""
    ends = (column, f"{column} low", f"{column} high")
    return with_cells(row, {end: float(f"{change(row[end]):.14g}") for end in ends if end in row})


def with_value(row: Row, column: str, value: Any) -> Row:
    """Set a cell. Its low and high keep their proportion to it where they can."""
    old = row.get(column)
    if isinstance(value, float) and math.isfinite(value) and isinstance(old, float) and old > 0 <= value:
        return with_cells(with_number(row, column, lambda end: end * value / old), {column: value})
    return with_cells(row, {column: value, f"{column} low": None, f"{column} high": None})


def with_setting(tables: Tables, name: str, value: Any) -> Tables:
    """None restores the default."""
    rows = [
        row for row in (tables["Settings"].rows if "Settings" in tables else ()) if row["Setting"] != name
    ]
    if value is not None:
        rows.append(Row({"Setting": name, "Value": value}, "Settings", len(rows) + 1, {"Value": 1}))
    return with_rows(tables, "Settings", rows)
