"""The tables of a study as one What if case leaves them."""

import math
from typing import Any

import numpy as np

from ssoa_xl.study import schema
from ssoa_xl.study.edits import with_cells, with_number, with_rows, with_setting, with_value
from ssoa_xl.study.findings import Finding, Findings, StudyError
from ssoa_xl.study.market.axes import Axes
from ssoa_xl.study.market.columns import Columns, Rated
from ssoa_xl.study.names import Names, key
from ssoa_xl.study.reader import read_settings
from ssoa_xl.study.tables import Row, Tables
from ssoa_xl.study.values import Conventions, parse_setting, parse_value
from ssoa_xl.study.what_if.cases import NAME_COLUMN, Case, Step

# A blank here costs or delays nothing, so an amount can be added to it.
_NONE_IF_BLANK = (
    "Lead time",
    "Line cost",
    "Delivery cost",
    "Handling cost",
    "Order cost",
    "Holding cost",
    "Opening stock",
)


def apply_case(tables: Tables, case: Case, axes: Axes) -> Tables:
    """Raises a StudyError that names the row of What if when a change cannot be made."""
    for step in case.steps:
        try:
            tables = _apply(tables, step, axes)
        except ValueError as error:
            raise StudyError([Finding(step.row.ref("Change"), str(error))]) from None
    return tables


def _apply(tables: Tables, step: Step, axes: Axes) -> Tables:
    if step.table == "Settings":
        return _change_setting(tables, step)
    if step.table == "Suppliers" and step.column is None:
        # The supplier stays in the ranking, so that everyone else keeps their score.
        step = Step(step.row, "Prices", None, step.change)
    if step.table == "Items" and step.column is None:
        # An item that is switched off is no longer needed.
        step = Step(step.row, "Demand", None, step.change)
    rounds_demand = step.table == "Demand" and read_settings(tables, Findings()).whole_units
    rows, changed = [], False
    for row in _spelled_out(tables, step, axes):
        new = _changed(row, step) if _is_picked(row, step) else row
        changed |= new is not row
        if new is not None:
            rows.append(_whole_demand(new) if rounds_demand and new is not row else new)
    if not changed:
        raise ValueError(
            f'no row of {step.table} has a value that this would change. To give one, type "to 5".'
        )
    return with_rows(tables, step.table, rows)


def _change_setting(tables: Tables, step: Step) -> Tables:
    assert step.column is not None
    value = step.change.value
    if step.change.kind in ("scale", "add"):
        now = read_settings(tables, Findings()).value_of(step.column)
        if isinstance(now, bool) or not isinstance(now, int | float):
            raise ValueError(f'{step.column} is not a number. Type "to" and its new value.')
        value = _moved(now, step)
    return with_setting(tables, *parse_setting(step.column, value))


def _is_picked(row: Row, step: Step) -> bool:
    if "Name" in step.row:
        return key(row.get(NAME_COLUMN[step.table], "")) == key(step.row["Name"])
    names = all(
        key(row.get(name, "")) == key(step.row[name]) for name in ("Supplier", "Item") if name in step.row
    )
    return names and ("Period" not in step.row or row.get("Period") == step.row["Period"])


def _changed(row: Row, step: Step) -> Row | None:
    column, change = step.column, step.change
    if column is None:
        return with_value(row, "Demand", 0.0) if step.table == "Demand" else None
    if change.kind == "off":
        return with_value(row, column, None) if column in row else row
    if change.kind == "set":
        return with_value(row, column, _checked(change.value, step))
    if change.kind == "add" and column in _NONE_IF_BLANK and step.table != "Prices":
        row = with_cells(row, {column: row.get(column, 0.0)})
    if not isinstance(row.get(column), float):
        return row
    _checked(_moved(row[column], step), step)
    return with_number(row, column, lambda number: _moved(number, step))


def _moved(number: float, step: Step) -> float:
    amount = step.change.value
    assert isinstance(amount, float)
    return number * amount if step.change.kind == "scale" else number + amount


def _checked(value: Any, step: Step) -> Any:
    """A new value must be one that could be typed into its column."""
    assert step.column is not None
    field = schema.TABLES[step.table].field(step.column.removesuffix(" low").removesuffix(" high"))
    return parse_value(field, value, Conventions()) if field else value


def _whole_demand(row: Row) -> Row:
    return row if "Demand" not in row or "Distribution" in row else with_number(row, "Demand", math.ceil)


def _spelled_out(tables: Tables, step: Step, axes: Axes) -> list[Row]:
    """The table's rows, with blanks that stand for other cells filled in, so that a part can be changed."""
    rows = tables[step.table].rows if step.table in tables else []
    if step.table in NAME_COLUMN or "Prices" not in tables:
        return rows
    columns = Columns(tables, axes, Rated(Names("criterion"), frozenset()), Findings())
    if step.table == "Suppliers":
        pairs = zip(columns.supplier_rows, axes.suppliers.names, strict=True)
        return [with_cells(row, {"Supplier": name}) for row, name in pairs]
    if step.table == "Prices":
        return _price_rows(columns, step)
    if step.table == "Items":
        return _item_rows(columns)
    named = {(key(row["Item"]), row["Period"]) for row in rows if "Item" in row}
    return [
        with_cells(row, {"Item": item or None})
        for row in rows
        for item in ([row["Item"]] if "Item" in row else axes.item_names)
        if "Item" in row or (key(item), row["Period"]) not in named
    ]


def _price_rows(columns: Columns, step: Step) -> list[Row]:
    offers, axes = columns.offers, columns.axes
    periods, rows = list(axes.periods), []
    for at, source in enumerate(offers.row.tolist()):
        row = offers.rows[source]
        cells = {"Item": axes.item_names[offers.item[at]] or None, "Period": periods[offers.period[at]]}
        if offers.rung[at] == 0 and step.column and step.column != "Capacity" and step.column not in row:
            fallback = columns.supplier_rows[offers.supplier[at]]
            cells |= {
                end: fallback.get(end) for end in (step.column, f"{step.column} low", f"{step.column} high")
            }
            if step.change.kind == "add" and step.column in _NONE_IF_BLANK:
                cells[step.column] = fallback.get(step.column, 0.0)
        rows.append(with_cells(row, cells))
    return rows


def _item_rows(columns: Columns) -> list[Row]:
    axes = columns.axes
    periods = list(axes.periods)
    merged = {cell: Row({}, "Items", 0, {}) for cell in np.ndindex(*axes.shape)}
    cells = np.indices(axes.shape).transpose(1, 2, 0)
    for item, period, row in columns.item_rows:
        for cell in map(tuple, cells[item, period].reshape(-1, 2).tolist()):
            merged[cell] = with_cells(row, merged[cell].values | row.values)
    return [
        with_cells(row, {"Item": axes.item_names[item] or None, "Period": periods[period]})
        for (item, period), row in merged.items()
    ]
