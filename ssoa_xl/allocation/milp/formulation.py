"""The whole MILP for some blocks: their orders and constraints, under a goal."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ssoa_xl.allocation.arrays import Floats, Ints, Mask
from ssoa_xl.allocation.evaluator import evaluate
from ssoa_xl.allocation.milp import constraints
from ssoa_xl.allocation.milp.block import Block
from ssoa_xl.allocation.milp.goal import Goal
from ssoa_xl.allocation.milp.orders import Orders
from ssoa_xl.allocation.milp.program import Entries, Program, leeway
from ssoa_xl.allocation.milp.rules import RuleRows
from ssoa_xl.allocation.plans import Schedule
from ssoa_xl.allocation.solution import Piece, Solution


class Formulation:
    """Only the breaks in `keep` can be ordered from."""

    def __init__(self, goal: Goal, blocks: Sequence[Block], keep: Mask) -> None:
        self._problem = problem = goal.problem
        program, usage = Program(), Entries()
        self._orders = [Orders(program, usage, block, keep[block.part.breaks]) for block in blocks]
        demand = np.zeros(problem.demand.mean.shape)
        for orders in self._orders:
            constraints.add_order_sizes(orders)
            constraints.add_one_break(orders)
            stock = constraints.add_stock_balance(orders)
            constraints.add_supplier_limits(orders)
            RuleRows(orders, stock).add_all()
            scenarios = orders.block.scenarios
            demand[orders.block.part.items] = np.tensordot(scenarios.probability, scenarios.demand, 1)
        counted, fixed = usage.matrix(problem.ledger.size, program.width), problem.ledger.rates(demand=demand)
        for block in blocks:
            _add_ceilings(program, block, counted, fixed)
        self.model = goal.over(program.model(), counted, fixed)

    def start_from(self, solution: Solution) -> tuple[Ints, Floats]:
        known = [
            orders.values_of(piece.plan)
            for orders, piece in zip(self._orders, solution.pieces, strict=True)
            if isinstance(piece.plan, Schedule)
        ]
        return np.concatenate([columns for columns, _ in known]), np.concatenate(
            [values for _, values in known]
        )

    def solution(self, values: Floats) -> Solution | None:
        """The evaluated plan; None when it breaks a limit, as the solver's tolerances may let it."""
        pieces = []
        for orders in self._orders:
            schedule = orders.schedule(values)
            evaluation = evaluate(orders.problem, schedule)
            if evaluation.breaches:
                return None
            pieces.append(Piece(orders.block.part, schedule, evaluation))
        return Solution(self._problem, tuple(pieces))


def _add_ceilings(program: Program, block: Block, usage: sparse.csr_array, fixed_usage: Floats) -> None:
    entries = block.part.entries
    own = usage[entries] if block.held or block.cuts else usage
    for ceiling in (*block.held, *block.cuts):
        weights, most = ceiling.rates @ own, ceiling.most - ceiling.rates @ fixed_usage[entries]
        columns = np.flatnonzero(weights)
        program.put(
            program.rows("ceiling", upper=most, leeway=leeway(ceiling.most)), columns, weights[columns]
        )
