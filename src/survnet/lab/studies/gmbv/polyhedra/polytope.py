"""The polytope P(G) of (4.12), from all generalized spanning trees of a small graph.

Constraint (4.5) forces z_v = 1 at a branch vertex and leaves z_v free elsewhere, even where v is
not selected. So each tree is stored once, with its least z, and stands for every larger z too.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from survnet.lab.report.claims.polytopes import Polytope
from survnet.lab.studies.gmbv.polyhedra.graphs import ClusteredGraph


def x(u: int, v: int) -> str:
    return f"x({min(u, v)}–{max(u, v)})"


def y(v: int) -> str:
    return f"y({v})"


def z(v: int) -> str:
    return f"z({v})"


@dataclass(frozen=True)
class Inequality:
    """The sum of `terms`, which map variables to coefficients, is `at_least` or more."""

    terms: Mapping[str, int]
    at_least: int = 0

    def __str__(self) -> str:
        terms = " ".join(f"{factor:+} {name}" for name, factor in self.terms.items())
        return f"{terms or 0} ≥ {self.at_least}".replace("-", "−")


@dataclass(frozen=True)
class Face:
    """The convex hull of `points`, and of those that arise by raising 0 to 1 in `free` columns."""

    points: NDArray[np.int64]
    free: NDArray[np.bool_]

    @cached_property
    def dimension(self) -> int:
        """A free column with a 0 gives a unit direction, so it is counted and projected out."""
        has_zero = ~self.points.all(axis=0)
        others = self.points[:, has_zero & ~self.free]
        return int((has_zero & self.free).sum()) + Polytope(others).dimension


class TreePolytope:
    """P(G), for a graph with at most 63 edges and vertices in all.

    Where a vertex has fewer than two edges, (4.5) also bounds z_v from above. That is not modelled,
    and the assumptions of §4.5 exclude it.

    Attributes:
        trees: A row (x, y, z) for each tree, in which z marks exactly its branch vertices.
    """

    def __init__(self, graph: ClusteredGraph) -> None:
        self.graph = graph
        names = [x(*edge) for edge in graph.edges]
        names += [variable(v) for variable in (y, z) for v in graph.vertices]
        self.columns = {name: column for column, name in enumerate(names)}
        selected = _generalized_spanning_trees(graph)
        incidence = np.array([[v in edge for edge in graph.edges] for v in graph.vertices])
        self._degrees = selected[:, : len(graph.edges)] @ incidence.T.astype(np.int64)
        self.trees = np.hstack([selected, self._degrees > 2])
        self._is_z = np.arange(len(names)) >= selected.shape[1]

    @cached_property
    def dimension(self) -> int:
        return Face(self.trees, self._is_z).dimension

    def values(self, name: str) -> NDArray[np.int64]:
        """The value of one variable in each tree."""
        return self.trees[:, self.columns[name]]

    def degrees(self, v: int) -> NDArray[np.int64]:
        """x(δ(v)), in each tree."""
        return self._degrees[:, list(self.graph.vertices).index(v)]

    def face(self, inequality: Inequality) -> Face | None:
        """The face that the inequality induces, or None if it is not valid.

        Terms of variables that this graph lacks are dropped, which gives the v-restriction of
        Definition 4.5.1 in the graph without v.
        """
        factors = np.array([inequality.terms.get(name, 0) for name in self.columns])
        min_slack_points = self.trees | (self._is_z & (factors < 0))
        slack = min_slack_points @ factors - inequality.at_least
        if (slack < 0).any():
            return None
        return Face(min_slack_points[slack == 0], self._is_z & (factors == 0))

    def is_facet(self, face: Face | None) -> bool:
        return face is not None and face.dimension == self.dimension - 1

    def rank_at(self, face: Face, v: int) -> int:
        """The rank of the face's points with y_v = 1, restricted to y_v, z_v and δ(v)."""
        names = [y(v), z(v), *(x(u, v) for u in self.graph.neighbours[v])]
        kept = [self.columns[name] for name in names]
        points = face.points[face.points[:, self.columns[y(v)]] == 1]
        return Face(points[:, kept], face.free[kept]).dimension + 1


def _generalized_spanning_trees(graph: ClusteredGraph) -> NDArray[np.int64]:
    """The rows (x, y). Each tree grows from the first cluster, by an edge to a new cluster."""
    bit = {v: 1 << place for place, v in enumerate(graph.vertices, len(graph.edges))}
    arcs = [
        (bit[tail], sum(bit[v] for v in graph.cluster_of[head]), 1 << place | bit[head])
        for place, edge in enumerate(graph.edges)
        for tail, head in (edge, edge[::-1])
    ]
    tails, head_clusters, added = np.array(arcs, dtype=np.int64).reshape(-1, 3).T
    trees = np.array([bit[v] for v in graph.clusters[0]], dtype=np.int64)
    for _ in graph.clusters[1:]:
        column = trees[:, None]
        trees = np.unique((column | added)[(column & tails != 0) & (column & head_clusters == 0)])
    return trees[:, None] >> np.arange(len(graph.edges) + len(bit)) & 1
