"""The Rules table: each row becomes one limit for each scope and side."""

import itertools
from collections.abc import Iterator

import numpy as np

from ssoa_xl.allocation.problem import Rule, RuleKind
from ssoa_xl.study.findings import Findings
from ssoa_xl.study.market.columns import Columns
from ssoa_xl.study.market.scopes import name_scopes, period_scopes
from ssoa_xl.study.names import key, suggestion
from ssoa_xl.study.tables import Row, Tables

MAX_LIMITS = 50_000
UNITS, SPEND = "", "Price"
_PLAIN: dict[str, tuple[RuleKind, str]] = {
    "Quantity": ("total", UNITS),
    "Spend": ("total", SPEND),
    "Share": ("share", UNITS),
    "Share if used": ("share if used", UNITS),
    "Suppliers": ("suppliers", UNITS),
    "Stock": ("stock", UNITS),
}
_MEANT_AS_SPEND = ("cost", "total cost", "budget", "total spend")
_OF_A_COLUMN: dict[str, RuleKind] = {"total": "total", "average": "average", "stock": "stock"}


def rule_name(row: Row) -> str:
    return str(row.get("Rule") or f"{row.get('Measure')} in row {row.number + 1}")


def read_rules(tables: Tables, columns: Columns, findings: Findings) -> tuple[Rule, ...]:
    rules: list[Rule] = []
    for source, row in enumerate(tables["Rules"].rows if "Rules" in tables else ()):
        if "Measure" in row and not row.faulty and (measure := _measure(row, columns, findings)):
            _check_supplier(row, measure[0], findings)
            rules += itertools.islice(
                _limits(row, source, *measure, columns, findings), MAX_LIMITS + 1 - len(rules)
            )
        if len(rules) > MAX_LIMITS:
            findings.error(
                row.ref(), f'the rules come to more than {MAX_LIMITS:,} limits. Use "each" less often.'
            )
            break
    return tuple(rules)


def _measure(row: Row, columns: Columns, findings: Findings) -> tuple[RuleKind, str] | None:
    """The kind of rule, and the column that it counts."""
    typed = row["Measure"]
    for name, measure in _PLAIN.items():
        if key(name) == key(typed):
            return measure
    word, _, rest = key(typed).partition(" ")
    column = columns.header("Items", rest) if word == "stock" else columns.find(rest)
    if word in _OF_A_COLUMN and column:
        return _OF_A_COLUMN[word], column
    counted = [*columns.names(), *columns.rated.criteria.names]
    known = [*_PLAIN, *(f"{word} {name}" for word in ("Total", "Average") for name in counted)]
    known += [f"Stock {name}" for name in columns.names("Items")]
    hint = (
        'To limit what is paid for the goods, use "Spend".'
        if key(typed) in _MEANT_AS_SPEND
        else suggestion(typed, known)
    )
    findings.error(row.ref("Measure"), f'no measure "{typed}". {hint}')
    return None


def _check_supplier(row: Row, kind: RuleKind, findings: Findings) -> None:
    if kind == "stock" and "Supplier" in row:
        findings.error(row.ref("Supplier"), "stock belongs to no supplier. Empty this cell.")
    if kind in ("share", "share if used") and "Supplier" not in row:
        findings.error(
            row.ref("Supplier"), 'all suppliers together always have 100%. Type "each", or a name.'
        )


def _limits(
    row: Row, source: int, kind: RuleKind, column: str, columns: Columns, findings: Findings
) -> Iterator[Rule]:
    scopes = (
        name_scopes(row, "Supplier", columns, findings),
        name_scopes(row, "Item", columns, findings),
        period_scopes(row, columns, kind == "stock", findings),
    )
    if not all(scopes):
        return
    name, offers = rule_name(row), columns.offers
    suppliers, items, periods = (np.any([members for _, members in each], axis=0) for each in scopes)
    if column and kind != "stock":
        covered = suppliers[offers.supplier] & items[offers.item] & periods[offers.period]
        columns.require(column, f"the rule {name}", findings, covered)
    elif column and (columns.per_item(column).missing & np.outer(items, periods)).any():
        findings.error(row.ref("Measure"), f"an item in this rule has no {column}. Type it in Items.")
    for scope in itertools.product(*scopes):
        words = ", ".join(filter(None, (words for words, _ in scope)))
        who, what, when = (members for _, members in scope)
        for side in ("Min", "Max"):
            if side in row:
                yield Rule(name, words, source, kind, column, who, what, when, row[side], side == "Max")
