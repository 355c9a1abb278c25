"""Which rows under a header are data: not the blank ones, the totals, the notes or the header again."""

import itertools
import math
import re
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property

from ssoa_xl.study.cells import Area, Cell, Grid, Ref
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.headers import find_header, known_field
from ssoa_xl.study.names import key
from ssoa_xl.study.numbers import parse_number, written
from ssoa_xl.study.schema import Field, TableSpec
from ssoa_xl.study.texts import as_text, is_blank, quoted

TOTAL = re.compile(
    r"(?:(?:grand |sub-? ?)?totals?|sum|summe|gesamt(?:summe)?"
    r"|totale|totaal|suma|somme|итого|合计|合計|جمع) ?:?"
)
_NOTE = re.compile(
    r"[*#†]|(?:notes?|sources?|remarks?|comments?|nb)\b ?[:\d]|(?:\S+ ){5}|(?:\S+ ){3}.*[.:!]$"
)


@dataclass
class Layout:
    """A header and its data. Blank cells are None, and `rows` are by their number on the sheet."""

    spec: TableSpec
    grid: Grid
    header_row: int
    header: list[Cell]
    rows: dict[int, list[Cell]]

    @cached_property
    def known(self) -> dict[int, Field]:
        fields = (known_field(self.spec, cell) for cell in self.header)
        return {index: field for index, field in enumerate(fields) if field}

    def cells(self, index: int) -> list[Cell]:
        return [row[index] for row in self.rows.values()]

    def ref(self, index: int, row: int | None = None) -> Ref:
        """A cell of a column; its header, unless a row is given."""
        return Ref(self.grid.sheet, self.header_row if row is None else row, self.grid.left + index)


def find_layout(spec: TableSpec, grid: Grid, names: Container[str], findings: Findings) -> Layout:
    """`names` are the keys of the suppliers and items listed so far: one of them may be called Total."""
    index, header = find_header(spec, grid)
    width = max(len(header), *map(len, grid.rows))
    rows = {
        number: _padded(list(row), width)
        for number, row in enumerate(grid.rows[index + 1 :], grid.top + index + 1)
        if row
    }
    layout = Layout(spec, grid, grid.top + index, _padded(header, width), rows)
    for area in grid.merged:
        _fill(layout, area, findings)
    layout.rows = {number: row for number, row in rows.items() if row.count(None) < width}
    _drop_notes(layout, findings)
    _drop_repeated_headers(layout)
    _drop_totals(layout, names, findings)
    if hidden := sorted(grid.hidden_rows.intersection(layout.rows)):
        count = "this hidden or filtered row is" if len(hidden) == 1 else f"{len(hidden)} hidden rows are"
        findings.warn(layout.ref(0, hidden[0]), f"{count} read too. To leave a row out, delete it.")
    return layout


def _padded(cells: list[Cell], width: int) -> list[Cell]:
    return [None if is_blank(cell) else cell for cell in cells] + [None] * (width - len(cells))


def _fill(layout: Layout, area: Area, findings: Findings) -> None:
    """A merged cell counts in every cell it covers, unless it is a heading across the table."""
    left, width = area.left - layout.grid.left, len(layout.header)
    first = layout.rows.get(area.top)
    if first is None or not 0 <= left < width or first[left] is None:
        return
    columns = [at for at in range(left, min(area.right - layout.grid.left + 1, width)) if layout.header[at]]
    if len(columns) > 1 and first.count(None) == width - 1 and isinstance(first[left], str):
        _drop(layout, area.top, left, "a note", findings)
        return
    for number in range(area.top, min(area.bottom + 1, layout.grid.top + len(layout.grid.rows))):
        row = layout.rows.get(number, [])
        # A row of which nothing else is filled in is only the lower part of a tall cell.
        if row.count(None) < len(row):
            for at in columns:
                row[at] = first[left]


def _drop(layout: Layout, number: int, index: int, what: str, findings: Findings) -> None:
    cell = layout.rows.pop(number)[index]
    findings.warn(layout.ref(index, number), f"the row {quoted(cell)} is taken for {what} and is not read.")


def _first_filled(row: list[Cell]) -> int:
    return next(index for index, cell in enumerate(row) if cell is not None)


def _drop_notes(layout: Layout, findings: Findings) -> None:
    """A note is text by itself at the foot of the table, which could not be a row or reads as a sentence."""
    needs_more = layout.spec.across or sum(field.required for field in layout.spec.columns) > 1
    notes, set_apart = [], 0
    for number, row in reversed(layout.rows.items()):
        cell = row[_first_filled(row)]
        if row.count(None) < len(row) - 1 or not isinstance(cell, str) or written(cell):
            break
        notes.append(number)
        after_gap = number - 1 not in layout.rows
        sentence = _NOTE.match(key(cell))
        if (after_gap and (needs_more or sentence)) or (needs_more and sentence):
            set_apart = len(notes)
    for number in reversed(notes[:set_apart]):
        _drop(layout, number, _first_filled(layout.rows[number]), "a note", findings)


def _drop_repeated_headers(layout: Layout) -> None:
    layout.rows = {number: row for number, row in layout.rows.items() if row != layout.header}


def _drop_totals(layout: Layout, names: Container[str], findings: Findings) -> None:
    if layout.spec.name in ("Rules", "What if") or not layout.rows:
        return
    last, section = next(reversed(layout.rows)), 0
    data: list[list[Cell]] = []
    for number, row in list(layout.rows.items()):
        index = _first_filled(row)
        label = row[index]
        if isinstance(label, str) and TOTAL.fullmatch(key(label)):
            is_last = number == last
            if not _may_be_name(layout, index, key(label), names, is_last) or _adds_up(
                row, data if is_last else data[section:]
            ):
                _drop(layout, number, index, "a total", findings)
                section = len(data)
                continue
        data.append(row)


def _may_be_name(layout: Layout, index: int, label: str, names: Container[str], is_last: bool) -> bool:
    """Whether a Total that is not the sum of the rows above is a supplier or an item of that name."""
    field = layout.known.get(index)
    if field is None or field.kind != "name" or label != "total":
        return False
    if layout.spec.name == "Suppliers" or label in names:
        return True
    others_are_listed = key(as_text(next(iter(layout.rows.values()))[index])) in names
    return not is_last and not others_are_listed


def _adds_up(total: list[Cell], rows: list[list[Cell]]) -> bool:
    for (index, cell), mark in itertools.product(enumerate(total), ".,"):
        if amount := _amount(cell, mark):
            parts = list(filter(None, (_amount(row[index], mark) for row in rows)))
            if len(parts) > 1 and math.isclose(amount, sum(parts), rel_tol=1e-6):
                return True
    return False


def _amount(cell: Cell, mark: str) -> float:
    try:
        return parse_number(cell, lambda: mark)
    except ValueError:
        return 0.0
