"""Items that share nothing are separate, smaller problems."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ssoa_xl.allocation.arrays import Floats, Ints, Mask, sum_by
from ssoa_xl.allocation.bounds import order_sizes
from ssoa_xl.allocation.problem import Problem, Rule


@dataclass(frozen=True)
class Part:
    """Some items as a problem of their own, and where its items, breaks and ledger lie in the whole."""

    problem: Problem
    items: Ints
    breaks: Ints
    entries: Ints


def split(problem: Problem) -> list[Part]:
    group = np.arange(len(problem.items))
    if len(group) > 1:
        for items in _joined_items(problem):
            group[np.isin(group, group[items])] = group[items].min()
    rules = defaultdict(list)
    for rule in problem.rules:
        rules[group[rule.items.argmax()]].append(rule)
    return [_part(problem, np.flatnonzero(group == leader), rules[leader]) for leader in np.unique(group)]


def whole(problem: Problem) -> Part:
    return Part(problem, *map(np.arange, (len(problem.items), len(problem.breaks), problem.ledger.size)))


def _joined_items(problem: Problem) -> Iterator[Ints]:
    shared = problem.charges_per_contact | problem.charges_whole_loads | _can_run_out(problem)
    for supplier in np.flatnonzero(shared):
        if len(items := np.unique(problem.breaks.item[problem.breaks.supplier == supplier])):
            yield items
    for rule in problem.rules:
        if rule.items.sum() > 1:
            yield np.flatnonzero(rule.items)


def _can_run_out(problem: Problem) -> Mask:
    """The suppliers whose capacity is less than could ever be ordered from them."""
    breaks, slots = problem.breaks, problem.ledger.contacts.shape
    if np.isinf(problem.supplier_capacity).all() or not len(breaks):
        return np.zeros(slots[0], dtype=bool)
    largest = np.maximum.reduceat(order_sizes(problem).most, breaks.first)
    slot = (breaks.supplier * slots[1] + breaks.period)[breaks.first]
    wanted = sum_by(slot, largest, slots[0] * slots[1]).reshape(slots)
    return np.asarray(wanted.max(axis=1) > problem.supplier_capacity)


def _part(problem: Problem, items: Ints, rules: list[Rule]) -> Part:
    if len(items) == len(problem.items):
        return whole(problem)
    spans = np.searchsorted(problem.breaks.item, np.column_stack([items, items + 1]))
    chosen = np.concatenate([np.arange(*span) for span in spans])
    entries = problem.ledger.entries_of(chosen, items)
    breaks = problem.breaks.take(chosen)

    def cut(rates: Mapping[str, Floats]) -> dict[str, Floats]:
        return {name: vector[entries] for name, vector in rates.items()}

    own = replace(
        problem,
        items=tuple(problem.items[item] for item in items),
        breaks=replace(breaks, item=np.searchsorted(items, breaks.item)),
        demand=problem.demand.for_items(items),
        opening_stock=problem.opening_stock[items],
        max_stock=problem.max_stock[items],
        max_shortage=problem.max_shortage[items],
        costs=cut(problem.costs),
        measures=cut(problem.measures),
        rises=cut(problem.rises),
        rule_rates=cut(problem.rule_rates),
        rules=tuple(replace(rule, items=rule.items[items]) for rule in rules),
    )
    return Part(own, items, chosen, entries)
