"""The add-in's VBA in a model of Excel, talking through xlwings' server. Excel itself is not run."""

import sys
import time
import types
from dataclasses import replace

import openpyxl
import pytest

from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.hosts.files.reading import read_source
from ssoa_xl.hosts.files.writing import write_solved
from ssoa_xl.report.run import run
from tests import cases
from tests.hosts.excel.simulation import perform, recorded, simulate
from tests.hosts.untidy import facts, filled_cells, gallery, looks_of, write_untidy

RESULTS = "Summary (ssoa)"


@pytest.fixture
def rig(monkeypatch):
    """Stands in for the run: it keeps what it was given, and gives `report`."""

    def rigged_run(action, grids, monitor, markers):
        rig.grids, rig.markers = grids, markers
        if action == "what-if":
            raise ZeroDivisionError("a bug")
        while action == "explain" and not monitor.stopped():
            monitor.progress("Thinking")
            time.sleep(0.01)
        return rig.report

    rig = types.SimpleNamespace(run=rigged_run, report=gallery())
    monkeypatch.setitem(sys.modules, "ssoa_xl.report.run", rig)
    return rig


@pytest.fixture
def study(tmp_path):
    return write_untidy(tmp_path / "untidy.xlsx")


@pytest.fixture
def model(study, add_in, server):
    return simulate(study, add_in, server)


def settings_of(model):
    names = ("ScreenUpdating", "EnableEvents", "DisplayAlerts", "Calculation")
    return [model.evaluate(f"Application.{name}") for name in names]


def click(model, tag):
    model.add_module("Public Tag As String", name="RibbonButton", kind="class")
    perform(model, "Dim button As New RibbonButton", f'button.Tag = "{tag}"', "SsoaRibbon button")


def charts_on(model, name):
    sheet = model.application.vba_get("Worksheets", [name])
    return [frame["Chart"] for frame in recorded(sheet, "ChartObjects").made]


@pytest.mark.parametrize("from_1904", [False, True])
def test_vba_reads_the_grids_that_the_file_gives(rig, add_in, server, tmp_path, from_1904):
    rig.report = replace(gallery(), sheets=[])
    path = write_untidy(tmp_path / "untidy.xlsx", from_1904, last_formatted_row=1_048_575)
    model = simulate(path, add_in, server)
    model.application.active_book.from_1904 = from_1904
    model.run("SsoaPress", "solve")
    source = read_source(path)
    assert list(map(facts, rig.grids)) == list(map(facts, source.grids))
    assert rig.markers == source.markers
    assert max(len(grid.rows) for grid in rig.grids) < 100


def test_vba_draws_what_the_file_route_draws(rig, model, study, tmp_path):
    before = settings_of(model)
    assert model.run("SsoaPress", "solve") == gallery().headline
    assert settings_of(model) == before
    assert model.evaluate("ActiveSheet.Name") == RESULTS
    ours, theirs = tmp_path / "vba.xlsx", tmp_path / "file.xlsx"
    model.save(ours)
    write_solved(read_source(study), gallery(), theirs, named=True)
    assert read_source(ours).markers == read_source(theirs).markers
    drawn, written = map(openpyxl.load_workbook, (ours, theirs))
    assert drawn.sheetnames == written.sheetnames
    for name in (RESULTS, "Orders"):
        assert filled_cells(drawn[name].values) == pytest.approx(filled_cells(written[name].values))
        assert looks_of(drawn[name]) == looks_of(written[name])
        assert all(cell.data_type != "f" for row in drawn[name] for cell in row)


def test_charts_are_bound_to_their_cells(rig, model):
    model.run("SsoaPress", "solve")
    charts = charts_on(model, RESULTS)
    kinds = ("xlBarStacked", "xlColumnStacked", "xlLineMarkers", "xlXYScatterLines")
    assert [chart["ChartType"] for chart in charts] == list(map(model.evaluate, kinds))
    for chart, planned in zip(charts, gallery().sheets[0].charts, strict=True):
        assert chart["ChartTitle"]["Characters"]["Text"] == planned.title
        for series, plan in zip(chart["SeriesCollection"].made, planned.series, strict=True):
            for role, area in (("Name", plan.name), ("Values", plan.values), ("XValues", plan.categories)):
                assert series[role].replace("$", "") == f"='{RESULTS}'!{area.address}"
    assert charts[0]["SeriesCollection"].made[0]["Format"]["Fill"]["Visible"] is False
    assert charts[2]["Axes", model.evaluate("xlValue")]["MaximumScale"] == 0.5


def test_formulas_that_point_at_results_survive_a_second_solve(rig, model):
    model.run("SsoaPress", "solve")
    (row, column), _ = next(
        item for item in filled_cells(gallery().sheets[0].rows).items() if item[1] == "@x"
    )
    perform(
        model, f"""Worksheets("Summary").Range("A2").FormulaR1C1 = "='{RESULTS}'!R{row + 1}C{column + 1}" """
    )
    assert model.sheet("Summary").value("A2") == "@x"
    rig.report = gallery("ba9876543210", ["A", "B"])
    model.run("SsoaPress", "solve")
    assert model.sheet("Summary").value("A2") == "B"
    assert rig.markers["Orders"] == gallery().fingerprint
    cells = model.evaluate(f'Worksheets("{RESULTS}").Range("A1:Z99").Value2')
    assert filled_cells(cells) == filled_cells(rig.report.sheets[0].rows)
    assert len(charts_on(model, RESULTS)) == 4


@pytest.mark.parametrize("stop", ["Err.Raise 18", 'SsoaPress "solve"'], ids=["Esc", "a second press"])
def test_a_long_run_shows_progress_and_can_be_stopped(rig, study, add_in, server, stop):
    user = f"Static done\nDebug.Print Application.StatusBar\nIf Not done Then done = True: {stop}"
    model = simulate(study, add_in, server, while_waiting=user)
    model.answer_dialogs(model.evaluate("vbYes"))
    assert model.run("SsoaPress", "explain") == gallery().headline
    assert model.interpreter.console[0] == "Thinking (Esc stops)"


def test_a_failure_is_one_message_and_leaves_excel_as_it_was(rig, model):
    perform(model, "Application.Calculation = xlCalculationManual")
    before = settings_of(model)
    assert "ZeroDivisionError in rigged_run: a bug" in model.run("SsoaPress", "what-if")
    model.run("SsoaPress", "solve")
    perform(model, 'Worksheets("Orders").Protect')
    assert 'Unprotect the sheet "Orders"' in model.run("SsoaPress", "solve")
    assert len(model.interpreter.dialogs) == 2
    assert settings_of(model) == before
    assert model.evaluate("Application.StatusBar") is False
    assert len(charts_on(model, RESULTS)) == 4


def test_solve_on_a_shipped_workbook_gives_the_figures_of_the_file_route(add_in, server):
    source = read_source(cases.ROOT / "workbooks" / "composites.xlsx")
    report = run("solve", source.grids, Monitor(), source.markers)
    model = simulate(source.path, add_in, server)
    click(model, "solve")
    assert model.evaluate("Application.StatusBar") == report.headline
    for sheet in report.sheets:
        assert len(charts_on(model, sheet.name)) == len(sheet.charts)
        assert model.evaluate(f'MarkerOf(Worksheets("{sheet.name}"))') == f'="{report.fingerprint}"'
        if sheet.name != "Run details":
            cells = model.evaluate(f'Worksheets("{sheet.name}").UsedRange.Value2')
            assert filled_cells(cells) == pytest.approx(filled_cells(sheet.rows))


def test_the_ribbon_opens_an_example_as_a_new_workbook(model, monkeypatch):
    templates = []
    monkeypatch.setattr(model.application.workbooks_, "vba_get", lambda *call: templates.append(call[:2]))
    click(model, "fuzzy")
    ((member, (path,)),) = templates
    assert member == "Add" and "Objectives" in openpyxl.load_workbook(path).sheetnames


def test_a_server_that_does_not_start_sends_the_user_to_the_doctor(study, add_in):
    def refuse(*_):
        raise OSError("Could not create Python process.")

    model = simulate(study, add_in, types.SimpleNamespace(CallUDF=refuse))
    assert "ssoa-xl doctor" in model.run("SsoaPress", "solve")
    assert model.evaluate("ER_SCORE(5, 1)") == "#ER_SCORE! Could not create Python process."


def test_an_add_in_left_over_from_another_version_says_so(rig, model, monkeypatch):
    monkeypatch.setattr("ssoa_xl.hosts.addin.session.__version__", "9.0")
    assert 'run "ssoa-xl install"' in model.run("SsoaPress", "solve")
