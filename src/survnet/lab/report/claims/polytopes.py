"""Dimensions and faces of 0/1 polytopes that are given by all of their vertices.

The studies' `polyhedra` packages test the papers' theorems with these, in exact arithmetic.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Face = Literal["invalid", "equation", "facet", "lower face"]


@dataclass(frozen=True)
class Polytope:
    """The convex hull of the rows of `points`, which are integers."""

    points: NDArray[np.int64]

    @cached_property
    def dimension(self) -> int:
        """The dimension of the affine hull, or −1 if there is no point.

        >>> Polytope(np.array([[0, 0, 1], [0, 1, 0], [1, 0, 0]])).dimension
        2
        """
        if not len(self.points):
            return -1
        directions = self.points - self.points[0]
        return _rank((directions.T @ directions).tolist())

    def face(self, coefficients: ArrayLike, at_least: int) -> Face:
        """Classify the inequality `coefficients` · x ≥ `at_least`. A lower face may be empty.

        >>> square = Polytope(np.array([[0, 0], [0, 1], [1, 0], [1, 1]]))
        >>> square.face([1, 0], 0), square.face([1, 1], 0), square.face([1, 1], 1)
        ('facet', 'lower face', 'invalid')
        """
        slack = self.points @ np.asarray(coefficients, dtype=np.int64) - at_least
        if (slack < 0).any():
            return "invalid"
        if not slack.any():
            return "equation"
        is_facet = Polytope(self.points[slack == 0]).dimension == self.dimension - 1
        return "facet" if is_facet and self.dimension > 0 else "lower face"


def _rank(rows: list[list[int]]) -> int:
    """Compute the rank by Bareiss's fraction-free elimination."""
    rank = 0
    divisor = 1
    while rows and rows[0]:
        place = next((place for place, row in enumerate(rows) if row[0]), None)
        if place is None:
            rows = [row[1:] for row in rows]
            continue
        pivot, *pivot_row = rows.pop(place)
        rows = [
            [(pivot * a - first * b) // divisor for a, b in zip(row, pivot_row, strict=True)]
            for first, *row in rows
        ]
        rows = list(filter(any, rows))
        divisor = pivot
        rank += 1
    return rank
