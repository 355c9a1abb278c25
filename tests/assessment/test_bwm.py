import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from ssoa_xl.assessment import bwm
from tests.cases import reference

MODELS = ["non-linear", "linear"]


def random_judgements(seed):
    """The first criterion is the best and the last the worst; others may tie with them or exceed them."""
    rng = np.random.default_rng(seed)
    size, span = rng.integers(2, 15), rng.integers(2, 10)
    to_others, to_worst = rng.integers(1, (10 if seed % 3 == 0 else span + 1), (2, size)).astype(float)
    to_others[0], to_worst[0], to_others[-1], to_worst[-1] = 1, span, span, 1
    to_worst[to_others == 1] = np.minimum(to_worst[to_others == 1], span)
    return to_others, to_worst


def ratio_rows(to_others, to_worst, error):
    """The non-linear constraints at a fixed error, as rows of `A w <= 0`."""
    unit = np.eye(len(to_others))
    return np.vstack(
        [
            unit[0] - (to_others + error)[:, None] * unit,
            (to_others - error)[:, None] * unit - unit[0],
            unit - np.outer(to_worst + error, unit[-1]),
            np.outer(to_worst - error, unit[-1]) - unit,
        ]
    )


def optimum(costs, rows):
    return linprog(costs, A_ub=rows, b_ub=np.zeros(len(rows)), A_eq=np.ones((1, len(costs))), b_eq=[1])


def ties(to_others, to_worst):
    pairs = list(zip(to_others, to_worst, strict=True))
    return [[at for at, pair in enumerate(pairs) if pair == end] for end in (pairs[0], pairs[-1])]


def test_rezaei_2015():
    source = reference("bwm-rezaei-2015")
    result = bwm.non_linear(source["best_to_others"], source["others_to_worst"])
    assert result.weights == pytest.approx(source["expected"]["weights"], abs=1e-4)
    assert result.error == pytest.approx(source["expected"]["xi"], abs=5e-3)
    assert result.consistency_ratio == pytest.approx(source["expected"]["cr"], abs=1e-3)
    assert [bwm.consistency_index(c) for c in range(1, 10)] == source["consistency_index_aBW_1_to_9"]


def test_rezaei_2015_table_of_errors():
    table = reference("bwm-rezaei-2015")["xi_rows_a21_cols_a32_with_aBW_8"]
    for to_worst, to_other in itertools.product(range(1, 9), repeat=2):
        error = bwm.non_linear([8, to_other, 1], [1, to_worst, 8]).error
        assert error == pytest.approx(table[to_worst - 1][to_other - 1], abs=5e-3)


@pytest.mark.parametrize("example", reference("bwm-rezaei-2016")["examples"])
def test_rezaei_2016(example):
    judgements = example["best_to_others"], example["others_to_worst"]
    linear, non_linear = bwm.linear(*judgements), bwm.non_linear(*judgements)
    assert linear.weights == pytest.approx(example["linear_weights"], abs=1e-4)
    assert linear.error == pytest.approx(example["linear_xi"], abs=1e-4)
    assert non_linear.error == pytest.approx(example["nonlinear_xi"], abs=1e-4)
    intervals = example.get("intervals", [[weight, weight] for weight in example["linear_weights"]])
    assert np.c_[non_linear.lowest, non_linear.highest] == pytest.approx(np.array(intervals), abs=1e-4)


def test_the_judgement_to_revisit():
    example = reference("bwm-rezaei-2016")["examples"][2]
    consistency = bwm.consistency(example["best_to_others"], example["others_to_worst"])
    assert consistency.deviations == pytest.approx(example["input_cr_local"], abs=5e-3)
    assert (consistency.revisit, consistency.acceptable) == (2, True)
    assert not bwm.consistency([1, 5, 5], [5, 4, 1]).acceptable
    assert bwm.consistency([1, 2, 4], [4, 2, 1]).revisit is None


def test_thresholds_of_liang_2020():
    source = reference("bwm-thresholds")
    for span, row in zip([2, *source["rows_aBW"]], [[0] * 7, *source["input_based"]], strict=True):
        for size, threshold in zip([*source["cols_n"], 14], [*row, row[-1]], strict=True):
            judgements = [1] * (size - 1) + [span], [span] * (size - 1) + [1]
            assert bwm.consistency(*judgements).threshold == threshold


@pytest.mark.parametrize("seed", range(60))
def test_non_linear_weights_meet_their_constraints_and_no_smaller_error_can(seed):
    judgements = random_judgements(seed)
    result = bwm.non_linear(*judgements)
    assert result.weights.sum() == pytest.approx(1)
    assert (ratio_rows(*judgements, result.error) @ result.weights).max() < 1e-12
    assert (result.lowest <= result.weights + 1e-12).all()
    assert (result.weights <= result.highest + 1e-12).all()
    if result.error:
        assert not optimum(
            np.zeros(len(result.weights)), ratio_rows(*judgements, result.error - 1e-4)
        ).success


@pytest.mark.parametrize("seed", range(25))
def test_intervals_are_those_of_a_linear_programme(seed):
    judgements = random_judgements(seed)
    result = bwm.non_linear(*judgements)
    unit = np.eye(len(result.weights))
    equal = [unit[a] - unit[b] for tied in ties(*judgements) for a in tied for b in tied]
    rows = np.vstack([ratio_rows(*judgements, result.error + 1e-7), *equal])
    assert result.lowest == pytest.approx([optimum(row, rows).fun for row in unit], abs=1e-5)
    assert result.highest == pytest.approx([-optimum(-row, rows).fun for row in unit], abs=1e-5)


@pytest.mark.parametrize("seed", range(200))
def test_linear_model_is_the_optimum_of_its_linear_programme(seed):
    to_others, to_worst = random_judgements(seed)
    size = len(to_others)
    unit = np.eye(size)
    best, worst = ties(to_others, to_worst)
    gaps = np.vstack(
        [unit[at] - to_others[:, None] * unit for at in best]
        + [unit - np.outer(to_worst, unit[at]) for at in worst]
    )
    rows = np.c_[np.vstack([gaps, -gaps]), -np.ones(2 * len(gaps))]
    solved = linprog([0] * size + [1], rows, np.zeros(len(rows)), [[1] * size + [0]], [1])
    result = bwm.linear(to_others, to_worst)
    assert [*result.weights, result.error] == pytest.approx(solved.x, abs=1e-8)


@pytest.mark.parametrize("model", MODELS)
def test_the_order_of_criteria_changes_nothing(model):
    for seed in range(100):
        to_others, to_worst = random_judgements(seed)
        order = np.random.default_rng(seed).permutation(len(to_others))
        result = bwm.weigh(to_others, to_worst, model)
        shuffled = bwm.weigh(to_others[order], to_worst[order], model)
        assert shuffled.weights == pytest.approx(result.weights[order])
        assert shuffled.lowest == pytest.approx(result.lowest[order])


@pytest.mark.parametrize("model", MODELS)
def test_ties_for_best_and_worst_get_equal_weights(model):
    weights = bwm.weigh([1, 1, 3, 6, 6], [6, 6, 4, 1, 1], model).weights
    assert weights[0] == weights[1] > weights[2] > weights[3] == weights[4]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("size", [1, 2, 12])
def test_all_equally_important(model, size):
    result = bwm.weigh([1] * size, [1] * size, model)
    assert result.weights == pytest.approx([1 / size] * size)
    assert result.error == 0
    assert bwm.consistency([1] * size, [1] * size).acceptable


@pytest.mark.parametrize(
    ("to_others", "to_worst", "message", "positions"),
    [
        ([1, 2, 4], [5, 2, 1], "4 times the worst in Best to others, but 5", ((2,), (0,))),
        ([3, 2, 4], [4, 2, 1], "Best to others has no 1", ((1,), ())),
        ([1, 2, 4], [4, 3, 2], "Others to worst has no 1", ((), (2,))),
        ([1, 2, 4], [1, 2, 4], "both the most and the least", ((0,), (0,))),
        ([1, 10, 4], [4, np.nan, 1], "from 1 to 9", ((1,), (1,))),
        ([1, 2], [2], "for every criterion", ((), ())),
    ],
)
def test_unusable_judgements_say_where(to_others, to_worst, message, positions):
    with pytest.raises(bwm.JudgementError, match=message) as raised:
        bwm.non_linear(to_others, to_worst)
    assert (raised.value.best_to_others, raised.value.others_to_worst) == positions
