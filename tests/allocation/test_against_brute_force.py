import copy
import itertools
import os

import pytest
from pytest import approx

from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.solution import InfeasibleError
from ssoa_xl.analysis.allocate import allocate, options_of, problem_of
from ssoa_xl.study.study import read_study
from tests.allocation import invented
from tests.allocation.literal import Literal
from tests.studies import grids

# A longer hunt: SEEDS=20 pytest tests/allocation
MORE = int(os.environ.get("SEEDS", "1"))


def choice_of(tables, settings):
    """None when there is no plan."""
    study = read_study(grids(tables), {"Gap": 0, **settings})
    try:
        choice = allocate(study, problem_of(study), options_of(study.settings), Monitor().within(60))
    except InfeasibleError:
        return None
    assert choice.proved
    return choice


def close(expected):
    return approx(expected, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("engine", ["dp", "milp"])
@pytest.mark.parametrize("seed", range(60 * MORE))
def test_policy_is_the_best_of_all_policies(seed, engine):
    tables, settings = invented.uncertain(seed)
    literal, choice = Literal(tables, settings), choice_of(tables, settings | {"Engine": engine})
    cheapest = literal.best_policy(lambda spent, value: (spent, -value))
    if cheapest is None:
        assert choice is None
        return
    greenest = literal.best_policy(lambda spent, value: (-value, spent))
    assert choice.payoff[0].losses * (1, -1) == close(cheapest)
    assert choice.payoff[1].losses * (1, -1) == close(greenest)
    if greenest[1] > cheapest[1] + 1e-6:
        rate = (greenest[0] - cheapest[0]) / (greenest[1] - cheapest[1])
        spent, value = literal.best_policy(lambda spent, value: (spent - rate * value,))
        assert choice.plan.losses @ (1, rate) == close(spent - rate * value)


def all_losses(tables, settings):
    second = tables["Objectives"][1]["Objective"]
    plans = Literal(tables, settings).every_plan()
    return sorted(
        {(round(one["Cost"], 9), -one["Value"] if second == "Value" else one["CO2"]) for _, one in plans}
    )


@pytest.mark.parametrize("seed", range(150 * MORE))
def test_milp_finds_the_best_of_all_plans(seed):
    tables, settings = invented.certain(seed)
    method = ("distance", "max-min", "pareto")[seed % 3]
    losses, choice = (
        all_losses(tables, settings),
        choice_of(tables, settings | {"Trade-off": method, "Pareto steps": 100}),
    )
    if not losses:
        assert choice is None
        return
    ends = losses[0], min(losses, key=lambda pair: pair[::-1])
    assert [tuple(row.losses) for row in choice.payoff] == [close(end) for end in ends]
    if ends[0] == ends[1]:
        assert choice.plan.losses == close(ends[0])
        return

    def levels(pair):
        return [(ends[1 - at][at] - pair[at]) / (ends[1 - at][at] - ends[at][at]) for at in (0, 1)]

    def merit(pair):
        return (
            (round(min(levels(pair)), 7), sum(levels(pair))) if method == "max-min" else (sum(levels(pair)),)
        )

    assert merit(choice.plan.losses) == close(max(map(merit, losses)))
    if method == "pareto":
        front = [pair for pair in losses if not any(other < pair and other[1] <= pair[1] for other in losses)]
        assert [tuple(point.losses) for point in choice.front] == [close(pair) for pair in front]


@pytest.mark.parametrize("seed", range(20 * MORE))
def test_satisfaction_that_is_not_concave(seed):
    tables, settings = invented.certain(seed + 1000)
    for row, (first, second) in zip(tables["Objectives"], [(0.1, 0.3), (0.6, 0.65)], strict=True):
        row |= {"At one third": first, "At two thirds": second}
    losses, choice = all_losses(tables, settings), choice_of(tables, settings | {"Trade-off": "max-min"})
    assert (choice is None) == (not losses)
    if losses:
        lowest = max(
            choice.scale.satisfactions(pair).min()
            for pair in losses
            if choice.scale.slopes.any() or pair == losses[0]
        )
        assert choice.scale.satisfactions(choice.plan.losses).min() == close(lowest)


@pytest.mark.parametrize("seed", range(30 * MORE))
def test_worst_case_is_that_of_brute_force(seed):
    tables, settings = invented.certain(seed)
    tables["Objectives"] = tables["Objectives"][:1]
    for at, row in enumerate(tables["Prices"]):
        row |= {"Price high": row["Price"] + at % 4, "Line cost": row.get("Line cost", 0)}
        row["Line cost high"] = row["Line cost"] * 2
    literal, budget = Literal(tables, settings), seed % 4

    def worst(orders, totals):
        rises = [
            literal.purchase(line, units, "Price high") - literal.purchase(line, units)
            for line, units in orders.items()
        ]
        rises += [literal.terms(line, units)["Line cost"] for line, units in orders.items()]
        return totals["Cost"] + max(map(sum, itertools.combinations(rises, min(budget, len(rises)))))

    least = min((worst(*plan) for plan in literal.every_plan()), default=None)
    choice = choice_of(copy.deepcopy(tables), settings | {"Uncertainty": "robust", "Cost budget": budget})
    assert (choice and choice.plan.measures["Cost"]) == (least and close(least))
