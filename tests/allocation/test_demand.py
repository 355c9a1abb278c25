import numpy as np
import pytest
from pytest import approx
from scipy import stats

from ssoa_xl.allocation.demand import Demand, Outcomes
from ssoa_xl.allocation.distributions import equally_likely

LAWS = {
    "gamma": stats.gamma(1 / 0.3**2, scale=40 * 0.3**2),
    "normal": stats.norm(40, 12),
    "poisson": stats.poisson(40),
}


@pytest.mark.parametrize("name", LAWS)
def test_each_outcome_is_the_mean_of_its_slice(name):
    fine = LAWS[name].ppf((np.arange(200_000) + 0.5) / 200_000)
    assert equally_likely(name, 40, 0.3, 10, whole=False) == approx(
        fine.reshape(10, -1).mean(axis=1), rel=2e-4
    )


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize(("mean", "cv"), [(0, 0.2), (0.3, 2), (7, 0), (55.5, 0.9), (3e6, 0.1)])
def test_whole_outcomes_keep_the_mean(name, mean, cv):
    values = equally_likely(name, mean, cv, 20, whole=True)
    assert values.mean() == approx(mean, abs=0.026)
    assert values.min() >= 0
    assert not (values % 1).any()


def uneven(periods):
    return Demand(((Outcomes.of([1, 5, 9, 2], [0.2, 0.3, 0.5, 0]),) * periods,))


def test_every_scenario_has_its_chance():
    scenarios = uneven(3).every_scenario()
    assert len(scenarios) == 27
    assert scenarios.probability @ scenarios.demand[:, 0] == approx([6.2] * 3)


@pytest.mark.parametrize(
    ("timing", "counts"),
    [
        ("before demand", [1, 3, 9]),
        ("after demand", [3, 9, 27]),
        ("fixed plan", [1, 1, 1]),
        ("foresight", [27] * 3),
    ],
)
def test_scenarios_that_look_alike_share_a_decision(timing, counts):
    assert (uneven(3).every_scenario().decisions(timing).max(axis=0)[0] + 1).tolist() == counts


def test_an_order_on_a_sample_knows_only_the_latest_demand():
    sample = uneven(30).planning_sample(100, seed=4)
    decisions = sample.decisions("before demand")[:, 0]
    assert not decisions[:, 0].any()
    assert (np.array([1, 5, 9])[decisions[:, 1:]] == sample.demand[:, 0, :-1]).all()
    assert sample.probability @ sample.demand[:, 0] == approx([6.2] * 30, abs=0.01)


def test_samples_follow_the_seed():
    first, again, other = (uneven(5).fresh_sample(50, seed).demand for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
