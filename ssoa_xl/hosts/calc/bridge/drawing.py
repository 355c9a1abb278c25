"""Drawing result sheets in an open document."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import unohelper
from com.sun.star.frame import XStatusListener

from .charts import draw_chart
from .link import WorkerError
from .office import assign, cells_of, colour, constant, enum, font, number_format, service, struct
from .settings import MARKER

# UNO measures in hundredths of a millimetre.
_POINT = 2540 / 72
_PIXEL = 2540 / 96
_INDENT = round(7.5 * _POINT)
_MARGIN = round(36 * _POINT)
_EVERYTHING = 1023


def draw(document: Any, outcome: dict[str, Any]) -> None:
    _require_writable(document, outcome)
    with _paused(document):
        sheets: list[Any] = []
        for plan in outcome["draw"]:
            sheets.append(
                _emptied(document, plan["name"], sheets[-1].RangeAddress.Sheet + 1 if sheets else 0)
            )
        for position, plan in enumerate(outcome["draw"]):
            _draw_sheet(document, sheets[position], plan)
            _mark(sheets[position], outcome["fingerprint"])
        for name in outcome["delete"]:
            document.Sheets.removeByName(name)
    for position, plan in reversed(list(enumerate(outcome["draw"]))):
        _set_view(document.CurrentController, sheets[position], plan["frozen_rows"])


def _require_writable(document: Any, outcome: dict[str, Any]) -> None:
    if document.isReadonly():
        raise WorkerError("The workbook is read-only. Choose Edit > Edit Mode, and try again.")
    names = [plan["name"] for plan in outcome["draw"]]
    there = [name for name in names if document.Sheets.hasByName(name)]
    if document.isProtected() and (outcome["delete"] or there != names):
        raise WorkerError("The workbook's structure is protected. Unprotect it, and try again.")
    for name in there:
        if not document.Sheets[name].NamedRanges.hasByName(MARKER):
            raise WorkerError(f'A sheet "{name}" was added during the run. Try again.')
        if document.Sheets[name].isProtected():
            raise WorkerError(f'The sheet "{name}" is protected. Unprotect it, and try again.')


@contextmanager
def _paused(document: Any) -> Iterator[None]:
    automatic = document.isAutomaticCalculationEnabled()
    document.lockControllers()
    document.enableAutomaticCalculation(False)
    try:
        yield
    finally:
        # Earlier steps may point at cells that are now drawn over.
        document.UndoManager.clear()
        document.enableAutomaticCalculation(automatic)
        document.unlockControllers()


def _emptied(document: Any, name: str, position: int) -> Any:
    """A sheet that exists stays where it is, so that the formulas that point at it still do."""
    if not document.Sheets.hasByName(name):
        document.Sheets.insertNewByName(name, position)
    sheet = document.Sheets[name]
    sheet.IsVisible = True
    _mark(sheet, "")
    for chart in sheet.Charts.ElementNames:
        sheet.Charts.removeByName(chart)
    filters, index = _filters(document), sheet.RangeAddress.Sheet
    if filters.hasByTable(index):
        sheet.filter(sheet.createFilterDescriptor(True))
        filters.getByTable(index).AutoFilter = False
    used = sheet.createCursor()
    used.gotoStartOfUsedArea(False)
    used.gotoEndOfUsedArea(True)
    used.Rows.IsVisible = True
    used.merge(False)
    sheet.clearContents(_EVERYTHING - constant("sheet.CellFlags.OBJECTS"))
    return sheet


def _filters(document: Any) -> Any:
    return document.getPropertyValue("UnnamedDatabaseRanges")


def _mark(sheet: Any, fingerprint: str) -> None:
    if sheet.NamedRanges.hasByName(MARKER):
        sheet.NamedRanges.removeByName(MARKER)
    sheet.NamedRanges.addNewByName(MARKER, f'"{fingerprint}"', sheet.getCellByPosition(0, 0).CellAddress, 0)


def _draw_sheet(document: Any, sheet: Any, plan: dict[str, Any]) -> None:
    for column, characters in enumerate(plan["widths"]):
        sheet.Columns[column].Width = round((7 * characters + 5) * _PIXEL)
    for first, last, points in plan["heights"]:
        cells_of(sheet, [first, 0, last, 0]).Rows.Height = round(points * _POINT)
    # A string in a data array stays text, whatever it looks like.
    rows = tuple(tuple("" if value is None else value for value in row) for row in plan["rows"])
    cells_of(sheet, [0, 0, len(rows) - 1, len(rows[0]) - 1]).setDataArray(rows)
    for row, column, target in plan["links"]:
        _link(document, sheet.getCellByPosition(column, row), target)
    for style, areas in plan["styles"]:
        ranges = document.createInstance("com.sun.star.sheet.SheetCellRanges")
        ranges.addRangeAddresses(tuple(cells_of(sheet, area).RangeAddress for area in areas), False)
        _style(document, ranges, style)
    for area in plan["merges"]:
        cells_of(sheet, area).merge(True)
    if plan["filter"]:
        _filters(document).setByTable(cells_of(sheet, plan["filter"]).RangeAddress)
        _filters(document).getByTable(sheet.RangeAddress.Sheet).AutoFilter = True
    for chart in plan["charts"]:
        draw_chart(document, sheet, chart)
    sheet.PageStyle = _page_style(document, plan["landscape"], plan["one_page"])


def _link(document: Any, cell: Any, target: str) -> None:
    field = document.createInstance("com.sun.star.text.TextField.URL")
    assign(field, URL=target, Representation=cell.String)
    cell.String = ""
    cell.insertTextContent(cell.createTextCursor(), field, False)


def _style(document: Any, ranges: Any, style: dict[str, Any]) -> None:
    # The indent comes before the alignment, which it would otherwise reset.
    assign(
        ranges,
        NumberFormat=number_format(document, style["number_format"]),
        **font(style["size"], style["color"], style["bold"], style["italic"]),
        ParaIndent=style["indent"] * _INDENT,
        HoriJustify=enum("table.CellHoriJustify", style["align"]),
        VertJustify=constant(f"table.CellVertJustify2.{style['valign'].upper()}"),
        IsTextWrapped=style["wrap"],
    )
    if style["fill"]:
        ranges.CellBackColor = colour(style["fill"])
    if style["rule"]:
        ranges.BottomBorder = struct("table.BorderLine", colour(style["rule"]), 0, round(0.75 * _POINT), 0)


def _page_style(document: Any, landscape: bool, one_page: bool) -> str:
    name = f"ssoa_xl {'landscape' if landscape else 'portrait'}{' page' if one_page else ''}"
    styles = document.StyleFamilies["PageStyles"]
    if not styles.hasByName(name):
        styles.insertByName(name, document.createInstance("com.sun.star.style.PageStyle"))
        width, height = sorted((styles[name].Width, styles[name].Height), reverse=landscape)
        assign(styles[name], IsLandscape=landscape, Width=width, Height=height, HeaderIsOn=False)
        assign(
            styles[name],
            LeftMargin=_MARGIN,
            RightMargin=_MARGIN,
            ScaleToPagesX=1,
            ScaleToPagesY=int(one_page),
        )
    return name


def _set_view(view: Any, sheet: Any, frozen_rows: int) -> None:
    view.setActiveSheet(sheet)
    view.freezeAtPosition(0, 0)
    view.setFirstVisibleRow(0)
    view.setFirstVisibleColumn(0)
    view.freezeAtPosition(0, frozen_rows)
    # The view's ShowGrid is for all sheets. Only the menu's command is for one.
    _, command = service("util.URLTransformer").parseStrict(
        struct("util.URL", Complete=".uno:ToggleSheetGrid")
    )
    toggle, state = view.queryDispatch(command, "", 0), _State()
    toggle.addStatusListener(state, command)
    toggle.removeStatusListener(state, command)
    if state.on:
        toggle.dispatch(command, ())


class _State(unohelper.Base, XStatusListener):  # type: ignore[misc]
    on = False

    def statusChanged(self, event: Any) -> None:  # noqa: N802
        self.on = bool(event.State)

    def disposing(self, event: Any) -> None:
        pass
