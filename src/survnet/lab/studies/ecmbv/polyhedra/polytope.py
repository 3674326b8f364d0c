"""The polytope P(G) of §5.3, from the edge sets of a small graph that satisfy (5.2).

Constraint (5.3) forces y_v = 1 at a branch vertex and leaves y_v free elsewhere. So each edge set
is stored once, with its least y, and stands for every larger y too. A point (x, y) is a bit mask,
with the edges in the low bits.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from survnet.lab.report.claims.polytopes import Polytope
from survnet.lab.studies.ecmbv.polyhedra.graphs import Edge, Graph

Masks = NDArray[np.int64]

# Above this, listing all edge sets takes longer than searching anew for those of each face.
MAX_LISTED_EDGES = 17


@dataclass(frozen=True)
class Inequality:
    """`x_factor` · x(`edges`) + the sum of `y_factors[v]` · y_v ≥ `at_least`."""

    x_factor: int
    edges: tuple[Edge, ...]
    y_factors: Mapping[int, int]
    at_least: int

    def __str__(self) -> str:
        terms = [(factor, f"y({v})") for v, factor in self.y_factors.items()]
        if self.edges:
            terms.append((self.x_factor, "x(" + ", ".join(f"{u}–{v}" for u, v in self.edges) + ")"))
        signs = {1: "+ ", -1: "- "}
        text = " ".join(signs.get(factor, f"{factor:+} ") + name for factor, name in terms)
        return f"{text.removeprefix('+ ')} ≥ {self.at_least}".replace("-", "−")


TRIVIAL = Inequality(0, (), {}, 0)


class SubgraphPolytope:
    """P(G), for a 2-edge-connected graph with at most 63 edges and vertices in all."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.size = len(graph.edges) + len(graph.vertices)
        self.y_bits = {v: 1 << place for place, v in enumerate(graph.vertices, len(graph.edges))}

    @cached_property
    def points(self) -> Masks:
        """Every 2-edge-connected spanning subgraph, with y marking exactly its branch vertices."""
        return self._search(TRIVIAL)

    @cached_property
    def dimension(self) -> int:
        """The dimension of P(G). A few points often show that it is full, so they come first."""
        free = sum(self.y_bits.values())
        if self._dimension(self._nearly_complete(), free, self.size) == self.size:
            return self.size
        return self._dimension(self.points, free, self.size)

    def is_valid(self, inequality: Inequality) -> bool:
        return bool((self._slack(self._candidates(inequality), inequality) >= 0).all())

    def face_dimension(self, inequality: Inequality) -> int | None:
        """The dimension of the face that the inequality induces, or None if it is not valid."""
        points = self._candidates(inequality)
        slack = self._slack(points, inequality)
        if (slack < 0).any():
            return None
        factors = inequality.y_factors
        raised = sum(self.y_bits[v] for v, factor in factors.items() if factor < 0)
        free = sum(bit for v, bit in self.y_bits.items() if not factors.get(v))
        is_trivial = not any(factors.values()) and not (inequality.x_factor and inequality.edges)
        return self._dimension(points[slack == 0] | raised, free, self.size - (not is_trivial))

    def _candidates(self, inequality: Inequality) -> Masks:
        """Points that include all those that are tight or violate the inequality."""
        if len(self.graph.edges) <= MAX_LISTED_EDGES:
            return self.points
        return self._search(inequality)

    def _search(self, inequality: Inequality) -> Masks:
        """The points whose least slack is not positive, found by deciding one edge at a time.

        The inequality's edges come first. From then on an edge can only force more branch
        vertices, so a partial solution with positive slack is dropped. A cut is checked as soon
        as all of its edges are decided.
        """
        graph = self.graph
        support = graph.mask(inequality.edges)
        cuts = sorted(graph.cuts, key=int.bit_count)
        points = np.zeros(1, dtype=np.int64)
        undecided = graph.mask(graph.edges)
        for edge in sorted(graph.edges, key=lambda edge: edge not in inequality.edges):
            bit = graph.mask([edge])
            undecided ^= bit
            points = np.concatenate([points, self._marked(points | bit, edge)])
            if not undecided & support:
                points = points[self._slack(points, inequality) <= 0]
            for cut in cuts:
                if cut & bit and not cut & undecided:
                    points = points[np.bitwise_count(points & cut) >= 2]
        return points

    def _nearly_complete(self) -> Masks:
        """The points that lack only edges at one vertex."""
        graph = self.graph
        edge_sets = []
        for v in graph.vertices:
            at_v = [graph.mask(graph.edges)]
            for bit in (graph.mask([edge]) for edge in graph.cut([v])):
                at_v += [mask ^ bit for mask in at_v]
            edge_sets += at_v
        points = np.array(edge_sets, dtype=np.int64)
        is_feasible = (np.bitwise_count(points[:, None] & np.array(graph.cuts)) >= 2).all(axis=1)
        return self._marked(points[is_feasible], graph.vertices)

    def _marked(self, points: Masks, vertices: tuple[int, ...]) -> Masks:
        """Set y_v = 1 wherever one of these vertices has more than two edges."""
        for v in vertices:
            points = points | (np.bitwise_count(points & self.graph.stars[v]) > 2) * self.y_bits[v]
        return points

    def _slack(self, points: Masks, inequality: Inequality) -> Masks:
        """The least slack over all y that are at least each point's."""
        count = np.bitwise_count(points & self.graph.mask(inequality.edges)).astype(np.int64)
        slack = inequality.x_factor * count - inequality.at_least
        for v, factor in inequality.y_factors.items():
            slack += factor if factor < 0 else factor * (points & self.y_bits[v] != 0)
        return slack

    def _dimension(self, points: Masks, free: int, at_most: int) -> int:
        """The dimension of the points' hull, if any 0 in the `free` bits may be raised to 1.

        A free bit that is 0 somewhere gives a unit direction, so it is counted and projected out.
        The rank modulo 2 is a lower bound on the rank, and settles it if it meets an upper bound.
        """
        if not len(points):
            return -1
        units = free & ~int(np.bitwise_and.reduce(points))
        directions = (points ^ points[0]) & ~free
        varying = int(np.bitwise_or.reduce(directions))
        rank = _rank_modulo_two(directions)
        if rank < min(varying.bit_count(), at_most - units.bit_count()):
            places = [place for place in range(self.size) if varying >> place & 1]
            rank = Polytope(points[:, None] >> np.array(places) & 1).dimension
        return units.bit_count() + rank


def _rank_modulo_two(rows: Masks) -> int:
    """Gaussian elimination. The largest row has the highest bit, which it clears in the others."""
    rank = 0
    while pivot := rows.max():
        rows = np.minimum(rows, rows ^ pivot)
        rank += 1
    return rank
