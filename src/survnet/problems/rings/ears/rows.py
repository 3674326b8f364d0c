"""The rows of the LP over ears, and the coefficients of an ear in them."""

from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.problems.rings.ears.columns import Ears, last_place, sums_over_links
from survnet.runtime.jit import kernel

Array = TypeVar("Array", Bools, Floats)
Parts = NDArray[np.int16]
"""Each row lists disjoint sets of nodes: it gives each node the number of its set, or NO_PART."""

Closing = NDArray[np.int8]

NO_PART = -1
ANY_NODE = -1  # arrays over the nodes have a last place for it


class EarRows(NamedTuple):
    """Rows of two kinds, each at least its entry of `sides`. Those on nodes come first.

    on nodes    Σ_{W in parts} y(ears that enter W) + Σ_z closing_z · y(closed ears at z)
    on links    on_links · x

    Only the closed ears with the inner node `through` count, unless that is ANY_NODE. A row with
    such a node has no positive `closing`.
    """

    parts: Parts
    closing: Closing
    through: Ints
    on_links: Floats
    sides: Floats

    @classmethod
    def of_sets(cls, sets: Bools, m: int) -> "EarRows":
        """y(ears that enter S) ≥ 1"""
        parts = np.where(sets, 0, NO_PART).astype(np.int16)
        closing, through = np.zeros(sets.shape, np.int8), np.full(len(sets), ANY_NODE)
        return cls(parts, closing, through, np.empty((0, m)), np.ones(len(sets)))

    @classmethod
    def of_closed_ears(cls, closing: Floats, m: int, sides: Floats) -> "EarRows":
        rows = cls.of_sets(np.zeros(closing.shape, bool), m)
        return rows._replace(closing=closing.astype(np.int8), sides=sides)

    @classmethod
    def of_links(cls, n: int, rows: Floats, sides: Floats) -> "EarRows":
        return cls.of_sets(np.empty((0, n), bool), 0)._replace(on_links=rows, sides=sides)

    @classmethod
    def stack(cls, *batches: "EarRows") -> tuple["EarRows", Ints]:
        """All these rows, and the position of each in the sequence of the batches."""
        is_on_links = [np.arange(len(rows.sides)) >= len(rows.parts) for rows in batches]
        order = np.argsort(np.concatenate(is_on_links), kind="stable")
        parts, closing, through, on_links, sides = map(np.concatenate, zip(*batches, strict=True))
        return cls(parts, closing, through, on_links, sides[order]), order

    def split(self, numbers: Array) -> tuple[Array, Array]:
        """One number for each row, by kind."""
        return numbers[: len(self.parts)], numbers[len(self.parts) :]

    def keeping(self, kept: Bools) -> "EarRows":
        on_nodes, on_links = self.split(kept)
        return EarRows(
            self.parts[on_nodes],
            self.closing[on_nodes],
            self.through[on_nodes],
            self.on_links[on_links],
            self.sides[kept],
        )

    def matrix(self, ears: Ears, link_between: Ints) -> Floats:
        on_nodes = _node_coefficients(ears, self.parts.T.copy(), self.closing, self.through).T
        return np.concatenate((on_nodes, sums_over_links(ears, link_between, self.on_links)))


@kernel
def _node_coefficients(ears: Ears, part_of: Parts, closing: Closing, through: Ints) -> Parts:
    """Entry [k, i] is the coefficient of ear k in row i, where node v is in part_of[v, i]."""
    rows = len(closing)
    coefficients = np.zeros((len(ears), rows), np.int16)
    is_new = np.empty(rows, np.bool_)
    is_inner = np.empty(len(part_of) + 1, np.bool_)
    for k in range(len(ears)):
        ear, total = ears[k], coefficients[k]
        last = last_place(ear)
        at_end = part_of[ear[last]]
        for place in range(1, last):
            part = part_of[ear[place]]
            for i in range(rows):
                is_new[i] = (part[i] != NO_PART) & (part[i] != at_end[i])
            for v in ear[:place]:
                earlier = part_of[v]
                for i in range(rows):
                    is_new[i] &= part[i] != earlier[i]
            for i in range(rows):
                total[i] += is_new[i]
        if ear[0] == ear[last]:
            is_inner[:] = False
            is_inner[ANY_NODE] = True
            for v in ear[1:last]:
                is_inner[v] = True
            for i in range(rows):
                total[i] += closing[i, ear[0]] * is_inner[through[i]]
    return coefficients
