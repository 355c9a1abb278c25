import itertools

import numpy as np
import pytest

from ssoa_xl.assessment import er, ranking
from ssoa_xl.assessment.tree import Scoring
from ssoa_xl.report.assessment import assessment_json
from ssoa_xl.study.cells import Grid
from tests import cases
from tests.assessed import assessed, case, grids, random_tables

CRITERIA = "Criterion|Weight \n Cost|0.6 \n Green|0.4"
ONE = "Criterion \n Quality"
GRADE = np.eye(7)
PRINTED_ECONOMIC = [0.3129128, 0.3520269, 0.1173423, 0.0756199, 0.1029839, 0.0391141]


def averages(assessment, item=None):
    return {standing.supplier: standing.average for standing in assessment.standings_for(item)}


def weights(assessment):
    return dict(zip(assessment.judgements.criteria.names, assessment.weights, strict=True))


@pytest.mark.parametrize("name", ["composites", "composites-printed"])
def test_expected_criteria_and_suppliers(name):
    expected, result = cases.expected(name), assessment_json(assessed(case(name)))
    for part in ("criteria", "suppliers"):
        assert result[part].keys() == expected[part].keys()
        for entry, figures in expected[part].items():
            computed = {figure: result[part][entry][figure] for figure in figures}
            assert computed == pytest.approx(figures, rel=expected["tolerance"])


def test_hosseini_2024_weights():
    assessment = assessed(case("composites"))
    errors = [group.optimum.error for group in assessment.groups]
    assert errors == pytest.approx([0, 1, 0.171573, 0.354249], abs=1e-6)
    economic = assessment.groups[1].optimum
    assert economic.lowest == pytest.approx([0.24742, 0.34286, 0.11429, 0.05882, 0.07921, 0.03810], abs=1e-5)
    assert economic.highest == pytest.approx([0.32653, 0.4, 0.13333, 0.09677, 0.12766, 0.04444], abs=1e-5)
    printed = np.array(PRINTED_ECONOMIC)
    assert ((economic.lowest < printed) & (printed < economic.highest)).all()

    beliefs = [assessment.scoring.values[leaf][0] for leaf in assessment.scoring.tree.children[0]]
    assert er.combine(beliefs, printed)[3:] == pytest.approx([0.36494, 0.08626, 0.5298, 0.019], abs=1e-5)


def test_hosseini_2024_prints_aggregates_that_its_beliefs_do_not_give():
    scoring, printed = assessed(case("composites")).scoring, assessed(case("composites-printed")).scoring
    chosen = scoring.weights.copy()
    chosen[scoring.tree.children[0]] = PRINTED_ECONOMIC
    leaves = {leaf: scoring.values[leaf] for leaf in scoring.tree.leaves}
    again = Scoring.from_leaves(scoring.tree, chosen, leaves, scoring.utilities)
    gaps = np.sort(
        [np.abs(again.values[top] - printed.values[top]).max(axis=1) for top in range(3)], axis=None
    )
    assert gaps[[3, 4, 8, 9, 14]] == pytest.approx([0, 0.0035, 0.0134, 0.0633, 0.7724], abs=5e-5)
    assert again.interval().average[[4, 0]] == pytest.approx([0.601, 0.596], abs=5e-4)


def test_hosseini_2024_ranking_from_the_printed_aggregates():
    standings = assessed(case("composites-printed")).standings
    assert [one.supplier for one in standings] == ["TES", "TAS", "GHS", "EUS", "ESS"]
    printed = [0.58433, 0.54605, 0.51804, 0.51258, 0.45746]
    assert [one.average for one in standings] == pytest.approx(printed, abs=5e-6)
    printed = [0.22316, 0.20854, 0.19784, 0.19576, 0.17471]
    assert [one.weight for one in standings] == pytest.approx(printed, abs=5e-6)
    matrix = ranking.preference([one.minimum for one in standings], [one.maximum for one in standings])
    assert matrix[[0, 1, 2, 1], [1, 2, 3, 3]] == pytest.approx([0.9115, 0.8678, 0.5806, 0.9826], abs=1.5e-4)


def test_hosseini_2019_by_ahp():
    by_columns = assessed(case("green-suppliers"), {"AHP method": "column mean"})
    assert by_columns.weights[:4] == pytest.approx([0.45025, 0.19116, 0.07549, 0.28310], abs=5e-6)
    assert by_columns.scores(None) == pytest.approx({"I": 0.40754, "II": 0.28227, "III": 0.31018}, abs=5e-6)
    by_vector = assessed(case("green-suppliers"))
    assert by_vector.scores(None) == pytest.approx({"I": 0.41009, "II": 0.28199, "III": 0.30792}, abs=5e-6)
    assert by_vector.groups[0].consistency.ratio == pytest.approx(0.0751, abs=5e-5)


def test_saaty_choosing_a_leader():
    source = cases.reference("ahp-saaty")["leader"]
    criteria, people = ["Experience", "Education", "Charisma", "Age"], ["Tom", "Dick", "Harry"]
    groups = [(None, criteria, source["criteria"])]
    groups += [
        (under, people, matrix) for under, matrix in zip(criteria, source["alternatives"], strict=True)
    ]
    rows = [
        [under, names[first], names[second], matrix[first][second]]
        for under, names, matrix in groups
        for first, second in itertools.combinations(range(len(names)), 2)
    ]
    assessment = assessed(
        grids(
            Criteria=[["Criterion"], *([name] for name in criteria)],
            Comparisons=[["Under", "First", "Second", "Judgement"], *rows],
        )
    )
    assert assessment.weights == pytest.approx(source["criteria_weights"], abs=1e-3)
    assert assessment.scores(None) == pytest.approx(
        dict(zip(people, source["scores"], strict=True)), abs=1e-3
    )


@pytest.mark.parametrize("model", ["non-linear", "linear"])
@pytest.mark.parametrize("name", ["composites", "green-suppliers"])
@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_rows_and_suppliers_changes_nothing(name, model, seed):
    rng = np.random.default_rng(seed)

    def shuffled(grid):
        rows = [grid.rows[0], *(grid.rows[at] for at in 1 + rng.permutation(len(grid.rows) - 1))]
        columns = rng.permutation(len(rows[0]))
        return Grid(grid.name, grid.sheet, [[[*row, *[None] * 9][at] for at in columns] for row in rows])

    study = case(name)
    before = assessed(study, {"BWM model": model})
    after = assessed([one if one.name == "Grades" else shuffled(one) for one in study], {"BWM model": model})
    assert weights(after) == pytest.approx(weights(before))
    assert averages(after) == pytest.approx(averages(before))


@pytest.mark.parametrize(
    "cell",
    [
        "{(6,0.85),(7,0.15)}",
        "6: 85%, 7: 15%",
        "Very good 85%; excellent 15%",
        "6: 50%; Very good: 35%; 7: 15%",
    ],
)
def test_every_spelling_of_a_belief(cell):
    assessment = assessed(grids(Criteria=ONE, Beliefs=[["Criterion", "A"], ["Quality", cell]]))
    assert averages(assessment) == pytest.approx({"A": 0.83})


def test_grades_of_ones_own():
    study = grids(
        Criteria=ONE, Grades="Grade|Utility \n C|20 \n B|70 \n A|100", Beliefs="Criterion|X \n Quality|b 50%"
    )
    (standing,) = assessed(study).standings
    assert (standing.minimum, standing.maximum, standing.weight) == pytest.approx((45, 85, 1))


@pytest.mark.parametrize(("cell", "average"), [("-", 0.5), ("1", 0), ("Good", 0.6)])
def test_suppliers_that_are_alike_share_first_place(cell, average):
    study = grids(Criteria=CRITERIA, Beliefs=f"Criterion|B|A \n Cost|{cell}|{cell} \n Green|{cell}|{cell}")
    standings = assessed(study).standings
    assert [(one.supplier, one.rank, one.weight) for one in standings] == [("A", 1, 0.5), ("B", 1, 0.5)]
    assert standings[0].average == pytest.approx(average)


def test_criteria_alone_give_weights_and_no_ranking():
    assessment = assessed(grids(Criteria="Criterion|Weight \n Cost|3 \n Green|1", Suppliers="Supplier \n A"))
    assert weights(assessment) == {"Cost": 0.75, "Green": 0.25}
    assert (assessment.standings, assessment.scores(None), assessment.utilities("Cost", None)) == ((), {}, {})


def test_a_supplier_with_no_column_gets_no_score():
    study = grids(Criteria=ONE, Suppliers="Supplier \n Acme \n Bolt", Beliefs="Criterion|BOLT \n Quality|6")
    assert assessed(study).scores(None) == {"Bolt": 1}


def test_measured_and_judged_criteria_in_one_tree():
    assessment = assessed(
        grids(
            Criteria="Criterion|Weight|Worst value|Best value \n Days|2|30|10 \n Recycled|1|0|80 \n Care|1",
            Beliefs="Criterion|A|B|C \n Days|20|5|- \n Recycled|0|64|90 \n Care|Good|2|7",
        )
    )
    assert assessment.utilities("days", None) == pytest.approx({"A": 0.5, "B": 1, "C": 0.5})
    assert assessment.utilities("Recycled", None) == pytest.approx({"A": 0, "B": 0.8, "C": 1})
    expected = er.combine([(GRADE[3] + GRADE[4]) / 2, GRADE[0], GRADE[4]], [2, 1, 1]) @ er.DEFAULT_UTILITIES
    assert averages(assessment)["A"] == pytest.approx(expected)


def test_assessors_are_combined_by_weight_and_their_disagreements_listed():
    assessment = assessed(
        grids(
            Criteria=CRITERIA,
            Assessors="Assessor|Weight \n Ann|3 \n Bo|1",
            Beliefs="Criterion|Assessor|A|B|C \n Cost|Ann|7|4|7 \n Cost|bo|2|5|- \n Green|Bo|6|6|6",
        )
    )
    pooled = er.utility(er.combine([GRADE[6], GRADE[1]], [3, 1]), er.DEFAULT_UTILITIES).average
    assert assessment.utilities("Cost", None)["A"] == pytest.approx(pooled)
    assert assessment.utilities("Green", None)["A"] == pytest.approx(0.8)
    widest, next_widest = assessment.disagreements
    assert (widest.supplier, widest.lowest, widest.highest) == ("A", ("Bo", 0.1), ("Ann", 1))
    assert (str(widest.ref), next_widest.supplier) == ("Beliefs!C3", "B")


def test_a_score_for_each_item():
    beliefs = "Criterion|Item|A|B \n Cost||6|3 \n Cost|Resin|2|7 \n Green|Resin|4|4 \n Green|Glass|6|4"
    assessment = assessed(grids(Criteria=CRITERIA, Beliefs=beliefs))
    for item, rows in {
        "resin": "Cost|2|7 \n Green|4|4",
        "Glass": "Cost|6|3 \n Green|6|4",
        None: "Cost|6|3 \n Green|4: 50%; 6: 50%|4",
    }.items():
        alone = assessed(grids(Criteria=CRITERIA, Beliefs=f"Criterion|A|B \n {rows}"))
        assert assessment.scores(item) == pytest.approx(alone.scores(None))
    assert assessment.utilities("Cost", "Resin") == pytest.approx({"A": 0.1, "B": 1})


def test_ahp_rates_a_leaf_without_priorities_by_its_beliefs():
    study = grids(
        Criteria="Criterion|Weight|Worst value|Best value \n Days|1|30|10 \n Care|1",
        Beliefs="Criterion|A|B \n Days|15|25",
        Comparisons="Under|First|Second|Judgement \n Care|A|B|1/4",
    )
    assert assessed(study, {"Ranking method": "AHP"}).scores(None)["A"] == pytest.approx((0.75 + 0.2) / 2)


def test_the_cross_check_is_what_each_setting_gives():
    study = grids(
        Criteria="Criterion|Parent|Best to others|Others to worst \n X \n Y \n Z \n"
        "P|X|1|5 \n Q|X|2|4 \n R|X|5|1",
        Comparisons="First|Second|Judgement|Judgement high \n X|Y|2|5 \n Y|Z|3 \n X|Z|4",
        Beliefs="Criterion|A|B \n Y|6|3 \n Z|2|- \n P|4|5 \n Q|7|1 \n R|3|6",
        Priorities="Criterion|A|B \n Y|1|2 \n Z|3|1 \n P|1|1 \n Q|1|5 \n R|2|1",
    )
    settings = {
        "ER": {},
        **{
            f"AHP ({method})": {"Ranking method": "AHP", "AHP method": method}
            for method in ("eigenvector", "geometric mean", "column mean")
        },
        "Fuzzy AHP": {"Ranking method": "fuzzy AHP"},
        "ER with linear BWM": {"BWM model": "linear"},
    }
    assessment = assessed(study)
    assert list(assessment.cross_check) == [*settings, "Weighted sum"]
    assert len({scores[0] for scores in assessment.cross_check.values()}) == 7
    for method, chosen in settings.items():
        assert assessment.cross_check[method] == pytest.approx(
            assessed(study, chosen).scoring.interval().average
        )
    plain = assessment.global_weights[1:] @ [[0.8, 0.2], [0.1, 0.5], [0.4, 0.6], [1, 0], [0.2, 0.8]]
    assert assessment.cross_check["Weighted sum"] == pytest.approx(plain)


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (
            {"Criteria": "Criterion|Best to others|Others to worst \n X|1|5 \n Y|4|5 \n Z|5|1"},
            "Criteria!B3: the judgements of the top-level criteria are inconsistent (consistency ratio "
            '0.75, limit 0.14). Revisit "Y": its judgements 4 and 5 multiply to 20, where about 5 would fit.',
        ),
        (
            {
                "Criteria": ONE,
                "Comparisons": "Under|First|Second|Judgement \n"
                "Quality|A|B|2 \n Quality|B|C|2 \n Quality|A|C|1/4",
            },
            'Comparisons!D4: the judgements of the suppliers on "Quality" are inconsistent (consistency '
            'ratio 0.79, limit 0.10). Revisit "A" against "C": it is 1/4, where about 4 would fit.',
        ),
    ],
)
def test_inconsistent_judgements_name_the_one_to_revisit(tables, expected):
    assert list(map(str, assessed(grids(**tables)).warnings)) == [expected]


@pytest.mark.parametrize("by", ["Beliefs", "Priorities"])
def test_a_large_study_adds_up(by):
    assessment = assessed(grids(**random_tables(0, suppliers=100, criteria=100, by=by)))
    assert sum(assessment.scores(None).values()) == pytest.approx(1)
    assert assessment.global_weights[assessment.scoring.tree.leaves].sum() == pytest.approx(1)
    assert [one.rank for one in assessment.standings] == list(range(1, 101))
