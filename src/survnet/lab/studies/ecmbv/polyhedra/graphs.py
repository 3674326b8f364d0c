"""Small graphs, and the sets of §5.2.1 in which Chapter 5 of the thesis states its hypotheses."""

import random
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product

import networkx as nx

Edge = tuple[int, int]


@dataclass(frozen=True)
class Graph:
    """A simple graph. Each edge has its smaller end first."""

    vertices: tuple[int, ...]
    edges: tuple[Edge, ...]

    @classmethod
    def of(cls, edges: Iterable[Edge]) -> "Graph":
        ordered = tuple(sorted((min(edge), max(edge)) for edge in edges))
        return cls(tuple(sorted({v for edge in ordered for v in edge})), ordered)

    def __str__(self) -> str:
        return "Edges " + ", ".join(f"{u}–{v}" for u, v in self.edges)

    def cut(self, side: Collection[int]) -> list[Edge]:
        """δ(W)."""
        return [(u, v) for u, v in self.edges if (u in side) != (v in side)]

    def induced(self, kept: Collection[int]) -> "Graph":
        edges = tuple((u, v) for u, v in self.edges if u in kept and v in kept)
        return Graph(tuple(v for v in self.vertices if v in kept), edges)

    def without(self, *removed: int) -> "Graph":
        return self.induced(set(self.vertices) - set(removed))

    def without_edges(self, *removed: Edge) -> "Graph":
        return Graph(self.vertices, tuple(edge for edge in self.edges if edge not in removed))

    def mask(self, edges: Collection[Edge]) -> int:
        """A set of edges as a bit mask, in which bit i stands for `self.edges[i]`."""
        return sum(1 << place for place, edge in enumerate(self.edges) if edge in edges)

    @cached_property
    def stars(self) -> dict[int, int]:
        """δ(v) as a bit mask."""
        return {v: self.mask(self.cut([v])) for v in self.vertices}

    @cached_property
    def cuts(self) -> list[int]:
        """δ(W) as a bit mask, for each nonempty W without the last vertex."""
        cuts = [0]
        for v in self.vertices[:-1]:
            cuts += [cut ^ self.stars[v] for cut in cuts]
        return cuts[1:]

    def is_edge_connected(self, k: int) -> bool:
        """By the definition of §5.1, a single vertex is k-edge-connected for every k."""
        return all(cut.bit_count() >= k for cut in self.cuts)

    def components(self) -> list[set[int]]:
        component = {v: {v} for v in self.vertices}
        for u, v in self.edges:
            if component[u] is not component[v]:
                component |= dict.fromkeys(merged := component[u] | component[v], merged)
        return [each for v, each in component.items() if v == min(each)]

    @cached_property
    def essential_edges(self) -> set[Edge]:
        """ES(G) of a 2-edge-connected graph: the edges that lie in a cut of two."""
        return self._edges_in_cuts_of(2)

    @cached_property
    def cut_vertices(self) -> set[int]:
        return {v for v in self.vertices if len(self.without(v).components()) > 1}

    @cached_property
    def pieces(self) -> dict[int, list[tuple[list[Edge], int]]]:
        """For each v, the components C that remain of G − v without its bridges.

        Each is given by δ(v) ∩ δ(C), and by the number of those bridges that are in δ(C).
        """
        pieces = {}
        for v in self.vertices:
            rest = self.without(v)
            pieces[v] = [
                ([edge for edge in self.cut(piece) if v in edge], len(rest.cut(piece)))
                for piece in rest.without_edges(*rest._edges_in_cuts_of(1)).components()
            ]
        return pieces

    @cached_property
    def branch_vertices(self) -> set[int]:
        """BR(G): the cut vertices, and those with a piece that meets three bridges or more."""
        forks = {v for v, own in self.pieces.items() if any(bridges >= 3 for _, bridges in own)}
        return self.cut_vertices | forks

    def branching_edges(self, v: int) -> list[Edge]:
        """δ_b(v): the edges from v to a piece that meets two bridges or more."""
        return [edge for edges, bridges in self.pieces[v] if bridges >= 2 for edge in edges]

    @property
    def meets_assumptions(self) -> bool:
        """The assumptions after Corollary 5.3.3: G is 3-edge-connected, and BR(G) is empty."""
        return self.is_edge_connected(3) and not self.branch_vertices

    def _edges_in_cuts_of(self, size: int) -> set[Edge]:
        small = [cut for cut in self.cuts if cut.bit_count() == size]
        return {e for place, e in enumerate(self.edges) if any(cut >> place & 1 for cut in small)}


def atlas(max_vertices: int) -> list[Graph]:
    """Every graph up to that size in which each vertex has two edges or more, smallest first."""
    graphs = (graph for graph in nx.graph_atlas_g() if 0 < len(graph) <= max_vertices)
    return [Graph.of(each.edges) for each in graphs if min(dict(each.degree).values()) >= 2]


def random_graph(vertices: int, seed: int) -> Graph:
    """A complete graph, less random edges for as long as it meets the assumptions of §5.3."""
    graph = Graph.of(combinations(range(vertices), 2))
    for edge in random.Random(seed).sample(graph.edges, len(graph.edges)):
        if (smaller := graph.without_edges(edge)).meets_assumptions:
            graph = smaller
    return graph


def chains_of_triangles() -> Iterator[Graph]:
    """Graphs in which δ_b(0) is not empty. No smaller 3-edge-connected graph has such a vertex.

    A path through vertex 4 joins two triangles. Vertex 0 is adjacent to 4 and to the triangles'
    outer vertices, and to none, one or both of their inner ones.
    """
    chain = [(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (5, 6), (5, 7), (6, 7)]
    for inner in ([], [3], [3, 5]):
        yield Graph.of([*chain, *((0, v) for v in (1, 2, 4, 6, 7, *inner))])


def joined_cliques(links: int) -> Iterator[Graph]:
    """Two copies of K₄, with so many edges between them in every way, up to symmetry."""
    cliques = [*combinations(range(4), 2), *combinations(range(4, 8), 2)]
    seen: list[nx.Graph] = []
    for between in combinations(product(range(4), range(4, 8)), links):
        ends = [sorted({edge[side] for edge in between}) for side in (0, 1)]
        if all(used[-1] % 4 == len(used) - 1 for used in ends):
            pattern = nx.Graph(between)
            pattern.add_edges_from(cliques)
            if not any(nx.is_isomorphic(pattern, other) for other in seen):
                seen.append(pattern)
                yield Graph.of(pattern.edges)


def attached_to_clique(inner: Graph, seed: int) -> Graph:
    """`inner`, with random edges to a K₄ that bring each of its vertices to degree five.

    These are the fewest vertices and edges with which Proposition 5.3.13 applies to G[S] = `inner`.
    The K₄ has the last four vertices.
    """
    rng = random.Random(seed)
    clique = range(len(inner.vertices), len(inner.vertices) + 4)
    links = [(v, w) for v in inner.vertices for w in rng.sample(clique, 5 - len(inner.cut([v])))]
    return Graph.of([*inner.edges, *links, *combinations(clique, 2)])
