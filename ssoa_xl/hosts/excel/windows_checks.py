"""The known reasons why an xlwings add-in fails on Windows."""

import locale
import sys
from importlib import metadata
from pathlib import Path

from ssoa_xl.hosts.addin.checks import Check

_SECURITY = r"Microsoft\Office\16.0\Excel\Security"
_DISABLED_ITEMS = r"Software\Microsoft\Office\16.0\Excel\Resiliency\DisabledItems"
_TRUST_CENTER = "In Excel, open File > Options > Trust Center > Trust Center Settings"
_ANOTHER_PYTHON = "Install Python from python.org in a folder with a plain name, and ssoa-xl in that."


def registry_values(hive: str, key: str) -> dict[str, object]:
    """The values of a key, by name in lower case. Nothing when there is no such key."""
    if sys.platform == "win32":
        import winreg

        try:
            with winreg.OpenKey(getattr(winreg, hive), key) as opened:
                entries = (winreg.EnumValue(opened, index) for index in range(winreg.QueryInfoKey(opened)[1]))
                return {name.lower(): value for name, value, _ in entries}
        except OSError:
            pass
    return {}


def excel_is_registered() -> bool:
    return bool(registry_values("HKEY_CLASSES_ROOT", r"Excel.Application\CLSID"))


def examine(interpreter: str, add_in: Path) -> list[Check]:
    return [_dll(Path(interpreter)), _python(interpreter), _trust(), _not_disabled(add_in)]


def _dll(interpreter: Path) -> Check:
    version = metadata.version("xlwings")
    names = [f"xlwings{bits}-{version}.dll" for bits in (32, 64)]
    return Check.of(
        all(any((folder / name).exists() for folder in interpreter.parents[:2]) for name in names),
        f"The DLLs of xlwings {version} are beside Python.",
        f"The DLLs of xlwings {version} are not beside {interpreter}, as happens after pip install --user.",
        'Install ssoa-xl in a virtual environment (python -m venv), and run "ssoa-xl install" from there.',
    )


def _python(interpreter: str) -> Check:
    if "WindowsApps" in Path(sys.base_prefix).parts:
        problem = "This Python is from the Microsoft Store, which hides the files it writes from Excel."
        return Check(False, problem, _ANOTHER_PYTHON)
    encoding = locale.getencoding()
    return Check.of(
        interpreter.encode(encoding, "replace").decode(encoding) == interpreter and "$(" not in interpreter,
        "xlwings can start this Python.",
        f"xlwings cannot pass on some characters of the path {interpreter}.",
        _ANOTHER_PYTHON,
    )


def _security(subkey: str = "") -> dict[str, object]:
    """The user's choices, under those of their organisation."""
    own, policy = (
        registry_values("HKEY_CURRENT_USER", rf"{root}\{_SECURITY}{subkey}")
        for root in ("Software", r"Software\Policies")
    )
    return own | policy


def _trust() -> Check:
    security = _security()
    if security.get("disablealladdins") or security.get("requireaddinsig"):
        cure = f'{_TRUST_CENTER} > Add-ins, and clear "Require" and "Disable all". Your IT staff may have to.'
        return Check(False, "Excel loads no add-ins, or only signed ones.", cure)
    return Check.of(
        not _security(r"\Trusted Locations").get("alllocationsdisabled"),
        "Excel trusts the add-ins in its start-up folder.",
        "Excel trusts no folder, so it blocks the add-in's macros.",
        f'{_TRUST_CENTER} > Trusted Locations, and clear "Disable all". Your IT staff may have to.',
    )


def _not_disabled(add_in: Path) -> Check:
    name = add_in.name.encode("utf-16-le")
    entries = registry_values("HKEY_CURRENT_USER", _DISABLED_ITEMS).values()
    return Check.of(
        not any(isinstance(entry, bytes) and name in entry.lower() for entry in entries),
        "Excel has not disabled the add-in.",
        "Excel disabled the add-in after a crash.",
        "In Excel, open File > Options > Add-ins > Manage: Disabled Items, and enable it.",
    )
