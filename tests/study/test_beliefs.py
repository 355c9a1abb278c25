import datetime as dt
import random

import pytest

from ssoa_xl.study.beliefs import BeliefCell, parse_belief
from tests.study.typed import Read, any_texts


@pytest.mark.parametrize(
    "text",
    [
        *("{(6,0.85),(7,0.15)}", "{ (6, .85) , (7, .15) }", "(6,0.85) (7,0.15)", "[(6, 85%), (7, 15%)]"),
        *("{(6;0,85);(7;0,15)}", "{(6,0,85),(7,0,15)}", "6: 85%, 7: 15%", "6:85%,7:15%", "6: 0,85; 7: 0,15"),
        *("6: 0,85, 7: 0,15", "6=0.85 | 7=0.15", "6 85% 7 15%", "6 (85%), 7 (15%)", "6: 85 %\n7: 15 %"),
        *("6: 85,0%; 7: 15,0%;", "۶: ۸۵٪، ۷: ۱۵٪", "｛（6，0.85），（7，0.15）｝", "{6: 0.85, 7: 0.15}"),
    ],
)
def test_spellings_of_one_belief(text):
    assert parse_belief(text) == BeliefCell((("6", 0.85), ("7", 0.15)))


@pytest.mark.parametrize(
    "text",
    [
        "Very good 60%; Fair 30%",
        "Very good 0,6, Fair 0,3",
        "60% Very good, 30% Fair",
        "Very good: 3/5; Fair: .3",
    ],
)
def test_grades_by_their_labels(text):
    assert parse_belief(text).pairs == (("Very good", 0.6), ("Fair", 0.3))


def test_one_grade_or_one_number():
    assert parse_belief(" Level 3 ") == BeliefCell((("Level 3", 1.0),))
    assert parse_belief(6) == parse_belief(6.0) == parse_belief("6") == BeliefCell((("6", 1.0),), 6.0)
    assert parse_belief("-4,5").number == -4.5
    assert parse_belief("98%").number == 0.98


def test_a_share_of_one_does_not_swallow_the_next_grade():
    assert parse_belief("6:1,7:0").pairs == (("6", 1), ("7", 0))


@pytest.mark.parametrize("cell", [None, "", " - ", "–", "?", "N/A", "{}"])
def test_unknown(cell):
    assert parse_belief(cell) is None


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("6: 85%, 7: 25%", "beliefs add up to 110%"),
        ("6: 110%", "beliefs add up to 110%"),
        ("Good 60; Fair 30", "Type it as 60% or 0.6"),
        ("6: -0.2", "Type it as 60% or 0.6"),
        ("good 50%; Good 20%", "twice"),
        ("{(6,0.85),(7", "is not a belief"),
        ("6: 85%, 7", "is not a belief"),
        ("Good; Fair", "is not a belief"),
        (dt.datetime(1899, 12, 30, 6, 1), "into a date or a time"),
    ],
)
def test_faults_are_named(cell, message):
    assert message in Read(Beliefs=[["Criterion", "A"], ["Q", cell]]).error.removeprefix("Beliefs!B2: ")


def test_shares_rounded_for_print_are_scaled_to_one():
    assert sum(share for _, share in parse_belief("1: 33.34%; 2: 33.34%; 3: 33.34%").pairs) == pytest.approx(
        1
    )


def test_any_belief_reads_back_from_any_spelling():
    rng = random.Random(5)
    for _ in range(1500):
        grades = rng.sample(["1", "2", "7", "10", "Good", "Very poor", "A+", "خوب"], rng.randint(1, 4))
        pairs = tuple((grade, rng.randint(0, 25) / 100) for grade in grades)
        form, between = rng.choice(["({},{})", "({}; {})", "{}: {}", "{}={}"]), rng.choice([", ", "; ", ";"])
        spell = rng.choice([str, "{:.0%}".format, lambda share: str(share).replace(".", ",")])
        text = between.join(form.format(grade, spell(share)) for grade, share in pairs)
        assert parse_belief(text).pairs == pairs, text


def test_any_text_is_a_sound_belief_or_an_error_at_its_cell():
    pieces = [*"(){},;:= %-.167", "0.5", "0,5", "50%", "Good", "(6,0.4)", "7: 30%", "1/0"]
    texts = list(any_texts(random.Random(6), pieces, 6000))
    read = Read(Beliefs=[["Criterion", "A"], *([f"C{at}", text] for at, text in enumerate(texts))])
    located = {error.partition(":")[0] for error in read.errors}
    rows = read.tables["Beliefs"].rows
    assert 500 < len(located) < len(rows) - 500
    for row in rows:
        assert ("A" in row.faulty) == (str(row.ref("A")) in located)
        shares = [share for _, share in row["A"].pairs] if "A" in row else [0]
        assert min(shares) >= 0 and sum(shares) <= 1 + 1e-9
