"""Studies as {table: rows}, each row a dict, and running them."""

import copy
import csv
import math

from ssoa_xl.analysis.pipeline import analyse
from ssoa_xl.report.as_json import result_json
from ssoa_xl.study.cells import Grid
from ssoa_xl.study.study import read_study
from tests import cases


def grids(tables):
    made = []
    for name, rows in tables.items():
        headers = list(dict.fromkeys(header for row in rows for header in row))
        made.append(Grid(name, name, [headers, *([row.get(header) for header in headers] for row in rows)]))
    return made


def analysed(tables, settings=None, question="solve", **more):
    return analyse(read_study(grids(tables), {"Gap": 0, **(settings or {})}), question, **more)


def solved(tables, settings=None, question="solve", **more):
    return result_json(analysed(tables, settings, question, **more))


def cost(tables, settings=None):
    """None when there is no plan."""
    result = analysed(tables, settings)
    assert result.status in ("optimal", "infeasible")
    return result.recommendation and result.recommendation.plan.measures["Cost"]


def case(name):
    tables = {}
    for path in cases.folder(name).glob("*.csv"):
        with path.open(encoding="utf-8", newline="") as file:
            tables[path.stem] = [
                {key: _typed(text) for key, text in row.items() if text} for row in csv.DictReader(file)
            ]
    return tables


def _typed(text):
    try:
        return text if text.startswith("+") else float(text)
    except ValueError:
        return text


def changed(tables, table, row, **cells):
    tables = copy.deepcopy(tables)
    tables[table][row].update({column.replace("_", " "): value for column, value in cells.items()})
    return tables


def two_suppliers(**more):
    """A is cheaper but has only 70 of the 100 units, so the least cost is 530."""
    return {
        "Prices": [
            {"Supplier": "A", "Price": 5, "Capacity": 70},
            {"Supplier": "B", "Price": 6, "Capacity": 70},
        ],
        "Demand": [{"Period": 1, "Demand": 100}],
        **{name.replace("_", " "): rows for name, rows in more.items()},
    }


def quantities(data):
    return {(one["period"], one["supplier"]): one["quantity"] for one in data["orders"]}


def exact_cost(tables, settings):
    data = solved(tables, settings)
    if data["status"] == "infeasible":
        return math.inf
    assert (data["status"], data["engine"]) == ("optimal", "dp")
    return data["measures"]["Cost"]
