"""What each column of a table is: one of the schema's, a period, a supplier, an attribute, or not read."""

import re
from collections.abc import Collection, Container
from dataclasses import dataclass

from ssoa_xl.study.cells import Cell
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.names import key, suggestion
from ssoa_xl.study.numbers import written
from ssoa_xl.study.periods import DateConvention, month_number, parse_period
from ssoa_xl.study.reader.asides import AVERAGES, TOTAL
from ssoa_xl.study.reader.headers import header_text, one_typo_from, split_end, split_title
from ssoa_xl.study.reader.layout import Layout
from ssoa_xl.study.schema import TABLES, Field
from ssoa_xl.study.schema.fields import squashed
from ssoa_xl.study.tables import Period
from ssoa_xl.study.texts import quoted, refuse_error

_NOTES = re.compile(r"(?:notes?|comments?|remarks?|description|what it does)")
# Headers that show a list of periods down the side under another name, rather than periods across the top.
_NOT_PERIODS = re.compile(r"(?:period|day|week|month|quarter|year|date|time|qty|quantit[a-z]+|forecast)s?")
_MINIMUM_ORDER = re.compile(r"moq|min(?:imum|\.)? (?:order(?: quantity| qty)?|quantity|qty)")
_SCALED_UNIT = re.compile(
    r"000|\b100\b|thousand|million|\b(?:k|m|mn|mio|t) ?(?:[$£€]|eur|usd)"
    r"|(?:[$£€]|eur|usd) ?(?:k|m|mn)\b|\bcents?\b"
)


@dataclass(frozen=True)
class Column:
    """`name` is where its values go in a row. With no `field` it is an attribute, typed by its cells."""

    index: int
    name: str
    field: Field | None
    extra: bool = False
    unit: str = ""
    period: Period | None = None


@dataclass(frozen=True)
class Mentions:
    """What the tables read so far say about this one's headers: keys of attributes, and periods."""

    attributes: Container[str]
    periods: Collection[Period]
    dates: DateConvention


def find_columns(layout: Layout, mentions: Mentions, findings: Findings) -> list[Column]:
    columns = _known_columns(layout, findings)
    taken = {column.index for column in columns}
    others = [at for at in range(len(layout.header)) if at not in taken and _is_read(layout, at, findings)]
    if _may_have_periods_across(layout):
        columns += _period_columns(layout, others, mentions, findings)
        taken = {column.index for column in columns}
        others = [index for index in others if index not in taken]
    if layout.spec.attributes:
        columns += _attribute_columns(layout, others, mentions, findings)
    else:
        columns += filter(None, (_other_column(layout, index, findings) for index in others))
    _check_required(layout, columns, findings)
    return _distinct(layout, columns, findings)


def _is_read(layout: Layout, index: int, findings: Findings) -> bool:
    header = layout.header[index]
    try:
        refuse_error(header)
    except ValueError as error:
        findings.error(layout.ref(index), str(error))
        return False
    if header is None and any(cell is not None for cell in layout.cells(index)):
        findings.warn(layout.ref(index), "this column has no header, so it is not read.")
    return header is not None


def _known_columns(layout: Layout, findings: Findings) -> list[Column]:
    """Beside a plain "Price", a "Price (last year)" is the user's own column."""
    columns = []
    for index, cell in enumerate(layout.header):
        title = split_title(header_text(cell))
        field = layout.spec.field(title.stem)
        if field and (field.ranged or not title.end):
            columns.append(Column(index, f"{field.name} {title.end}".strip(), field, unit=title.unit))
    plain = {column.name for column in columns if not column.unit}
    columns = [column for column in columns if not column.unit or column.name not in plain]
    for column in columns:
        _check_unit(layout, column, findings)
    return columns


def _check_unit(layout: Layout, column: Column, findings: Findings) -> None:
    unit = key(column.unit)
    if _SCALED_UNIT.search(unit):
        advice = "The figures are read as they stand, so give every table the same units."
    elif "%" in unit and column.name in ("Min", "Max", "CV"):
        advice = "Type the % sign in each cell."
    elif column.name in ("Capacity", "Holding cost") and re.search("year|annum", unit):
        advice = f"{column.name} is read as that of one period."
    elif column.name == "Lead time" and unit and "period" not in unit:
        advice = "Lead time is read as a number of periods."
    else:
        return
    findings.warn(layout.ref(column.index), f'the unit "{column.unit}" is not converted. {advice}')


def _may_have_periods_across(layout: Layout) -> bool:
    known = {field.name for field in layout.known.values()}
    if layout.spec.across is None or "Period" in known:
        return False
    if layout.spec.name != "Demand":
        return True
    titles = [split_title(header_text(cell)).stem for cell in layout.header]
    return "Demand" not in known and not any(
        _NOT_PERIODS.fullmatch(key(title)) or one_typo_from(title, ("Period", "Demand")) for title in titles
    )


def _period_columns(
    layout: Layout, indexes: list[int], mentions: Mentions, findings: Findings
) -> list[Column]:
    field = layout.spec.fields[layout.spec.across or ""]
    columns = []
    for index in indexes:
        text, end = split_end(header_text(layout.header[index]))
        try:
            period = parse_period(text if end else layout.header[index], mentions.dates)
        except ValueError as error:
            findings.error(layout.ref(index), str(error))
            period = Period(text, key(text))
        columns.append(Column(index, f"{field.name} {end}".strip(), field, period=period))
    dated = [column for column in columns if column.period and not isinstance(column.period.key, str)]
    if layout.spec.name != "Demand":
        return [column for column in columns if column in dated or column.period in mentions.periods]
    columns = dated or [column for column in columns if _holds_demand(layout, column.index)]
    words = {
        at: layout.header[at] for at in (column.index for column in columns) if _is_word(layout.header[at])
    }
    if words:
        findings.warn(
            layout.ref(min(words)),
            f"with no Period column, {', '.join(map(quoted, words.values()))} is read as a period. "
            "If the periods run down the side, head their column Period and the units Demand.",
        )
    return columns


def _is_word(header: Cell) -> bool:
    text = split_end(header_text(header))[0]
    return not re.search(r"\d", text) and not month_number(key(text))


def _holds_demand(layout: Layout, index: int) -> bool:
    title = key(header_text(layout.header[index]))
    cells = [cell for cell in layout.cells(index) if cell is not None]
    all_words = cells and all(isinstance(cell, str) and not written(cell) for cell in cells)
    return not (TOTAL.fullmatch(title) or _NOTES.fullmatch(title) or all_words)


def _attribute_columns(
    layout: Layout, indexes: list[int], mentions: Mentions, findings: Findings
) -> list[Column]:
    texts = {index: header_text(layout.header[index]) for index in indexes}
    names = {index: _attribute_name(text, mentions) for index, text in texts.items()}
    bases = {
        key(spelling): names[index]
        for index, text in texts.items()
        if not split_title(text).end
        for spelling in (split_title(text).stem, text)
    }
    columns = []
    for index, text in texts.items():
        title = split_title(text)
        base = bases.get(key(split_end(text)[0])) or bases.get(key(title.stem))
        if title.end and base:
            columns.append(Column(index, f"{base} {title.end}", None))
        else:
            _warn_of_lookalike(layout, index, mentions, findings)
            columns.append(Column(index, names[index], None, extra=True))
    return columns


def _attribute_name(text: str, mentions: Mentions) -> str:
    """An objective or a rule may call "CO2 (kg)" by its whole header, or just CO2."""
    title = split_title(text)
    by_stem = (
        not title.end and key(text) not in mentions.attributes and key(title.stem) in mentions.attributes
    )
    return title.stem if by_stem and not any(spec.field(title.stem) for spec in TABLES.values()) else text


def _warn_of_lookalike(layout: Layout, index: int, mentions: Mentions, findings: Findings) -> None:
    text = header_text(layout.header[index])
    title = split_title(text)
    homes = [
        (spec.name, field)
        for spec in (TABLES["Prices"], TABLES["Suppliers"], TABLES["Items"])
        if (field := spec.field(title.stem)) and field.name not in ("Name", "Supplier")
    ]
    if (field := layout.spec.field(title.stem)) and title.end and not field.ranged:
        advice = f"{field.name} cannot have a low or a high."
    elif field:
        return
    elif homes:
        advice = f"To count as {homes[0][1].name}, it belongs in {homes[0][0]}."
    elif meant := _field_like(layout, title.stem) or _period_like(layout, text, mentions):
        advice = f'Did you mean "{f"{meant} {title.end}".strip()}"?'
    else:
        return
    findings.warn(layout.ref(index), f'"{text}" is read as a column of your own. {advice}')


def _field_like(layout: Layout, text: str) -> str | None:
    """The column that a header is a typo of, or else a missing one that it seems to stand for."""
    words = " from quantity " if _MINIMUM_ORDER.fullmatch(key(text)) else f" {key(text)} "
    absent = (field for field in layout.spec.columns if field.numeric and field not in layout.known.values())
    meant = (field.name for field in absent if field.name != "Score" and f" {key(field.name)} " in words)
    return one_typo_from(text, layout.spec.fields) or next(meant, None)


def _period_like(layout: Layout, text: str, mentions: Mentions) -> str | None:
    if not _may_have_periods_across(layout):
        return None
    labels = [period.label for period in mentions.periods]
    alike = (label for label in labels if squashed(label) == squashed(text))
    return next(alike, None) or one_typo_from(text, labels, shortest=2)


def _other_column(layout: Layout, index: int, findings: Findings) -> Column | None:
    header = layout.header[index]
    text = header_text(header)
    if _NOTES.fullmatch(key(text)):
        return None
    if layout.spec.per_supplier and not (TABLES["Criteria"].field(text) or key(text) in AVERAGES):
        return Column(index, text, layout.spec.per_supplier, extra=True)
    if any(cell is not None for cell in layout.cells(index)):
        advice = "" if TOTAL.fullmatch(key(text)) else f" {suggestion(text, layout.spec.fields)}"
        findings.warn(layout.ref(index), f"the column {quoted(header)} is not read.{advice}")
    return None


def _check_required(layout: Layout, columns: list[Column], findings: Findings) -> None:
    spec = layout.spec
    present = {column.name for column in columns} | {"Period" for column in columns if column.period}
    missing = [field.name for field in spec.columns if field.required and field.name not in present]
    first = next(index for index, cell in enumerate(layout.header) if cell is not None)
    if not layout.known and not present.intersection(spec.fields):
        headers = ", ".join(field.name for field in spec.columns if field.required or field.common)
        near = [at for at, cell in enumerate(layout.header) if one_typo_from(header_text(cell), missing)]
        if not near:
            findings.error(
                layout.ref(first),
                f"no header of a {spec.name} table is here ({headers}). Add them above the data, or give "
                "the sheet another name if it is not part of the study.",
            )
            return
    for name in missing:
        near = [at for at, cell in enumerate(layout.header) if _field_like(layout, header_text(cell)) == name]
        cure = f"Change {quoted(layout.header[near[0]])} to that." if near else "Add it to this row."
        findings.error(layout.ref(near[0] if near else first), f'there is no column "{name}". {cure}')


def _distinct(layout: Layout, columns: list[Column], findings: Findings) -> list[Column]:
    firsts: dict[tuple[str, Period | None], Column] = {}
    for column in sorted(columns, key=lambda column: column.index):
        first = firsts.setdefault((key(column.name), column.period), column)
        if first is not column and not _NOTES.fullmatch(key(column.name)):
            findings.error(
                layout.ref(column.index),
                f"{quoted(layout.header[column.index])} heads two columns, this and "
                f"{layout.ref(first.index).address}. Rename or delete one.",
            )
    return list(firsts.values())
