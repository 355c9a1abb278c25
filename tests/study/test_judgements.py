import subprocess
import sys

import pytest

from ssoa_xl.study.judgements.criteria import MAX_DEPTH
from tests.assessed import assessed, case, grids, judge

CRITERIA = "Criterion|Weight \n Cost|0.6 \n Green|0.4"
TREE = "Criterion|Parent|Weight \n Cost||1 \n Green||1 \n Air|Green|1 \n Water|Green|1"
BARE = "Criterion \n Cost \n Green \n Risk"
BELIEFS = "Criterion|A|B \n Cost|6|4 \n Green|3|Good"
BWM = "Criterion|Best to others|Others to worst \n"
PAIRS = "Under|First|Second|Judgement \n"
MEASURED = "Criterion|Worst value|Best value \n"

ERRORS = {
    'Criteria!B3: no criterion "Gren". Did you mean "Green"?': {
        "Criteria": "Criterion|Parent|Weight \n Green||1 \n Air|Gren|",
        "Beliefs": "Criterion|A \n Air|5",
    },
    "Criteria!B2: a criterion cannot be under itself: X > Y > Z > X.": {
        "Criteria": "Criterion|Parent \n X|Z \n Y|X \n Z|Y \n Leaf|Z"
    },
    "Criteria!B2: a criterion cannot be under itself: X > X.": {"Criteria": "Criterion|Parent \n X|X"},
    "Criteria!B3: Weight is missing": {"Criteria": "Criterion|Weight \n Cost|1 \n Green|"},
    "Criteria!B2: the weights of the top-level criteria are all 0": {
        "Criteria": "Criterion|Weight \n Cost|0 \n Green|0"
    },
    "Criteria!C3: Others to worst is missing": {"Criteria": BWM + "Cost|1|3 \n Green|3|"},
    "Criteria!B3: among the top-level criteria, the best criterion is 4 times the worst in Best to others, "
    "but 3 times in Others to worst. Make the two the same (here and in C2).": {
        "Criteria": BWM + "Cost|1|3 \n Green|4|1"
    },
    "Criteria!B2: among the top-level criteria, Best to others has no 1": {
        "Criteria": BWM + "Cost|2|3 \n Green|3|1"
    },
    "Criteria!C2: Best value is missing": {
        "Criteria": MEASURED + "Days|30|",
        "Beliefs": "Criterion|A \n Days|12",
    },
    "Criteria!C2: Best value equals Worst value": {"Criteria": MEASURED + "Days|30|30"},
    'Criteria!C2: "Green" has criteria under it, so it cannot be measured': {
        "Criteria": "Criterion|Parent|Worst value|Best value \n Green||0|1 \n Air|Green"
    },
    'Beliefs!B2: "Days" is measured': {
        "Criteria": MEASURED + "Days|30|5",
        "Beliefs": "Criterion|A \n Days|Good",
    },
    "Beliefs!C2: beliefs add up to 110%": {"Beliefs": "Criterion|A|B \n Cost|6|6: 60%, 5: 50%"},
    'Beliefs!B2: no grade "Godo". Did you mean "Good"?': {"Beliefs": "Criterion|A \n Cost|Godo"},
    'Beliefs!B2: no grade "12". The grades run from 1 to 7. If this': {"Beliefs": "Criterion|A \n Cost|12"},
    'Beliefs!A2: no criterion "Cots". Did you mean "Cost"?': {"Beliefs": "Criterion|A \n Cots|6"},
    'Beliefs!A2: "Green" is worked out from the criteria under it': {
        "Criteria": TREE,
        "Beliefs": "Criterion|A \n Green|6",
    },
    'Beliefs!C1: no supplier "B"': {"Beliefs": BELIEFS, "Suppliers": "Supplier \n A"},
    'Beliefs!B2: no item "Resn". Did you mean "Resin"?': {
        "Beliefs": "Criterion|Item|A \n Cost|Resn|6",
        "Items": "Item \n Resin",
    },
    'Beliefs!B2: no assessor "Anne"': {
        "Beliefs": "Criterion|Assessor|A \n Cost|Anne|6",
        "Assessors": "Assessor \n Ann",
    },
    'Beliefs!B3: other rows about "Cost" name an assessor': {
        "Beliefs": "Criterion|Assessor|A \n Cost|Ann|6 \n Cost||5"
    },
    "Assessors!B3: Weight is missing": {"Assessors": "Assessor|Weight \n Ann|2 \n Bo|"},
    "Grades!B3: this grade has a lower Utility": {"Grades": "Grade|Utility \n A|1 \n B|0"},
    "Grades!B3: every grade has the same Utility": {"Grades": "Grade|Utility \n A|1 \n B|1"},
    "Grades!A2: one grade cannot": {"Grades": "Grade|Utility \n Pass|1", "Beliefs": BELIEFS},
    'Grades!B3: "ok" already stands for grade 1': {"Grades": "Grade|Label|Utility \n 1|OK|0 \n 2|ok|1"},
    'Comparisons!B2: no comparisons link "Risk" with "Cost"': {
        "Criteria": BARE,
        "Comparisons": PAIRS + "|Cost|Green|3",
    },
    "Comparisons!D3: D2 compares the same pair the other way round, which makes this 0.333": {
        "Criteria": BARE,
        "Comparisons": PAIRS + "|Cost|Green|3 \n |Green|Cost|3",
    },
    'Comparisons!C2: "Cost" is compared with itself': {"Comparisons": PAIRS + "|Cost|cost|3"},
    'Comparisons!C2: "Air" is one of the criteria under "Green". Type "Green" in Under': {
        "Criteria": TREE,
        "Comparisons": PAIRS + "|Cost|Air|3",
    },
    'Comparisons!A3: no criterion "Cots"': {"Comparisons": PAIRS + "Green|A|B|2 \n Cots|A|B|3"},
    'Comparisons!B4: "C" is not compared under "Green"': {
        "Comparisons": PAIRS + "Cost|A|B|3 \n Cost|B|C|2 \n Green|A|B|2"
    },
    'Criteria!A3: the suppliers are not judged on "Green"': {"Priorities": "Criterion|A|B \n Cost|1|2"},
    'Priorities!C3: "B" has no priority on "Green"': {"Priorities": "Criterion|A|B \n Cost|1|2 \n Green|1|"},
    "Priorities!A3: every priority in this row is 0": {
        "Priorities": "Criterion|A|B \n Cost|1|2 \n Green|0|0"
    },
    "Settings!B2: Ranking method is ER, which needs a Beliefs table": {
        "Priorities": "Criterion|A|B \n Cost|1|2 \n Green|1|1",
        "Settings": "Setting|Value \n Ranking method|ER",
    },
    "Settings!B2: Ranking method is AHP, which needs a Comparisons or a Priorities table": {
        "Beliefs": BELIEFS,
        "Settings": "Setting|Value \n Ranking method|AHP",
    },
    # One faulty cell is one error, whatever depends on it.
    "Criteria!B3: ": {"Criteria": BWM + "Cost|1|3 \n Green|lots|1"},
    "Criteria!B2: ": {"Criteria": MEASURED + "Days|slow|5", "Beliefs": "Criterion|A \n Days|12"},
    "Comparisons!D3: ": {"Criteria": BARE, "Comparisons": PAIRS + "|Cost|Green|3 \n |Cost|Risk|much"},
    "Priorities!C3: ": {"Priorities": "Criterion|A|B \n Cost|1|2 \n Green|1|high"},
    "Priorities!A3: ": {"Priorities": "Criterion|A|B \n Cost|1|2 \n |1|2"},
    "Grades!B3: ": {"Grades": "Grade|Utility \n Bad|0.1 \n Fine|x", "Beliefs": "Criterion|A \n Cost|Fine"},
}

WARNINGS = {
    "Criteria!B2: the weights of the top-level criteria add up to 1.1,": {
        "Criteria": "Criterion|Weight \n Cost|0.7 \n Green|0.4"
    },
    "Criteria!A2: the top-level criteria have no weights, so they count equally": {"Criteria": BARE},
    "Criteria!C2: the top-level criteria have a Weight, so their Best to others": {
        "Criteria": "Criterion|Weight|Best to others|Others to worst \n Cost|1|1|2 \n Green|3|2|1"
    },
    "Comparisons!B2: the top-level criteria are weighed in the Criteria table": {
        "Comparisons": PAIRS + "|Cost|Green|3"
    },
    'Comparisons!B2: "Cost" has a row in Priorities': {
        "Comparisons": PAIRS + "Cost|A|B|3",
        "Priorities": "Criterion|A|B \n Cost|1|2 \n Green|1|1",
    },
    'Suppliers!A4: "C" is not ranked and has no score. Give it a column in Beliefs.': {
        "Beliefs": BELIEFS,
        "Suppliers": "Supplier \n A \n B \n C",
    },
    'Beliefs!C1: nothing is known about "B"': {"Beliefs": "Criterion|A|B \n Cost|6|- \n Green|3|-"},
    'Criteria!A3: "Green" has no row in Beliefs': {"Beliefs": "Criterion|A \n Cost|6"},
    'Beliefs!B2: "Cost" has no row for the item "Glass"': {
        "Beliefs": "Criterion|Item|A \n Cost|Resin|6 \n Green||5",
        "Items": "Item \n Resin \n Glass",
    },
    'Assessors!A2: "Ann" has no row in Beliefs': {"Beliefs": BELIEFS, "Assessors": "Assessor \n Ann"},
    'Priorities!A2: AHP is left out of the cross-check, because "B" has no priority on "Cost"': {
        "Beliefs": BELIEFS,
        "Priorities": "Criterion|A \n Cost|1",
    },
    "Beliefs: these beliefs are not used": {
        "Beliefs": "Criterion|A \n Cost|6",
        "Priorities": "Criterion|A|B \n Cost|1|2 \n Green|1|1",
        "Settings": "Setting|Value \n Ranking method|AHP",
    },
}


def findings_of(**tables):
    return judge(grids(**{"Criteria": CRITERIA, **tables}))[2]


@pytest.mark.parametrize("expected", ERRORS)
def test_a_fault_gives_one_error_at_its_cell(expected):
    assert [str(error)[: len(expected)] for error in findings_of(**ERRORS[expected]).errors] == [expected]


@pytest.mark.parametrize("expected", WARNINGS)
def test_what_is_assumed_or_not_used_gets_a_warning(expected):
    findings = findings_of(**WARNINGS[expected])
    assert [str(one)[: len(expected)] for one in (*findings.errors, *findings.warnings)] == [expected]
    assert not findings.errors


@pytest.mark.parametrize("name", ["composites", "composites-printed", "green-suppliers"])
def test_the_published_cases_are_read_without_remark(name):
    findings = judge(case(name))[2]
    assert not findings.errors
    assert not findings.warnings


@pytest.mark.parametrize("weights", [(3, 1), (60, 40), (0.33, 0.66)])
def test_weights_meant_as_ratios_or_rounded_need_no_warning(weights):
    assert not findings_of(Criteria=[["Criterion", "Weight"], *zip("XY", weights, strict=True)]).warnings


def test_every_problem_comes_at_once():
    findings = findings_of(
        Criteria=BWM + "Cost|1|3 \n Green|4|1",
        Suppliers="Supplier \n A",
        Beliefs="Criterion|A|Z \n Cost|9|Godo \n Gren|5|5",
    )
    cells = {str(error.ref) for error in findings.errors}
    assert cells == {"Criteria!B3", "Beliefs!C1", "Beliefs!B2", "Beliefs!C2", "Beliefs!A3"}


def test_a_study_with_no_criteria_assesses_nothing():
    judgements, _, findings = judge(grids(Suppliers="Supplier \n A"))
    assert judgements is None
    assert not findings.errors
    judgements, _, findings = judge(grids(Beliefs=BELIEFS))
    assert judgements is None
    assert "lists no criteria" in str(*findings.errors)


def test_the_depth_limit():
    def chain(depth):
        rows = [[f"C{level}", f"C{level - 1}" if level else None] for level in range(depth)]
        beliefs = [["Criterion", "A"], [f"C{depth - 1}", 6]]
        return grids(Criteria=[["Criterion", "Parent"], *rows], Beliefs=beliefs)

    assert assessed(chain(MAX_DEPTH)).standings[0].average == pytest.approx(0.8)
    (error,) = judge(chain(3000))[2].errors
    assert str(error).startswith(f"Criteria!B{MAX_DEPTH + 2}: the tree is more than {MAX_DEPTH} levels deep")


def test_assessing_loads_neither_pandas_nor_scipy():
    script = "import sys, ssoa_xl.analysis.assess; print({'pandas', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
