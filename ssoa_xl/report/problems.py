"""What Check says: every problem with a link to its cell, and whether the results are out of date."""

from collections.abc import Mapping, Sequence

from ssoa_xl.report.blocks import Block, Column, Heading, Listing, Page, Text
from ssoa_xl.report.layout import lay_out
from ssoa_xl.report.placement import PROBLEMS, result_sheets
from ssoa_xl.report.sheets import Report
from ssoa_xl.report.wording import count_of, cut_note, sentence
from ssoa_xl.study.cells import Ref
from ssoa_xl.study.findings import Finding

MOST_SHOWN = 500


def freshness(markers: Mapping[str, str | None], fingerprint: str) -> str | None:
    """None when the workbook holds no results."""
    marks = [mark for name, mark in result_sheets(markers).items() if name.casefold().startswith("summary")]
    if not marks:
        return None
    if marks[0] == fingerprint:
        return "The results are up to date."
    return "The results are out of date: they were made from other inputs or settings. Solve again."


def verdict(errors: Sequence[Finding], warnings: Sequence[Finding]) -> str:
    if errors:
        return f"{count_of(len(errors), 'problem')} to mend before the study can be solved."
    return f"The study is ready to solve{', with ' + count_of(len(warnings), 'warning') if warnings else ''}."


def problems_report(
    errors: Sequence[Finding], warnings: Sequence[Finding] = (), note: str | None = None
) -> Report:
    headline = " ".join(filter(None, [verdict(errors, warnings), note]))
    blocks: list[Block] = [Text(headline, "lead")]
    for title, findings in (("Problems", errors), ("Warnings", warnings)):
        if findings:
            lines = [[_place(one), sentence(one.message)] for one in findings[:MOST_SHOWN]]
            blocks += [Heading(title), *cut_note(MOST_SHOWN, len(findings), title.lower())]
            blocks.append(Listing([Column("Cell"), Column("What is wrong, and how to mend it")], lines))
    return Report([lay_out(Page(PROBLEMS, "Check of the study", blocks))], "", headline)


def _place(finding: Finding) -> Ref | str | None:
    return finding.ref if finding.ref is None or finding.ref.address else finding.ref.sheet
