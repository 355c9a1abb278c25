"""Other solvers, exported models, and the time limit."""

import os
import shutil
import threading

import highspy
import pytest
from pytest import approx

from ssoa_xl.allocation.milp import highs, watchdog
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.analysis.export import export_model
from ssoa_xl.study.findings import StudyError
from tests.allocation import invented
from tests.studies import analysed, case, solved, two_suppliers


def needs(program):
    return pytest.mark.skipif(
        not shutil.which(program) and not os.environ.get("CI"), reason=f"{program} is not installed"
    )


@pytest.mark.parametrize(
    "solver", [pytest.param("glpk", marks=needs("glpsol")), pytest.param("CBC", marks=needs("cbc"))]
)
@pytest.mark.parametrize("seed", range(8))
def test_another_solver_agrees_with_highs(solver, seed):
    tables, settings = invented.certain(seed)
    settings |= {"Engine": "milp", "Trade-off": ("distance", "max-min")[seed % 2]}
    ours, theirs = solved(tables, settings), solved(tables, settings | {"Solver": solver})
    assert theirs["status"] == ours["status"]
    assert theirs.get("score") == approx(ours.get("score"), abs=1e-5)
    assert theirs.get("conflict") == ours.get("conflict")


def test_a_solver_that_is_not_installed_is_named():
    with pytest.raises(StudyError, match=r'no solver "Gurobbi" is installed\. Use one of: .*HiGHS'):
        solved(two_suppliers(), {"Solver": "Gurobbi"})


def read_back(result, path):
    export_model(result, path, is_mps=path.suffix == ".mps")
    solver = highs.new_solver()
    solver.setOptionValue("mip_rel_gap", 0)
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    return solver


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("name", ["medical-devices", "green-suppliers"])
def test_an_exported_model_has_the_same_optimum(tmp_path, name, suffix):
    result = analysed(case(name), {"Trade-off": "priority"})
    solver = read_back(result, tmp_path / f"model{suffix}")
    assert solver.getObjectiveValue() == approx(result.recommendation.plan.losses[0])


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_exported_names_stay_distinct_and_keep_their_text(tmp_path, suffix):
    names = ["A-1", "A 1", "A_1", "=1+1", "<b>&", "北京", "上海", "Müller", "x" * 300, "x" * 301]
    prices = [
        {"Supplier": name, "Price": 5 + at, "Capacity": 15, "Line cost": 1} for at, name in enumerate(names)
    ]
    result = analysed(two_suppliers(Prices=prices))
    solver = read_back(result, tmp_path / f"model{suffix}")
    columns = solver.getLp().col_names_
    assert solver.getObjectiveValue() == approx(result.recommendation.plan.measures["Cost"])
    assert len({name for name in columns if name.startswith("order.")}) == len(names)
    assert "order.Muller.1" in columns
    text = (tmp_path / f"model{suffix}").read_text(encoding="utf-8")
    assert all(f"stands for: {name}\n" in text for name in names if name != "A 1")


def test_a_solver_that_ignores_the_limit_is_left_behind_with_its_best_plan(monkeypatch):
    run, release = highspy.Highs.run, threading.Event()

    def overrun(solver):
        run(solver)
        if solver.getLp().integrality_.count(highspy.HighsVarType.kInteger):
            release.wait()

    monkeypatch.setattr(highspy.Highs, "run", overrun)
    monkeypatch.setattr(watchdog, "GRACE_SECONDS", 0.01)
    tables = case("tender") | {"Objectives": [{"Objective": "Cost"}]}
    try:
        data = solved(tables, {"Time limit": 3})
        assert watchdog.solver_still_running()
    finally:
        release.set()
    assert data["measures"]["Cost"] == approx(solved(tables)["measures"]["Cost"])


def stopping_at(words):
    seen = []
    return Monitor(seen.append, lambda: any(words in line for line in seen))


@pytest.mark.parametrize("engine", ["dp", "milp"])
def test_stopping_keeps_the_best_plan_so_far(engine):
    data = solved(case("composites"), {"Engine": engine}, monitor=stopping_at("best Value"))
    assert (data["status"], data["gap"]) == ("time limit", None)
    assert data["measures"]["Cost"] == approx(71_413_333.33)


def test_stopping_before_any_plan_is_not_called_infeasible():
    data = solved(case("tender"), monitor=Monitor(stopped=lambda: True))
    assert data["status"] == "time limit"
    assert "orders" not in data and "conflict" not in data


def test_a_front_that_is_cut_short_says_so():
    data = solved(case("medical-devices"), {"Trade-off": "pareto"}, monitor=stopping_at("point 3"))
    assert (data["status"], data["front_complete"]) == ("time limit", False)
    assert 3 <= len(data["front"]) <= 5
    assert any("cut short" in warning for warning in data["warnings"])
