"""What a release made public keeps working. The snapshot may gain entries, and never loses or changes one."""

import inspect
import json

import pytest

import ssoa_xl
from ssoa_xl import examples, functions
from ssoa_xl.analysis.pipeline import analyse
from ssoa_xl.cli import commands
from ssoa_xl.functions.lambdas import portable_functions
from ssoa_xl.hosts.files.reading import read_source
from ssoa_xl.report.as_json import result_json
from ssoa_xl.study.study import read_study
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
    *("policy.orders", "policy.other_stocks", "policy.room", "policy.used", "bound"),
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
    for name in ("bids", "offers", "rounds", "replenishment"):
        yield result_json(analyse(read_study(read_source(examples.folder(name)).grids), for_sheets=True))
    slow = [{"Supplier": "A", "Price": 1, "Lead time": 2, "Capacity": 3}]
    yield solved(long | {"Prices": slow, "Items": [{"Shortage cost": 4, "Holding cost": 1}]})
    yield solved(
        {
            "Suppliers": [{"Supplier": "A", "Fixed cost": 1}],
            "Items": [{"Item": item, "Shortage cost": 4} for item in "XY"],
            "Prices": [{"Supplier": "A", "Item": item, "Price": 1} for item in "XY"],
            "Demand": [
                {"Item": item, "Period": at // 2, "Demand": 1 + at % 2} for item in "XY" for at in range(6)
            ],
            "Rules": [{"Measure": "Spend", "Max": 7}],
        }
    )
    yield solved(
        {
            "Prices": [{"Supplier": name, "Offer": "Box", "Price": 1, "Colour": 3} for name in "AB"],
            "Demand": [{"Item": "X", "Site": "North", "Demand": 1}],
            "Criteria": [{"Criterion": "Safety", "Must reach": 3}],
            "Beliefs": [{"Criterion": "Safety", "A": 1, "B": 7}],
        }
    )


def parameters(function):
    return [
        f"{name}={one.default!r}" if one.default is not one.empty else name
        for name, one in inspect.signature(function).parameters.items()
    ]


def surface():
    return {
        "names": sorted(ssoa_xl.__all__),
        "result": sorted(
            name for name in (*dir(ssoa_xl.Result), *ssoa_xl.Result.__annotations__) if name[0] != "_"
        ),
        "calls": {name: parameters(getattr(ssoa_xl, name)) for name in ("solve", "explain", "what_if")}
        | {name: parameters(getattr(functions, name)) for name in functions.__all__},
        "formulas": [f"SSOA.{one.name}" for one in portable_functions()],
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


@pytest.mark.parametrize("part", ["names", "result", "formulas", "flags", "json"])
def test_nothing_public_is_gone(now, promised, part):
    assert set(promised[part]) - set(now[part]) == set()


def test_calls_keep_their_arguments_and_new_ones_are_optional(now, promised):
    for name, arguments in promised["calls"].items():
        assert now["calls"][name][: len(arguments)] == arguments
        assert all("=" in added for added in now["calls"][name][len(arguments) :])
