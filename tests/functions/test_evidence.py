import csv

import numpy as np
import pytest

from ssoa_xl.functions import ER_COMBINE, ER_INTERVAL, ER_PREFERENCE, ER_SCORE, SSOA_RANKING
from tests import cases


def table(case, name):
    return list(csv.reader((cases.folder(case) / f"{name}.csv").read_text().splitlines()))


def test_intervals_and_preferences_match_the_printed_case():
    header, *rows = table("composites-printed", "Beliefs")
    expected = cases.expected("composites-printed")["suppliers"]
    intervals = []
    for position, supplier in enumerate(header[1:], 1):
        beliefs = [[row[position]] for row in rows]
        intervals += ER_INTERVAL(beliefs, [[4, 2, 1]])
        assert intervals[-1] == pytest.approx([expected[supplier][end] for end in ("min", "average", "max")])
        assert ER_SCORE(beliefs, [[4], [2], [1]]) == intervals[-1][1]
    mins, _, maxs = zip(*intervals, strict=True)
    preference = ER_PREFERENCE(mins, maxs)
    assert preference[0][3] == pytest.approx(0.9115, abs=1e-4)
    assert preference[3][0] == pytest.approx(0.0885, abs=1e-4)


def test_combined_rows_combine_again_as_the_tree_does():
    expected = cases.expected("composites")
    beliefs = {row[0]: row[1] for row in table("composites", "Beliefs")}
    groups = ("Economic", "Environmental", "Social")

    def weights(names):
        return [expected["criteria"][name]["weight"] for name in names]

    block = []
    for group in groups:
        leaves = [row[0] for row in table("composites", "Criteria") if row[1] == group]
        block += ER_COMBINE([beliefs[leaf] for leaf in leaves], weights(leaves))
    for laid_out in (block, np.transpose(block)):
        assert ER_SCORE(laid_out, weights(groups)) == pytest.approx(expected["suppliers"]["TES"]["average"])


@pytest.mark.parametrize(
    ("arguments", "score"),
    [
        (("Good", 1), 0.6),
        ((None, 1), 0.5),
        (([7, "-"], ["50%", "50%"]), 5 / 6),
        (([["TES"], [7], [None], [None]], [["Weight"], [1], [1], [None], [None]]), 5 / 6),
        (([[0, 0, 0, 0, "50%", 0.5, None]], 1), 0.7),
        (([2, 2], [1, 3], [["Utility"], [0], [0.3], [1], [None]]), 0.3),
        (("Good", 1, list(range(7))), 4),
        (
            (
                "fine",
                1,
                [["Grade", "Label", "Utility"], ["C", "Bad", 0], ["B", "Fine", 0.7], ["A", "Top", 1]],
            ),
            0.7,
        ),
        (("Good", 1, [[None]]), 0.6),
    ],
)
def test_score_takes_what_cells_hold(arguments, score):
    assert ER_SCORE(*arguments) == pytest.approx(score)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([6, "#DIV/0!"], [1, 1]), "beliefs, cell 2: the cell shows the error #DIV/0!"),
        ((["Godd", 6], [1, 1]), 'beliefs, cell 1: no grade "Godd". Did you mean "Good"'),
        (([6, 6], ["heavy", 1]), 'weights, cell 1: "heavy" is not a number'),
        (([6, "6: 80%, 7: 30%"], [1, 1]), "beliefs, cell 2: beliefs add up to 110%"),
        (([6, 6], [1, None]), "weights, cell 2: the cell is blank"),
        (([6, 6], [1, -1]), "weights, cell 2: -1 is too low"),
        (([6, 6], [0, 0]), "weights: all are 0"),
        (([6, 6, 6], [1, 1]), "beliefs and weights: one has 3 entries and the other 2"),
        ((["Good", "Fair"], 1), "beliefs and weights: one has 2 entries and the other 1"),
        (([[0.8, 0.8], [0, 1]], [1, 1], [0, 1]), "beliefs, row 1: the shares add up to 160%"),
        (([[0, 1], [0, 1]], [1, 1]), "utilities: the beliefs have 2 grades, not 7"),
        ((2, 1, [1, 0.5, 0]), "utilities: they must rise"),
        ((2, 1, [0, None, 1]), "utilities, cell 2: the cell is blank"),
        ((2, 1, [[1, 0], [2, 1]]), "utilities"),
    ],
)
def test_bad_evidence_names_the_argument(arguments, message):
    with pytest.raises(ValueError, match=message):
        ER_SCORE(*arguments)


def test_swapped_ends_are_refused():
    with pytest.raises(ValueError, match=r"maxs, cell 1: 0\.4 is below its min"):
        ER_PREFERENCE([0.6, 0.7], [0.4, 0.5])


def test_ranking_from_whole_tables():
    tables = [table("composites", name) + [[None] * 3] * 20 for name in ("Criteria", "Beliefs", "Grades")]
    header, *rows = SSOA_RANKING(*tables)
    assert [row[0] for row in rows] == ["TES", "EUS", "GHS", "TAS", "ESS"]
    for supplier, *values in rows:
        expected = cases.expected("composites")["suppliers"][supplier]
        assert dict(zip(map(str.lower, header[1:]), values, strict=True)) == pytest.approx(expected)
    assert SSOA_RANKING(*tables[:2]) == [header, *rows]


def test_ranking_names_the_cell_at_fault():
    criteria, beliefs = table("composites", "Criteria"), table("composites", "Beliefs")
    with pytest.raises(ValueError, match=r"^beliefs: the table has no rows"):
        SSOA_RANKING(criteria, None)
    beliefs[3][2] = "#N/A"
    with pytest.raises(ValueError, match=r"^beliefs, row 4, column 3: the cell shows the error #N/A"):
        SSOA_RANKING(criteria, beliefs)
