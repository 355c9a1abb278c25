import datetime as dt
from decimal import Decimal

import numpy as np
import pytest

from ssoa_xl.functions import AHP_CR, AHP_WEIGHTS, BWM_CR, BWM_INTERVALS, BWM_WEIGHTS, FUZZY_AHP_WEIGHTS
from ssoa_xl.study.cells import CellError
from tests import cases

SEVENTHS = [4 / 7, 2 / 7, 1 / 7]


def column(values):
    return [[value] for value in values]


def close(result, expected, tolerance=1e-9):
    np.testing.assert_allclose(np.array(result), np.array(expected), atol=tolerance, strict=True)


def test_bwm_matches_rezaei_2016():
    example = cases.reference("bwm-rezaei-2016")["examples"][2]
    best, worst = column(example["best_to_others"]), column(example["others_to_worst"])
    close(BWM_WEIGHTS(best, worst, "linear"), column(example["linear_weights"]))
    close(BWM_INTERVALS(best, worst), example["intervals"])
    assert BWM_CR(best, worst) == pytest.approx(1 / 4.47)


def test_bwm_is_laid_out_like_its_input():
    close(BWM_WEIGHTS([[1, 2, 4]], column([4, 2, 1])), [SEVENTHS])
    close(BWM_WEIGHTS(column([1, 2, 4]), [4, 2, 1], [["Non linear"]]), column(SEVENTHS))
    close(BWM_INTERVALS(np.array([1, 2, 4]), [[4, 2, 1]]), [SEVENTHS, SEVENTHS])
    assert BWM_WEIGHTS(1, 1) == [[1]]


def test_bwm_takes_what_cells_hold():
    close(BWM_WEIGHTS([[" 1 ", Decimal(2), "400%"]], [["€ 4", "2,0", 1]]), [SEVENTHS])


def test_whole_columns_keep_their_header_and_gaps_in_line():
    best = column(["Best to others", 1, None, 2, 4, None, ""])
    worst = column(["Others to worst", 4, "", 2, 1])
    first, second, third = map(pytest.approx, SEVENTHS)
    assert BWM_WEIGHTS(best, worst) == column(["Weight", first, "", second, third])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2, 4], [4, 2]), "best_to_others and others_to_worst: one has 3 entries and the other 2"),
        (([1, None, 4], [4, 2, 1]), "best_to_others, cell 2: the cell is blank"),
        (([1, 2, 4], [4, "#N/A", 1]), "others_to_worst, cell 2: the cell shows the error #N/A"),
        (([1, 2, CellError("#REF!")], [4, 2, 1]), "best_to_others, cell 3: the cell shows the error #REF!"),
        (([1, 2, 4], [4, 12, 1]), "others_to_worst, cell 2: every judgement must be from 1 to 9"),
        (([1, 2, 5], [4, 2, 1]), "best_to_others, cell 3: .* Make the two the same"),
        ((["one", 2, 4], [4, 2, 1]), 'best_to_others, cell 1: "one" is not a number'),
        (([True, 2, 4], [4, 2, 1]), 'best_to_others, cell 1: "TRUE" is not a number'),
        (([[1, 2], [3, 4]], [4, 2, 1]), "best_to_others: it is 2 by 2 cells. Select one row or one column"),
        (([], None), "the cells are blank"),
        (([1, 2, 4], [4, 2, 1], "fuzzy"), 'model: "fuzzy" is not known. Use "non-linear" or "linear"'),
    ],
)
def test_bad_judgements_name_the_argument(arguments, message):
    with pytest.raises(ValueError, match=message):
        BWM_WEIGHTS(*arguments)


def test_ahp_matches_saaty_from_the_upper_triangle():
    drinks = cases.reference("ahp-saaty")["drinks"]
    upper = [
        [cell if at > row else None for at, cell in enumerate(cells)]
        for row, cells in enumerate(drinks["matrix"])
    ]
    close(AHP_WEIGHTS(upper), column(drinks["weights"]), 1e-3)
    assert AHP_CR(upper) == pytest.approx(drinks["cr"], abs=1e-3)


def test_ahp_methods_differ_as_worked_on_paper():
    matrix = [[1, 3, "1/2"], [None, 1, 2], [None, None, 1]]
    full = np.array([[1, 3, 0.5], [1 / 3, 1, 2], [2, 0.5, 1]])
    means = full.prod(axis=1) ** (1 / 3)
    close(AHP_WEIGHTS(matrix, "geometric mean"), column(means / means.sum()))
    close(AHP_WEIGHTS(matrix, "Column mean"), column((full / full.sum(axis=0)).mean(axis=1)))


def test_ahp_takes_names_and_whole_columns():
    named = [[None, "Cost", "Risk"], ["Cost", None, 3], ["Risk", None, None], [None] * 3, [None] * 3]
    close(AHP_WEIGHTS(named), [[0.75], [0.25]])


def test_fuzzy_ahp_is_the_centroid_of_buckleys_triangles():
    close(FUZZY_AHP_WEIGHTS([[1, 3], [None, 1]]), [[0.742386], [0.257614]], 1e-6)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[1, 2, 3], [0.5, 1, 2]], "matrix: it is 2 by 3 cells"),
        ([[1, 46025], [None, 1]], "matrix, row 1, column 2: .* turned into a date"),
        ([[1, dt.datetime(2026, 1, 3)], [None, 1]], "matrix, row 1, column 2: .* is a date"),
        ([[1, 0], [None, 1]], "matrix, row 1, column 2: 0 is off the scale"),
        ([[1, 3], [3, 1]], "matrix: .* its mirror must be"),
        ([[1, None], [None, 1]], "matrix: no judgements link"),
        (None, "matrix: the cells are blank"),
    ],
)
def test_a_bad_matrix_is_named(matrix, message):
    with pytest.raises(ValueError, match=message):
        AHP_WEIGHTS(matrix)
