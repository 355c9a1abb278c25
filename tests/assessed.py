"""Studies for the assessment tests: tables as lines of cells between bars, or a published case."""

import numpy as np

from ssoa_xl.analysis.assess import assess
from ssoa_xl.hosts.files.reading import read_source
from ssoa_xl.study.cells import Grid
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.judgements import read_judgements
from ssoa_xl.study.names import Names
from ssoa_xl.study.reader import read_settings, read_tables
from tests import cases


def grids(**tables):
    def rows(table):
        if not isinstance(table, str):
            return table
        return [[cell.strip() or None for cell in line.split("|")] for line in table.strip().splitlines()]

    return [Grid(name, name, rows(table)) for name, table in tables.items()]


def case(name):
    return read_source(cases.folder(name)).grids


def judge(study, settings=None):
    """The judgements, settings and findings of some grids."""
    findings = Findings()
    tables = read_tables(study, findings, settings or {})
    chosen = read_settings(tables, findings)
    suppliers, items = (
        Names(
            noun.lower(), [row[noun] for row in tables[table].rows if noun in row] if table in tables else []
        )
        for table, noun in (("Suppliers", "Supplier"), ("Items", "Item"))
    )
    return read_judgements(tables, chosen, suppliers, items, findings), chosen, findings


def assessed(study, settings=None):
    judgements, chosen, findings = judge(study, settings)
    findings.raise_errors()
    return assess(judgements, chosen)


def random_tables(seed, suppliers=5, criteria=12, by="Beliefs"):
    """A tree with typed weights, and incomplete beliefs or else priorities, as lists of rows."""
    rng = np.random.default_rng(seed)
    names = [f"C{number}" for number in range(criteria)]
    parents = [None if at < 3 else names[rng.integers(max(at // 3, 1))] for at in range(criteria)]

    def cell():
        if by == "Priorities":
            return rng.uniform(0.05, 1)
        first, second = rng.choice(7, 2, replace=False) + 1
        return [None, f"{first}: 50%; {second}: 30%", f"{first}: 70%; {second}: 30%"][min(rng.integers(8), 2)]

    weights = rng.uniform(1, 9, criteria).tolist()
    return {
        "Criteria": [
            ["Criterion", "Parent", "Weight"],
            *map(list, zip(names, parents, weights, strict=True)),
        ],
        by: [
            ["Criterion", *(f"S{number}" for number in range(suppliers))],
            *([name, *(cell() for _ in range(suppliers))] for name in names if name not in parents),
        ],
    }
