"""A minimal set of limits that cannot hold together, by QuickXplain (Junker 2004)."""

from collections.abc import Collection

from ssoa_xl.analysis.limits import Limit, without
from ssoa_xl.analysis.no_plan.feasibility import Feasibility
from ssoa_xl.study.names import key
from ssoa_xl.study.tables import Tables


class ConflictSearch:
    """With all other limits lifted the set leaves no plan; with any member lifted too, there is one."""

    def __init__(
        self, feasibility: Feasibility, tables: Tables, items: Collection[str], lifted: Collection[Limit] = ()
    ) -> None:
        self._feasibility, self._tables, self._items, self._lifted = feasibility, tables, items, list(lifted)
        keys = {key(item) for item in items}
        self._suspects = [
            limit for limit in feasibility.limits if limit.concerns("Item", keys) and limit not in lifted
        ]

    def run(self) -> tuple[Limit, ...]:
        """Empty when there is no plan even with no limit at all."""
        return tuple(self._needed([], self._suspects, check=True))

    def _needed(self, held: list[Limit], suspects: list[Limit], check: bool) -> list[Limit]:
        if not suspects or (check and self._clash(held)):
            return []
        if len(suspects) == 1:
            return suspects
        first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
        of_second = self._needed(held + first, second, check=True)
        return self._needed(held + of_second, first, check=bool(of_second)) + of_second

    def _clash(self, held: list[Limit]) -> bool:
        kept = set(held)
        lifted = self._lifted + [limit for limit in self._suspects if limit not in kept]
        return self._feasibility.first_impossible(without(self._tables, lifted), self._items) is not None
