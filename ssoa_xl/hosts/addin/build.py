"""Builds workbooks/ and the two reference pages.

From the project's root: python -m ssoa_xl.hosts.addin.build
"""

from pathlib import Path

from ssoa_xl import examples
from ssoa_xl.hosts.addin.documents import reference_page
from ssoa_xl.hosts.addin.self_test import write_self_test
from ssoa_xl.hosts.addin.workbook import write_macro_study
from ssoa_xl.hosts.files.template import write_study
from ssoa_xl.study.schema.manual import format_page


def build_workbooks(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for example in (None, *examples.names()):
        write_study(folder / f"{example or 'template'}.xlsx", example)
        write_macro_study(folder / f"{example or 'template'}.xlsm", example)
    write_self_test(folder / "self-test.xlsm")


if __name__ == "__main__":
    if not Path("ssoa_xl").is_dir():
        raise SystemExit("Run this from the root of the project.")
    build_workbooks(Path("workbooks"))
    for name, page in (("functions", reference_page), ("study-format", format_page)):
        Path("docs", f"{name}.md").write_text(page(), encoding="utf-8", newline="\n")
