"""The constraints of the allocation model, one function for each family."""

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask, distinct_rows, sum_by
from ssoa_xl.allocation.bounds import most_owed, room
from ssoa_xl.allocation.milp.orders import Orders
from ssoa_xl.allocation.milp.program import Key
from ssoa_xl.allocation.problem import Problem


def add_order_sizes(orders: Orders) -> None:
    """A placed order lies within its break."""
    program, sizes = orders.program, orders.block.sizes
    has_minimum = orders.switched & (sizes.least[orders.at] > 0)
    for name, options, end, sign in (
        ("order_at_most", orders.switched, sizes.most, 1),
        ("order_at_least", has_minimum, sizes.least, -1),
    ):
        rows = program.rows(name, *orders.keys(options), upper=0)
        program.put(rows, orders.amount[options], sign * orders.size[options])
        program.put(rows, orders.placed[options], -sign * end[orders.at[options]])


def add_one_break(orders: Orders) -> None:
    """An order uses one break of its line."""
    choice = orders.problem.breaks.line[orders.at] * (orders.decision.max(initial=0) + 1) + orders.decision
    _, which, counts = np.unique(choice, return_inverse=True, return_counts=True)
    rivals = np.flatnonzero(counts[which] > 1)
    _, first, row = np.unique(choice[rivals], True, True)
    rows = orders.program.rows("one_break", *orders.keys(rivals[first]), upper=1)
    orders.program.put(rows[row], orders.placed[rivals])


def add_stock_balance(orders: Orders) -> Ints:
    """Stock before + deliveries - demand = stock after - shortage. Returns the stock columns."""
    problem, program, scenarios = orders.problem, orders.program, orders.block.scenarios
    breaks, ledger = problem.breaks, problem.ledger
    stock = np.zeros(scenarios.demand.shape, dtype=np.int64)
    shortage = stock.copy()
    owed = most_owed(problem)
    for period in range(len(problem.periods)):
        cases, which = distinct_rows(
            scenarios.history[:, [-1 if problem.order_timing == "foresight" else period]]
        )
        keys = _stock_keys(problem, period, len(cases))
        demand = scenarios.demand[cases, :, period]
        most_short = np.minimum(problem.max_shortage[:, period], demand + owed[:, period])
        kept = program.columns("stock", *keys, upper=problem.max_stock[:, period])
        short = program.columns("shortage", *keys, upper=most_short)
        stock[:, :, period], shortage[:, :, period] = kept[which], short[which]
        chance = sum_by(which, scenarios.probability, 0)[:, None]
        orders.post(ledger.stock[:, period], kept, chance)
        orders.post(ledger.shortage[:, period], short, chance)

        needed = demand - (problem.opening_stock if period == 0 else 0)
        rows = program.rows("balance", *keys, lower=needed, upper=needed)
        arriving = orders.kept[breaks.arrival[orders.kept] == period]
        options = orders.options(cases, arriving)
        delivered = orders.size[options] * breaks.usable[arriving]
        program.put(rows[:, breaks.item[arriving]], orders.amount[options], delivered)
        program.put(rows, kept, -1)
        program.put(rows, short)
        if period:
            program.put(rows, stock[cases, :, period - 1])
        if period and problem.backlog:
            program.put(rows, shortage[cases, :, period - 1], -1)
        _add_stock_first(orders, period, kept, short, most_short)
        _add_unsampled_demand(orders, period, kept, short, demand)
    return stock


def _stock_keys(
    problem: Problem, period: int, cases: int, items: Mask | slice = slice(None)
) -> tuple[Key, ...]:
    chosen = np.arange(len(problem.items))[items]
    return (problem.items, chosen), (problem.periods, period), (None, np.arange(cases)[:, None])


def _add_stock_first(orders: Orders, period: int, kept: Ints, short: Ints, most_short: Floats) -> None:
    """No demand goes short while stock is left, where the solver could gain from that."""
    problem, program = orders.problem, orders.program
    items: Mask = most_short.max(axis=0) > 0
    if not items.any() or not (items := items & _gains_from_holding_back(problem)).any():
        return
    breaks = problem.breaks
    sooner = orders.kept[breaks.arrival[orders.kept] <= period]
    at_most = problem.opening_stock + sum_by(breaks.item[sooner], orders.block.sizes.most[sooner], len(items))
    at_most = np.minimum.reduce([at_most, problem.max_stock[:, period], room(problem)[:, period + 1]])[items]
    keys = _stock_keys(problem, period, len(kept), items)
    is_short = program.columns("is_short", *keys, upper=1, integer=True)
    rows = program.rows("short_only_if_marked", *keys, upper=0)
    program.put(rows, short[:, items])
    program.put(rows, is_short, -most_short[:, items])
    rows = program.rows("stock_is_used_first", *keys, upper=at_most)
    program.put(rows, kept[:, items])
    program.put(rows, is_short, at_most)


def _gains_from_holding_back(problem: Problem) -> Mask:
    ledger = problem.ledger
    rates = np.array([*problem.losses, *problem.rises.values()])
    holding, shortage = rates[:, ledger.stock], rates[:, ledger.shortage]
    if problem.backlog:
        gains = (holding + shortage < 0).any(axis=(0, 2))
    else:
        dearest_later = np.maximum.accumulate(shortage[:, :, :0:-1], axis=2)[:, :, ::-1]
        gains = ((holding + shortage)[:, :, :-1] < dearest_later).any(axis=(0, 2))
        gains |= (problem.max_shortage < problem.demand.highest).any(axis=1)
    for rule in problem.rules:
        if rule.kind == "stock" and not rule.is_max:
            gains |= rule.items
    return np.asarray(gains)


def _add_unsampled_demand(orders: Orders, period: int, kept: Ints, short: Ints, demand: Floats) -> None:
    """On a sample, stock limits must also hold for the demands that a path did not draw."""
    problem = orders.problem
    if not orders.block.scenarios.sampled or problem.order_timing not in ("before demand", "fixed plan"):
        return
    rows = orders.program.rows(
        "any_demand",
        *_stock_keys(problem, period, len(kept)),
        lower=problem.demand.highest[:, period] - demand - problem.max_shortage[:, period],
        upper=problem.demand.lowest[:, period] - demand + problem.max_stock[:, period],
    )
    orders.program.put(rows, kept)
    orders.program.put(rows, short, -1)


def add_supplier_limits(orders: Orders) -> None:
    """What counts all items from a supplier in a period together."""
    problem = orders.problem
    breaks = problem.breaks
    has_vehicles = np.asarray(problem.is_charged[problem.ledger.loads].any(axis=1))
    for add, suppliers in (
        (_add_capacity, np.isfinite(problem.supplier_capacity) & (len(problem.items) > 1)),
        (_add_order_cost, problem.charges_per_contact),
        (_add_vehicles, has_vehicles),
    ):
        kept = orders.kept[suppliers[breaks.supplier[orders.kept]]]
        for period in np.unique(breaks.period[kept]).tolist():
            cases, chance = orders.cases(slice(None), period)
            offered = kept[breaks.period[kept] == period]
            add(orders, _Slots(orders, period, cases, chance, offered))


class _Slots:
    """The suppliers of one period, case by supplier, and the options (case by break) that fall to each."""

    def __init__(self, orders: Orders, period: int, cases: Ints, chance: Floats, offered: Ints) -> None:
        problem = orders.problem
        self.suppliers, self.supplier = np.unique(problem.breaks.supplier[offered], return_inverse=True)
        self.period, self.chance, self.options = period, chance[:, None], orders.options(cases, offered)
        numbers = np.arange(len(cases))[:, None]
        self.keys: tuple[Key, ...] = (
            (problem.suppliers, self.suppliers),
            (problem.periods, period),
            (None, numbers),
        )


def _add_capacity(orders: Orders, slots: _Slots) -> None:
    capacity = orders.problem.supplier_capacity[slots.suppliers]
    rows = orders.program.rows("capacity", *slots.keys, upper=capacity)
    orders.program.put(rows[:, slots.supplier], orders.amount[slots.options], orders.size[slots.options])


def _add_order_cost(orders: Orders, slots: _Slots) -> None:
    contact = orders.program.columns("contact", *slots.keys, upper=1, integer=True)
    orders.post(orders.problem.ledger.contacts[slots.suppliers, slots.period], contact, slots.chance)
    orders.imply("order_cost", slots.options, contact[:, slots.supplier])


def _add_vehicles(orders: Orders, slots: _Slots) -> None:
    problem, program = orders.problem, orders.program
    at = orders.at[slots.options]
    # GLPK takes an integer with no upper bound in an MPS file for 0 or 1.
    most = sum_by(
        slots.supplier, (orders.block.sizes.most * problem.breaks.load)[at[0]], len(slots.suppliers)
    )
    loads = program.columns("loads", *slots.keys, upper=np.ceil(most), integer=problem.whole_vehicles)
    orders.post(problem.ledger.loads[slots.suppliers, slots.period], loads, slots.chance)
    rows = program.rows("vehicles", *slots.keys, upper=0)
    filled = orders.size[slots.options] * problem.breaks.load[at]
    program.put(rows[:, slots.supplier], orders.amount[slots.options], filled)
    program.put(rows, loads, -1)
