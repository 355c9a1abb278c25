"""What the assessment sheets word and format alike."""

from collections.abc import Sequence

from ssoa_xl.analysis.assess import Assessment
from ssoa_xl.report.blocks import Block, Text

SCORE = "0.000"
SHARE = "0.0%"
WHOLE_SHARE = '0%;-0%;"–"'
MOST_BARS = 20
MOST_COLUMNS = 10
MOST_FINDINGS = 10


def listed(names: Sequence[str], most: int = 4) -> str:
    """Names as a sentence lists them: all, or the first few and how many more."""
    shown = list(names) if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def leaders(assessment: Assessment) -> list[str]:
    return [standing.supplier for standing in assessment.standings if standing.rank == 1]


def criterion_label(assessment: Assessment, criterion: str) -> str:
    """A criterion's Name, with its short name where that is another."""
    outline = assessment.judgements.outline
    position = outline.names.get(criterion)
    name = criterion if position is None else outline.rows[position].get("Name", criterion)
    return criterion if name == criterion else f"{name} ({criterion})"


def cut_note(shown: int, total: int, what: str) -> list[Block]:
    return [Text(f"This shows the first {shown} of {total:,} {what}.", "note")] if total > shown else []
