"""How much room text and numbers take. No host fits merged cells by itself, so all of it is estimated."""

import math
import re
import unicodedata
from functools import lru_cache

from ssoa_xl.report.sheets import ROW_HEIGHT, Style

MAX_ROW_HEIGHT = 409.0
INDENT_WIDTH = 1.4
PADDING = 1.0
# Calibri's letters in widths of a digit. Other Latin letters are about as wide as a digit.
_WIDTHS = {
    character: width
    for characters, width in (
        (" ijlI.,:;'|", 0.48),
        ("frtJ!()[]-", 0.66),
        ('cszL"/', 0.82),
        ("ABCKRVX", 1.12),
        ("DGHNOQU&", 1.28),
        ("w%", 1.42),
        ("mMW@", 1.7),
    )
    for character in characters
}
# Hosts and zoom levels round letters differently, and a wrong guess must leave room, not cut text.
_SLACK = 1.1
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]')


@lru_cache(maxsize=4096)
def _character_width(character: str) -> float:
    if character.isascii():
        return _WIDTHS.get(character, 1.02)
    return 2.1 if unicodedata.east_asian_width(character) in "WF" else 1.2


def text_width(text: str, style: Style) -> float:
    """The width of text on one line, in the characters that column widths are counted in."""
    return sum(map(_character_width, text)) * _SLACK * style.size / 11 * (1.05 if style.bold else 1)


def margin(style: Style) -> float:
    return PADDING + style.indent * INDENT_WIDTH


def number_text(value: float, number_format: str) -> str:
    """Text at least as wide as the number is in that format."""
    if number_format == "General":
        return f"{value:.11g}"
    sections = number_format.split(";")
    return max((_section_text(value, section) for section in sections), key=len)


def _section_text(value: float, section: str) -> str:
    literals = "".join(quoted + escaped for quoted, escaped in _LITERAL.findall(section))
    code = _LITERAL.sub("", section)
    decimals = sum(character in "0#?" for character in code.partition(".")[2])
    scaled = value * 100 if "%" in code else value
    digits = f"{scaled:{',' if ',' in code else ''}.{decimals}{'e' if 'E' in code else 'f'}}"
    return digits + literals + re.sub(r"[0#?.,]", "", code)


def line_count(text: str, width: float, style: Style) -> int:
    """The lines that text wraps to in a cell of that width."""
    room, space = max(width - margin(style), 1), text_width(" ", style)
    lines = 0
    for paragraph in text.split("\n"):
        used = math.inf
        for word in paragraph.split(" "):
            needed = text_width(word, style)
            if used + space + needed <= room + 1e-9:
                used += space + needed
            else:
                broken = max(math.ceil(needed / room - 1e-9), 1)
                lines += broken
                used = needed - (broken - 1) * room
    return lines


def text_height(text: str, width: float, style: Style) -> float:
    """In points."""
    return max(ROW_HEIGHT, math.ceil(line_count(text, width, style) * style.size * 1.35 + 2))
