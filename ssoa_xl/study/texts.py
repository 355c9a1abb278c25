"""Cells as text."""

import datetime as dt
import re
import unicodedata

from ssoa_xl.study.cells import Cell, CellError

# Marks that come along with pasted text and cannot be seen. Joiners are not among them: they spell words.
_UNSEEN = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_DIGIT = re.compile(r"\d")


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not trimmed(cell))


def trimmed(text: str) -> str:
    return (text if text.isascii() else _UNSEEN.sub("", text)).strip()


def as_text(cell: Cell) -> str:
    """What a cell shows, whichever type its host gave it: the number 1 is "1"."""
    if isinstance(cell, str):
        return trimmed(cell)
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e21 else f"{cell:.15g}"
    if isinstance(cell, dt.datetime):
        return cell.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(cell, CellError):
        return cell.code or ""
    return "" if cell is None else str(cell)


def quoted(cell: Cell) -> str:
    """A cell for a message: on one line, and cut short."""
    text = " ".join(as_text(cell).split())
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def western_digits(text: str) -> str:
    return text if text.isascii() else _DIGIT.sub(lambda digit: str(unicodedata.decimal(digit[0])), text)


def refuse_error(cell: Cell) -> None:
    """An error cell is never read as a blank."""
    if not isinstance(cell, CellError):
        return
    if cell.code:
        raise ValueError(f"the cell shows the error {cell.code}. Mend its formula, or type the value.")
    raise ValueError(
        "the formula has no saved value. Open the workbook in Excel or LibreOffice and save it again."
    )
