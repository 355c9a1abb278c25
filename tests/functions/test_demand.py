import numpy as np
import pytest

from ssoa_xl.functions import SSOA_DEMAND


@pytest.mark.parametrize(("law", "deviation"), [("gamma", 80), ("Normal", 80), ("poisson", 20)])
def test_draws_have_the_mean_and_the_spread(law, deviation):
    draws = np.array(SSOA_DEMAND(400, "20%", 10_000, law))
    assert draws.shape == (10_000, 1)
    assert draws.mean() == pytest.approx(400, rel=0.01)
    assert draws.std() == pytest.approx(deviation, rel=0.03)


def test_only_the_seed_changes_the_draw():
    assert SSOA_DEMAND(100, 0.3, 5) == SSOA_DEMAND([[100]], [[0.3]], [[5]], [[None]], [[0]])
    assert SSOA_DEMAND(100, 0.3, 5) != SSOA_DEMAND(100, 0.3, 5, None, 1)


def test_the_edges():
    assert SSOA_DEMAND(100, 0, 2) == [[100], [100]]
    assert min(SSOA_DEMAND(1, 5, 100, "normal")) == [0]
    assert SSOA_DEMAND(0, None, 1, "poisson") == [[0]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((-1, 0.1, 3), "mean: -1 is too low"),
        ((1, None, 3), "cv: the cell is blank"),
        ((1, 0.1, 2.5), "periods: 2.5 will not do"),
        ((1, 0.1, 1e9), "periods: .* from 1 to 10,000"),
        ((1, 0.1, [1, 2]), "periods: it is 1 by 2 cells"),
        ((1, 0.1, 3, "uniform"), 'distribution: "uniform" is not known'),
        ((1, 0.1, 3, "gamma", -1), "seed: -1 will not do"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        SSOA_DEMAND(*arguments)
