"""What the evaluator finds."""

from dataclasses import dataclass

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.problem import Rule

# A limit counts as kept, and as binding, within this share of one unit.
TOLERANCE = 1e-6


@dataclass(frozen=True)
class RuleCheck:
    """`value` is that of the scenario nearest to the limit; None when nothing in its scope is ordered."""

    rule: Rule
    value: float | None
    holds: bool
    binds: bool


@dataclass(frozen=True)
class Evaluation:
    """`usage` is the expected ledger. `stock_range` is the least and most net stock, by item and period."""

    usage: Floats
    breaches: tuple[str, ...]
    stock_range: tuple[Floats, Floats]
    rules: tuple[RuleCheck, ...] = ()
