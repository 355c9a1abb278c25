"""A sheet's formats in few large strokes, since every call into a spreadsheet program is slow."""

from collections import defaultdict
from itertools import groupby

from ssoa_xl.report.sheets import ROW_HEIGHT, Sheet, Style
from ssoa_xl.study.cells import Area


def areas_by_style(sheet: Sheet) -> dict[Style, list[Area]]:
    grouped = defaultdict(list)
    for area, style in sheet.styles:
        grouped[style].append(area)
    return grouped


def height_runs(sheet: Sheet) -> list[tuple[int, int, float]]:
    """(first row, last row, height) for every row, down to the foot of the lowest chart."""
    count = max([len(sheet.rows), *(chart.area.bottom + 1 for chart in sheet.charts)])
    runs = []
    for height, run in groupby(range(count), lambda row: sheet.heights.get(row, ROW_HEIGHT)):
        rows = list(run)
        runs.append((rows[0], rows[-1], height))
    return runs
