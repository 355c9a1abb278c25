"""The files in workbooks/, and their thin VBA."""

import re
import zipfile

import openpyxl
import pytest
from pyopenvba.interpreter import parse_module

from ssoa_xl import examples
from ssoa_xl.functions.registry import FUNCTIONS
from ssoa_xl.hosts.addin.build import build_workbooks
from ssoa_xl.hosts.addin.documents import reference_page, write_document
from ssoa_xl.hosts.addin.live_formulas import SHEET
from ssoa_xl.hosts.addin.workbook import ADVICE
from tests import cases
from tests.hosts.excel.simulation import modules_in, simulate

SHIPPED = cases.ROOT / "workbooks"
REBUILD = "Out of date. Run: python -m ssoa_xl.hosts.addin.build"


def button_macros(path):
    with zipfile.ZipFile(path) as archive:
        drawings = b"".join(archive.read(name) for name in archive.namelist() if name.endswith(".vml"))
    return re.findall(r"<x:FmlaMacro>\[0\]!(\w+)<", drawings.decode())


def content(path):
    """What a user would see, whichever way a library spells or packs it."""

    def cell_facts(cell, saved):
        value = float(f"{saved.value:.9g}") if isinstance(saved.value, float) else saved.value
        look = (cell.number_format, cell.font.b, cell.fill.fgColor.rgb, cell.comment and cell.comment.text)
        return cell.coordinate, getattr(cell.value, "text", None), value, look

    book, saved = (openpyxl.load_workbook(path, data_only=values) for values in (False, True))
    sheets = [
        (
            sheet.title,
            [
                cell_facts(cell, saved[sheet.title][cell.coordinate])
                for row in sheet
                for cell in row
                if cell.value is not None
            ],
            [
                (str(rule.sqref), rule.formula1, rule.formula2, rule.prompt)
                for rule in sheet.data_validations.dataValidation
            ],
            {letter: round(column.width) for letter, column in sheet.column_dimensions.items()},
            sheet.freeze_panes,
        )
        for sheet in book
    ]
    return sheets, button_macros(path), modules_in(path)


def test_the_shipped_workbooks_are_current(tmp_path):
    build_workbooks(tmp_path)
    shipped = [path for path in SHIPPED.glob("[!~]*.xls?") if not path.stem.endswith("-solved")]
    assert sorted(path.name for path in shipped) == sorted(path.name for path in tmp_path.iterdir()), REBUILD
    for path in shipped:
        assert content(path) == content(tmp_path / path.name), f"{path.name}: {REBUILD}"


def test_the_reference_page_is_current():
    assert (cases.ROOT / "docs" / "functions.md").read_text("utf-8") == reference_page(), REBUILD


@pytest.mark.parametrize("name", ["template", "self-test", *examples.names()])
def test_each_button_is_bound_to_a_macro_and_no_xlwings_is_inside(name):
    path = SHIPPED / f"{name}.xlsm"
    code = "\n".join(modules_in(path).values())
    buttons = (
        ["SsoaSelfTest"] if name == "self-test" else ["SsoaSolve", "SsoaCheck", "SsoaExplain", "SsoaWhatIf"]
    )
    assert button_macros(path) == buttons
    macros = {one.name for module in modules_in(path).values() for one in parse_module(module).procedures}
    assert set(buttons) | set(FUNCTIONS) <= macros
    assert "xlwings" not in code.lower()


def test_live_formulas_read_well_with_macros_off():
    path = SHIPPED / "composites.xlsm"
    rows = openpyxl.load_workbook(path, data_only=True)[SHEET].values
    scores = {row[0]: row[4] for row in rows if isinstance(row[4], float) and row[2] == row[4] and not row[5]}
    expected = cases.expected("composites")["suppliers"]
    assert scores == pytest.approx({supplier: one["average"] for supplier, one in expected.items()})
    with zipfile.ZipFile(path) as archive:
        assert b"fullCalcOnLoad" not in archive.read("xl/workbook.xml")


def test_the_self_test_claims_nothing_before_it_has_run():
    rows = openpyxl.load_workbook(SHIPPED / "self-test.xlsm", data_only=True)["Self-test"].values
    verdicts = {row[0]: row[3] for row in rows if row[0] in FUNCTIONS}
    assert verdicts == dict.fromkeys(FUNCTIONS, "not run")


def test_without_the_add_in_a_button_says_how_to_get_it():
    model = simulate(SHIPPED / "template.xlsx", SHIPPED / "template.xlsm")
    model.run("SsoaSolve")
    assert [dialog[1] for dialog in model.interpreter.dialogs] == [ADVICE]
    assert model.evaluate("ER_SCORE(5, 1)") == f"#ER_SCORE! {ADVICE}"


def test_with_the_add_in_open_a_workbook_forwards_to_it(tmp_path, monkeypatch):
    model = simulate(SHIPPED / "template.xlsx", SHIPPED / "template.xlsm")
    model.add_workbook().name = "ssoa_xl.xlam"
    run, forwarded = model.interpreter.run, []

    def note(macro, arguments=(), **options):
        if "!" not in macro:
            return run(macro, arguments, **options)
        forwarded.append((macro, *arguments[:2]))
        return "answer"

    monkeypatch.setattr(model.interpreter, "run", note)
    model.run("SsoaWhatIf")
    assert model.evaluate('ER_SCORE("Good", 1)') == "answer"
    assert forwarded == [("ssoa_xl.xlam!SsoaPress", "what-if"), ("ssoa_xl.xlam!ER_SCORE", "Good", 1)]


def test_help_lists_every_function(tmp_path):
    rows = openpyxl.load_workbook(write_document(tmp_path, "help")).active.values
    assert {function.usage for function in FUNCTIONS.values()} <= {row[0] for row in rows}
