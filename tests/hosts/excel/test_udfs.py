"""Worksheet functions through xlwings' own converters and wrapper generator. Excel itself is not run."""

import importlib
import inspect
import io
import re
import types
from decimal import Decimal

import pytest

from ssoa_xl.functions.registry import FUNCTIONS
from ssoa_xl.hosts.excel.xlam import UDF_MODULE
from tests.hosts.excel.simulation import modules_in, perform, simulate
from tests.hosts.untidy import write_untidy

MISSING, NOT_AVAILABLE, SPILL = -2147352572, -2146826246, -2146826243


def calls_in(code):
    """Each function's first line, and its call to the server in the form that passes no workbook."""
    headings = re.findall(r"^Function \w+\(.*\)", code, re.M)
    return sorted(headings), sorted(re.findall(r"\w+ = XLPy\.CallUDF\(.*Array\([\w, ]*\)\)", code))


def test_wrappers_are_those_that_xlwings_generates(server, add_in):
    generated = io.StringIO()
    generate = importlib.import_module("xlwings.udfs").generate_vba_wrapper
    generate(UDF_MODULE, importlib.import_module(UDF_MODULE), generated, types.SimpleNamespace(Name="a.xlam"))
    ours = re.sub(r"ValuesOf\((\w+)\)", r"\1", modules_in(add_in)["Functions.bas"])
    assert calls_in(ours) == calls_in(generated.getvalue())
    assert len(calls_in(ours)[1]) == len(FUNCTIONS)


def test_the_server_still_has_what_our_vba_calls(server):
    assert "CallUDF" in server._public_methods_
    inspect.signature(server.CallUDF).bind("module", "name", ())
    inspect.signature(importlib.import_module("xlwings").serve).bind("{clsid}")


@pytest.mark.parametrize(
    ("name", "arguments", "result"),
    [
        ("ER_SCORE", ("Good", 1.0, MISSING), 0.6),
        ("ER_SCORE", (((7.0,), ("",)), ((Decimal("0.5"), "50%"),), None), 5 / 6),
        ("ER_INTERVAL", (((7.0, None),), (1.0, 1.0), None), [2 / 3, 5 / 6, 1]),
        ("BWM_WEIGHTS", (((1.0, 3.0),), ((3.0, 1.0),), "linear"), [0.75, 0.25]),
        ("SSOA_DEMAND", (5.0, 0.0, 1.0, MISSING, MISSING), 5),
    ],
)
def test_arguments_pass_through_the_converters(server, name, arguments, result):
    assert server.CallUDF(UDF_MODULE, name, arguments) == pytest.approx(result)


@pytest.mark.parametrize(("error", "code"), [(NOT_AVAILABLE, "#N/A"), (SPILL, "#SPILL!")])
def test_an_error_cell_is_no_blank(server, error, code):
    shown = server.CallUDF(UDF_MODULE, "ER_SCORE", (((7.0, error),), ((1.0, 1.0),), None))
    assert shown.startswith(f"#ER_SCORE! beliefs, cell 2: the cell shows the error {code}.")


def test_vba_hands_over_ranges_and_whole_columns(server, add_in, tmp_path):
    model = simulate(write_untidy(tmp_path / "untidy.xlsx"), add_in, server)
    perform(
        model,
        'Worksheets("Items").Activate',
        'Range("A1:B1").Value = Array("Best", "Worst")',
        'Range("A2:B2").Value = Array(1, 3)',
        'Range("A3:B3").Value = Array(3, 1)',
    )
    assert model.evaluate('BWM_WEIGHTS(Range("A:A"), Range("B:B"))') == [["Weight"], [0.75], [0.25]]
    perform(model, 'Range("C1").Value = "TES"', 'Range("C2").Value = "Excellent"')
    assert model.evaluate('ER_SCORE(Range("C:C"), Range("A:A"))') == model.evaluate(
        "ER_SCORE(Array(7, Empty), Array(1, 3))"
    )
    assert model.evaluate('ER_SCORE(Range("Z1"), Range("A2"))') == 0.5
    assert "#DIV/0!" in model.evaluate('ER_SCORE(Worksheets(1).Range("C8"), 1)')
    assert "one block" in model.evaluate('ER_SCORE(Range("A2,B3"), 1)')
