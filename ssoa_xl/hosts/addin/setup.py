"""`ssoa-xl install` and `uninstall`, for each spreadsheet program on this computer."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from ssoa_xl.hosts.calc.installation import CalcInstallation
from ssoa_xl.hosts.excel.installation import ExcelInstallation
from ssoa_xl.study.findings import StudyError

Installation: TypeAlias = ExcelInstallation | CalcInstallation

NO_PROGRAM = "Neither Excel nor LibreOffice was found."
NO_PROGRAM_CURE = 'Install one of them, or solve files without either: "ssoa-xl solve study.xlsx".'


def installations() -> list[Installation]:
    return [ExcelInstallation.here(), CalcInstallation.here()]


def install() -> list[str]:
    found = [one for one in installations() if one.found]
    if not found:
        raise StudyError(f"{NO_PROGRAM} {NO_PROGRAM_CURE}")
    return _each(found, lambda one: one.install())


def uninstall() -> list[str]:
    return _each(installations(), lambda one: one.uninstall()) or ["The add-in was not installed."]


def _each(programs: Sequence[Installation], step: Callable[[Installation], list[str]]) -> list[str]:
    """A failure in one program does not hold up the other, and the error tells of both."""
    lines, failed = [], False
    for program in programs:
        try:
            lines += step(program)
        except (StudyError, OSError) as error:
            lines.append(str(error) if isinstance(error, StudyError) else f"{program.name}: {error}")
            failed = True
    if failed:
        raise StudyError("\n".join(lines))
    return lines
