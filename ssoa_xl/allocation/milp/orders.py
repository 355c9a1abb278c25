"""The order columns of one block: one for each price break and each state of knowledge."""

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask, count_within, distinct_rows, sum_by, sum_columns_by
from ssoa_xl.allocation.milp.block import Block
from ssoa_xl.allocation.milp.program import Entries, Key, Program
from ssoa_xl.allocation.plans import Schedule


class Orders:
    """An *option* is one kept break under one decision; arrays here run along the options.

    Its quantity is `size` times its `amount` column, and `share` times its `placed` column is from 0 to 1
    and above 0 when it is ordered from. Where nothing hangs on that, `placed` is the amount itself.
    """

    def __init__(self, program: Program, usage: Entries, block: Block, keep: Mask) -> None:
        self.program, self.block, self.problem = program, block, block.part.problem
        self._usage = usage
        breaks, sizes = self.problem.breaks, block.sizes
        self.kept = np.flatnonzero(keep & sizes.possible)
        counts = (block.decisions.max(axis=0) + 1)[breaks.item[self.kept], breaks.period[self.kept]]
        self._first = np.zeros(len(breaks), dtype=np.int64)
        self._first[self.kept] = np.cumsum(counts) - counts
        self.at, self.decision = np.repeat(self.kept, counts), count_within(counts)
        step, most = sizes.step[self.at], sizes.most[self.at]
        self.size = np.where(step > 0, step, 1)
        self.amount = program.columns("order", *self.keys(), upper=most / self.size, integer=step > 0)
        self.switched = self._needs_switch()[self.at]
        self.placed, self.share = self.amount.copy(), np.where(self.switched, 1, self.size / most)
        self.placed[self.switched] = program.columns(
            "placed", *self.keys(self.switched), upper=1, integer=True
        )
        chance, ledger = self._chances(), self.problem.ledger
        self.post(ledger.units[self.at], self.amount, chance * self.size)
        self.post(ledger.orders[self.at], self.placed, chance * self.switched)

    def post(self, entries: Ints, columns: Ints, weights: Floats) -> None:
        """Count columns in the expected ledger."""
        self._usage.put(self.block.part.entries[entries], columns, weights)

    def keys(self, options: Mask | Ints | slice = slice(None)) -> tuple[Key, ...]:
        problem, at = self.problem, self.at[options]
        breaks = problem.breaks
        return (
            (problem.suppliers, breaks.supplier[at]),
            (problem.items, breaks.item[at]),
            (problem.periods, breaks.period[at]),
            (None, at - breaks.first[breaks.line[at]]),
            (None, self.decision[options]),
        )

    def options(self, scenarios: Ints, kept: Ints) -> Ints:
        """Scenario by break: the option that applies."""
        breaks = self.problem.breaks
        return (
            self._first[kept]
            + self.block.decisions[scenarios[:, None], breaks.item[kept], breaks.period[kept]]
        )

    def cases(self, items: Mask | slice, periods: Mask | int) -> tuple[Ints, Floats]:
        """One scenario for each way in which the orders of a scope can differ, and its chance."""
        decisions = self.block.decisions[:, items][:, :, periods]
        scenarios, which = distinct_rows(decisions.reshape(len(decisions), -1))
        return scenarios, sum_by(which, self.block.scenarios.probability, 0)

    def imply(self, name: str, options: Ints, flags: Ints) -> None:
        """An order on any of `options` (case by break) raises the flag column beside it."""
        _, first, line = np.unique(self.problem.breaks.line[self.at[options[0]]], True, True)
        rows = self.program.rows(name, *self.keys(options[:, first]), upper=0)
        self.program.put(rows[:, line], self.placed[options], self.share[options])
        self.program.put(rows, np.broadcast_to(flags, options.shape)[:, first], -1)

    def schedule(self, values: Floats) -> Schedule:
        """The plan in a solution, with the solver's rounding noise taken out."""
        sizes = self.block.sizes
        whole = sizes.step[self.at] > 0
        quantity = (
            np.where(whole, np.round(values[self.amount]), np.round(values[self.amount], 9)) * self.size
        )
        placed = np.where(self.switched, values[self.placed] > 0.5, True) & (quantity > 1e-7)
        quantity = np.clip(quantity, sizes.least[self.at], sizes.most[self.at]) * placed
        used = np.unique(self.at[placed])
        lines, line = np.unique(self.problem.breaks.line[used], return_inverse=True)
        by_break = quantity[self.options(np.arange(len(self.block.scenarios)), used)]
        return Schedule(self.block.scenarios, lines, sum_columns_by(line, by_break, len(lines)))

    def values_of(self, schedule: Schedule) -> tuple[Ints, Floats]:
        """The order columns and their values under a known plan, for the solver to start from."""
        used = self.problem.breaks.used_by(schedule.lines, schedule.quantities)
        scenario, line = np.nonzero((schedule.quantities > 0) & np.isin(used, self.kept))
        at, breaks = used[scenario, line], self.problem.breaks
        amounts = np.zeros(len(self.at))
        options = self._first[at] + self.block.decisions[scenario, breaks.item[at], breaks.period[at]]
        amounts[options] = schedule.quantities[scenario, line] / self.size[options]
        columns = np.concatenate([self.amount, self.placed[self.switched]])
        return columns, np.concatenate([amounts, amounts[self.switched] > 0])

    def _needs_switch(self) -> Mask:
        problem, sizes = self.problem, self.block.sizes
        line = problem.breaks.line
        has_rivals = np.bincount(line[self.kept], minlength=len(problem.breaks.first))[line] > 1
        return np.asarray(has_rivals | (sizes.least > sizes.step) | problem.is_charged[problem.ledger.orders])

    def _chances(self) -> Floats:
        scenarios = self.block.scenarios
        options = self.options(np.arange(len(scenarios)), self.kept)
        return sum_by(options, np.broadcast_to(scenarios.probability[:, None], options.shape), len(self.at))
