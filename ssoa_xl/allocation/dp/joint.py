"""Backward induction over several items at once, and over what the terms have counted so far.

An array of losses has an axis for the objectives, and then one for each item and each tally, along the
states that it can be in. Those are listed first, going forwards, which also shows how much work it will be.
"""

import math
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ssoa_xl.allocation.arrays import Floats, Ints, Mask
from ssoa_xl.allocation.dp.joint_orders import Branch, Tree, trees_of
from ssoa_xl.allocation.dp.joint_states import Moves, Reach, States
from ssoa_xl.allocation.dp.menus import MAX_CELLS, TooLargeError, posted
from ssoa_xl.allocation.dp.window import TIE, better
from ssoa_xl.allocation.evaluator.worst_paths import played_flags
from ssoa_xl.allocation.monitor import Monitor
from ssoa_xl.allocation.plans import JointPeriod, TablePolicy
from ssoa_xl.allocation.solution import InfeasibleError, OutOfTimeError
from ssoa_xl.allocation.transit import Transit, sees_demand

# What one pass costs before it gets to its cells, and what checking one way to order does, in array steps.
_STEPS_OF_A_PASS, _STEPS_OF_A_CHECK = 15_000, 200


class JointProgramme:
    """Raises TooLargeError beyond `most_steps`. It may be solved for any `rates` on stock and shortage."""

    def __init__(
        self, transit: Transit, rates: Floats, reach: Reach, most_steps: float, monitor: Monitor
    ) -> None:
        self._transit, self._monitor, self._periods = transit, monitor, list[_Period]()
        known, self.steps, kept = [transit.first()[:, own] for own in transit.columns], 0.0, 0
        for period in range(len(transit.problem.periods)):
            if monitor.expired:
                raise OutOfTimeError
            self._periods.append(last := _Period(States(transit, reach, period), rates, known))
            known, self.steps = [moves.known for moves in last.closing], self.steps + last.steps
            kept += _cells(last.seen) * sum(len(own.tree.lines) for own in last.orderings)
            if self.steps * len(rates) > most_steps or kept > 2 * MAX_CELLS:
                raise TooLargeError

    def best_policy(self, rates: Floats) -> TablePolicy:
        loss, steps = self._at_the_end(rates), []
        for period in reversed(self._periods):
            loss, step = period.step_back(rates, loss, self._monitor)
            steps.append(step)
        if np.isinf(loss[0]).all():
            raise InfeasibleError
        return TablePolicy(tuple(reversed(steps)), self._transit)

    def _at_the_end(self, rates: Floats) -> Floats:
        """What the terms with flags charge or forbid."""
        problem, known = self._transit.problem, [moves.known for moves in self._periods[-1].closing]
        loss = np.zeros((len(rates), *map(len, known)))
        flags = [one for one in enumerate(self._transit.tallies, len(problem.items)) if one[1].is_flag]
        for _, own in groupby(flags, lambda one: one[1].term):
            axes, tallies = zip(*own, strict=True)
            places = np.indices(loss.shape[1:]).reshape(len(known), -1)
            raised = np.hstack([known[axis][places[axis]] for axis in axes])
            loss += posted(played_flags(problem, tallies, raised), rates).reshape(loss.shape)
        return loss


class _Period:
    def __init__(self, states: States, rates: Floats, opening: list[Ints]) -> None:
        self.states, transit = states, states.transit
        items = range(len(transit.lags))
        self.seeing = [states.seeing(item, opening[item]) for item in items if sees_demand(transit.problem)]
        self.seen = known = [moves.known for moves in self.seeing] + opening[len(self.seeing) :]
        self.orderings: list[_Ordering] = []
        for tree in trees_of(transit, rates, states.period, states.reach.largest):
            self.orderings.append(_Ordering.of(states, tree, known))
            known = self.orderings[-1].after
            if _cells(known) * len(rates) > MAX_CELLS:
                raise TooLargeError
        self.ordered, self.closing = known, [states.closing(axis, own) for axis, own in enumerate(known)]

    @property
    def steps(self) -> float:
        outcomes = max(len(moves.to) for moves in (*self.seeing, *self.closing))
        return sum(own.steps for own in self.orderings) + _cells(self.ordered) * (2 * outcomes + 4)

    def step_back(self, rates: Floats, future: Floats, monitor: Monitor) -> tuple[Floats, JointPeriod]:
        loss, items = _expected(future, self.closing), len(self.states.transit.lags)
        for item, known in enumerate(self.ordered[:items]):
            own = self.states.stock_loss(rates, item, known)
            loss += own.reshape(len(own), *[1] * item, -1, *[1] * (loss.ndim - item - 2))
        if (overflows := self.states.overflows(self.ordered)).any():
            loss[:, np.broadcast_to(overflows, loss.shape[1 : items + 1])] = np.inf
        picks: list[NDArray[np.int32]] = []
        for ordering in reversed(self.orderings):
            loss, picked = ordering.least(loss, monitor)
            picks.insert(0, picked[0])
        return _expected(loss, self.seeing), self._policy(picks, np.isfinite(loss[0]))

    def _policy(self, picks: list[NDArray[np.int32]], feasible: Mask) -> JointPeriod:
        place: list[Ints] = list(np.indices(feasible.shape, sparse=True))
        orders = {}
        for ordering, picked in zip(self.orderings, picks, strict=True):
            each = np.unravel_index(picked[tuple(place)], ordering.tree.shape)
            for choices, moves, choice in zip(ordering.tree.lines, ordering.moves, each, strict=True):
                orders[choices.line] = choices.quantities[choice] * feasible
                for axis, own in moves.items():
                    place[axis] = own.to[choice, place[axis]]
        lines = np.array(sorted(orders), dtype=np.int64)
        table = np.zeros((*feasible.shape, len(lines)), np.float64 if self.states.transit.lots else np.int32)
        for at, line in enumerate(lines.tolist()):
            table[..., at] = orders[line]
        return JointPeriod(0, lines, table, feasible, tuple(self.seen))


@dataclass(frozen=True)
class _Ordering:
    """A tree of orders, with the `moves` of each of its lines along the axes that it changes."""

    tree: Tree
    moves: list[dict[int, Moves]]
    before: list[Ints]
    after: list[Ints]

    @classmethod
    def of(cls, states: States, tree: Tree, before: list[Ints]) -> "_Ordering":
        known, moves = list(before), []
        for line in tree.lines:
            counted = (axis for axis, own in enumerate(states.transit.columns) if line.adds[:, own].any())
            moves.append({axis: states.ordering(line, axis, known[axis]) for axis in {line.item, *counted}})
            known = [moves[-1][axis].known if axis in moves[-1] else own for axis, own in enumerate(known)]
        return cls(tree, moves, before, known)

    @property
    def steps(self) -> float:
        checks = math.prod(self.tree.shape) * _STEPS_OF_A_CHECK
        return checks + self._steps(0, self.tree.branches, [len(own) for own in self.before])

    def _steps(self, level: int, branches: list[Branch], counts: list[int]) -> float:
        steps = 0.0
        for branch in branches:
            reached = list(counts)
            for axis, moves in self.moves[level].items():
                reached[axis] = min(len(moves.known), counts[axis] * len(branch.choices))
            steps += (len(branch.choices) + 4) * (2 * math.prod(counts) + _STEPS_OF_A_PASS)
            steps += 2 * math.prod(reached) + self._steps(level + 1, branch.below, reached)
        return steps

    def least(self, loss: Floats, monitor: Monitor) -> "_Best":
        """From each state before it, given the loss from each after it."""
        wanted = [np.arange(len(own)) for own in self.before]
        return self._least(loss, 0, self.tree.branches, wanted, monitor)

    def _least(
        self, loss: Floats, level: int, branches: list[Branch], wanted: list[Ints], monitor: Monitor
    ) -> "_Best":
        shape = [len(own) for own in wanted]
        best = _Best(np.full((len(loss), *shape), np.inf), np.zeros((1, *shape), dtype=np.int32))
        for branch in branches:
            if monitor.expired:
                raise OutOfTimeError
            reached, places = list(wanted), {}
            for axis, moves in self.moves[level].items():
                to = moves.to[np.ix_(branch.choices, wanted[axis])]
                reached[axis] = np.flatnonzero(np.bincount(to.ravel() + 1)[1:])
                places[axis] = np.where(to < 0, -1, np.searchsorted(reached[axis], to))
            if not all(map(len, reached)):
                continue
            if branch.below:
                later = self._least(loss, level + 1, branch.below, reached, monitor)
            else:
                later = _Best(_taken(loss, dict(enumerate(reached))), np.zeros(0, dtype=np.int32))
            costs = self.tree.lines[level].loss[:, branch.choices] + branch.charges
            best.lower(later, places, costs, branch.choices * math.prod(self.tree.shape[level + 1 :]))
        return best


class _Best(NamedTuple):
    """The least `loss` from each state, and as one number the orders that it `picks`, if it has any."""

    loss: Floats
    picks: NDArray[np.int32]

    def lower(self, later: "_Best", places: dict[int, Ints], costs: Floats, numbers: Ints) -> None:
        """In place, by each choice with its cost, its number, and the `places` that it leads to."""
        axes, ones = range(self.loss.ndim - 1), [1] * (self.loss.ndim - 2)
        noise = TIE * np.abs(costs).max(axis=1).reshape(-1, *ones)
        ends = {axis: (own >= 0).cumsum(axis=1).argmax(axis=1) + 1 for axis, own in places.items()}
        for at, number in enumerate(numbers.tolist()):
            own = {axis: to[at, : ends[axis][at]] for axis, to in places.items()}
            window = slice(None), *(slice(len(own[axis]) if axis in own else None) for axis in axes)
            offered = _taken(later.loss, own) + costs[:, at].reshape(-1, 1, *ones)
            if (wins := better(offered, self.loss[window], noise)).any():
                np.copyto(self.loss[window], offered, where=wins)
                picks = _taken(later.picks, own, 0) + number if later.picks.size else number
                np.copyto(self.picks[window], picks, where=wins)


def _taken(values: NDArray[Any], places: dict[int, Ints], nowhere: float = np.inf) -> NDArray[Any]:
    """At those places along some axes after the first, and `nowhere` at -1. It may be a view."""
    for axis, own in sorted(places.items()):
        before: tuple[Any, ...] = (slice(None),) * (axis + 1)
        if own[0] >= 0 and (own[1:] - own[:-1] == 1).all():
            values = values[*before, own[0] : own[-1] + 1]
        else:
            values = values.take(own, axis + 1)
            values[*before, own < 0] = nowhere
    return values


def _expected(loss: Floats, each: list[Moves]) -> Floats:
    """Back through the outcomes of each of the first axes."""
    for axis, moves in reversed(list(enumerate(each))):
        total = moves.chances[0] * _taken(loss, {axis: moves.to[0]})
        for to, chance in zip(moves.to[1:], moves.chances[1:], strict=True):
            total += chance * _taken(loss, {axis: to})
        loss = total
    return loss


def _cells(known: list[Ints]) -> int:
    return math.prod(map(len, known))
