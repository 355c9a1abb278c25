"""Periods: numbers, dates in their common spellings, and labels."""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Literal, TypeAlias

from ssoa_xl.study.cells import Cell
from ssoa_xl.study.names import key
from ssoa_xl.study.numbers import parse_number
from ssoa_xl.study.tables import Period
from ssoa_xl.study.texts import as_text, quoted, refuse_error, western_digits

DateOrder: TypeAlias = Literal["day first", "month first"]
# Asked only about a date such as 03/04/2026: gives the order that other dates show, if they show one.
DateConvention: TypeAlias = Callable[[], DateOrder | None]

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MIDNIGHT = re.compile(r"[ t](?:0?0:00(?::00(?:\.0+)?)?z?|12:00(?::00)? am)$")
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?,? ")
_NUMBER = re.compile(r"-?\d{1,15}(?:[.,]\d{1,9})?(?:e\+\d\d)?")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年년] ?(\d\d?)(?: ?[-/.月월] ?(\d\d?)[.日일]?|[月월])?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?")
_MONTH_YEAR = re.compile(r"(\d\d?)[-/.]((?:19|20)\d\d)")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_NAME = r"(?P<month>[^\W\d]{3,})"
_GAP = r"(?: de |[-/., ]{1,3})"
_NAMED = tuple(
    map(
        re.compile,
        (
            rf"{_DAY}{_GAP}?{_NAME}{_GAP}?(?P<year>\d{{4}}|\d\d)",
            rf"{_NAME}{_GAP}{_DAY}{_GAP}(?P<year>\d{{4}}|\d\d)",
            rf"{_NAME}{_GAP}?(?P<year>\d{{4}})",
            rf"{_NAME}(?:\.?-| ?')(?P<year>[2-9]\d)",
            rf"(?P<year>\d{{4}}){_GAP}{_NAME}(?:{_GAP}{_DAY})?",
        ),
    )
)
# Before this, a "year" is one of another calendar, whose months have other lengths.
_FIRST_YEAR = 1900


def parse_period(cell: Cell, convention: DateConvention | None = None) -> Period:
    """The period in a cell that is not blank. Raises ValueError with a message for the user."""
    refuse_error(cell)
    label = as_text(cell)
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Period(label, parse_number(cell))
    text = _tidied(label)
    if parts := _date_parts(text, convention):
        try:
            return Period(label, dt.date(*parts))
        except ValueError:
            raise ValueError(f"{quoted(cell)} is not a day of the calendar. Type it as 2026-03-31.") from None
    if _NUMBER.fullmatch(text):
        return Period(label, float(text.replace(",", ".")))
    return Period(label, key(western_digits(label)))


def date_orders(cells: Iterable[Cell]) -> set[DateOrder]:
    """The orders of day and month that some of these cells show beyond doubt."""
    orders: set[DateOrder] = set()
    for text in {cell for cell in cells if isinstance(cell, str)}:
        if match := _YEAR_LAST.fullmatch(_tidied(as_text(text))):
            first, second = int(match[1]), int(match[3])
            if (first > 12) != (second > 12):
                orders.add("day first" if first > 12 else "month first")
    return orders


def _tidied(label: str) -> str:
    return _WEEKDAY.sub("", _MIDNIGHT.sub("", key(western_digits(label))))


def _date_parts(text: str, convention: DateConvention | None) -> tuple[int, int, int] | None:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = int(match[1]), int(match[2]), int(match[3] or 1)
        # 2026-27 is a financial year, and 2026-13 a week.
        return (year, month, day) if year >= _FIRST_YEAR and (match[3] or 1 <= month <= 12) else None
    if match := _YEAR_LAST.fullmatch(text):
        first, second = int(match[1]), int(match[3])
        day, month = (first, second) if _day_comes_first(match, convention) else (second, first)
        return _full_year(match[4]), month, day
    if (match := _MONTH_YEAR.fullmatch(text)) and 1 <= int(match[1]) <= 12:
        return int(match[2]), int(match[1]), 1
    for pattern in _NAMED:
        if (match := pattern.fullmatch(text)) and (named := month_number(match["month"])):
            return _full_year(match["year"]), named, int(match.groupdict().get("day") or 1)
    return None


def _day_comes_first(match: re.Match[str], convention: DateConvention | None) -> bool:
    first, second = int(match[1]), int(match[3])
    if first > 12 or second > 12 or first == second:
        return second <= 12
    if order := convention and convention():
        return order == "day first"
    if match[2] == ".":  # Wherever dates are written with dots, the day comes first.
        return True
    year = _full_year(match[4])
    raise ValueError(
        f'"{match[0]}" may have its day or its month first, and no other date shows which. '
        f"Type it as {year}-{second:02}-{first:02} or {year}-{first:02}-{second:02}."
    )


def _full_year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)


def month_number(word: str) -> int | None:
    plain = unicodedata.normalize("NFD", word).encode("ascii", "ignore").decode()
    months = [number for number, names in enumerate(_MONTHS, 1) if f" {plain}" in f" {names}"]
    return months[0] if len(months) == 1 and len(plain) >= 3 else None
