"""Columns of values to rows, and what can be wrong within a row or between two that are the same."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from ssoa_xl.study.findings import Findings
from ssoa_xl.study.names import key
from ssoa_xl.study.reader.columns import Column
from ssoa_xl.study.reader.layout import Layout
from ssoa_xl.study.reader.parsing import FAULTY
from ssoa_xl.study.schema import TableSpec
from ssoa_xl.study.tables import Period, Row

Parsed: TypeAlias = Sequence[tuple[Column, list[Any]]]
# A blank Price may repeat the break below, and a blank Value is the setting's default.
_MAY_BE_BLANK = ("Price", "Value")
_SCENARIO = ("Item", "Period", "Scenario")


def build_rows(layout: Layout, parsed: Parsed) -> list[Row]:
    """Periods across the top become ordinary rows, one period after another."""
    shared = [(column, values) for column, values in parsed if column.period is None]
    periods = dict.fromkeys(column.period for column, _ in parsed if column.period)
    rows = list(_rows(layout, shared))
    if not periods:
        return rows
    value = layout.spec.across or ""
    rows = [row for row in rows if value in row or value in row.faulty]
    # A period's own Price stands in for the general one, and for its low and high.
    shared = [(column, values) for column, values in shared if not column.field or column.field.name != value]
    for period in periods:
        own = [(column, values) for column, values in parsed if column.period == period]
        rows += _rows_of_period(layout, [*shared, *own], period, layout.grid.left + own[0][0].index)
    return rows


def _rows(layout: Layout, parsed: Parsed) -> Iterator[Row]:
    names = [column.name for column, _ in parsed]
    positions = {column.name: layout.grid.left + column.index for column, _ in parsed}
    for number, *cells in zip(layout.rows, *(values for _, values in parsed), strict=True):
        values = {name: cell for name, cell in zip(names, cells, strict=True) if cell is not None}
        if not values:
            continue
        row = Row(values, layout.grid.sheet, number, positions)
        for name in [name for name, cell in values.items() if cell is FAULTY]:
            mark_faulty(row, name)
        yield row


def _rows_of_period(layout: Layout, parsed: Parsed, period: Period, position: int) -> Iterator[Row]:
    value = layout.spec.across or ""
    for row in _rows(layout, parsed):
        if value in row or value in row.faulty:
            row.values["Period"] = period
            row.positions = {**row.positions, "Period": position}
            yield row


def mark_faulty(row: Row, column: str) -> None:
    row.values.pop(column, None)
    row.faulty |= {column}


def check_rows(spec: TableSpec, rows: list[Row], columns: Sequence[Column], findings: Findings) -> None:
    required = [field.name for field in spec.columns if field.required and field.name not in _MAY_BE_BLANK]
    ends = dict.fromkeys(
        column.name for column in columns if not column.extra and column.name.endswith((" low", " high"))
    )
    for row in rows:
        for name in required:
            if name not in row.values and name not in row.faulty:
                if name in row.positions:
                    findings.error(row.ref(name), f"{name} is blank. Fill it in, or delete the row.")
                mark_faulty(row, name)
        for name in ends:
            _check_end(row, name, findings)
        if spec.name == "Rules":
            _check_limits(row, findings)


def _check_end(row: Row, name: str, findings: Findings) -> None:
    base, _, end = name.rpartition(" ")
    bound = row.get(name)
    other = base if base in row or end == "high" else f"{base} high"
    value = row.get(other)
    if not isinstance(bound, float) or not isinstance(value, float):
        return
    if bound > value if end == "low" else bound < value:
        side = "above" if end == "low" else "below"
        findings.error(
            row.ref(name), f"{name} ({bound:.15g}) is {side} {other} ({value:.15g}). Mend one of the two."
        )
        mark_faulty(row, name)


def _check_limits(row: Row, findings: Findings) -> None:
    for name in ("Min", "Max"):
        limit = row.get(name, 0)
        if key(row.get("Measure", "")) in ("share", "share if used") and not 0 <= limit <= 1:
            advice = f" For {limit:g}%, type {limit:g}% or {limit / 100:g}." if 1 < limit <= 100 else ""
            findings.error(row.ref(name), f"a share must be from 0% to 100%, not {limit:g}.{advice}")
            mark_faulty(row, name)
    if "Min" in row and "Max" in row and row["Min"] > row["Max"]:
        findings.error(
            row.ref("Min"), f"Min ({row['Min']:g}) is above Max ({row['Max']:g}). Mend one of the two."
        )
    elif not row.faulty and "Min" not in row and "Max" not in row:
        findings.error(row.ref("Min"), "the rule has no limit. Give it a Min or a Max, or delete the row.")


def without_repeats(spec: TableSpec, rows: list[Row], findings: Findings) -> list[Row]:
    """A row that says again what another said is read once; one that says otherwise is an error."""
    alike: dict[tuple[Any, ...], list[Row]] = {}
    kept = []
    for row in rows:
        identity = _SCENARIO if spec.name == "Demand" and "Scenario" in row else spec.identity
        if identity and row.faulty.isdisjoint(identity):
            earlier = alike.setdefault(tuple([_comparable(row.get(name) or None) for name in identity]), [])
            if not all(_adds_to(spec, first, row, identity, findings) for first in earlier):
                continue
            earlier.append(row)
        kept.append(row)
    return kept


def _comparable(value: Any) -> Any:
    return key(value) if isinstance(value, str) else value


def _adds_to(spec: TableSpec, first: Row, row: Row, identity: Sequence[str], findings: Findings) -> bool:
    """Whether a repeated row only fills in what the first left blank, as rows of Items may."""
    if row.faulty or first.faulty:
        return False
    differing = [
        name
        for name in {**first.values, **row.values}
        if name not in identity and _comparable(first.get(name)) != _comparable(row.get(name))
    ]
    clashing = [name for name in differing if spec.name != "Items" or (name in first and name in row)]
    same = " and ".join(name for name in identity if name in row.positions)
    earlier = f"row {first.number + 1}" + (f" is for the same {same}" if same else " applies too")
    if clashing:
        findings.error(
            row.ref(clashing[0]),
            f"{earlier}, with another {clashing[0]}. Delete or mend one of the two rows.",
        )
    elif not differing:
        findings.warn(row.ref(), f"this row repeats row {first.number + 1}, and is read once.")
    return bool(differing) and not clashing
