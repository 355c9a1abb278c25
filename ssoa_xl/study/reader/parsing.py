"""A column of cells to a column of values, with a located finding for each cell at fault."""

import contextlib
import datetime as dt
import re
from collections.abc import Callable, Container
from typing import Any

from ssoa_xl.study.cells import Cell, Percent
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.names import key
from ssoa_xl.study.numbers import decimal_marks, parse_number, written
from ssoa_xl.study.reader.columns import Column
from ssoa_xl.study.reader.headers import split_end
from ssoa_xl.study.reader.layout import Layout
from ssoa_xl.study.schema import Field
from ssoa_xl.study.texts import quoted, refuse_error
from ssoa_xl.study.values import Conventions, checked, parse_value

# Stands in a column of values for a cell whose fault has been reported.
FAULTY = object()
_CODE = re.compile(r"0\d+")
_SIGNS = {"EUR": "€", "USD": "$", "US$": "$", "GBP": "£", "JPY": "¥", "INR": "₹"}
_NOT_ON_OFFER = ("-", "–", "—", "n/a")


def parse_column(
    layout: Layout, column: Column, conventions: Conventions, measures: Container[str], findings: Findings
) -> list[Any]:
    """`measures` are the keys of the attributes that an objective or a rule needs as numbers."""
    cells = layout.cells(column.index)
    field = column.field
    if field is None:
        is_measure = key(split_end(column.name)[0]) in measures or key(column.name) in measures
        field = Field(column.name, "number" if is_measure or _all_numbers(cells, conventions) else "text", "")
    if column.period and field.name == "Price":
        cells = [None if isinstance(cell, str) and key(cell) in _NOT_ON_OFFER else cell for cell in cells]
    parse = _parser(layout, column, field, conventions, findings)
    texts: dict[str, Any] = {}
    values = []
    for number, cell in zip(layout.rows, cells, strict=True):
        try:
            if isinstance(cell, str):
                values.append(texts[cell] if cell in texts else texts.setdefault(cell, parse(cell)))
            else:
                values.append(None if cell is None else parse(cell))
        except ValueError as error:
            findings.error(layout.ref(column.index, number), str(error))
            values.append(FAULTY)
    if field.numeric:
        _check_spelling(layout, column, list(texts), findings)
    if field.is_money and ("%" in column.unit or not all(map(_is_bare, set(cells) - {None}))):
        findings.warn(
            layout.ref(column.index),
            f"{field.name} is an amount of money, so 20% is read as 0.2. Type the amount.",
        )
    if field.kind in ("name", "judgement"):
        _warn_of_dates(layout, column.index, field, values, findings)
    return values


def _all_numbers(cells: list[Cell], conventions: Conventions) -> bool:
    """A code such as 007 is text, and so is the rest of its column."""
    for cell in set(cells) - {None}:
        try:
            refuse_error(cell)
        except ValueError:
            continue
        try:
            parse_number(cell, conventions.numbers)
        except ValueError:
            return False
        if isinstance(cell, str) and _CODE.fullmatch(cell.strip()):
            return False
    return True


def _parser(
    layout: Layout, column: Column, field: Field, conventions: Conventions, findings: Findings
) -> Callable[[Cell], Any]:
    if (
        field.kind != "rate"
        or "%" not in column.unit
        or not _in_percent(layout, column, conventions, findings)
    ):
        return lambda cell: parse_value(field, cell, conventions)
    return lambda cell: checked(
        field, parse_number(cell, conventions.numbers) / (100 if _is_bare(cell) else 1)
    )


def _is_bare(cell: Cell) -> bool:
    return "%" not in cell if isinstance(cell, str) else cell is not None and not isinstance(cell, Percent)


def _in_percent(layout: Layout, column: Column, conventions: Conventions, findings: Findings) -> bool:
    """Under "Defect rate (%)", a 5 is 5%. A 0.05 alone may be 5% as well, stored as spreadsheets do."""
    bare = {}
    for number, row in layout.rows.items():
        with contextlib.suppress(ValueError):
            if _is_bare(row[column.index]):
                bare[number] = abs(parse_number(row[column.index], conventions.numbers))
    if not any(bare.values()) or max(bare.values()) > 1:
        return True
    number = max(bare, key=bare.__getitem__)
    size = bare[number]
    findings.warn(
        layout.ref(column.index, number),
        f"{size:g} is read as {100 * size:g}%, and the rest of the column alike. "
        f"If you mean {size:g}%, type the % sign in each cell.",
    )
    return False


def _check_spelling(layout: Layout, column: Column, texts: list[str], findings: Findings) -> None:
    ref = layout.ref(column.index)
    if len(decimal_marks(texts)) > 1:
        findings.warn(ref, "this column has both decimal points and decimal commas. Check its numbers.")
    numbers = filter(None, (written(text) for text in texts if not text.replace(".", "").isdigit()))
    currencies = {_SIGNS.get(number.currency, number.currency) for number in numbers if number.currency}
    if len(currencies) > 1:
        findings.error(
            ref, f"this column mixes currencies ({', '.join(sorted(currencies))}). Convert them to one."
        )


def _warn_of_dates(layout: Layout, index: int, field: Field, values: list[Any], findings: Findings) -> None:
    for (number, row), value in zip(layout.rows.items(), values, strict=True):
        if not isinstance(row[index], dt.date) or value is FAULTY:
            continue
        if field.kind == "judgement":
            message = f"this date is read as the 1/{1 / value:.0f} that the spreadsheet made it from. "
            findings.warn(layout.ref(index, number), message + f"To be sure, type =1/{1 / value:.0f}.")
        elif field.name in ("Supplier", "Item", "Criterion"):
            message = f"the name {quoted(row[index])} is a date. If the spreadsheet made it from a code such "
            findings.warn(layout.ref(index, number), message + "as 1-2, type the code again as '1-2.")
            return
