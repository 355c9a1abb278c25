"""Number formats that change what a number means: dates, percentages, and codes such as 007."""

import datetime as dt
import re
from collections.abc import Callable
from functools import partial

from ssoa_xl.study.cells import Cell, Percent

# The formats that a file gives by number alone, as far as they matter here.
BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82)), "y"),
}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|standard', re.IGNORECASE)


def shown_as(code: str, from_1904: bool) -> Callable[[float], Cell] | None:
    symbols = _LITERALS.sub("", code).partition(";")[0]
    if "%" in symbols:
        return Percent
    if re.search("[dmyhs]", symbols, re.IGNORECASE) and not re.search("#|(?<![s0.])0", symbols):
        return partial(_date, dt.datetime(1904, 1, 1) if from_1904 else dt.datetime(1899, 12, 30))
    if re.fullmatch("00+", code):
        return lambda number: f"{number:0{len(code)}.0f}" if number.is_integer() else number
    return None


def _date(epoch: dt.datetime, days: float) -> Cell:
    try:
        return epoch + dt.timedelta(seconds=round(days * 86400))
    except (OverflowError, ValueError):
        return days
