"""The registry's functions as xlwings calls them, on Windows: each is an attribute of this module."""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings

from ssoa_xl.functions.registry import FUNCTIONS, Function, Result
from ssoa_xl.hosts.addin.session import failure_message
from ssoa_xl.hosts.excel.records import error_cell

# COM gives an error cell as an integer: this, plus Excel's number for the error. True numbers are floats.
_FIRST_ERROR = -0x7FF60000


def _cell(value: Any) -> Any:
    """xlwings names the seven old errors. Newer ones, such as #SPILL!, would pass for numbers."""
    is_error = isinstance(value, int) and 2000 <= value - _FIRST_ERROR < 2100
    return error_cell(value - _FIRST_ERROR) if is_error else value


def _registered(function: Function) -> Callable[..., Result]:
    def call(*ranges: Any) -> Result:
        try:
            return function.shown([rows and [list(map(_cell, row)) for row in rows] for rows in ranges])
        except Exception as error:
            return [[f"#{function.name}! {failure_message(error)}"]]

    call.__name__, call.__doc__ = function.name, function.summary
    call.__signature__ = inspect.signature(function.compute)  # type: ignore[attr-defined]
    # xlwings would take type hints for converters.
    call.__annotations__ = {}
    for argument in function.arguments:
        xlwings.arg(argument.name, ndim=2, err_to_str=True, doc=argument.help)(call)
    return call


globals().update({name: _registered(function) for name, function in FUNCTIONS.items()})
