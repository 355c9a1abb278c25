"""Which terms a joint table can keep, and which limits over the periods it has to count for that."""

from collections.abc import Sequence
from dataclasses import replace

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.dp.levels import served_late
from ssoa_xl.allocation.dp.menus import TooLargeError
from ssoa_xl.allocation.evaluator.evaluation import Evaluation
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.tallies import Tally, flag_tallies, limit_tally, spans_periods
from ssoa_xl.allocation.transit import Transit, on_shared_stock

# Each item or tally multiplies the states.
_MOST_ITEMS, _MOST_TALLIES = 4, 8


def suits_joint_table(problem: Problem) -> bool:
    spanning = (problem.terms[at] for at in spans_periods(problem))
    return (
        len(problem.items) <= _MOST_ITEMS
        # The rows of one item have no place for the demand that another has just seen.
        and not (served_late(problem) and len(problem.items) > 1)
        and has_linear_stock_limits(problem)
        and all(one.uses(problem) is not None or one.strains(problem) is not None for one in spanning)
    )


def has_linear_stock_limits(problem: Problem) -> bool:
    return all(term.stock_strains(problem, 0) is not None for term in on_shared_stock(problem))


class Memory:
    """A cost over the periods is always counted, and a limit only once some plan has broken it."""

    def __init__(self, problem: Problem) -> None:
        self._terms = {id(problem.terms[at]): at for at in spans_periods(problem)}
        # Their names, by term and strain.
        self._limits = {(at, 0): "" for at in self._terms.values() if problem.terms[at].sections}

    def __len__(self) -> int:
        return len(self._limits)

    def learn(self, evaluation: Evaluation) -> bool:
        """Whether that plan breaks a limit which was not counted yet."""
        count = len(self._limits)
        for verdict in evaluation.verdicts:
            if (term := self._terms.get(id(verdict.rule))) is not None and not verdict.holds.all():
                checks = enumerate(verdict)
                self._limits |= {(term, at): check.rule.label for at, check in checks if not check.holds}
        return len(self._limits) > count

    def transit(self, problem: Problem, largest: Floats, lots: Sequence[float] = ()) -> Transit:
        """Raises TooLargeError where the limits are too many, or whole numbers cannot count one."""
        flagged = {term for term, _ in self._limits if problem.terms[term].uses(problem) is not None}
        tallies: list[Tally | None] = [
            limit_tally(problem, term, cell, name, largest * problem.sizes.possible, lots)
            for (term, cell), name in self._limits.items()
            if term not in flagged
        ]
        tallies += [flag for term in sorted(flagged) for flag in flag_tallies(problem, term)]
        if len(tallies) > _MOST_TALLIES or None in tallies:
            raise TooLargeError
        return replace(
            Transit.of(problem),
            lots=tuple(lots),
            tallies=tuple(filter(None, tallies)),
            late=served_late(problem),
        )
