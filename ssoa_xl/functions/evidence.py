# ruff: noqa: N802
"""Scoring and ranking suppliers by evidential reasoning."""

from ssoa_xl.analysis.assess import assess
from ssoa_xl.assessment import er, ranking
from ssoa_xl.functions.arguments import ArgumentError, Cells, Range, matched_rows
from ssoa_xl.functions.beliefs import combined, raise_first_error, scale_of
from ssoa_xl.functions.registry import Result, worksheet_function
from ssoa_xl.study.cells import Grid
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.judgements import read_judgements
from ssoa_xl.study.names import Names
from ssoa_xl.study.reader import read_settings, read_tables

_MOST_SUPPLIERS = 1000
_EXAMPLE = "B2:B16, H2:H16"
_EVIDENCE = {
    "beliefs": (
        'A row or column with one belief for each criterion, such as 6, Good or "Good 60%; Fair 30%". '
        "A blank is unknown. Or a block of shares: a row for each criterion and a column for each grade."
    ),
    "weights": "One weight for each criterion. They need not add up to 1.",
    "utilities": (
        "The utility of each grade, worst first, or the Grades table with its header. By default there are "
        f"seven grades, from {er.DEFAULT_LABELS[0]} to {er.DEFAULT_LABELS[-1]}, worth "
        f"{', '.join(f'{utility:g}' for utility in er.DEFAULT_UTILITIES)}."
    ),
}


@worksheet_function(_EXAMPLE, **_EVIDENCE)
def ER_COMBINE(beliefs: Range, weights: Range, utilities: Range = None) -> Result:
    """The beliefs on several criteria combined into one row, with a share for each grade.

    What the row lacks of 100% is unknown. Stack such rows to combine them again, one level up the tree.
    """
    return [combined(beliefs, weights, scale_of(utilities)).tolist()]


def _utility(beliefs: Range, weights: Range, utilities: Range) -> er.Utility:
    scale = scale_of(utilities)
    belief = combined(beliefs, weights, scale)
    if len(belief) != len(scale.utilities):
        raise ArgumentError(
            "utilities",
            f"the beliefs have {len(belief)} grades, not {len(scale.utilities)}. Give one utility for each",
        )
    return er.utility(belief, scale.utilities)


@worksheet_function(_EXAMPLE, **_EVIDENCE)
def ER_SCORE(beliefs: Range, weights: Range, utilities: Range = None) -> float:
    """A supplier's score: the average utility of its combined beliefs."""
    return float(_utility(beliefs, weights, utilities).average)


@worksheet_function(_EXAMPLE, **_EVIDENCE)
def ER_INTERVAL(beliefs: Range, weights: Range, utilities: Range = None) -> Result:
    """A supplier's lowest, average and highest utility, as a row.

    The lowest holds if all that is unknown turns out the worst grade, and the highest if the best.
    """
    utility = _utility(beliefs, weights, utilities)
    return [[float(utility.minimum), float(utility.average), float(utility.maximum)]]


@worksheet_function(
    "B2:B6, D2:D6", mins="Each supplier's lowest utility.", maxs="Each one's highest utility."
)
def ER_PREFERENCE(mins: Range, maxs: Range) -> Result:
    """How far the supplier of each row is better than that of each column, from 0 to 1.

    1 is better for certain, and 0.5 is even.
    """
    lows, highs = Cells.of("mins", mins).as_column(), Cells.of("maxs", maxs).as_column()
    used = matched_rows(lows, highs)
    if len(used) > _MOST_SUPPLIERS:
        raise ArgumentError("mins", f"there are {len(used):,} suppliers. Select up to {_MOST_SUPPLIERS:,}")
    least, most = ([cells.number(row) for row in used] for cells in (lows, highs))
    for row, low, high in zip(used, least, most, strict=True):
        if high < low - ranking.TIE:
            raise highs.error(row, 0, f"{high:g} is below its min, {low:g}. Give mins first, then maxs")
    matrix: Result = ranking.preference(least, most).tolist()
    return matrix


@worksheet_function(
    "Criteria!A:H, Beliefs!A:Z",
    criteria="The Criteria table with its header.",
    beliefs="The Beliefs table with its header.",
    grades="The Grades table with its header. By default, the seven usual grades.",
)
def SSOA_RANKING(criteria: Range, beliefs: Range, grades: Range = None) -> Result:
    """The ranking of the suppliers, best first, from whole tables of a study.

    Its columns are Supplier, Rank, Min, Average, Max and Weight, under a header. It uses the default
    settings and weighs assessors equally. Solve reads the other tables too, and shows any warnings.
    """
    given = [Cells.of("criteria", criteria), Cells.of("beliefs", beliefs), Cells.of("grades", grades)]
    findings = Findings()
    tables = read_tables([Grid(cells.name, cells.name, cells.rows) for cells in given], findings)
    raise_first_error(findings)
    for cells in given:
        if cells.name.title() not in tables and not (cells.name == "grades" and cells.is_empty):
            raise ArgumentError(cells.name, "the table has no rows. Select it with its header")
    settings = read_settings(tables, findings)
    judgements = read_judgements(tables, settings, Names("supplier"), Names("item"), findings)
    raise_first_error(findings)
    if not judgements or not (standings := assess(judgements, settings).standings):
        raise ArgumentError("beliefs", "it ranks nobody. Give each supplier a column")
    table: Result = [["Supplier", "Rank", "Min", "Average", "Max", "Weight"]]
    for one in standings:
        table.append([one.supplier, one.rank, one.minimum, one.average, one.maximum, one.weight])
    return table
