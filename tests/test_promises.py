"""What a release made public keeps working. The snapshot may gain entries, and never loses or changes one."""

import dataclasses
import inspect
import json

import pytest

import ssoa_xl
from ssoa_xl import functions
from ssoa_xl.cli import commands
from tests import cases
from tests.studies import case, changed, solved, two_suppliers

SNAPSHOT = cases.DATA / "public-surface.json"
# Their keys are the user's names, and are written as *.
BY_NAME = {
    *("criteria", "suppliers", "objectives", "payoff", "payoff.*", "front", "measures", "costs", "shares"),
    *(
        "share_shifts",
        "rank_shares",
        "cross_check",
        "cross_check.*",
        "suppliers_by_item",
        "suppliers_by_item.*",
    ),
    "policy.orders",
}


def key_paths(value, path=""):
    if isinstance(value, list):
        return {found for one in value for found in key_paths(one, path)}
    if not isinstance(value, dict):
        return {path}
    by_name = path in BY_NAME or path.rpartition(".")[2] in BY_NAME
    return {
        found
        for key, one in value.items()
        for found in key_paths(one, f"{path}.{'*' if by_name else key}".lstrip("."))
    }


def results():
    ruled = two_suppliers(
        Criteria=[{"Criterion": "Q"}],
        Beliefs=[
            {"Criterion": "Q", "Assessor": who, "Item": "X", "A": grade, "B": 4, "C": 1}
            for who, grade in (("P", 2), ("R", 3))
        ],
        Rules=[
            {"Measure": "Share", "Supplier": "B", "Min": 0.4, "Max": 0.9},
            {"Measure": "Quantity", "Supplier": "C", "Max": 0},
        ],
        Current_plan=[{"Supplier": "A", "Quantity": 99}],
        What_if=[
            {"Case": str(change), "Table": "Demand", "Column": "Demand", "Change": change}
            for change in ("+1", "+99")
        ],
    )
    ruled["Prices"].append({"Supplier": "C", "Price": 1})
    risky = changed(two_suppliers(), "Prices", 0, Price_high=9)
    long = two_suppliers(
        Demand=[{"Period": period, "Demand": units} for period in range(12) for units in (1, 2)]
    )
    yield solved(case("composites"), question="explain")
    yield solved(case("composites"), {"Order timing": "fixed plan"})
    yield solved(case("green-suppliers"))
    yield solved(ruled, {"Trade-off": "max-min"}, "explain")
    yield solved(ruled, {"Trade-off": "pareto", "Pareto steps": 2}, "what-if")
    yield solved(risky, {"Uncertainty": "robust", "Cost budget": 1})
    yield solved(risky, {"Uncertainty": "fuzzy"})
    yield solved(long, {"Engine": "milp", "Sample size": 10})


def parameters(function):
    return [
        f"{name}={one.default!r}" if one.default is not one.empty else name
        for name, one in inspect.signature(function).parameters.items()
    ]


def surface():
    return {
        "names": sorted(ssoa_xl.__all__),
        "result": sorted(
            ["to_dict", *(one.name for one in dataclasses.fields(ssoa_xl.Result) if one.name[0] != "_")]
        ),
        "calls": {name: parameters(getattr(ssoa_xl, name)) for name in ("solve", "explain", "what_if")}
        | {name: parameters(getattr(functions, name)) for name in functions.__all__},
        "flags": sorted(
            f"{name} {flag}".strip()
            for name, command in commands.commands.items()
            for flag in ("", *(flag for one in command.params for flag in one.opts))
        ),
        "json": sorted(set().union(*map(key_paths, results()))),
    }


@pytest.fixture(scope="module")
def now():
    return surface()


@pytest.fixture(scope="module")
def promised():
    return json.loads(SNAPSHOT.read_text(encoding="utf-8"))


@pytest.mark.parametrize("part", ["names", "result", "flags", "json"])
def test_nothing_public_is_gone(now, promised, part):
    assert set(promised[part]) - set(now[part]) == set()


def test_calls_keep_their_arguments_and_new_ones_are_optional(now, promised):
    for name, arguments in promised["calls"].items():
        assert now["calls"][name][: len(arguments)] == arguments
        assert all("=" in added for added in now["calls"][name][len(arguments) :])
