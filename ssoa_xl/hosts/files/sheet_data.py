"""A report sheet's cells as worksheet XML.

They must use the style numbers of the user's workbook and leave its shared text alone, which XlsxWriter
cannot do.
"""

import math
import re
from collections.abc import Callable
from functools import cache

from ssoa_xl.hosts.files.drawing import style_grid
from ssoa_xl.report.sheets import ROW_HEIGHT, Sheet, Style
from ssoa_xl.study.cells import Area, column_letters

_LONGEST_TEXT = 32_767
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_CELLS = re.compile(rb"<sheetData/>|<sheetData>.*</sheetData>", re.DOTALL)


def with_cells(frame: bytes, sheet: Sheet, style_index: Callable[[Style], int]) -> bytes:
    """`frame` is the sheet as `draw_frame` made it."""
    width = max(map(len, sheet.rows), default=0)
    used = Area(0, 0, max(len(sheet.rows) - 1, 0), max(width - 1, 0)).address
    before, after = _CELLS.split(re.sub(rb'(?<=<dimension ref=")[^"]*', used.encode(), frame))
    return b"%b<sheetData>%b</sheetData>%b" % (before, _rows(sheet, width, style_index).encode(), after)


def _rows(sheet: Sheet, width: int, style_index: Callable[[Style], int]) -> str:
    letters = [column_letters(column) for column in range(width)]
    looks: dict[int | None, int] = {at: style_index(style) for at, (_, style) in enumerate(sheet.styles)}
    looks[None] = style_index(Style())
    text = cache(_text)
    parts = []
    for number, (values, styles) in enumerate(zip(sheet.rows, style_grid(sheet), strict=True), 1):
        parts.append(
            f'<row r="{number}" ht="{sheet.heights.get(number - 1, ROW_HEIGHT):g}" customHeight="1">'
        )
        for letter, value, style in zip(letters, values, styles, strict=False):
            if isinstance(value, str):
                parts.append(f'<c r="{letter}{number}" s="{looks[style]}" t="inlineStr">{text(value)}</c>')
            elif value is not None and math.isfinite(value):
                parts.append(f'<c r="{letter}{number}" s="{looks[style]}"><v>{value:.16g}</v></c>')
            elif style is not None:
                parts.append(f'<c r="{letter}{number}" s="{looks[style]}"/>')
        parts.append("</row>")
    return "".join(parts)


def _text(value: str) -> str:
    text = _NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", value[:_LONGEST_TEXT])
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return f'<is><t xml:space="preserve">{text}</t></is>'
