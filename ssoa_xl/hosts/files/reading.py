"""Opening a study on disk, whatever kind of file it is."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ssoa_xl.hosts.files import delimited, limits, xlsx
from ssoa_xl.hosts.files.archive import Archive
from ssoa_xl.hosts.files.faults import PasswordError, faults_named
from ssoa_xl.hosts.files.package import Package
from ssoa_xl.study.cells import Grid
from ssoa_xl.study.findings import StudyError
from ssoa_xl.study.reader.headers import one_typo_from
from ssoa_xl.study.schema import TABLE_NAMES, table_name

_KINDS = {
    **dict.fromkeys((".xlsx", ".xlsm", ".xltx", ".xltm"), ".xlsx"),
    **{suffix: suffix for suffix in (".xls", ".xlsb", ".ods")},
}
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_STRICT = "http://purl.oclc.org/ooxml/spreadsheetml/main"


@dataclass(frozen=True)
class Source:
    """`markers` has every sheet, with the fingerprint of those that hold results.

    `data` is the file as it was read, if result sheets can be added to it.
    """

    path: Path
    grids: Sequence[Grid]
    markers: Mapping[str, str | None]
    data: bytes | None = field(default=None, repr=False)
    has_macros: bool = False


def read_source(path: Path | str) -> Source:
    """Reads a workbook or a folder of CSV files. Raises StudyError with one line if it cannot."""
    path = Path(path)
    with faults_named(path):
        if path.is_dir():
            names = [file.stem for file in delimited.csv_files(path)]
            return _values_only(path, delimited.read_folder(path), names)
        kind = _kind_by_name(path)
        limits.check_bytes(path.name, path.stat().st_size, limits.FILE_BYTES)
        data = path.read_bytes()
        if (found := _kind_by_content(path, data)) != kind:
            raise StudyError(f"{path.name} is really an {found} file. Rename it to {path.stem}{found}.")
        if kind == ".xlsx":
            return _read_xlsx(path, data)
        sheets = _read_other(kind, data)
        return _values_only(path, sheets, [sheet.name for sheet in sheets])


def _kind_by_name(path: Path) -> str:
    if not path.exists():
        raise StudyError(f"There is no file or folder {path}.")
    if path.suffix.lower() in delimited.SUFFIXES:
        raise StudyError(f'{path.name} is one table. Give the folder that holds them all: "{path.parent}".')
    if path.suffix.lower() not in _KINDS or not path.is_file():
        raise StudyError(
            f"{path.name} is not a study. Give a workbook (.xlsx, .xlsm, .xls, .xlsb or .ods) or a folder "
            "of CSV files."
        )
    return _KINDS[path.suffix.lower()]


def _kind_by_content(path: Path, data: bytes) -> str:
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise PasswordError
        return ".xls"
    if not data.startswith(b"PK"):
        what = "is empty" if not data else "is not a workbook, despite its name"
        raise StudyError(f"{path.name} {what}. Save the study from Excel or LibreOffice as an .xlsx file.")
    if "META-INF/manifest.xml" in Archive(data):
        return ".ods"
    return ".xlsb" if Package(data).main.endswith(".bin") else ".xlsx"


def _read_xlsx(path: Path, data: bytes) -> Source:
    package = Package(data)
    grids, markers = xlsx.read_grids(package), xlsx.read_markers(package)
    if _STRICT in package.workbook.attributes.values():
        return _values_only(path, grids, markers)
    has_macros = bool(package.linked(package.main, "vbaProject"))
    return Source(path, [*grids, *_near_misses(grids, markers)], markers, data, has_macros)


def _read_other(kind: str, data: bytes) -> list[Grid]:
    """Every sheet, with cells only in the study's. These readers load only when they are needed."""
    if kind == ".xls":
        from ssoa_xl.hosts.files.xls import read_xls

        return read_xls(data)
    if kind == ".xlsb":
        from ssoa_xl.hosts.files.xlsb import read_xlsb

        return read_xlsb(Package(data), data)
    from ssoa_xl.hosts.files.ods import read_ods

    return read_ods(Archive(data))


def _values_only(path: Path, sheets: Sequence[Grid], names: Iterable[str]) -> Source:
    grids = [grid for grid in sheets if table_name(grid.name)]
    return Source(path, [*grids, *_near_misses(grids, names)], dict.fromkeys(grid.sheet for grid in grids))


def _near_misses(grids: Sequence[Grid], names: Iterable[str]) -> list[Grid]:
    """A sheet called Rule is the user's own, but they should hear that it is not Rules."""
    present = {table_name(grid.name) for grid in grids}
    missing = [name for name in TABLE_NAMES if name not in present]
    return [
        Grid(name, name, [], notes=[f'this is not read. To have it read, rename it to "{meant}".'])
        for name in names
        if not table_name(name) and (meant := one_typo_from(name, missing))
    ]
