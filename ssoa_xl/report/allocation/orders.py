"""The Orders sheet: one row for each order, fit to paste into a purchasing system."""

from collections.abc import Sequence

from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.solution import Solution
from ssoa_xl.report.allocation.facts import Order, has_items, orders_of
from ssoa_xl.report.blocks import Block, Column, Listing, Page, Text
from ssoa_xl.report.sheets import Value


def orders_page(plan: Solution) -> Page:
    orders = orders_of(plan)
    blocks: list[Block] = []
    if not orders:
        blocks.append(Text("The plan orders nothing."))
    elif not all(order.firm for order in orders):
        blocks.append(
            Text(
                "An expected order is an average over demand. Policy says what to order when the time comes.",
                "note",
            )
        )
    if orders:
        blocks.append(order_listing(plan.problem, orders, in_full=True))
    return Page("Orders", "Orders", blocks)


def order_listing(problem: Problem, orders: Sequence[Order], in_full: bool) -> Listing:
    """Without `in_full`, just who, what, how many and for how much."""
    prices = [order.amount / order.quantity for order in orders]
    whole = all(order.quantity.is_integer() for order in orders)
    cents = all(abs(price * 100 - round(price * 100)) < 1e-6 or price >= 10 for price in prices)
    money = "#,##0" if min(prices) >= 10_000 else "#,##0.00"
    # The column, whether it is shown, and its cells.
    columns: list[tuple[Column, bool, Sequence[Value]]] = [
        (Column("Period"), in_full, [problem.periods[order.period] for order in orders]),
        (Column("Supplier"), True, [problem.suppliers[order.supplier] for order in orders]),
        (Column("Item"), has_items(problem), [problem.items[order.item] for order in orders]),
        (Column("Quantity", "#,##0" if whole else "#,##0.00"), True, [order.quantity for order in orders]),
        (Column("Price break from", "#,##0"), in_full, [order.price_break for order in orders]),
        (Column("Unit price", money if cents else "#,##0.0000"), True, prices),
        (Column("Amount", money), True, [order.amount for order in orders]),
        (
            Column("Arrives"),
            in_full,
            [None if one.arrival is None else problem.periods[one.arrival] for one in orders],
        ),
        (Column("Status"), in_full, ["firm" if order.firm else "expected" for order in orders]),
    ]
    shown = [(column, cells) for column, is_shown, cells in columns if is_shown]
    rows = [list(row) for row in zip(*(cells for _, cells in shown), strict=True)]
    return Listing([column for column, _ in shown], rows, filterable=in_full)
