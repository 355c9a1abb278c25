"""Workbooks made by other writers than ours, and a report to put in them."""

import base64
import csv
import io
import os
import shutil
import subprocess
import zipfile

import openpyxl
import pytest
import xlsxwriter

from ssoa_xl.hosts.files.reading import read_source
from ssoa_xl.report.blocks import Column, Listing, Page, Plot
from ssoa_xl.report.layout import lay_out
from ssoa_xl.report.sheets import Report
from ssoa_xl.study.cells import Ref
from ssoa_xl.study.fingerprint import fingerprint
from tests import cases
from tests.hosts.files.ooxml import parts
from tests.study.typed import Read

NAMES = ["=1+1", "@x", "1-2", "<b>&", "[red]", "007", "a_x0041_b", "{=A1}", "http://example.invalid"]
PIXEL = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg=="
)


def read(path):
    return Read(*read_source(path).grids)


def digest(path):
    study = read(path)
    assert study.errors == [] and study.tables
    return fingerprint(study.tables)


def tables_of(example):
    return {
        path.stem: list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
        for path in sorted(cases.folder(example).glob("*.csv"))
    }


def report(*sheets, mark="0123456789ab", units=5.0, names=NAMES):
    rows = [[name, units + position, Ref("Prices", 1, 2)] for position, name in enumerate(names)]
    columns = [Column("Supplier"), Column("Units", '#,##0.0" u"'), Column("Cell")]
    listing = Listing(columns, rows, [Plot("bar", "Go!A1", 0, [1])], filterable=True)
    pages = [Page(name, name, [listing]) for name in sheets or ("Summary", "Orders")]
    return Report([lay_out(page) for page in pages], mark, "Solved")


def by_openpyxl(path, tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def by_xlsxwriter(path):
    """The composites study among years of a buyer's own work."""
    with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as book:
        own = book.add_worksheet("Summary")
        own.write_column("A1", [3, 4, 5], book.add_format({"num_format": "0.000"}))
        own.write_formula("A4", "=SUM(A1:A3)", None, 12)
        own.write_rich_string("B1", "our ", book.add_format({"bold": True}), "notes")
        own.write_comment("B2", "ask Finance")
        own.insert_textbox("D2", "Approved")
        own.insert_image("D12", "logo.png", {"image_data": io.BytesIO(PIXEL)})
        own.insert_button("H2", {"macro": "Go", "caption": "Go"})
        own.add_sparkline("B4", {"range": "Summary!A1:A3"})
        own.data_validation("C1", {"validate": "list", "source": ["a", "b"]})
        red = book.add_format({"font_color": "red", "num_format": "0.0000"})
        own.conditional_format("A1:A3", {"type": "cell", "criteria": ">", "value": 3, "format": red})
        own.add_table("J1:K4", {"name": "Mine"})
        own.print_area("A1:K20")
        charts = [book.add_chart({"type": "line"}) for _ in range(2)]
        for chart in charts:
            chart.add_series({"values": "=Summary!$A$1:$A$3"})
        own.insert_chart("D20", charts[0])
        book.add_chartsheet("Trend").set_chart(charts[1])
        for name, rows in tables_of("composites").items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        book.get_worksheet_by_name("Prices").autofilter("A1:C16")
        book.get_worksheet_by_name("Prices").activate()
        book.add_worksheet("Old").hide()
        book.define_name("Rate", "=Summary!$A$1")
        book.define_name("Demand!Peak", "=Demand!$C$4")
    return path


def by_libreoffice(source, suffix, folder):
    """That file as LibreOffice saves it, after calculating it."""
    if not shutil.which("soffice"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(folder.parent / 'libreoffice').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", folder, source]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    return folder / f"{source.stem}.{suffix}"


def rewrite(path, change):
    """Changes a workbook's parts, given as a dict, as some other writer would have left them."""
    contents = parts(path)
    change(contents)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in contents.items():
            archive.writestr(name, data)
    return path


def replace_in(path, part, old, new):
    def change(contents):
        assert old in contents[part]
        contents[part] = contents[part].replace(old, new)

    return rewrite(path, change)
