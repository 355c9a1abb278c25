import numpy as np
import pytest

from ssoa_xl.assessment import ahp
from tests.cases import reference

SAATY = reference("ahp-saaty")
NAN = np.nan


def random_matrix(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(2, 18)
    upper = rng.integers(1, 10, (size, size)) ** rng.choice([-1.0, 1.0], (size, size))
    return np.where(np.triu(np.ones((size, size)), 1), upper, NAN)


def test_saaty_drinks():
    result = ahp.weigh(SAATY["drinks"]["matrix"])
    assert result.weights == pytest.approx(SAATY["drinks"]["weights"], abs=SAATY["tolerance"])
    assert result.consistency_ratio == pytest.approx(SAATY["drinks"]["cr"], abs=SAATY["tolerance"])


@pytest.mark.parametrize("size", range(3, 18))
def test_the_ratio_uses_saatys_random_index(size):
    matrix = np.ones((size, size))
    matrix[0, 1], matrix[1, 0] = 5, 1 / 5
    index = (np.linalg.eigvals(matrix).real.max() - size) / (size - 1)
    expected = index / SAATY["ri_1980_n1_15"][min(size, 15) - 1]
    assert ahp.weigh(matrix).consistency_ratio == pytest.approx(expected)


@pytest.mark.parametrize("method", ahp.METHODS)
@pytest.mark.parametrize("size", [1, 2, 5, 20])
def test_a_chain_of_consistent_judgements_gives_back_its_weights(method, size):
    weights = np.random.default_rng(size).dirichlet(np.ones(size) * 5)
    chain = np.where(np.eye(size, k=1), weights[:, None] / weights, NAN)
    result = ahp.weigh(chain, method)
    assert result.weights == pytest.approx(weights)
    assert (result.consistency_ratio, result.revisit) == (0, None)
    assert result.missing == (size - 1) * (size - 2) // 2


@pytest.mark.parametrize("seed", range(10))
def test_missing_pairs_are_filled_by_logarithmic_least_squares(seed):
    matrix = random_matrix(seed)
    matrix[0, 2:] = matrix[1, 4:] = NAN
    rows, columns = np.nonzero(~np.isnan(matrix))
    unit = np.eye(len(matrix))
    logs = np.linalg.lstsq(unit[rows] - unit[columns], np.log(matrix[rows, columns]))[0]
    assert ahp.weigh(matrix, "geometric mean").weights == pytest.approx(np.exp(logs) / np.exp(logs).sum())


@pytest.mark.parametrize("seed", range(10))
def test_the_order_changes_nothing(seed):
    matrix = random_matrix(seed)
    order = np.random.default_rng(seed).permutation(len(matrix))
    for weigh in (ahp.weigh, ahp.weigh_fuzzy):
        assert weigh(matrix[order][:, order]).weights == pytest.approx(weigh(matrix).weights[order])


def test_the_pair_to_revisit_is_the_one_typed_upside_down():
    weights = np.array([8, 4, 2, 2, 1])
    matrix = weights[:, None] / weights
    matrix[1, 4], matrix[4, 1] = 1 / 4, 4
    result = ahp.weigh(matrix)
    assert (result.acceptable, result.revisit) == (False, (4, 1))


def test_a_rounded_mirror_counts_as_exact():
    assert ahp.weigh([[1, 0.33], [3, 1]]).weights == pytest.approx([0.25, 0.75])


def test_buckley_by_the_formula():
    triangles = np.array(
        [
            [(1, 1, 1), (2, 3, 4), (1 / 9, 1 / 9, 1 / 8)],
            [(1 / 4, 1 / 3, 1 / 2), (1, 1, 1), (1, 1, 1)],
            [(8, 9, 9), (1, 1, 1), (1, 1, 1)],
        ]
    )
    means = triangles.prod(axis=1) ** (1 / 3)
    centroids = (means / means.sum(axis=0)[::-1]).mean(axis=1)
    result = ahp.weigh_fuzzy([[1, 3, 1 / 9], [NAN, 1, 1], [NAN, NAN, 1]])
    assert result.weights == pytest.approx(centroids / centroids.sum())
    assert result.consistency_ratio == ahp.weigh(triangles[..., 1]).consistency_ratio


def test_one_end_of_a_triangle_can_be_overridden():
    matrix, high = [[1, 3], [NAN, 1]], [[NAN, 7], [NAN, NAN]]
    means = np.sqrt([(2, 3, 7), (1 / 7, 1 / 3, 1 / 2)])
    centroids = (means / means.sum(axis=0)[::-1]).sum(axis=1)
    assert ahp.weigh_fuzzy(matrix, high=high).weights == pytest.approx(centroids / centroids.sum())


@pytest.mark.parametrize("seed", range(10))
def test_triangles_of_zero_width_give_the_crisp_result(seed):
    matrix = random_matrix(seed)
    matrix[0, 2:] = NAN
    crisp = ahp.weigh(matrix, "geometric mean")
    assert ahp.weigh_fuzzy(matrix, matrix, matrix).weights == pytest.approx(crisp.weights)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[1, 2, 3]], "as many rows as columns"),
        ([[1, 0], [NAN, 1]], "above 0"),
        ([[2, 2], [NAN, 1]], "diagonal"),
        ([[1, 3], [3, 1]], "row 1, column 2 is 3, so its mirror must be 0.333"),
        ([[1, 2, NAN], [NAN, 1, NAN], [NAN, NAN, 1]], "no judgements link row 3"),
    ],
)
def test_unusable_matrices(matrix, message):
    with pytest.raises(ValueError, match=message):
        ahp.weigh(matrix)
