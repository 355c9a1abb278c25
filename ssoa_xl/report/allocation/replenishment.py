"""A plan for uncertain demand in a buyer's words: what to order now, and the rule after that."""

from collections.abc import Iterator, Sequence
from itertools import islice, takewhile

import numpy as np

from ssoa_xl.allocation.arrays import sum_by
from ssoa_xl.allocation.evaluator.reached import visits
from ssoa_xl.allocation.plans import TablePolicy
from ssoa_xl.allocation.problem import Problem
from ssoa_xl.allocation.reorder import ReorderPolicy
from ssoa_xl.allocation.solution import Piece, Solution
from ssoa_xl.allocation.transit import sees_demand
from ssoa_xl.report.allocation.facts import is_uncertain, orders_of
from ssoa_xl.report.allocation.policy_rows import Instruction, each_policy, is_joint, rule_rows, table_rows
from ssoa_xl.report.wording import count_of, listed, number, percent

MOST_ORDERS_SAID, _MOST_ITEMS = 3, 2
_LIKELY = 0.1


def order_now(plan: Solution) -> str | None:
    """None unless the first orders are firm and the later ones are not."""
    problem = plan.problem
    if not is_uncertain(problem) or len(problem.periods) == 1 or problem.order_timing != "before demand":
        return None
    orders = [order for order in orders_of(plan) if order.period == 0]
    if len(orders) > MOST_ORDERS_SAID:
        items, suppliers = len({one.item for one in orders}), len({one.supplier for one in orders})
        spend = number(sum(order.amount for order in orders))
        return f"Order {count_of(items, 'item')} now from {count_of(suppliers, 'supplier')}, for {spend}."
    names = [f" {name}" if len(problem.items) > 1 else "" for name in problem.items]
    each = [
        f"{_units(one.quantity)}{names[one.item]} from {problem.suppliers[one.supplier]}" for one in orders
    ]
    return f"Order {listed(each)} now." if each else "Order nothing now." if plan.units.any() else None


def service_sentence(plan: Solution) -> str:
    ledger = plan.problem.ledger
    met = 1 - plan.usage[ledger["unmet"]].sum() / (plan.usage[ledger.demand].sum() or 1)
    return f"The fill rate, the share of the demand that is met in its own period, is {percent(met)}."


def rule_sentences(plan: Solution) -> Iterator[str]:
    """For the first few items that follow a policy."""
    several = len(plan.problem.items) > 1
    rules = (
        rule for piece in each_policy(plan) if is_uncertain(piece.part.problem) for rule in _rules(piece)
    )
    said = list(islice(rules, _MOST_ITEMS))
    for at, (item, periods, words) in enumerate(said, 1):
        rest = f" Policy has every {'item and ' * several}period." if at == len(said) else ""
        yield f"{f'For {item} in' if several else 'In'} {periods}, {words}.{rest}"


def _rules(piece: Piece) -> Iterator[tuple[str, str, str]]:
    """The item, the periods, and what to do in them."""
    problem = piece.part.problem
    for item, name in enumerate(problem.items):
        for first in _typical_period(piece, item):
            each = _each_period(piece, item, first)
            if words := next(each):
                last = first + len(list(takewhile(words.__eq__, each)))
                labels = problem.periods[first], problem.periods[last]
                yield (
                    name,
                    "periods {} to {}".format(*labels) if last > first else f"period {labels[0]}",
                    words,
                )


def _typical_period(piece: Piece, item: int) -> list[int]:
    """The first after this one in which most of the item's sources are likely to get an order, if any is."""
    problem, usage = piece.part.problem, piece.evaluation.usage
    breaks, shape = problem.breaks, (len(problem.suppliers), len(problem.periods))
    orders = usage[problem.ledger.orders] * (breaks.item == item) * (breaks.period > 0)
    chances = sum_by(breaks.supplier * shape[1] + breaks.period, orders, shape[0] * shape[1]).reshape(shape)
    weights = sum_by(breaks.supplier, usage[problem.ledger.units] * (orders > 0), shape[0])
    covered = weights @ (chances >= _LIKELY)
    return [int(covered.argmax())] if covered.any() else []


def _each_period(piece: Piece, item: int, first: int) -> Iterator[str]:
    problem, policy, periods = piece.part.problem, piece.plan, range(first, len(piece.part.problem.periods))
    tables = (
        [one for one in policy.tables if item in one.part.items] if isinstance(policy, ReorderPolicy) else []
    )
    if tables:
        ((part, table),) = tables
        yield _guide(part.problem, table, first, part.items.tolist().index(item))
    elif isinstance(policy, ReorderPolicy):
        for period in periods:
            rules = [rule for rule in policy.rules if (rule.item, rule.period) == (item, period)]
            due = [
                f"due within {count_of(one.lead, 'period')}" if one is not rules[-1] else "on their way"
                for one in rules
            ]
            clauses = (
                _clause(problem, list(rule_rows(problem, rule)), rule.lead and words)
                for rule, words in zip(rules, due, strict=True)
            )
            yield "; ".join(filter(None, clauses)) + ", as far as the rules allow" * (
                policy.rationed and bool(rules)
            )
    elif isinstance(policy, TablePolicy) and (policy.state.depth or is_joint(policy)):
        yield _guide(problem, policy, first, item)
    elif isinstance(policy, TablePolicy):
        for period in periods:
            step = policy.periods[period]
            lowest = max(step.lowest, -int(problem.demand.highest[0, period]))
            rows = table_rows(
                problem, policy, period, np.arange(lowest, step.lowest + len(step.orders)), None, ()
            )
            yield _clause(problem, [row for row in rows if row.orders], policy.state.lag and "on their way")


def _measured(problem: Problem, due: str | int) -> str:
    orders = f" plus orders {due}" if due else ""
    return f"stock{orders}{', less that period’s demand,' if sees_demand(problem) else ''}"


def _clause(problem: Problem, rows: Sequence[Instruction], due: str | int) -> str:
    """From the widest of the rows that order. Where others differ, it is a guide."""
    if not rows:
        return ""
    main = max(rows, key=lambda row: (row.topped_up is not None, row.stock_to - row.stock_from))
    parts = [f"{_units(units)} from {name}" for name, units in main.orders.items() if name != main.topped_up]
    below = rows[-1].stock_to + problem.whole_units
    if main.topped_up:
        top = sum(main.orders.values()) + main.stock_from
        level, below = _units(top), min(below, top) if main is rows[-1] else below
        parts = [
            f"up to {level}: {listed([*parts, f'the rest from {main.topped_up}'])}"
            if parts
            else f"up to {level} from {main.topped_up}"
        ]
    guide = "as a guide, " * (len(rows) > 1 or bool(problem.backlog and problem.targets))
    return f"{guide}when {_measured(problem, due)} is below {_units(below)}, order {listed(parts)}"


def _guide(problem: Problem, policy: TablePolicy, period: int, item: int) -> str:
    """The best orders depend on more than the position, so this is only what they come to on average."""
    visit, transit = next(islice(visits(problem, policy), period, None)), policy.transit(problem)
    first, lot, lag = (
        problem.breaks.first[policy.periods[period].lines],
        transit.lot(item),
        transit.lags[item],
    )
    is_own, chances, clauses = problem.breaks.item[first] == item, visit.seen.chances, []
    orders, states = visit.quantities[:, is_own], visit.seen.states[:, transit.columns[item]] * lot
    leads, suppliers = problem.breaks.lead_time[first[is_own]], problem.breaks.supplier[first[is_own]]
    for lead in np.unique(leads).tolist():
        own = orders * (leads == lead)
        if (placed := chances * own.any(axis=1)).sum() < _LIKELY / 2:
            continue
        position = states[:, : lead - lag + 1].sum(axis=1) + orders @ (leads < lead)
        position += problem.on_order[item, period + lag + 1 : period + lead + 1].sum()
        # The level below which orders are as frequent as they really are.
        rising = np.argsort(position)
        below = position[rising[np.searchsorted(np.cumsum(chances[rising]), placed.sum() - 1e-9)]] + lot
        sizes = {"about": own.sum(axis=1), "up to about": position + own.sum(axis=1)}
        words = min(
            reversed(sizes), key=lambda one: float(np.cov(sizes[one], aweights=placed, ddof=0).round(6))
        )
        amount, units = round(np.average(sizes[words], weights=placed) / lot) * lot, placed @ own
        below = min(below, amount) if words != "about" else below
        mostly = ", mostly" * (len(set(suppliers[units > 0])) > 1)
        name = problem.suppliers[suppliers[units.argmax()]]
        due = lead and ("on their way" if lead == leads.max() else f"due within {count_of(lead, 'period')}")
        clauses.append(
            f"when {_measured(problem, due)} is below {_units(below)}, "
            f"order {words} {_units(amount)}{mostly} from {name}"
        )
    return f"as a guide, {'; '.join(clauses)}" if clauses else ""


def _units(amount: float) -> str:
    return f"{amount:,.0f}" if float(amount).is_integer() else number(amount)
