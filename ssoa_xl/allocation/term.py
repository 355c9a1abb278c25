"""What the engines and the evaluator may ask of a rule or a cost. They know none by name."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Flag, auto
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from ssoa_xl.allocation.arrays import Floats, Ints

if TYPE_CHECKING:
    from ssoa_xl.allocation.evaluator.played import Played
    from ssoa_xl.allocation.frames import Axis
    from ssoa_xl.allocation.milp.model import PlanModel
    from ssoa_xl.allocation.milp.search import Search
    from ssoa_xl.allocation.monitor import Monitor
    from ssoa_xl.allocation.plans import Schedule
    from ssoa_xl.allocation.problem import Problem
    from ssoa_xl.allocation.solution import Solution
    from ssoa_xl.allocation.strains import Strain


class Shortcut(Flag):
    """One applies only where every term allows it."""

    NONE = 0
    # Leaving the term out only lowers a plan's loss, so bounds found without it hold.
    BOUNDS = auto()
    # `narrow` says all that it means for an item bought once, which then needs no solver.
    LINES = auto()
    # `narrow`, `narrow_stock`, `spread` and `targets` say all that it means to the dynamic programme.
    POLICY = auto()
    # It does not mind which supplier gets an order.
    SWAPS = auto()
    ALL = BOUNDS | LINES | POLICY | SWAPS
    # It only limits sums of `units` and `total`, so a price can stand for it while items are solved apart.
    SUMS = auto()
    # Ordering less never breaks it.
    LESS = auto()


@dataclass(frozen=True)
class Push:
    """A term may make a plan buy `units` more of the items in `groups` (-1: not this item) than anybody
    demands, and `dilution` units to make up for each one. This is a first guess, which `widening` checks.
    """

    groups: Ints
    units: float = 0.0
    dilution: float = 1.0


class Target(NamedTuple):
    """A limit on average over the scenarios: `rates @ usage <= 0`. `fault` says that a plan misses it."""

    rates: Floats
    fault: str


class Threshold(NamedTuple):
    """What a supplier's orders in a period come to at `rates` is worth raising to its amount; 0 is none."""

    rates: Floats
    amounts: Floats
    is_required: bool


class Term:
    """A rule or a cost. `add_to` and `check` each say what it means, and share no code.

    `sections` are its own in the ledger, by their axes. Each is named after the cost that it counts.
    """

    sections: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    # Why the dynamic programme cannot take it, where it cannot.
    obstacle: ClassVar[str] = ""
    # Whether it is something to take up or pass over, which a policy that goes by the stock would never do.
    is_a_choice: ClassVar[bool] = False
    # Whether rules may count what it posts, so that it goes before them.
    comes_first: ClassVar[bool] = False
    # Whether its `check` looks at the stock, and whether it takes each period's orders by themselves.
    counts_stock: ClassVar[bool] = False
    is_by_period: ClassVar[bool] = False

    def own_axes(self) -> tuple["Axis", ...]:
        """What its sections count by besides suppliers, items and periods, such as vehicles."""
        return ()

    def joins(self, problem: "Problem") -> tuple[Ints, Ints]:
        """Pairs of a group and an item that it bears on. Items in one group cannot be solved apart."""
        raise NotImplementedError

    def add_to(self, model: "PlanModel") -> None:
        raise NotImplementedError

    def check(self, plan: "Played") -> None:
        """Post what the plan owes, and say what it breaks."""
        raise NotImplementedError

    def across_parts(self, plan: "Solution", usage: Floats) -> None:
        """Fill in, in place, what can be measured only from the plans of all parts together."""

    def lead(self, search: "Search", monitor: "Monitor") -> bool:
        """Find plans and bounds in a way of its own. True when that replaces the usual shortcuts."""
        return False

    def completed(self, problem: "Problem", schedule: "Schedule") -> "Schedule":
        """Orders that no solver chose, such as the current plan, with the term's cheapest decisions."""
        return schedule

    def for_part(self, items: Ints, breaks: Ints) -> "Term":
        """The same for a problem of just those items and breaks."""
        return self

    def allows(self, problem: "Problem") -> Shortcut:
        return Shortcut.NONE

    def most_saved(self, problem: "Problem", rates: Floats) -> tuple[Floats | float, float] | None:
        """Rates and a sum, by no more than which it lowers the loss at those `rates`. None if unknown."""
        return (0.0, 0.0) if Shortcut.BOUNDS in self.allows(problem) else None

    def forces(self, problem: "Problem") -> Push | None:
        """None where cutting an order that nobody needs can neither break it nor cost more."""
        return None

    def enough(self, problem: "Problem") -> Floats | float:
        """By break: an order that nobody needs can be cut to this, and the term lose nothing by it.

        It is for a term that makes a surplus pay or be needed only up to a threshold. Unlike `forces`, it
        is proved.
        """
        return 0.0

    def threshold(self, problem: "Problem") -> Threshold | None:
        return None

    def narrow(self, problem: "Problem", least: Floats, most: Floats) -> None:
        """Tighten, in place, how small and how large an order at each break can be."""

    def narrow_stock(self, problem: "Problem", least: Floats, most: Floats) -> None:
        """Tighten, in place, the stock less shortage with which each item can end each period."""

    def targets(self, problem: "Problem") -> Iterable[Target]:
        return ()

    def in_period(self, problem: "Problem", period: int) -> "tuple[Term, ...] | None":
        """Terms whose `check` of one period's orders says all that it means there; None if none can."""
        return (self,) if self.is_by_period else None

    def each_period(self, problem: "Problem", period: int) -> "tuple[Term, ...] | None":
        """The same, where a term that allows POLICY may stand for itself."""
        own = self.in_period(problem, period)
        return (self,) if own is None and Shortcut.POLICY in self.allows(problem) else own

    def uses(self, problem: "Problem") -> Ints | None:
        """A group for each break, or -1, if it only minds which groups get any order at all."""
        return None

    def stock_strains(self, problem: "Problem", period: int) -> list[tuple[Floats, float]] | None:
        """Weights by item, all of one sign, and the most that the stocks at a period's end may then add up
        to. They say all that it means; None if none can.
        """
        return None

    def strains(self, problem: "Problem") -> "list[Strain] | None":
        """Linear limits on the orders that say all that it means; None if none can."""
        return None

    def spread(self, problem: "Problem", rates: Floats, per_unit: Floats, per_order: Floats) -> None:
        """Add, in place, the least of its own sections' `rates` that each break must bear."""

    def most_winners(self) -> float:
        """How many suppliers may get anything at all."""
        return float("inf")
