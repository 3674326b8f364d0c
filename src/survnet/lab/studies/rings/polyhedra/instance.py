"""All feasible points of a small 2CNBR instance, from the definitions in §2 of the paper.

A set of edges is a bit mask, with bit e for edge e. A property of edge sets is a truth table: an
integer whose bit F tells whether the set F has it. So one `&` or `|` treats all 2^|E| sets at once.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from operator import and_, xor

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from survnet.lab.report.claims.polytopes import Polytope

Edge = tuple[int, int]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Instance:
    """A graph on the nodes 0, ..., n − 1, its edges' lengths, and the limit K on a ring's length.

    >>> square = Instance(4, ((0, 1), (1, 2), (2, 3), (0, 3), (0, 2)), (1, 1, 1, 1, 1), limit=4)
    >>> square.polytope.points.tolist()
    [[1, 1, 1, 1, 0], [1, 1, 1, 1, 1]]
    """

    n: int
    edges: tuple[Edge, ...]
    lengths: tuple[int, ...]
    limit: int

    @cached_property
    def m(self) -> int:
        return len(self.edges)

    @cached_property
    def all_edges(self) -> int:
        return (1 << self.m) - 1

    @cached_property
    def rings(self) -> list[int]:
        """The cycles of length at most K."""
        return [cycle for cycle in cycles(self.edges) if self.length(cycle) <= self.limit]

    @cached_property
    def is_feasible(self) -> Flags:
        """For each edge set F, whether F_K is two-connected and spans all nodes."""
        return self._flags(self._two_connected(self._on_ring))

    @cached_property
    def is_design(self) -> Flags:
        """For each edge set F, whether it is in D(G, K): it is two-connected, and F = F_K."""
        pairs = zip(_holds_edge(self.m), self._on_ring, strict=True)
        return self.is_feasible & self._flags(reduce(and_, (~held | on for held, on in pairs)))

    @cached_property
    def is_unrestricted(self) -> bool:
        """Whether P(G, K) = P(G, ∞)."""
        unlimited = self._flags(self._two_connected(_holds_edge(self.m)))
        return np.array_equal(self.is_feasible, unlimited)

    @cached_property
    def polytope(self) -> Polytope:
        """P(G, K)."""
        return Polytope(self.vectors(np.flatnonzero(self.is_feasible)))

    @property
    def is_full_dimensional(self) -> bool:
        return self.polytope.dimension == self.m

    @cached_property
    def designs(self) -> Integers:
        """The points of D(G, K), one a row."""
        return self.vectors(np.flatnonzero(self.is_design))

    @cached_property
    def minimal_points(self) -> Integers:
        """The feasible points from which no edge can be removed. They all lie in D(G, K)."""
        return self.vectors(minimal_sets(self.is_feasible))

    def survives(self, removed: int) -> bool:
        """Whether (G − `removed`)_K is two-connected."""
        return bool(self.is_feasible[self.all_edges & ~removed])

    def cut(self, nodes: Iterable[int]) -> int:
        """δ(W), the edges with exactly one end among `nodes`."""
        return reduce(xor, (self._stars[node] for node in nodes))

    def length(self, edges: int) -> int:
        return sum(self.lengths[e] for e in members(edges))

    def vectors(self, edge_sets: int | Sequence[int] | Integers) -> Integers:
        """The incidence vector of an edge set, or a row for each of several."""
        return np.asarray(edge_sets, dtype=np.int64)[..., None] >> np.arange(self.m) & 1

    def name(self, edges: int) -> str:
        """Such as "{0–1, 2–3}"."""
        return "{" + ", ".join("{}–{}".format(*self.edges[e]) for e in members(edges)) + "}"

    def __str__(self) -> str:
        lengths = "unit lengths"
        if set(self.lengths) != {1}:
            lengths = f"lengths {', '.join(map(str, self.lengths))}"
        return f"Edges {self.name(self.all_edges)} with {lengths}, K = {self.limit}"

    @cached_property
    def _stars(self) -> list[int]:
        """For each node v, δ(v)."""
        return [
            sum(1 << e for e, edge in enumerate(self.edges) if v in edge) for v in range(self.n)
        ]

    @cached_property
    def _on_ring(self) -> list[int]:
        """For each edge e, the truth table of e ∈ F_K."""
        holds_edge = _holds_edge(self.m)
        on_ring = [0] * self.m
        for ring in map(members, self.rings):
            holds_ring = reduce(and_, (holds_edge[e] for e in ring))
            for e in ring:
                on_ring[e] |= holds_ring
        return on_ring

    def _two_connected(self, usable: Sequence[int]) -> int:
        """The truth table of: whichever node fails, the usable edges connect the others."""
        table = -1  # true for every edge set
        for failed in range(self.n):
            first, *others = (node for node in range(self.n) if node != failed)
            reached = {first: table} | dict.fromkeys(others, 0)
            before = None
            while reached != before:
                before = dict(reached)
                for (u, v), is_usable in zip(self.edges, usable, strict=True):
                    if failed not in (u, v):
                        crosses = (reached[u] | reached[v]) & is_usable
                        reached[u] |= crosses
                        reached[v] |= crosses
            table = reduce(and_, reached.values())
        return table

    def _flags(self, table: int) -> Flags:
        size = 1 << self.m
        packed = (table & ((1 << size) - 1)).to_bytes(size // 8, "little")
        return np.unpackbits(np.frombuffer(packed, np.uint8), bitorder="little").view(bool)


def members(edges: int) -> list[int]:
    """The indices of the edges in a set.

    >>> members(0b1010)
    [1, 3]
    """
    return [e for e in range(edges.bit_length()) if edges >> e & 1]


@lru_cache(maxsize=1 << 14)
def singletons(edges: int) -> tuple[int, ...]:
    """Each edge of a set, as a set of its own."""
    return tuple(1 << e for e in members(edges))


def minimal_sets(has_property: Flags) -> list[int]:
    """The edge sets that have a property, and lose it with any one edge.

    >>> minimal_sets(np.array([False, True, True, True]))
    [1, 2]
    """
    edge_sets = np.flatnonzero(has_property)
    for e in singletons(len(has_property) - 1):
        edge_sets = edge_sets[(edge_sets & e == 0) | ~has_property[edge_sets & ~e]]
    return edge_sets.tolist()


@lru_cache(maxsize=64)
def cycles(edges: tuple[Edge, ...]) -> list[int]:
    """Every cycle of a graph, as a set of edges."""
    bit = {frozenset(edge): 1 << e for e, edge in enumerate(edges)}
    return sorted(
        sum(bit[frozenset(edge)] for edge in nx.utils.pairwise(nodes, cyclic=True))
        for nodes in nx.simple_cycles(nx.Graph(edges))
    )


@lru_cache(maxsize=8)
def _holds_edge(m: int) -> list[int]:
    """For each of m edges, the truth table of e ∈ F. A further edge doubles the tables."""
    tables: list[int] = []
    for e in range(m):
        size = 1 << e
        tables = [table | table << size for table in tables] + [((1 << size) - 1) << size]
    return tables
