"""A result as JSON. These keys are a public promise: add to them, but change none."""

import math
from typing import Any

from ssoa_xl.allocation.evaluator.measures import worst_case
from ssoa_xl.allocation.payoff import distances
from ssoa_xl.allocation.problem import COST
from ssoa_xl.allocation.solution import Solution
from ssoa_xl.analysis.result import Recommendation, Result
from ssoa_xl.analysis.tail import tail_measure
from ssoa_xl.report.allocation import facts
from ssoa_xl.report.allocation.fill_rates import fill_rates_json
from ssoa_xl.report.allocation.policy import all_instructions, line_instructions
from ssoa_xl.report.allocation.questions_json import (
    Json,
    case_json,
    diagnosis_json,
    estimate_json,
    explanation_json,
    trial_json,
)
from ssoa_xl.report.allocation.rounds import routes_json
from ssoa_xl.report.allocation.uncertainty import rise_owner
from ssoa_xl.report.assessment import assessment_json, stability_json
from ssoa_xl.report.award.as_json import award_json
from ssoa_xl.report.forecast import forecast_json
from ssoa_xl.report.offers.as_json import offers_json
from ssoa_xl.report.status import bound_of, engine_of, warnings_of
from ssoa_xl.report.summary import headline
from ssoa_xl.study.market import Market
from ssoa_xl.version import __version__


def result_json(result: Result) -> Json:
    """A key appears when it applies."""
    data: Json = {"status": result.status, "summary": headline(result)}
    if (found := result.recommendation) and (market := result.study.market):
        data |= _choice(found) | _plan(found.plan, market, not result.study.bids) | _comparisons(found)
        data |= _uncertainty(found) | _given(fill_rates=fill_rates_json(found))
        data["measures"] = data["measures"] | tail_measure(found.plan, result.study.settings)
        data |= offers_json(found) | routes_json(found.plan)
        data |= award_json(found.award) if found.award else {}
        data |= explanation_json(result.explanation) if result.explanation else {}
    if result.study.forecast:
        data["forecast"] = forecast_json(result.study.forecast)
    if result.baseline and result.cases:
        data["cases"] = [case_json(result.baseline, case) for case in result.cases]
    if result.lacks_cases:
        data["cases"] = []
    if result.was_stopped:
        data["stopped"] = True
    if result.diagnosis:
        data |= diagnosis_json(result.diagnosis)
    if result.assessment:
        data |= assessment_json(result.assessment)
    if result.stability:
        data["stability"] = stability_json(result.stability)
    return data | {
        "excluded": _excluded(result),
        "unused_columns": [
            {"column": header, "cell": str(ref)} for ref, header in result.study.unused_columns.items()
        ],
        "notes": list(map(str, result.study.notes)),
        "warnings": warnings_of(result),
        "version": __version__,
        "fingerprint": result.study.fingerprint,
    }


def _excluded(result: Result) -> list[Json]:
    return [
        {"supplier": one.supplier, "item": one.item, "criterion": one.criterion, "reason": one.why}
        for one in (result.assessment.excluded if result.assessment else ())
    ]


def _given(**entries: Any) -> Json:
    return {name: value for name, value in entries.items() if value is not None and value != []}


def _choice(found: Recommendation) -> Json:
    choice, scale, losses = found.choice, found.choice.scale, found.plan.losses
    objectives, several = found.baseline.objectives, len(found.baseline.objectives) > 1

    def values(plan: Solution) -> Json:
        return {objective.name: plan.measures[objective.name] for objective in objectives}

    ideal = distances(scale, losses) if several else None
    bound = bound_of(found)
    gap = max(choice.gap, bound.gap if bound else 0)
    return {"engine": engine_of(found), "gap": gap if math.isfinite(gap) else None} | _given(
        bound=bound and {bound.measure: bound.value},
        score=scale.score(losses),
        lowest_satisfaction=found.lowest_satisfaction(found.plan),
        objectives={
            one.name: {
                "value": found.plan.measures[one.name],
                "best": float(one.sign * scale.best[at]),
                "worst": float(one.sign * scale.worst[at]),
                "level": float(scale.levels(losses)[at]),
                "weight": float(scale.weights[at]),
            }
            for at, one in enumerate(objectives)
        },
        payoff={one.name: values(row) for one, row in zip(objectives, choice.payoff, strict=True)},
        distances=ideal and dict(zip(("d1", "d2", "d_infinity"), ideal, strict=True)),
        front=[values(point) for point in choice.front],
        front_complete=choice.front_is_whole if choice.front else None,
    )


def _site_and_offer(order: facts.Order, market: Market) -> Json:
    names = {"site": market.axes.sites.name_of(order.item), "offer": facts.offer_of(order, market)}
    return {key: name for key, name in names.items() if name}


def _plan(plan: Solution, market: Market, lines_have_policy: bool) -> Json:
    problem = plan.problem
    orders = [
        {
            "period": problem.periods[order.period],
            "item": problem.items[order.item],
            "supplier": problem.suppliers[order.supplier],
            "quantity": order.quantity,
            "amount": order.amount,
            "firm": order.firm,
        }
        | _site_and_offer(order, market)
        for order in facts.orders_of(plan)
    ]
    shares = {
        name: share for name, share in zip(problem.suppliers, plan.shares.tolist(), strict=True) if share
    }
    return {
        "measures": plan.measures,
        "costs": facts.cost_breakdown(plan),
        "shares": shares,
        "orders": orders,
    } | _given(
        policy=[
            {
                "item": row.item,
                "period": row.period,
                "demand": row.demand,
                "stock_from": row.stock_from,
                "stock_to": row.stock_to,
                "orders": row.orders,
                "topped_up": row.topped_up,
            }
            | _given(due_within=row.due_within, due_later=list(row.due_later))
            | _given(
                other_stocks={name: list(own) for name, own in row.beside.stocks.items()},
                room=row.beside.room,
                used=row.beside.used,
            )
            for row in (*all_instructions(plan), *(line_instructions(plan) if lines_have_policy else ()))
        ],
        rules=[
            {
                "rule": check.rule.name,
                "scope": check.rule.scope,
                "value": check.value,
                "max" if check.rule.is_max else "min": check.rule.limit,
                "binds": check.binds,
                "holds": check.holds,
            }
            for check in facts.rule_checks(plan)
        ],
    )


def _comparisons(found: Recommendation) -> Json:
    current, test = found.current, found.fresh_test
    return _given(
        cheapest={"measures": found.cheapest.measures},
        current_plan=current
        and {
            "measures": current.measures,
            "score": found.baseline.score(current),
            "breaches": facts.breaches_of(current),
        },
        fresh_scenarios=test
        and {
            "scenarios": test.tested_on,
            "cost": estimate_json(test.cost),
            "chance_of_breach": test.chance_of_breach,
        },
    )


def _uncertainty(found: Recommendation) -> Json:
    plan, data = (
        found.plan,
        _given(
            feasibility=[{"feasibility": at} | trial_json(one) for at, one in found.feasibilities.items()]
        ),
    )
    if found.budgets:
        data["robust"] = {
            "nominal_cost": facts.nominal_cost(plan),
            "worst_case_cost": plan.measures[COST],
            "rises": [
                dict(
                    zip(
                        ("column", "supplier", "item", "period", "amount"),
                        (rise.column, *rise_owner(plan.problem, rise), rise.amount),
                        strict=True,
                    )
                )
                for rise in worst_case(plan.problem, plan.usage)
            ],
            "budgets": [
                {
                    "budget": row.budget,
                    "nominal_cost": row.nominal,
                    "worst_case_cost": row.worst_case,
                    "proved": row.proved,
                }
                for row in found.budgets
            ],
        }
    return data
