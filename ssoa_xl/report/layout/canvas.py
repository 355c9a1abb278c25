"""A sheet while it is being filled from the top down."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, groupby

from ssoa_xl.report.layout.measure import MAX_ROW_HEIGHT
from ssoa_xl.report.sheets import ROW_HEIGHT, Chart, Style, Value
from ssoa_xl.study.cells import Area, Ref

# Beside a very wide table, lines of text stay this short, so that they can be read without scrolling.
READING_WIDTH = 140


class Canvas:
    """Text, cards and charts use the first `band` columns."""

    def __init__(self, widths: Sequence[float]) -> None:
        self.widths = widths
        self.edges = [0.0, *accumulate(widths)]
        self.band = max(bisect_right(self.edges, READING_WIDTH) - 1, 1)
        self.rows: list[list[Value]] = []
        self.heights: dict[int, float] = {}
        self.styles: list[tuple[Area, Style]] = []
        self.merges: list[Area] = []
        self.charts: list[Chart] = []
        self.links: dict[tuple[int, int], Ref] = {}
        self._growing: dict[tuple[int, int, Style], int] = {}

    def width(self, left: int, right: int) -> float:
        return self.edges[right + 1] - self.edges[left]

    def height(self, rows: int) -> float:
        """Of that many rows from the top, in points."""
        return sum(self.heights.get(row, ROW_HEIGHT) for row in range(rows))

    def add_row(self, values: Sequence[Value] = (), height: float = ROW_HEIGHT) -> int:
        row = len(self.rows)
        self.rows.append([*values, *[None] * (len(self.widths) - len(values))])
        if height != ROW_HEIGHT:
            self.heights[row] = min(height, MAX_ROW_HEIGHT)
        return row

    def write(self, area: Area, text: str, style: Style) -> None:
        """One text across an area."""
        self.rows[area.top][area.left] = text
        self.paint(area, style)
        self.merge(area)

    def merge(self, area: Area) -> None:
        if (area.top, area.left) != (area.bottom, area.right):
            self.merges.append(area)

    def paint(self, area: Area, style: Style) -> None:
        """Live hosts pay for each area, so one that continues the area above it only lengthens that."""
        position = self._growing.get((area.left, area.right, style))
        if position is not None and (above := self.styles[position][0]).bottom + 1 == area.top:
            self.styles[position] = above._replace(bottom=area.bottom), style
        else:
            self._growing[area.left, area.right, style] = len(self.styles)
            self.styles.append((area, style))

    def paint_columns(self, top: int, bottom: int, styles: Sequence[Style]) -> None:
        left = 0
        for style, same in groupby(styles):
            count = len(list(same))
            self.paint(Area(top, left, bottom, left + count - 1), style)
            left += count

    def divide(self, needs: Sequence[float]) -> list[tuple[int, int]] | None:
        """The band in parts, as even as can be and each as wide as it needs; None if they do not fit."""
        even = self.edges[self.band] / len(needs)
        best: dict[int, tuple[float, list[tuple[int, int]]]] = {0: (0, [])}
        for need in needs:
            options = {
                end: [
                    (cost + (self.width(start, end - 1) - even) ** 2, [*parts, (start, end - 1)])
                    for start, (cost, parts) in best.items()
                    if start < end and self.width(start, end - 1) >= need
                ]
                for end in range(1, self.band + 1)
            }
            best = {end: min(ways) for end, ways in options.items() if ways}
        return best[self.band][1] if self.band in best else None

    def side_by_side(self, needs: Sequence[float], most: int) -> list[list[tuple[int, int]]]:
        """Rows of parts of the band for things of those widths, with as many in each row as fit."""
        rows = []
        while needs:
            attempts = (self.divide(needs[:count]) for count in range(min(most, len(needs)), 1, -1))
            rows.append(next(filter(None, attempts), [(0, self.band - 1)]))
            needs = needs[len(rows[-1]) :]
        return rows
