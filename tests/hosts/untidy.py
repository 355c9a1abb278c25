"""A workbook and a report that hold every awkward thing, for both live hosts."""

import datetime as dt

from xlsxwriter import Workbook

from ssoa_xl.report.blocks import Column, Figures, Line, Listing, Page, Plot, Text
from ssoa_xl.report.layout import lay_out
from ssoa_xl.report.sheets import Report
from ssoa_xl.study.cells import Area, Ref

AWKWARD_NAMES = ["=1+1", "@x", "1-2", "<b>&", "[red]", "007", "'quoted'", "TRUE", "a\\tb", "سپاهان 🙂"]


def write_untidy(path, from_1904=False, last_formatted_row=300):
    with Workbook(path, {"date_1904": from_1904}) as book:
        date, percent, code, money, grey = map(
            book.add_format,
            (
                {"num_format": "dd/mm/yyyy"},
                {"num_format": "0.0%"},
                {"num_format": "000"},
                {"num_format": "$#,##0.00"},
                {"bg_color": "#EEEEEE"},
            ),
        )
        prices = book.add_worksheet(" prices")
        prices.merge_range("B2:E2", "Offers\nof\tMarch")
        prices.write_row("B4", ["Supplier", "Price (EUR)", "Defect rate", "Checked"])
        prices.merge_range("B5:B6", "A")
        prices.merge_range("B7:B8", "B")
        prices.write_column("C5", [1.234567, 1e-7, -3], money)
        prices.write_formula("C8", "=1/0", None, "#DIV/0!")
        prices.write_column("D5", [0.05, 0.1], percent)
        prices.write_row("D7", ["5%", True])
        prices.write("B9", 7, code)
        for row, name in enumerate(AWKWARD_NAMES, 9):
            prices.write_string(row, 1, name)
        prices.set_row(5, options={"hidden": True})
        prices.set_column("A:A", options={"hidden": True})
        prices.write_blank(last_formatted_row, 6, None, grey)

        plan = book.add_worksheet("My plan")
        plan.write("A1", "not part of the study")
        columns = [{"header": "Period", "format": date, "total_string": "All"}, {"header": "Demand"}]
        rows = [[dt.datetime(2027, month, 1), 10 * month] for month in (1, 2)]
        plan.add_table("C3:D6", {"name": "Demand", "columns": columns, "data": rows, "total_row": True})
        book.add_worksheet("Items")
        book.add_worksheet("Summary").write("A1", "the user's own")
    return path


def write_awkward_study(path):
    """Each supplier has an awkward name, and all of them get an order."""
    with Workbook(path, {"strings_to_formulas": False}) as book:
        tables = {
            "Summary": [["the user's own"]],
            "Criteria": [["Criterion", "Weight"], ["Quality", 1]],
            "Beliefs": [["Criterion", *AWKWARD_NAMES], ["Quality", *[5] * len(AWKWARD_NAMES)]],
            "Prices": [["Supplier", "Price", "Capacity"], *([name, 2, 1] for name in AWKWARD_NAMES)],
            "Demand": [["Period", "Demand"], [1, len(AWKWARD_NAMES)]],
        }
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for position, row in enumerate(rows):
                sheet.write_row(position, 0, row)
    return path


def facts(grid):
    """What a grid tells the reader, whichever way its host pads the rows."""
    cells = {
        (row, column): (type(cell).__name__, cell)
        for row, values in enumerate(grid.rows, grid.top)
        for column, cell in enumerate(values, grid.left)
        if cell is not None and cell != ""
    }
    return grid.name, grid.sheet, cells, sorted(Area(*area) for area in grid.merged), sorted(grid.hidden_rows)


def filled_cells(rows):
    return {
        (row, column): cell
        for row, values in enumerate(rows)
        for column, cell in enumerate(values)
        if cell is not None and cell != ""
    }


def gallery(fingerprint="0123456789ab", names=AWKWARD_NAMES):
    """A report with every kind of block and chart, and awkward text in all of them."""
    rows = [[name, position + 0.5, 1 / (position + 3), position**2] for position, name in enumerate(names)]
    columns = [Column("Supplier"), Column("Low", "#,##0.00"), Column("Share", "0%", (0, 0.4)), Column("High")]
    plots = [
        Plot("bar", "=Ranges", 0, [3], stacked=True, spacer=1, value_title="Units"),
        Plot("column", "Both", 0, [1, 3], stacked=True, category_title="Supplier"),
        Plot("line", "Shares", 0, [2], value_range=(0, 0.5)),
        Plot("scatter", "Front", 1, [3], marked=1),
    ]
    summary = [Text("Two\nlines", "lead"), Figures([("Cost", "1,200")]), Listing(columns, rows, plots)]
    links = [[Ref("My plan", 3, 2), "a cell"], Line([Ref("Summary"), "a sheet"], indent=1)]
    orders = [Listing([Column("Where"), Column("What")], links, filterable=True)]
    pages = [Page("Summary", "All kinds", summary, one_page=True), Page("Orders", "Links", orders)]
    return Report(list(map(lay_out, pages)), fingerprint, "Done\twell")


def looks_of(sheet):
    """The formats of a sheet as openpyxl reads it, in terms that every writer shares."""

    def look(cell):
        font, place = cell.font, cell.alignment
        fill = cell.fill.fgColor.rgb[2:] if cell.fill.fill_type else None
        link = cell.hyperlink and cell.hyperlink.location.replace("'", "")
        style = (font.name, font.sz, font.b, font.i, font.color.rgb[2:], fill, cell.border.bottom.style)
        return cell.number_format, *style, place.horizontal, place.indent, bool(place.wrap_text), link

    cells = {cell.coordinate: look(cell) for row in sheet for cell in row if cell.value is not None}
    merged = sorted(map(str, sheet.merged_cells))
    view = (sheet.freeze_panes, sheet.auto_filter.ref, sheet.sheet_view.showGridLines)
    return cells | {"merged": merged, "view": view}


def charts_of(sheet):
    """Each chart's kind, title and cells, as openpyxl reads them."""

    def cells(source):
        first, _, last = (
            (getattr(source, "strRef", None) or source.numRef).f.rpartition("!")[2].partition(":")
        )
        return f"{first}:{last or first}".replace("$", "")

    def series(one):
        return cells(one.tx), cells(one.cat or one.xVal), cells(one.val or one.yVal)

    return sorted(
        (
            "".join(run.t for run in chart.title.tx.rich.p[0].r),
            chart.tagname,
            getattr(chart, "barDir", None),
            getattr(chart, "grouping", None),
            list(map(series, chart.series)),
        )
        for chart in sheet._charts
    )
