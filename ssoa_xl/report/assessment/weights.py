"""The Weights sheet: what counts most, the whole tree, and whether the judgements hold together."""

import numpy as np

from ssoa_xl.analysis.assess import Assessment
from ssoa_xl.analysis.assess.weights import Group
from ssoa_xl.assessment.tree import ROOT
from ssoa_xl.report.assessment.wording import MOST_FINDINGS, criterion_label
from ssoa_xl.report.blocks import Block, Column, Heading, Line, Listing, Page, Plot, Text
from ssoa_xl.report.sheets import Value
from ssoa_xl.report.wording import SCORE, SHARE, cut_note, listed
from ssoa_xl.study.cells import Ref

_ONE_PAGE_CRITERIA = 24


def weights_page(assessment: Assessment) -> Page:
    tree = assessment.judgements.outline.tree
    overall = assessment.global_weights
    labels = [criterion_label(assessment, name) for name in assessment.judgements.criteria.names]
    heaviest = sorted(tree.leaves, key=lambda leaf: -overall[leaf].round(9))
    shares = [f"{labels[leaf]} at {overall[leaf]:.1%}" for leaf in heaviest[:3]]
    even = len(heaviest) > 1 and np.allclose(overall[heaviest], overall[heaviest[0]])
    bars = Listing(
        [Column("Criterion"), Column("Overall weight", SHARE)],
        [[labels[leaf], float(overall[leaf])] for leaf in heaviest[:MOST_FINDINGS]],
        [Plot("bar", "Share of the whole decision", 0, [1])],
    )
    blocks: list[Block] = [
        Text("All criteria count equally." if even else f"What counts most: {listed(shares)}.", "lead"),
        *(Text(str(warning), "warning") for warning in assessment.warnings),
        *cut_note(
            MOST_FINDINGS, len(heaviest), "criteria that suppliers are judged on; all are listed below"
        ),
        bars,
        Heading("All the criteria"),
        *_tree(assessment, labels),
        Heading("Where the weights come from"),
        *_consistency(assessment),
    ]
    return Page("Weights", "Weights of the criteria", blocks, one_page=len(labels) <= _ONE_PAGE_CRITERIA)


def _tree(assessment: Assessment, labels: list[str]) -> list[Block]:
    tree = assessment.judgements.outline.tree
    overall, intervals = assessment.global_weights, assessment.intervals
    columns = [Column("Criterion"), Column("Overall weight", SHARE), Column("Weight in its group", SHARE)]
    note = "A group is the criteria with one parent. Overall weight is the share of the whole decision."
    if intervals:
        columns += [Column("Lowest", SHARE), Column("Highest", SHARE)]
        note += " Weights in a group from Lowest to Highest can fit your judgements equally well."
    lines = [
        Line(
            [labels[node], float(overall[node]), float(assessment.weights[node]), *intervals.get(node, ())],
            bold=node in tree.children,
            indent=tree.depths[node] - 1,
        )
        for node in tree.order
    ]
    return [Listing(columns, lines), Text(note, "note")]


def _consistency(assessment: Assessment) -> list[Block]:
    outline = assessment.judgements.outline
    groups = [group for group in (*assessment.groups, *assessment.supplier_groups) if len(group.weights) > 1]
    if not groups:
        return [Text("A criterion on its own takes the whole weight.")]
    rows = []
    for group in groups:
        name = "Top level" if group.parent == ROOT else outline.name(group.parent)
        fit, optimum = group.consistency, group.optimum
        cells: list[Value | Ref] = [
            f"{name if group.parent in outline.tree.children else f'Suppliers on {name}'}: {group.method}",
            *((fit.ratio, fit.limit) if fit else (None, None)),
            *((optimum.error, optimum.consistency_ratio) if optimum else (None, None)),
            _verdict(group),
        ]
        rows.append(cells)
    columns = [
        Column("Group and method"),
        *(Column(title, SCORE) for title in ("Inconsistency", "Limit", "BWM ξ", "ξ / CI")),
        Column("Verdict"),
    ]
    used = [at for at in range(len(columns)) if any(row[at] is not None for row in rows)]
    lines = [
        Line([row[at] for at in used], highlight=bool(group.consistency and not group.consistency.acceptable))
        for row, group in zip(rows, groups, strict=True)
    ]
    blocks: list[Block] = [Listing([columns[at] for at in used], lines)]
    if any(group.consistency for group in groups):
        note = (
            "Inconsistency is 0 when the judgements agree perfectly, and should not pass the limit. It is "
            "the input-based consistency ratio for BWM, and Saaty's consistency ratio for AHP."
        )
        blocks.append(Text(note, "note"))
    return blocks


def _verdict(group: Group) -> str:
    fit = group.consistency
    if fit is None:
        return "Nothing to check"
    if fit.revisit is None:
        return "Fully consistent"
    return f"{'Acceptable; loosest is' if fit.acceptable else 'Revisit'} {fit.revisit.subject}"
