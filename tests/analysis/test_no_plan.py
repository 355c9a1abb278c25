"""Each claim is tested by acting on it."""

import pytest

from ssoa_xl.analysis.limits import limits_of, with_limits, without
from ssoa_xl.analysis.pipeline import analyse
from ssoa_xl.study.study import build_study
from tests.allocation import invented
from tests.studies import analysed, case, changed, cost, solved, two_suppliers


def has_plan(tables):
    return analyse(build_study(tables)).status == "optimal"


def three_suppliers(cap):
    tables = two_suppliers(Rules=[{"Rule": "Share cap", "Measure": "Share", "Supplier": "each", "Max": cap}])
    tables["Prices"].append({"Supplier": "C", "Price": 7})
    return tables


def test_a_share_cap_is_mended_to_a_round_figure():
    data = solved(three_suppliers(0.3), {"Whole units": "no"})
    assert (data["status"], data["conflict"]) == ("infeasible", ["Share cap"])
    assert data["conflict_cells"][0]["cell"] == "Rules!D2"
    assert data["mends"][0]["text"] == "raise Share cap from 30% to 33.4%"
    assert cost(three_suppliers(0.334), {"Whole units": "no"})
    assert cost(three_suppliers(0.333), {"Whole units": "no"}) is None


def test_the_first_period_that_cannot_be_served_is_named():
    data = solved(
        two_suppliers(
            Demand=[{"Period": f"Q{at}", "Demand": units} for at, units in enumerate((100, 100, 229, 0), 1)]
        )
    )
    assert data["unserved_period"] == "Q3"
    assert "period Q3 cannot be served" in data["summary"]
    assert data["conflict"] == ["Capacity of A", "Capacity of B"]
    assert data["mends"][0]["text"] == "raise Capacity of A from 70 to 73"


@pytest.mark.parametrize(
    ("cells", "mend"),
    [
        ({"Lead_time": 2}, "lower Lead time of A from 2 to 0"),
        ({"From_quantity": 75}, "lower Minimum order of A from 75 to 70"),
        ({"Pack_size": 80}, "drop Pack size of A"),
    ],
)
def test_terms_of_an_offer_count_as_limits(cells, mend):
    assert mend in [one["text"] for one in solved(changed(two_suppliers(), "Prices", 0, **cells))["mends"]]


def test_a_period_with_no_offer():
    data = solved(
        {
            "Prices": [{"Supplier": "A", "Period": 2, "Price": 1}],
            "Demand": [{"Period": t, "Demand": 1} for t in (1, 2)],
        }
    )
    assert (data["conflict"], data["unserved_period"]) == ([], "1")
    assert "Nothing is on offer by then" in data["summary"]


def test_two_separate_faults_are_mended_together():
    prices = [{"Supplier": "A", "Item": item, "Price": 1, "Capacity": 5} for item in "XY"]
    data = solved({"Prices": prices, "Demand": [{"Item": item, "Period": 1, "Demand": 8} for item in "XY"]})
    assert (
        data["mends"][0]["text"]
        == "raise Capacity of A for X from 5 to 8 and raise Capacity of A for Y from 5 to 8"
    )


def test_uncertain_demand_under_a_fixed_plan():
    data = solved(case("composites"), {"Order timing": "fixed plan"})
    assert data["conflict"] == ["Max stock of Resin", "Max shortage of Resin"]
    assert data["mends"][0]["text"] == "raise Max stock of Resin from 200 to 540"
    assert "suppliers" in data


def infeasible_studies():
    results = (
        analysed(tables | {"Objectives": tables["Objectives"][:1]}, settings)
        for tables, settings in map(invented.certain, range(45))
    )
    return [result for result in results if result.diagnosis and result.diagnosis.conflict]


def test_conflicts_are_minimal_and_mends_are_least():
    results = infeasible_studies()
    assert len(results) >= 8
    for result in results:
        tables, diagnosis = result.study.tables, result.diagnosis
        alone = without(
            tables, [limit for limit in limits_of(result.study) if limit not in diagnosis.conflict]
        )
        assert not has_plan(alone)
        assert all(has_plan(without(alone, [limit])) for limit in diagnosis.conflict)
        assert diagnosis.mends
        for mend in diagnosis.mends:
            assert has_plan(with_limits(tables, mend))
            for limit, new in mend.items():
                if new is not None:
                    step = 1 if new % 1 == 0 and limit.table != "Rules" else 0.06 * abs(new - limit.value)
                    assert not has_plan(with_limits(tables, mend | {limit: new - limit.looser * step}))


def test_too_few_suppliers_for_a_share_cap_is_seen_among_many():
    prices = [{"Supplier": f"S{at}", "Price": 5 + at / 10, "Line cost": 9} for at in range(80)]
    rules = [
        {"Rule": "Few", "Measure": "Suppliers", "Max": 2},
        {"Rule": "Cap", "Measure": "Share", "Supplier": "each", "Max": 0.4},
    ]
    data = solved(two_suppliers(Prices=prices, Rules=rules))
    assert [mend["text"] for mend in data["mends"]] == ["raise Cap from 40% to 50%", "raise Few from 2 to 3"]
