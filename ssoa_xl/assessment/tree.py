"""A tree of criteria, and the scores that it gives from the leaves up."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ssoa_xl.assessment import er
from ssoa_xl.assessment.arrays import Floats

# The parent of the top level. Arrays by criterion that include the root keep it last.
ROOT = -1


class Tree:
    """Criteria by position. `order` lists each before its children, and leaves out any in a cycle."""

    def __init__(self, parents: Sequence[int]) -> None:
        self.parents = tuple(parents)
        children: dict[int, list[int]] = {}
        for node, parent in enumerate(parents):
            children.setdefault(parent, []).append(node)
        self.children = children
        self.depths = {ROOT: 0}
        self.order: list[int] = []
        waiting = children.get(ROOT, [])[::-1]
        while waiting:
            node = waiting.pop()
            self.order.append(node)
            self.depths[node] = self.depths[parents[node]] + 1
            waiting.extend(children.get(node, [])[::-1])
        self.leaves = [node for node in self.order if node not in children]
        self.branches = [node for node in (ROOT, *self.order) if node in children]

    def global_weights(self, weights: Floats) -> Floats:
        """Each criterion's part of the whole, from its weight among its siblings."""
        overall = np.ones(len(weights) + 1)
        for node in self.order:
            overall[node] = overall[self.parents[node]] * weights[node]
        return overall[:ROOT]


@dataclass(frozen=True)
class Scoring:
    """A value for every criterion and the root, each of shape (suppliers, grades).

    Values are beliefs when there are grade `utilities`. Without, they are priorities in one column, and a
    parent is the weighted sum of its children.
    """

    tree: Tree
    weights: Floats
    values: dict[int, Floats]
    utilities: Floats | None

    @classmethod
    def from_leaves(
        cls, tree: Tree, weights: Floats, leaves: dict[int, Floats], utilities: Floats | None
    ) -> "Scoring":
        """`weights` may hold many sets along leading axes, which the values of parents then have too."""
        scoring = cls(tree, weights, dict(leaves), utilities)
        for parent in reversed(tree.branches):
            children = tree.children[parent]
            parts = [scoring.values[child] for child in children]
            scoring.values[parent] = scoring._combine(parts, weights[..., children])
        return scoring

    def interval(self, node: int = ROOT) -> er.Utility:
        return self._interval(self.values[node])

    def with_value(self, node: int, value: Floats) -> Floats:
        """The suppliers' scores if that criterion had this value, or each of a stack of values."""
        while node != ROOT:
            parent = self.tree.parents[node]
            siblings = self.tree.children[parent]
            parts = [value if sibling == node else self.values[sibling] for sibling in siblings]
            node, value = parent, self._combine(parts, self.weights[siblings])
        return self._interval(value).average

    def with_weights(self, parent: int, weights: Floats) -> Floats:
        """The suppliers' scores if its children had these weights, or each of a stack of them."""
        parts = [self.values[child] for child in self.tree.children[parent]]
        return self.with_value(parent, self._combine(parts, weights))

    def _combine(self, parts: list[Floats], weights: Floats) -> Floats:
        stacked = np.stack(np.broadcast_arrays(*parts), axis=-2)
        if self.utilities is not None:
            return er.combine(stacked, weights[..., None, :])
        total: Floats = (stacked * weights[..., None, :, None]).sum(axis=-2)
        return total

    def _interval(self, value: Floats) -> er.Utility:
        if self.utilities is None:
            return er.Utility(value[..., 0], value[..., 0])
        return er.utility(value, self.utilities)
