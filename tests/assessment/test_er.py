import numpy as np
import pytest

from ssoa_xl.assessment import er, ranking

UTILITIES = np.array(er.DEFAULT_UTILITIES)


def recursive(beliefs, weights):
    """The algorithm of Yang and Xu 2002, one criterion after another."""
    masses, by_weight, by_ignorance = np.zeros(beliefs.shape[1]), 1.0, 0.0
    for belief, weight in zip(beliefs, weights / weights.sum(), strict=True):
        new, new_by_weight, new_by_ignorance = weight * belief, 1 - weight, weight * (1 - belief.sum())
        scale = 1 / (1 - (masses.sum() * new.sum() - masses @ new))
        rest, new_rest = by_weight + by_ignorance, new_by_weight + new_by_ignorance
        masses = scale * (masses * new + rest * new + masses * new_rest)
        by_ignorance = scale * (rest * new_rest - by_weight * new_by_weight)
        by_weight = scale * by_weight * new_by_weight
    return masses / (1 - by_weight), by_ignorance / (1 - by_weight)


@pytest.mark.parametrize("seed", range(30))
def test_the_analytical_form_is_the_recursive_one(seed):
    rng = np.random.default_rng(seed)
    criteria, grades = rng.integers(1, 40), rng.integers(2, 9)
    beliefs = rng.dirichlet(np.ones(grades), (4, criteria)) * rng.choice([0, 0.6, 1, 1], (4, criteria, 1))
    weights = rng.random(criteria)
    combined = er.combine(beliefs, weights)
    for own, result in zip(beliefs, combined, strict=True):
        expected, unknown = recursive(own, weights)
        assert result == pytest.approx(expected, abs=1e-12)
        assert er.unassigned(result) == pytest.approx(unknown, abs=1e-11)
    order = rng.permutation(criteria)
    assert er.combine(beliefs[:, order], weights[order]) == pytest.approx(combined, abs=1e-12)


@pytest.mark.parametrize("first", [[0.2, 0.8], [0.3, 0.1], [0, 0]])
def test_a_weight_of_one_passes_its_belief_on_and_a_weight_of_zero_has_no_say(first):
    assert er.combine([first, [1, 0]], [1, 0]) == pytest.approx(first)


def test_all_unknown_spans_the_scale():
    utility = er.utility(er.combine(np.zeros((12, 7)), np.ones(12)), UTILITIES)
    assert (utility.minimum, utility.average, utility.maximum) == (0, 0.5, 1)


@pytest.mark.parametrize("seed", range(20))
def test_identical_assessors_keep_the_top_grade_on_top(seed):
    rng = np.random.default_rng(seed)
    belief, count = rng.dirichlet(np.ones(8))[:7], rng.integers(2, 9)
    combined = er.combine([belief] * count, rng.random(count))
    assert combined.argsort().tolist() == belief.argsort().tolist()


@pytest.mark.parametrize("utilities", [UTILITIES, np.array([10, 40, 40, 100])])
@pytest.mark.parametrize(("worst", "best"), [(30, 5), (-2, 60)])
def test_a_measurement_keeps_its_place_on_the_scale(worst, best, utilities):
    values = np.linspace(-10, 70, 161)
    beliefs = er.measured(values, worst, best, utilities)
    level = np.clip((values - worst) / (best - worst), 0, 1)
    assert beliefs @ utilities == pytest.approx(utilities[0] + level * np.ptp(utilities))
    assert beliefs.sum(axis=1) == pytest.approx(1)
    assert max(np.ptp(np.flatnonzero(belief)) for belief in beliefs) == 1
    assert not er.measured([np.nan], worst, best, utilities).any()


def test_ties_share_a_rank_despite_rounding():
    assert ranking.ranks([[0.1 + 0.2, 0.3, 0.2, 0.9], [0, 0, 0, 0]]).tolist() == [[2, 2, 4, 1], [1, 1, 1, 1]]


def test_suppliers_that_all_score_zero_weigh_the_same():
    assert ranking.weights([0, 0]).tolist() == [0.5, 0.5]


def test_preferences_of_intervals_and_of_points():
    matrix = ranking.preference([0.2, 0.4, 0.5, 0.5, 0.9], [0.6, 0.8, 0.5, 0.5, 0.9])
    assert matrix[0] == pytest.approx([0.5, 0.25, 0.25, 0.25, 0])
    assert matrix[2] == pytest.approx([0.75, 0.25, 0.5, 0.5, 0])
    assert matrix + matrix.T == pytest.approx(np.ones((5, 5)))
