"""A study given from Python, as one pandas DataFrame for each table."""

import datetime as dt
import numbers
from collections.abc import Mapping
from decimal import Decimal

import numpy as np
import pandas as pd

from ssoa_xl.study.cells import Cell, Grid
from ssoa_xl.study.findings import StudyError
from ssoa_xl.study.names import suggestion
from ssoa_xl.study.schema import TABLE_NAMES, table_name


def grids_from(frames: Mapping[str, pd.DataFrame]) -> list[Grid]:
    """Cells are addressed as on a sheet with the header in row 1. An index that has a name is a column."""
    return [_grid(str(name), frame) for name, frame in frames.items()]


def _grid(name: str, frame: object) -> Grid:
    if table_name(name) is None:
        raise StudyError(f'A study has no table "{name}". {suggestion(name, TABLE_NAMES)}')
    if not isinstance(frame, pd.DataFrame):
        raise StudyError(f'The table "{name}" must be a pandas DataFrame, not a {type(frame).__name__}.')
    if levels := [level for level in frame.index.names if level is not None and level not in frame.columns]:
        frame = frame.reset_index(level=levels)
    rows = [tuple(frame.columns), *frame.itertuples(index=False, name=None)]
    return Grid(name, name, [[_cell(value) for value in row] for row in rows], decimal_mark=".")


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return str(value)
    if value is None or value is pd.NA or value != value:
        return None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | Decimal):
        return float(value)
    return value if isinstance(value, dt.date) else str(value)
