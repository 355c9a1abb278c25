"""The Policy sheet: what to order when the time comes."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.plans import Schedule, TablePolicy
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.reorder import ReorderPolicy
from ssoa_xl.allocation.solution import Piece, Solution
from ssoa_xl.allocation.terms.rule import Rule
from ssoa_xl.allocation.transit import sees_demand
from ssoa_xl.analysis.allocate import is_sampled
from ssoa_xl.report.allocation.facts import is_uncertain, orders_of
from ssoa_xl.report.allocation.policy_rows import (
    Beside,
    Instruction,
    Reaction,
    each_policy,
    instructions,
    is_joint,
    reactions,
)
from ssoa_xl.report.blocks import Block, Column, Heading, Listing, Page, Text
from ssoa_xl.report.sheets import Value
from ssoa_xl.report.wording import format_for, number, percent

MAX_ROWS = 3_000
_MOST_SUPPLIER_COLUMNS, _MOST_CHANGES_SAID = 6, 3
_CUT = (
    f"This shows the first {MAX_ROWS:,} rows. For a later period, delete the periods that are past, "
    "type the Opening stock, and solve again."
)


def all_instructions(plan: Solution) -> Iterable[Instruction]:
    return chain.from_iterable(map(instructions, each_policy(plan)))


def line_instructions(plan: Solution) -> Iterable[Instruction]:
    """A line that is bought once and under no rule needs no solver, and its policy is just its order."""
    problem = plan.problem
    items = [
        at
        for one in plan.pieces
        if one.part.needs_no_solver and isinstance(one.plan, Schedule)
        for at in one.part.items.tolist()
    ]
    ruled = {at for term in problem.terms if isinstance(term, Rule) for at in term.joins(problem)[1].tolist()}
    orders: dict[int, dict[str, float]] = {at: {} for at in items if at not in ruled}
    for order in orders_of(plan) if orders else ():
        if (own := orders.get(order.item)) is not None:
            supplier = problem.suppliers[order.supplier]
            own[supplier] = own.get(supplier, 0.0) + order.quantity
    stock = problem.opening_stock.astype(int).tolist()
    return (
        Instruction(problem.items[at], problem.periods[0], None, stock[at], stock[at], own)
        for at, own in orders.items()
    )


def all_reactions(plan: Solution) -> Iterable[Reaction]:
    if plan.problem.order_timing not in ("before demand", "after demand"):
        return ()
    return chain.from_iterable(
        reactions(piece.part.problem, piece.plan)
        for piece in plan.pieces
        if isinstance(piece.plan, Schedule) and is_uncertain(piece.part.problem)
    )


def policy_page(plan: Solution) -> Page | None:
    by_stock = list(islice(all_instructions(plan), MAX_ROWS + 1))
    by_demand = list(islice(all_reactions(plan), MAX_ROWS + 1))
    blocks: list[Block] = []
    if by_stock:
        words = "the period, its demand" if plan.problem.order_timing == "after demand" else "the period"
        note = f"Find {words} and your opening stock, and order what the row says."
        if any(row.topped_up for row in by_stock):
            note += ' "420 − stock" means 420 units less your opening stock.'
        if any(row.stock_from < 0 for row in by_stock):
            note += " Stock below zero is demand that is still owed."
        note = " ".join([note, *_how_to_count(plan, by_stock)])
        blocks += [Text(note, "note"), _by_stock(plan.problem, by_stock[:MAX_ROWS])]
    if by_demand:
        note = "Find the period and the demand that you have seen, and order what the row says."
        if is_sampled(plan):
            note += " The rows go by the latest demand, and are rough: better solve again each period."
        elif len(plan.problem.items) > 1:
            note += " Where items are planned together, the demands run period by period through those items."
        blocks += [Heading("By demand")] if by_stock else []
        blocks += [Text(note, "note"), _by_demand(plan.problem, by_demand[:MAX_ROWS])]
    if max(len(by_stock), len(by_demand)) > MAX_ROWS:
        blocks.insert(0, Text(_CUT, "warning"))
    return Page("Policy", "What to order when the time comes", blocks) if blocks else None


def _how_to_count(plan: Solution, rows: Sequence[Instruction]) -> Iterator[str]:
    problem = plan.problem
    if problem.on_order.any() or problem.breaks.lead_time.any():
        yield "Opening stock includes what arrives in the period."
    if any(row.due_within for row in rows):
        yield "Add to it all that is due within the row's number of periods."
    if any(row.due_later for row in rows):
        yield "Due later is what you have ordered under this plan for each period after that."
    if any(row.beside.stocks for row in rows):
        yield "Orders depend on the other items too. Count their stock as in their own rows, before ordering."
    if any(row.beside.room for row in rows):
        yield (
            "Room is a rule's Max less your total so far, or that total less its Min. For a share or an "
            "average, first multiply the limit by what it is of. Take the nearest row with no more room."
        )
    each = (_how_to_follow(piece, len(problem.items) > 1) for piece in each_policy(plan))
    yield from dict.fromkeys(chain.from_iterable(each))


def _how_to_follow(piece: Piece, is_named: bool) -> Iterator[str]:
    problem, policy = piece.part.problem, piece.plan
    if isinstance(policy, TablePolicy) and not is_joint(policy):
        return
    if sees_demand(problem):
        yield "Where a row gives no demand, take the period's demand off your stock first."
    if not isinstance(policy, ReorderPolicy):
        yield "Where no row fits, order nothing."
        return
    if not problem.backlog and any(rule.lead for rule in policy.rules):
        yield "If the mean demand would run you out before then, add the sales that you would lose."
    for part, table in policy.tables:
        for item, name in enumerate(part.problem.items):
            is_up, lot = table.state.rounds_up[item], number(table.state.lots[item])
            way = "down to a" if table.state.rounds_down[item] else "up to a" if is_up else "to the nearest"
            then = ", and add to any order what you rounded it by" * is_up
            yield f"Round stock{f' of {name}' * is_named} {way} multiple of {lot}{then}."
    if len({(rule.item, rule.period) for rule in policy.rules}) < len(policy.rules):
        yield "Take an item's rows for a period in order, counting what you have just ordered."
    yield "Below a period's first row, use that row. Above its last, or in a period with none, order nothing."
    if (problem.breaks.step > 1).any() or (problem.breaks.usable < 1).any():
        yield "Round up to whole packs, and add for any scrap."
    yield from _how_to_share(problem, policy)


def _how_to_share(problem: Problem, policy: ReorderPolicy) -> Iterator[str]:
    if policy.max_stock is not None:
        own = zip(problem.items, policy.max_stock, strict=True)
        each = "; ".join(f"{name} {_by_period(problem, most)}" for name, most in own if most.max() < np.inf)
        yield f"The limit on stock is shared out: {each}."
    if policy.rules and (policy.max_stock is not None or np.isfinite(problem.max_stock).any()):
        yield "Order less where the lowest demands could take stock above its limit."
    if (share := policy.tops_up_from) is not None:
        yield (
            "Where a supplier's orders fall short of its Min order value or Free delivery from, add to the "
            "items that would run out soonest until they reach it."
        ) + f" Below {percent(share)} of it, add nothing: wait, or pay for delivery." * (share > 0)
    if policy.rationed:
        yield (
            "Where the orders would break a rule or a Capacity, cut those that strain it alike, and move "
            "what you cut to the next cheapest supplier. Order a rule's Min evenly over its periods."
        )
    if policy.early is not None and policy.early.any():
        early = zip(problem.items, policy.early.tolist(), strict=True)
        each = ", ".join(f"{name} by {number(units)}" for name, units in early if units)
        yield f"When a supplier gets an order anyway, raise Stock to for its other items: {each}."
    if policy.cut_weights is not None:
        weights = zip(problem.items, (policy.cut_weights / policy.cut_weights.min()).tolist(), strict=True)
        each = ", ".join(f"{name} by {weight:,.0f}" for name, weight in weights if weight > 1)
        yield f"In sharing a cut, first multiply the order for {each}."


def _by_period(problem: Problem, amounts: Floats) -> str:
    changes = np.flatnonzero(np.diff(amounts)) + 1
    if len(changes) > _MOST_CHANGES_SAID:
        return f"from {number(amounts.min())} to {number(amounts.max())}, by period"
    return ", ".join(
        [number(amounts[0]), *(f"{number(amounts[at])} from period {problem.periods[at]}" for at in changes)]
    )


def order_words(orders: dict[str, float]) -> str:
    return ", ".join(f"{number(units)} from {name}" for name, units in orders.items()) or "nothing"


def _by_stock(problem: Problem, rows: Sequence[Instruction]) -> Listing:
    units = "#,##0" if problem.whole_units else format_for(row.stock_to for row in rows)
    columns = [Column("Demand", units), Column("With orders due within", "0"), Column("Due later")]
    besides = [_beside_cells(row.beside) for row in rows]
    of_items = (f"{words} of {name}" for name in problem.items for words in ("Stock", "Due later"))
    present = dict.fromkeys(chain.from_iterable(besides))
    headers = list(dict.fromkeys(header for header in chain(of_items, present) if header in present))
    columns += [
        Column(header, format_for(_numbers(own.get(header) for own in besides))) for header in headers
    ]
    columns += [Column("Stock from", units), Column("Stock to", units)]
    cells: list[list[Value]] = [
        [
            row.demand,
            row.due_within,
            _in_a_row(row.due_later) or None,
            *map(beside.get, headers),
            row.stock_from,
            row.stock_to,
        ]
        for row, beside in zip(rows, besides, strict=True)
    ]
    orders: list[dict[str, float | str]] = [dict(row.orders) for row in rows]
    for row, own in zip(rows, orders, strict=True):
        if row.topped_up:
            own[row.topped_up] = f"{row.orders[row.topped_up] + row.stock_from:,.10g} − stock"
    return _listing(problem, rows, columns, cells, orders)


def _beside_cells(beside: Beside) -> dict[str, Value]:
    cells: dict[str, Value] = {}
    for name, (stock, *later) in beside.stocks.items():
        cells |= {f"Stock of {name}": stock, f"Due later of {name}": _in_a_row(later) or None}
    cells |= {f"Room: {name}": room for name, room in beside.room.items()}
    return cells | {f"{name} used so far": "yes" if used else "no" for name, used in beside.used.items()}


def _in_a_row(amounts: Iterable[float]) -> str:
    return " · ".join(f"{due:,.10g}" for due in amounts)


def _numbers(cells: Iterable[Value]) -> list[float]:
    return [cell for cell in cells if isinstance(cell, int | float)]


def _by_demand(problem: Problem, rows: Sequence[Reaction]) -> Listing:
    def seen(row: Reaction) -> str:
        spans = (
            number(low) if low == high else f"{number(low)} to {number(high)}" for low, high in row.seen.T
        )
        return "; ".join(spans) or "none yet"

    return _listing(
        problem, rows, [Column("Demand seen")], [[seen(row)] for row in rows], [dict(r.orders) for r in rows]
    )


def _listing(
    problem: Problem,
    rows: Sequence[Instruction | Reaction],
    columns: list[Column],
    cells: Sequence[Sequence[Value]],
    orders: Sequence[dict[str, float | str]],
) -> Listing:
    """A column for each supplier while they are few, else the orders in words."""
    used = set(chain.from_iterable(orders))
    suppliers = [name for name in problem.suppliers if name in used]
    shown: list[Sequence[Value]]
    if 0 < len(suppliers) <= _MOST_SUPPLIER_COLUMNS:
        units = format_for((units for row in rows for units in row.orders.values()), dash=True)
        columns = columns + [Column(f"Order from {name}", units) for name in suppliers]
        shown = [[own.get(name, 0) for name in suppliers] for own in orders]
    else:
        columns = [*columns, Column("Order")]
        texts = (
            (f"{name}: {units if isinstance(units, str) else number(units)}" for name, units in own.items())
            for own in orders
        )
        shown = [["; ".join(parts) or "nothing"] for parts in texts]
    lines = [
        [row.item if len(problem.items) > 1 else None, row.period, *own, *order]
        for row, own, order in zip(rows, cells, shown, strict=True)
    ]
    return Listing(
        [Column("Item"), Column("Period"), *columns], lines, filterable=True
    ).without_empty_columns()
