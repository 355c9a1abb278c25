"""Each item of a problem by itself, with just the terms of its own stock."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ssoa_xl.allocation.arrays import Floats
from ssoa_xl.allocation.parts import Part, split
from ssoa_xl.allocation.prices import spread_rates
from ssoa_xl.allocation.problem import COST, Objective, Problem
from ssoa_xl.allocation.term import Shortcut
from ssoa_xl.allocation.tuning.bound import least_loss


def each_item(problem: Problem, spread: Floats) -> Iterator[Part]:
    """`spread` are the rates that the items go by."""
    own_terms = (one for one in problem.terms if one.counts_stock or list(one.targets(problem)))
    bare = replace(
        problem,
        breaks=replace(problem.breaks, capacity=problem.sizes.proved),
        terms=tuple(one for one in own_terms if Shortcut.POLICY in one.allows(problem)),
    )
    entries = np.concatenate([problem.ledger[section].ravel() for section in bare.ledger.axes])
    rates, rule_rates = spread[:, entries], {name: own[entries] for name, own in problem.rule_rates.items()}
    aimed = (Objective(COST, False),)
    bare = replace(bare, objectives=aimed, measures={COST: rates[0]}, costs={}, rule_rates=rule_rates)
    return (replace(part, entries=entries[part.entries]) for part in split(bare, gather_lines=False))


def least_loss_apart(problem: Problem, rates: Floats) -> float:
    """A bound on `rates @ usage`."""
    spread = spread_rates(problem, rates[None])
    return sum(least_loss(part.problem, spread[0, part.entries]) for part in each_item(problem, spread))
