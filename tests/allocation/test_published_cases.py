import numpy as np
import pytest
from pytest import approx

from ssoa_xl.allocation.aims import Scale
from ssoa_xl.allocation.payoff import distances
from ssoa_xl.analysis import pipeline
from tests import cases
from tests.studies import case, solved

NAMES = ("composites", "green-suppliers", "wagner-whitin", "medical-devices", "fuzzy", "price-breaks")
RUNS = [(name, run) for name in NAMES for run in cases.expected(name)["runs"]]


@pytest.fixture(autouse=True)
def no_sweeps(monkeypatch):
    monkeypatch.setattr(pipeline, "SWEEP_SECONDS", 0)


@pytest.mark.parametrize(("name", "run"), RUNS, ids=[f"{name} {run['set']}" for name, run in RUNS])
def test_every_run(name, run):
    data = solved(case(name), run["set"] | {"Time limit": 900})
    tolerance = cases.expected(name)["tolerance"]
    assert data["status"] == run.get("status", "optimal")
    for objective, figures in run.get("objectives", {}).items():
        assert {key: data["objectives"][objective][key] for key in figures} == approx(figures, rel=tolerance)
    for key in {"score", "lowest_satisfaction"} & run.keys():
        assert data[key] == approx(run[key], rel=tolerance)


@pytest.mark.parametrize("name", ["composites", "green-suppliers", "wagner-whitin"])
def test_the_engines_agree(name):
    by_dp, by_milp = (solved(case(name), {"Engine": engine}) for engine in ("auto", "milp"))
    assert (by_dp["engine"], by_milp["engine"]) == ("dp", "milp")
    assert by_milp["score"] == approx(by_dp["score"])
    for objective, row in by_dp["payoff"].items():
        assert by_milp["payoff"][objective] == approx(row)


def test_hosseini_2024_buys_nothing_when_shortage_is_allowed():
    tables = case("composites")
    tables["Items"][0]["Max shortage"] = 1000
    data = solved(tables)
    assert data["objectives"]["Cost"]["best"] == approx(14_880_000)
    assert any("buying nothing is cheapest" in warning for warning in data["warnings"])


def test_hosseini_2019_best_value_with_no_closing_stock():
    tables = case("green-suppliers")
    tables["Items"][0]["Max closing stock"] = 0
    assert solved(tables)["objectives"]["Value"]["best"] == approx(4.593, abs=5e-4)


def thesis():
    tables = case("medical-devices")
    return tables | {"Suppliers": [row | {"Order cost": 0} for row in tables["Suppliers"]]}


def test_beyers_2024_payoff_table():
    payoff = solved(thesis())["payoff"]
    assert payoff["Cost"]["Cost"] == approx(7_955_516.60, abs=0.01)
    assert payoff["Value"]["Value"] == approx(376_297.55, abs=0.01)
    assert payoff["Value"]["Cost"] == approx(8_069_073.12, abs=0.02)


def test_beyers_2024_score_with_its_own_ends():
    ends = [{"Best": 7_955_516.60, "Worst": 8_656_193.06}, {"Best": 387_063, "Worst": 367_823}]
    objectives = [row | own for row, own in zip(thesis()["Objectives"], ends, strict=True)]
    assert solved(thesis() | {"Objectives": objectives})["score"] == approx(0.6392, abs=5e-5)


@pytest.mark.parametrize(
    ("value", "cost"),
    [(368_464, 7_956_725.29), (371_028, 7_971_500.39), (374_233, 8_014_165.59), (376_156, 8_065_308.53)],
)
def test_beyers_2024_points_of_the_front(value, cost):
    tables = thesis() | {"Objectives": [{"Objective": "Cost"}]}
    tables["Rules"].append({"Measure": "Total Score", "Min": value})
    assert solved(tables)["measures"]["Cost"] == approx(cost, abs=0.02)


def test_nazari_shirkouhi_2023_distances():
    signs = np.array([1, 1, -1, -1])
    best = signs * [82587.264, 68.331, 884.995, 894.85]
    scale = Scale(best, best, np.full(4, 0.25), np.zeros((4, 4)))
    found = distances(scale, signs * [313482.5, 293.578, 576.642, 597.104])
    assert found == approx((0.54624, 0.29190, 0.19181), abs=1e-5)
