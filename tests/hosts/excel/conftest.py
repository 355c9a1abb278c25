import ctypes
import importlib
import sys
from unittest import mock

import pandas  # noqa: F401 (xlwings imports it, and it must not do so while the platform is feigned)
import pytest

from ssoa_xl.hosts.excel import xlam

PYTHON = "C:\\Users\\Zoë\\My venv\\Scripts\\python.exe"
_PYWIN32 = (
    *("pythoncom", "pywintypes", "win32api", "win32con", "win32event", "win32gui", "win32process"),
    *("win32timezone", "win32com", "win32com.client", "win32com.server", "win32com.server.util"),
    *("win32com.server.dispatcher", "win32com.server.policy"),
)


def _forget_xlwings():
    for name in list(sys.modules):
        if name.partition(".")[0] == "xlwings" or name.endswith(("excel.udfs", "excel.windows")):
            del sys.modules[name]


@pytest.fixture(scope="module")
def server():
    """xlwings' own Windows server object, with pywin32 stubbed out beneath it."""
    stubs = {name: mock.MagicMock() for name in _PYWIN32}
    stubs["pywintypes"].TimeType = type("TimeType", (), {})
    stubs["pythoncom"].__file__ = "pythoncom.dll"
    stubs["win32com"].server.util.unwrap.side_effect = ValueError
    _forget_xlwings()
    with pytest.MonkeyPatch.context() as patch:
        importlib.import_module("xlwings")
        _forget_xlwings()
        for name, stub in stubs.items():
            patch.setitem(sys.modules, name, stub)
        with (
            mock.patch.multiple(
                ctypes, create=True, oledll=mock.Mock(), windll=mock.Mock(), PyDLL=mock.Mock()
            ),
            mock.patch.object(sys, "platform", "win32"),
            mock.patch("atexit.register"),
        ):
            com_server = importlib.import_module("xlwings.com_server")
        yield com_server.XLPython()
        _forget_xlwings()


@pytest.fixture(scope="session")
def add_in(tmp_path_factory):
    path = tmp_path_factory.mktemp("excel") / xlam.ADD_IN
    path.write_bytes(xlam.build(PYTHON, mac=False))
    return path
