"""The Python interface: the same as the command line, with pandas tables."""

import copy
import os
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import pandas as pd

from ssoa_xl.analysis.allocate import Status
from ssoa_xl.analysis.pipeline import Question, analyse
from ssoa_xl.hosts.files.frames import grids_from
from ssoa_xl.hosts.files.reading import read_source
from ssoa_xl.report.as_json import result_json
from ssoa_xl.study.findings import StudyError
from ssoa_xl.study.study import read_study

__all__ = ["Result", "StudyError", "explain", "solve", "what_if"]

StudySource: TypeAlias = str | os.PathLike[str] | Mapping[str, pd.DataFrame]


@dataclass(frozen=True, eq=False)
class Result:
    """What `--json` prints, with its main parts as tables. A table that does not apply is empty."""

    status: Status
    summary: str
    engine: str | None
    gap: float | None
    score: float | None
    lowest_satisfaction: float | None
    conflict: list[str] = field(repr=False)
    warnings: list[str] = field(repr=False)
    criteria: pd.DataFrame = field(repr=False)
    suppliers: pd.DataFrame = field(repr=False)
    objectives: pd.DataFrame = field(repr=False)
    orders: pd.DataFrame = field(repr=False)
    policy: pd.DataFrame = field(repr=False)
    front: pd.DataFrame = field(repr=False)
    rules: pd.DataFrame = field(repr=False)
    rule_costs: pd.DataFrame = field(repr=False)
    left_out: pd.DataFrame = field(repr=False)
    cases: pd.DataFrame = field(repr=False)
    _data: dict[str, Any] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """All of it, with the keys of `--json`."""
        return copy.deepcopy(self._data)


def solve(study: StudySource, settings: Mapping[str, object] | None = None) -> Result:
    """Rank the suppliers and allocate the orders of a workbook, a folder of CSV files, or {table: DataFrame}.

    `settings` override the study's own. Bad input raises a StudyError; a study with no plan does not.

    >>> prices = pd.DataFrame({"Supplier": ["A", "B"], "Price": [5, 6], "Capacity": [70, 70]})
    >>> result = solve({"Prices": prices, "Demand": pd.DataFrame({"Period": [1], "Demand": [100]})})
    >>> result.summary
    'Buy 70% from A and 30% from B. It costs 530.'
    """
    return _run("solve", study, settings, None)


def explain(
    study: StudySource, settings: Mapping[str, object] | None = None, *, executor: Executor | None = None
) -> Result:
    """Solve, and find each rule's cost, each supplier's price to win, the risk, and how firm the ranking is.

    The repeated solves run on `executor`, or else on threads of this process.
    """
    return _run("explain", study, settings, executor)


def what_if(
    study: StudySource, settings: Mapping[str, object] | None = None, *, executor: Executor | None = None
) -> Result:
    """Solve the study and each case of its What if table, on `executor` if one is given."""
    return _run("what-if", study, settings, executor)


def _run(
    question: Question, study: StudySource, settings: Mapping[str, object] | None, executor: Executor | None
) -> Result:
    grids = grids_from(study) if isinstance(study, Mapping) else read_source(os.fspath(study)).grids
    given = {name: None if pd.isna([value])[0] else value for name, value in (settings or {}).items()}
    data = result_json(analyse(read_study(grids, given), question, executor=executor))

    def by_name(key: str) -> pd.DataFrame:
        return pd.DataFrame.from_dict(data.get(key, {}), orient="index")

    def rows(key: str, *columns: str) -> pd.DataFrame:
        entries = [{**entry, **entry.get("measures", {})} for entry in data.get(key, [])]
        return pd.DataFrame(entries, columns=None if entries else list(columns)).drop(
            columns="measures", errors="ignore"
        )

    return Result(
        data["status"],
        data["summary"],
        engine=data.get("engine"),
        gap=data.get("gap"),
        score=data.get("score"),
        lowest_satisfaction=data.get("lowest_satisfaction"),
        conflict=data.get("conflict", []),
        warnings=data["warnings"],
        criteria=by_name("criteria"),
        suppliers=by_name("suppliers"),
        objectives=by_name("objectives"),
        orders=rows("orders", "period", "item", "supplier", "quantity", "amount", "firm"),
        policy=rows("policy"),
        front=pd.DataFrame(data.get("front", [])),
        rules=rows("rules"),
        rule_costs=rows("rule_costs"),
        left_out=rows("left_out"),
        cases=rows("cases"),
        _data=data,
    )
