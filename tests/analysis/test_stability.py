"""Each claim is tested by making the change in the study and assessing it again."""

import copy

import numpy as np
import pytest

from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.analysis.stability import DRAWS, stability
from ssoa_xl.assessment import ranking
from tests.assessed import assessed, case, grids, random_tables

KINDS = ["Beliefs", "Priorities"]


def probed(study, seed=0):
    return stability(assessed(study), seed, Monitor())


def standings(tables):
    return {standing.supplier: standing for standing in assessed(grids(**tables)).standings}


def leader(tables):
    return next(iter(standings(tables)))


def with_weight(tables, criterion, weight):
    changed = copy.deepcopy(tables)
    own = next(row for row in changed["Criteria"] if row[0] == criterion)
    others = [row for row in changed["Criteria"][1:] if row[1] == own[1] and row is not own]
    total = sum(row[2] for row in others)
    for row in others:
        row[2] *= (1 - weight) / total
    own[2] = weight if others else 1
    return changed


def with_cell(tables, criterion, supplier, change):
    changed = copy.deepcopy(tables)
    header, *rows = changed["Beliefs"]
    row = dict(zip(header, next(row for row in rows if row[0] == criterion), strict=True))
    next(row for row in rows if row[0] == criterion)[header.index(supplier)] = change(row)
    return changed


@pytest.mark.parametrize("by", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_the_leader_changes_just_past_a_tipping_point_and_not_before(by, seed):
    tables = random_tables(seed, by=by)
    first, result = leader(tables), probed(grids(**tables))
    assert result.tipping_points
    changes = [abs(point.change) for point in result.tipping_points]
    assert changes == pytest.approx(sorted(changes), abs=1e-6)
    for point in result.tipping_points:
        nudge = np.sign(point.change) * 1e-5
        assert leader(with_weight(tables, point.criterion, point.tips_at + nudge)) == point.leader != first
        for weight in np.linspace(point.weight - point.change, point.tips_at - nudge, 4).clip(0, 1).tolist():
            assert leader(with_weight(tables, point.criterion, weight)) == first
    for criterion in {row[0] for row in tables["Criteria"][1:]} - {
        one.criterion for one in result.tipping_points
    }:
        assert {leader(with_weight(tables, criterion, weight)) for weight in (0, 0.5, 1)} == {first}


@pytest.mark.parametrize("seed", range(4))
def test_finding_out_a_belief_has_the_stated_effect(seed):
    tables = random_tables(seed, criteria=7)
    first, questions = leader(tables), probed(grids(**tables)).open_questions
    cells = [cell for row in tables["Beliefs"][1:] for cell in row[1:]]
    assert len(questions) == sum(cell is None or "50%" in cell for cell in cells)
    assert questions[0].upsets == max(question.upsets for question in questions)
    labels = ["Critical", "Very poor", "Poor", "Fair", "Good", "Very good", "Excellent"]
    for one in questions[:3]:
        typed = tables["Beliefs"][one.ref.row][one.ref.column]
        assert one.unknown == pytest.approx(0.2 if typed else 1)
        answers = [f"{typed}; {label}: 20%" if typed else label for label in labels]
        after = [standings(with_cell(tables, one.criterion, one.supplier, lambda _, a=a: a)) for a in answers]
        worst, best = after[0][one.supplier], after[-1][one.supplier]
        assert (worst.average, best.average) == pytest.approx(one.scores)
        assert (worst.rank, best.rank) == one.ranks
        assert sum(ranked[first].rank > 1 for ranked in after) == one.upsets


def test_the_question_that_can_change_the_leader_comes_before_a_wider_one():
    result = probed(
        grids(
            Criteria="Criterion|Weight \n Cost|3 \n Care|2 \n Green|1",
            Beliefs="Criterion|A|B|C \n Cost|6|6|1 \n Care|6|6|- \n Green|6|-|1",
        )
    )
    assert [(one.supplier, one.upsets) for one in result.open_questions] == [("B", 1), ("C", 0)]


@pytest.mark.parametrize("seed", range(3))
def test_matching_the_leader_gains_what_was_lost(seed):
    tables = random_tables(seed, suppliers=3)
    before = standings(tables)
    first, *others = before
    losses = probed(grids(**tables)).losses
    for supplier in others:
        gains = {
            row[0]: standings(with_cell(tables, row[0], supplier, lambda row: row[first]))[supplier].average
            - before[supplier].average
            for row in tables["Beliefs"][1:]
        }
        own = [loss for loss in losses if loss.supplier == supplier]
        assert own[0].criterion == max(gains, key=gains.get)
        assert [loss.gain for loss in own] == pytest.approx([gains[loss.criterion] for loss in own])


def test_under_ahp_a_loss_is_the_weighted_gap_in_priority():
    result = probed(
        grids(
            Criteria="Criterion|Weight \n Cost|0.5 \n Care|0.3 \n Green|0.2",
            Priorities="Criterion|A|B \n Cost|0.6|0.4 \n Care|0.9|0.1 \n Green|0.3|0.7",
        )
    )
    assert [loss.criterion for loss in result.losses] == ["Care", "Cost"]
    assert [loss.gain for loss in result.losses] == pytest.approx([0.24, 0.1])
    assert (result.draws, result.rank_shares.tolist(), result.open_questions) == (0, [[1, 0], [0, 1]], [])


def test_rank_shares_follow_the_unknown_belief():
    result = probed(grids(Criteria="Criterion \n Care", Beliefs="Criterion|A|B \n Care|Very good|-"))
    assert result.draws == DRAWS
    assert result.rank_shares == pytest.approx(np.array([[0.8, 0.2], [0.2, 0.8]]), abs=0.03)


def test_rank_shares_follow_the_weight_intervals():
    # ξ is 1 and Cost is 9 times Risk, so Care may be from 3 to 5 times Risk; A leads while it is above 3.5.
    result = probed(
        grids(
            Criteria="Criterion|Best to others|Others to worst \n"
            "Cost|1|8 \n Size|4|4 \n Care|2|4 \n Risk|8|1",
            Priorities="Criterion|A|B \n Cost|1|1 \n Size|1|1 \n Care|9|5 \n Risk|0|1",
        )
    )
    assert result.assessment.standings[0].supplier == "A"
    assert result.rank_shares[0] == pytest.approx([0.75, 0.25], abs=0.03)


def test_the_seed_fixes_the_draws():
    study = case("composites")
    shares = probed(study, seed=1).rank_shares
    assert shares.tolist() == probed(study, seed=1).rank_shares.tolist()
    assert shares.tolist() != probed(study, seed=2).rank_shares.tolist()
    assert shares.sum(axis=0) == pytest.approx(1)
    assert ranking.ranks(shares[:, 0])[0] == 1


def test_a_stop_says_what_is_left_undone():
    result = stability(assessed(case("composites")), 0, Monitor(stopped=lambda: True))
    assert len(result.undone) == 4
    assert not (result.draws or result.tipping_points or result.open_questions or result.losses)
