"""The assessment and its stability as JSON. These keys are a public promise."""

from typing import Any

from ssoa_xl.analysis.assess import Assessment
from ssoa_xl.analysis.assess.weights import Group
from ssoa_xl.analysis.stability import Stability
from ssoa_xl.assessment import ranking
from ssoa_xl.assessment.tree import ROOT


def assessment_json(assessment: Assessment) -> dict[str, Any]:
    """A key is there only when it has something to say."""
    groups = (*assessment.groups, *assessment.supplier_groups)
    items = assessment.judgements.items if assessment.item_scorings else ()
    parts = {
        "criteria": _criteria(assessment),
        "consistency": [entry for group in groups if (entry := _consistency(assessment, group))],
        "ranking_method": assessment.judgements.method if assessment.standings else None,
        "suppliers": _suppliers(assessment, None),
        "suppliers_by_item": {item: _suppliers(assessment, item) for item in items},
        "cross_check": {
            method: dict(zip(assessment.suppliers, ranking.ranks(scores).tolist(), strict=True))
            for method, scores in assessment.cross_check.items()
        },
        "disagreements": [
            {
                "criterion": one.criterion,
                "supplier": one.supplier,
                "item": one.item,
                "gap": one.gap,
                "lowest": {"assessor": one.lowest[0], "utility": one.lowest[1]},
                "highest": {"assessor": one.highest[0], "utility": one.highest[1]},
            }
            for one in assessment.disagreements
        ],
    }
    return {name: part for name, part in parts.items() if part}


def _name(assessment: Assessment, node: int) -> str | None:
    return None if node == ROOT else assessment.judgements.outline.name(node)


def _criteria(assessment: Assessment) -> dict[str, Any]:
    outline, intervals = assessment.judgements.outline, assessment.intervals
    return {
        outline.name(node): {
            "weight": float(assessment.weights[node]),
            "global_weight": float(assessment.global_weights[node]),
            "parent": _name(assessment, outline.tree.parents[node]),
            **dict(zip(("min", "max"), intervals.get(node, ()), strict=False)),
        }
        for node in outline.tree.order
    }


def _consistency(assessment: Assessment, group: Group) -> dict[str, Any]:
    fit, optimum = group.consistency, group.optimum
    if fit is None:
        return {}
    return {
        "under": _name(assessment, group.parent),
        "method": group.method,
        "ratio": fit.ratio,
        "limit": fit.limit,
        "acceptable": fit.acceptable,
        "revisit": str(fit.revisit.ref) if fit.revisit else None,
        **({"xi": optimum.error, "xi_ratio": optimum.consistency_ratio} if optimum else {}),
    }


def _suppliers(assessment: Assessment, item: str | None) -> dict[str, Any]:
    return {
        one.supplier: {
            "min": one.minimum,
            "max": one.maximum,
            "average": one.average,
            "weight": one.weight,
            "rank": one.rank,
        }
        for one in assessment.standings_for(item)
    }


def stability_json(stability: Stability) -> dict[str, Any]:
    suppliers = [standing.supplier for standing in stability.assessment.standings]
    return {
        "draws": stability.draws,
        "rank_shares": dict(zip(suppliers, stability.rank_shares.tolist(), strict=True)),
        "weight_changes": [
            {
                "criterion": one.criterion,
                "weight": one.weight,
                "changes_at": one.tips_at,
                "leader": one.leader,
            }
            for one in stability.tipping_points
        ],
        "missing_beliefs": [
            {
                "supplier": one.supplier,
                "criterion": one.criterion,
                "cell": str(one.ref),
                "unknown": one.unknown,
                "if_worst": {"average": one.scores[0], "rank": one.ranks[0]},
                "if_best": {"average": one.scores[1], "rank": one.ranks[1]},
                "changes_leader": one.upsets > 0,
            }
            for one in stability.open_questions
        ],
        "losses": [
            {"supplier": one.supplier, "criterion": one.criterion, "loss": float(one.gain)}
            for one in stability.losses
        ],
        "undone": list(stability.undone),
    }
