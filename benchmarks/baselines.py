"""What we are measured beside. Each returns its seconds, without imports and data, and its answer."""

import time
from collections import defaultdict
from typing import Any

import numpy as np

from benchmarks import studies
from benchmarks.measuring import Timed, timed
from benchmarks.peers import use_peers
from benchmarks.problems import bwm_judgements, er_problem
from benchmarks.studies import records


def bare_backward_pass() -> Timed:
    """The value of `policy` alone: no policy, no checks, no report."""
    from scipy.ndimage import minimum_filter1d

    tables = studies.policy()
    (terms,) = records(tables, "Items")
    offers, demands = defaultdict(lambda: defaultdict(list)), defaultdict(list)
    for row in records(tables, "Prices"):
        offers[row["Period"]][row["Supplier"]].append(row)
    for row in records(tables, "Demand"):
        demands[row["Period"]].append(row["Demand"])

    def run() -> float:
        future = np.zeros(terms["Max stock"] + 1)
        for period in reversed(demands):
            at_hand = np.arange(len(future) + min(demands[period]))
            net = at_hand - np.array(demands[period])[:, None]
            kept = np.maximum(net, 0)
            loss = (future[kept] + terms["Holding cost"] * kept + terms["Shortage cost"] * (kept - net)).mean(
                axis=0
            )
            for ladder in offers[period].values():
                best, ends = (
                    loss.copy(),
                    [*(row["From quantity"] - 1 for row in ladder[1:]), ladder[0]["Capacity"]],
                )
                for row, most in zip(ladder, ends, strict=True):
                    least, paid = row["From quantity"], row["Price"] * at_hand
                    width = most - least + 1
                    window = minimum_filter1d(
                        loss + paid, width, mode="constant", cval=np.inf, origin=-(width // 2)
                    )
                    np.minimum(
                        best[:-least], window[least:] - paid[:-least] + row["Line cost"], out=best[:-least]
                    )
                loss = best
            future = loss[: len(future)]
        return float(future[0])

    return timed(run)


def scenario_milp() -> Timed:
    from benchmarks.textbook import scenario_model

    model = scenario_model(studies.tree())
    return timed(lambda: model.by_highs(model.measures["Cost"], 60))


def stockpyl() -> Timed:
    use_peers()
    from stockpyl.finite_horizon import finite_horizon_dp

    return timed(lambda: float(finite_horizon_dp(12, 1, 20, 0, 0, 1, 50, demand_mean=100, demand_sd=20)[2]))


def tender_item_by_item() -> Timed:
    from benchmarks.textbook import tender_model

    tables = studies.tender()
    models = [tender_model(tables, [row["Item"]])[0] for row in records(tables, "Items")]
    return timed(lambda: sum(model.by_highs(model.measures["Cost"], 600)[0] for model in models))


def tender_as_one_model(kind: str, seconds: float, ends: dict[str, Any] | None = None) -> Timed:
    """The answer is the best value found and its gap. Under max-min it is handed our payoff table."""
    from benchmarks import textbook

    tables = studies.tender()
    model, rises = textbook.tender_model(tables, [row["Item"] for row in records(tables, "Items")])
    if kind == "pulp":
        return timed(lambda: model.by_pulp(model.measures["Cost"], seconds))
    objective = textbook.lowest_level(model, ends) if ends else textbook.robust_cost(model, rises, 50)
    return timed(lambda: model.by_highs(objective, seconds, gap=0.01))


def pydecision() -> Timed:
    """The mean seconds for a set of judgements, and the weights for each."""
    use_peers()
    from pyDecision.algorithm import bw_method

    sets, started = bwm_judgements(), time.perf_counter()
    weights = [
        np.array(bw_method(np.array(best), np.array(worst), verbose=False)).tolist() for best, worst in sets
    ]
    return (time.perf_counter() - started) / len(sets), weights


def recursive_er() -> Timed:
    """Yang and Xu 2002 in plain Python, one criterion after another."""
    beliefs, weights, utilities = (array.tolist() for array in er_problem())

    def score(leaves: list[list[float]]) -> float:
        masses, unweighed, unknown = [0.0] * len(utilities), 1.0, 0.0
        for belief, weight in zip(leaves, weights, strict=True):
            new = [weight * share for share in belief]
            rest, new_rest = unweighed + unknown, 1 - sum(new)
            agreed = [old * one + old * new_rest + rest * one for old, one in zip(masses, new, strict=True)]
            total = sum(agreed) + rest * new_rest
            masses = [mass / total for mass in agreed]
            unweighed *= (1 - weight) / total
            unknown = rest * new_rest / total - unweighed
        sure = sum(mass * utility for mass, utility in zip(masses, utilities, strict=True))
        return (sure + unknown * (utilities[0] + utilities[-1]) / 2) / (1 - unweighed)

    return timed(lambda: [score(leaves) for leaves in beliefs])
