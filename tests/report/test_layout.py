import itertools

import pytest

from ssoa_xl.report.blocks import Column, Figures, Heading, Line, Listing, Page, Plot, Text
from ssoa_xl.report.layout import lay_out, measure, theme
from ssoa_xl.report.sheets import ROW_HEIGHT
from ssoa_xl.study.cells import Area, Ref

SENTENCE = "Without this rule the plan would be cheaper, and one supplier would get the whole order. "
COLUMNS = [Column("Supplier"), Column("Quantity", "#,##0"), Column("Spend", "#,##0.00")]
ROWS = [["TES", 600, 4.5e10], ["EUS", 400, 3e7], Line(["Total", 1000, 4.503e10], bold=True)]


def laid_out(*blocks, **options):
    return lay_out(Page("Summary", "Title", blocks, **options))


def cells(area):
    return itertools.product(range(area.top, area.bottom + 1), range(area.left, area.right + 1))


def values(sheet, area):
    return [sheet.rows[row][column] for row, column in cells(area)]


def place_of(sheet, value):
    return next((at, row.index(value)) for at, row in enumerate(sheet.rows) if value in row)


def style_of(sheet, value):
    return next(style for area, style in sheet.styles if place_of(sheet, value) in cells(area))


@pytest.fixture(scope="module")
def busy():
    plots = [
        Plot("bar", "One", 0, [1], range(2)),
        Plot("column", "Two", 0, [2]),
        Plot("line", "Three", 0, [1]),
    ]
    return laid_out(
        Text(SENTENCE * 3, "lead"),
        Figures([(f"Figure {number}", "1,234,567,890") for number in range(7)]),
        Heading("Orders"),
        Listing(COLUMNS, ROWS, plots),
        Listing([Column("Cell"), Column("Finding")], [[Ref("Rules", 4, 2), SENTENCE * 4], ["Short"]]),
        Text(SENTENCE * 60, "warning"),
    )


def test_the_sheet_keeps_the_promises_that_hosts_rely_on(busy):
    assert {len(row) for row in busy.rows} == {len(busy.widths)}
    for areas in ([area for area, _ in busy.styles], busy.merges):
        covered = [cell for area in areas for cell in cells(area)]
        assert len(covered) == len(set(covered))
        assert set(covered) <= set(cells(Area(0, 0, len(busy.rows) - 1, len(busy.widths) - 1)))
    assert all(value is None for area in busy.merges for value in values(busy, area)[1:])
    assert max(busy.heights.values()) <= 409


def test_every_cell_has_room(busy):
    merges = {(area.top, area.left): area for area in busy.merges}
    styles = {cell: style for area, style in busy.styles for cell in cells(area)}
    for (row, column), style in styles.items():
        value, area = busy.rows[row][column], merges.get((row, column), Area(row, column, row, column))
        width = sum(busy.widths[area.left : area.right + 1])
        height = sum(busy.heights.get(at, ROW_HEIGHT) for at in range(area.top, area.bottom + 1))
        if isinstance(value, str) and style.wrap:
            assert measure.text_height(value, width, style) <= height
        elif value is not None:
            text = value if isinstance(value, str) else measure.number_text(value, style.number_format)
            assert len(text) < width


def test_charts_have_rows_of_their_own_and_sit_two_abreast(busy):
    one, two, three = (chart.area for chart in busy.charts)
    assert one.top == two.top > place_of(busy, "Total")[0]
    assert one.right < two.left
    assert one.bottom < three.top < three.bottom < place_of(busy, "Finding")[0]
    assert not any(value for area in (one, two, three) for value in values(busy, area))


def test_a_chart_is_bound_to_its_rows(busy):
    (series,) = busy.charts[0].series
    bound = [values(busy, area) for area in (series.name, series.categories, series.values)]
    assert bound == [["Quantity"], ["TES", "EUS"], [600, 400]]


def test_rows_as_series_a_spacer_and_a_marked_point():
    sheet = laid_out(
        Listing(
            COLUMNS,
            ROWS[:2],
            [
                Plot("column", "Across", 0, [1, 2], across=True),
                Plot("bar", "Floating", 0, [2], spacer=1, stacked=True),
                Plot("scatter", "Front", 1, [2], marked=1),
            ],
        )
    )
    across, floating, front = sheet.charts
    assert [values(sheet, one.name) for one in across.series] == [["TES"], ["EUS"]]
    assert values(sheet, across.series[0].categories) == ["Quantity", "Spend"]
    assert [one.color is None for one in floating.series] == [True, False]
    assert (across.legend, floating.legend) == (True, False)
    assert values(sheet, front.series[1].values) == [3e7]
    assert front.category_range == (400, 600)


def test_a_table_with_no_rows_has_no_chart():
    sheet = laid_out(Listing(COLUMNS, [], [Plot("bar", "Nothing", 0, [1])]))
    assert not sheet.charts
    assert sheet.rows[-1][:3] == ["Supplier", "Quantity", "Spend"]


def test_headers_are_aligned_like_their_columns(busy):
    aligns = [style_of(busy, value).align for value in ("Supplier", "TES", "Quantity", 600)]
    assert aligns == ["left", "left", "right", "right"]


def test_words_in_a_column_of_quantities_line_up_with_its_numbers():
    sheet = laid_out(Listing([Column("Order", "#,##0")], [[220], ["420 – stock"], ["500 – stock"]]))
    assert style_of(sheet, 220).align == style_of(sheet, "420 – stock").align == "right"


def test_only_a_cell_becomes_a_link():
    sheet = laid_out(Listing([Column("Cell")], [[Ref("Rules", 4, 2)], [Ref("--set")]]))
    assert sheet.links == {place_of(sheet, "Rules!C5"): Ref("Rules", 4, 2)}
    assert style_of(sheet, "Rules!C5").color != style_of(sheet, "--set").color


def test_heat_runs_from_no_fill_to_the_deepest():
    sheet = laid_out(Listing([Column("Share", "0%", (0, 1))], [[-3], [0.5], [7], [None]]))
    assert [style_of(sheet, value).fill for value in (-3, 0.5, 7)] == [None, theme.HEAT[4], theme.HEAT[-1]]


def test_a_long_listing_is_frozen_filtered_and_styled_in_a_few_areas():
    sheet = laid_out(Listing(COLUMNS, [[f"S{at}", at, at * 2.5] for at in range(20_000)], filterable=True))
    header = place_of(sheet, "Supplier")[0]
    assert (sheet.frozen_rows, sheet.filter) == (header + 1, Area(header, 0, header + 20_000, 2))
    assert len(sheet.styles) < 8
    assert len(sheet.heights) < 4


def test_a_header_far_down_is_not_frozen():
    sheet = laid_out(Text(SENTENCE * 30), Listing(COLUMNS, ROWS, filterable=True))
    assert sheet.filter
    assert not sheet.frozen_rows


def test_a_wide_table_turns_the_page_but_text_stays_readable():
    columns = [Column(f"Period {at}", "0") for at in range(30)]
    sheet = laid_out(Text(SENTENCE), Listing(columns, [[1] * 30]))
    assert sheet.landscape
    assert sum(sheet.widths[: sheet.merges[1].right + 1]) <= 140
    assert not laid_out(Text(SENTENCE)).landscape
    assert not laid_out(Listing(columns[:14], [[1] * 14] * 70), one_page=True).landscape


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (-1234567.891, "#,##0.00", "-1,234,567.89"),
        (0.256, "0.0%", "25.6%"),
        (12, '0" days"', "12 days"),
        (0.5, "+0.0%;-0.0%", "+50.0%"),
        (1 / 3, "General", "0.33333333333"),
    ],
)
def test_the_width_of_a_formatted_number(value, number_format, shown):
    assert len(measure.number_text(value, number_format)) == len(shown)
