"""The tutorial's tables, typed into a blank study, give the results that it quotes."""

import re

import openpyxl

from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.hosts.files.reading import read_source
from ssoa_xl.report.run import run
from tests import cases

TUTORIAL = cases.ROOT / "docs" / "tutorial.md"


def steps():
    """Each table as (sheet, rows), and each quoted result as text."""
    sheet = None
    for block in TUTORIAL.read_text("utf-8").split("\n\n"):
        if named := re.search(r"\b[Oo]n \*\*(.+?)\*\*", block):
            sheet = named[1]
        elif block.startswith("|"):
            header, _, *rows = (
                [cell.strip() for cell in line.split("|")[1:-1]] for line in block.splitlines()
            )
            yield sheet, [header, *rows]
        elif block.startswith("> "):
            yield block[2:].strip()


def test_the_quoted_results_are_true(tmp_path):
    book = openpyxl.load_workbook(cases.ROOT / "workbooks" / "template.xlsx")
    quoted, found = [], []
    for step in steps():
        if isinstance(step, str):
            book.save(tmp_path / "boxes.xlsx")
            quoted.append(step)
            found.append(run("solve", read_source(tmp_path / "boxes.xlsx").grids, Monitor()).headline)
            continue
        sheet, rows = book[step[0]], step[1]
        for title, *cells in zip(*rows, strict=True):
            header = next(cell for cell in sheet[1] if cell.value in (title, None))
            for row, text in enumerate((title, *cells)):
                header.offset(row).value = text or None
    assert found == quoted
    assert len(quoted) == 2
