import datetime as dt
import random

import pytest

from ssoa_xl.study.periods import parse_period
from tests.study.typed import Read, any_texts


@pytest.mark.parametrize(
    "cell",
    [
        *("2026-03-15", "2026/3/15", "2026-03-15 00:00:00", "2026-03-15T00:00:00Z", "15/03/2026", "3/15/26"),
        *("15.03.2026", "15. 3. 2026", "15 Mar 2026", "15-Mar-26", "15th March 2026", "March 15, 2026"),
        *("Sunday, March 15, 2026", "15. März 2026", "15 de marzo de 2026", "2026年3月15日", "٢٠٢٦-٠٣-١٥"),
        *("3/15/2026 12:00:00 AM", dt.date(2026, 3, 15), dt.datetime(2026, 3, 15)),
    ],
)
def test_spellings_of_one_day(cell):
    assert parse_period(cell).key == dt.date(2026, 3, 15)


@pytest.mark.parametrize(
    "text", ["2026-10", "2026.10", "10/2026", "Oct 2026", "Oct-26", "Okt. 2026", "2026 Oct"]
)
def test_a_month_is_its_first_day(text):
    assert parse_period(text).key == dt.date(2026, 10, 1)


@pytest.mark.parametrize(
    "text", ["Q1", "Q1 2026", "Jan", "Week 12", "2026-W05", "2026-27", "1404/01/31", "1-2"]
)
def test_other_text_is_a_label(text):
    period = parse_period(text)
    assert (period.label, period.key) == (text, text.lower())


def test_the_number_one_and_the_text_one_are_one_period():
    assert len({parse_period(cell) for cell in (1, 1.0, "1", " 01", "1.0", "۱")}) == 1
    assert parse_period(1.0).label == "1"


def demand(*periods):
    return [["Period", "Demand"], *([period, 5] for period in periods)]


def test_an_ambiguous_day_and_month_is_named():
    assert Read(Demand=demand("01/01/2026", "01/02/2026")).error == (
        'Demand!A3: "01/02/2026" may have its day or its month first, and no other date shows which. '
        "Type it as 2026-02-01 or 2026-01-02."
    )


@pytest.mark.parametrize(("other", "month"), [("25/02/2026", 2), ("02/25/2026", 1)])
def test_another_date_of_the_study_settles_the_order(other, month):
    read = Read(Demand=demand("01/02/2026"), Items=[["Period", "Max stock"], [other, 5]])
    assert read.tables["Demand"].rows[0]["Period"].key.month == month


def test_dates_in_both_orders_settle_nothing():
    assert "Demand!A2" in Read(Demand=demand("01/02/2026", "25/02/2026", "02/25/2026")).error


def test_a_day_that_does_not_exist_is_an_error():
    assert Read(Demand=demand("2026-02-30")).error.startswith('Demand!A2: "2026-02-30" is not a day')


def test_any_day_reads_back_from_common_formats():
    rng = random.Random(3)
    for _ in range(1000):
        day = dt.date(2000, 1, 1) + dt.timedelta(rng.randrange(20000))
        pattern = rng.choice(
            ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%y", "%m/%d/%Y", "%d %B %Y", "%b %d, %Y", "%d-%b-%y"]
        )
        order = "month first" if pattern.startswith("%m") else "day first"
        assert parse_period(day.strftime(pattern), lambda order=order: order).key == day


def test_any_text_is_a_period_or_an_error_at_its_cell():
    pieces = [*"0123-/. ,", "2026", "0000", "31", "12", "Feb", "mai", "th", "年", "月", " 00:00"]
    texts = [text for text in any_texts(random.Random(4), pieces, 6000) if text.strip()]
    texts += ["-".join(map(str, (at % 40, at % 15, at))) for at in range(100)]
    read = Read(Demand=[["Demand", "Period"], *([5, text] for text in texts)])
    located = {error.partition(":")[0] for error in read.errors}
    rows = read.tables["Demand"].rows
    assert located and len(rows) == len(texts)
    assert all(("Period" in row) != (str(row.ref("Period")) in located) for row in rows)
