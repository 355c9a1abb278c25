"""The Grades table, and belief cells as shares of those grades."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ssoa_xl.assessment import er
from ssoa_xl.assessment.arrays import Floats
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.names import key, suggestion
from ssoa_xl.study.tables import Row, Table


@dataclass(frozen=True)
class Grades:
    """Worst first. A grade with no label has its name for one."""

    names: Sequence[str]
    labels: Sequence[str]
    utilities: Floats

    def belief(self, pairs: Iterable[tuple[str, float]]) -> Floats:
        """The share of each grade. Raises ValueError with a message for the user."""
        belief = np.zeros(len(self.names))
        for grade, share in pairs:
            belief[self._position(grade)] += share
        total = float(belief.sum())
        if total > er.MOST_BELIEF:
            raise ValueError(f"beliefs add up to {total * 100:.4g}%. Lower them to 100% or less.")
        return belief / max(total, 1)

    def _position(self, grade: str) -> int:
        spellings = [key(name) for name in (*self.names, *self.labels)]
        with suppress(ValueError):
            return spellings.index(key(grade)) % len(self.names)
        if any(character.isalpha() for character in grade):
            raise ValueError(f'no grade "{grade}". {suggestion(grade, self.labels)}')
        raise ValueError(
            f'no grade "{grade}". The grades run from {self.names[0]} to {self.names[-1]}. If this is a '
            "measurement, give the criterion a Worst value and a Best value."
        )


DEFAULT_GRADES = Grades(
    [str(number + 1) for number in range(len(er.DEFAULT_LABELS))],
    er.DEFAULT_LABELS,
    np.array(er.DEFAULT_UTILITIES),
)


def read_grades(table: Table | None, findings: Findings) -> Grades | None:
    """None when a grade has no name, so that no belief can be checked."""
    if table is None:
        return DEFAULT_GRADES
    if any("Grade" not in row or "Label" in row.faulty for row in table.rows):
        return None
    rows = list({key(row["Grade"]): row for row in table.rows}.values())
    if len(rows) < 2:
        findings.error(rows[0].ref("Grade"), "one grade cannot tell suppliers apart. List at least two.")
        return None
    _check_labels(rows, findings)
    if all("Utility" in row for row in rows):
        _check_utilities(rows, findings)
    return Grades(
        [row["Grade"] for row in rows],
        [row.get("Label", row["Grade"]) for row in rows],
        np.array([row.get("Utility", 0.0) for row in rows]),
    )


def _check_labels(rows: Sequence[Row], findings: Findings) -> None:
    owners = {key(row["Grade"]): row for row in rows}
    for row in rows:
        if "Label" in row and (owner := owners.setdefault(key(row["Label"]), row)) is not row:
            findings.error(
                row.ref("Label"),
                f'"{row["Label"]}" already stands for grade {owner["Grade"]}. Give each grade its own label.',
            )


def _check_utilities(rows: Sequence[Row], findings: Findings) -> None:
    falls = [row for above, row in pairwise(rows) if row["Utility"] < above["Utility"]]
    if falls:
        findings.error(
            falls[0].ref("Utility"),
            "this grade has a lower Utility than the one above it. List the grades from worst to best.",
        )
    elif rows[0]["Utility"] == rows[-1]["Utility"]:
        findings.error(
            rows[-1].ref("Utility"), "every grade has the same Utility. Give better grades a higher one."
        )
    elif rows[0]["Utility"] < 0:
        findings.error(
            rows[0].ref("Utility"), "a Utility below 0 gives no supplier weights. Start the scale at 0."
        )
