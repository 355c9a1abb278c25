"""Macro files from text. Only this module knows pyOpenVBA."""

import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

from pyopenvba import ExcelFile, VBAModuleKind

PROJECT_PART = "xl/vbaProject.bin"


def macro_file(suffix: str, modules: Mapping[str, str]) -> dict[str, bytes]:
    """The parts of an empty .xlsm or .xlam with these modules, named Name.bas or, for a class, Name.cls."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"macros{suffix}")
        with ExcelFile.create_new(path) as book:
            project = book.vba_project()
            for file, code in modules.items():
                name, kind = file.split(".")
                lines = "".join(f"{line}\r\n" for line in code.splitlines())
                if name in book.module_names():
                    book.set_module(name, lines)
                else:
                    project.add_module(
                        name, lines, kind=VBAModuleKind.other if kind == "cls" else VBAModuleKind.standard
                    )
            project.delete_module("Module1")
            book.save()
        with zipfile.ZipFile(path) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
