"""Small clustered graphs, and the hypotheses that Chapter 4 of the thesis puts on them."""

import random
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product

import networkx as nx

Edge = tuple[int, int]
Clusters = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class ClusteredGraph:
    """A graph with clusters. No edge lies within a cluster, since §4.2 neglects such edges."""

    edges: tuple[Edge, ...]
    clusters: Clusters

    def __str__(self) -> str:
        edges = ", ".join(f"{u}–{v}" for u, v in self.edges)
        clusters = ", ".join("{" + ", ".join(map(str, each)) + "}" for each in self.clusters)
        return f"Edges {edges}; clusters {clusters}"

    @cached_property
    def cluster_of(self) -> dict[int, tuple[int, ...]]:
        return dict(sorted((v, cluster) for cluster in self.clusters for v in cluster))

    @property
    def vertices(self) -> Collection[int]:
        return self.cluster_of.keys()

    @cached_property
    def neighbours(self) -> dict[int, set[int]]:
        neighbours: dict[int, set[int]] = {v: set() for v in self.vertices}
        for u, v in self.edges:
            neighbours[u].add(v)
            neighbours[v].add(u)
        return neighbours

    @property
    def removable(self) -> list[int]:
        """V ∖ W, the vertices that are not alone in their cluster."""
        return [v for v, cluster in self.cluster_of.items() if len(cluster) > 1]

    def without(self, *removed: int) -> "ClusteredGraph":
        """The subgraph induced by the other vertices. A cluster that becomes empty is dropped."""
        edges = tuple((u, v) for u, v in self.edges if u not in removed and v not in removed)
        clusters = (tuple(v for v in cluster if v not in removed) for cluster in self.clusters)
        return ClusteredGraph(edges, tuple(filter(None, clusters)))

    def components(self, chosen: Collection[int]) -> int:
        """The number of components of the subgraph that these vertices induce."""
        unseen = set(chosen)
        count = 0
        while unseen:
            count += 1
            stack = [unseen.pop()]
            while stack:
                reached = self.neighbours[stack.pop()] & unseen
                unseen -= reached
                stack.extend(reached)
        return count

    def choices(self, but: tuple[int, ...] = ()) -> Iterator[tuple[int, ...]]:
        """Each way to choose one vertex from every cluster other than `but`."""
        return product(*(cluster for cluster in self.clusters if cluster != but))

    def connected_at(self, but: tuple[int, ...] = ()) -> set[int]:
        """Each v such that G without the cluster `but` is v-connected (Definition 4.4.1)."""
        return {v for chosen in self.choices(but) if self.components(chosen) == 1 for v in chosen}

    @cached_property
    def generalized_cut_vertices(self) -> set[int]:
        """Each v with a neighbour u such that G without v's cluster is not u-connected."""
        connected = {cluster: self.connected_at(but=cluster) for cluster in self.clusters}
        return {v for v, own in self.cluster_of.items() if self.neighbours[v] - connected[own]}

    @cached_property
    def remainders(self) -> set[frozenset[int]]:
        """Each set V ∖ S_{t−s} with which (A1) and (A2) hold.

        Such a set has one vertex of each cluster, and is reached by deleting one vertex at a time
        so that no graph on the way has a generalized cut vertex.
        """
        graphs = set() if self.generalized_cut_vertices else {self}
        for _ in range(len(self.vertices) - len(self.clusters)):
            smaller = {graph.without(v) for graph in graphs for v in graph.removable}
            graphs = {graph for graph in smaller if not graph.generalized_cut_vertices}
        return {frozenset(graph.vertices) for graph in graphs}

    @property
    def meets_assumptions(self) -> bool:
        """The assumptions of §4.5. They imply k ≥ 4, and v-connectedness for every v."""
        reached = ({self.cluster_of[u] for u in around} for around in self.neighbours.values())
        return all(len(clusters) >= 3 for clusters in reached) and bool(self.remainders)


def all_clustered_graphs(max_vertices: int, min_degree: int = 0) -> Iterator[ClusteredGraph]:
    """Each graph of the atlas, with each partition into three or more independent sets."""
    for graph in nx.graph_atlas_g():
        if 0 < len(graph) <= max_vertices and min(dict(graph.degree).values()) >= min_degree:
            edges = tuple(sorted(graph.edges))
            partitions = _partitions(graph, len(graph))
            yield from (ClusteredGraph(edges, each) for each in partitions if len(each) >= 3)


def random_graph(vertices: int, clusters: int, seed: int) -> ClusteredGraph:
    """A graph that meets the assumptions of §4.5, to which random edges were added until it did."""
    rng = random.Random(seed)
    labels = [*range(clusters), *(rng.randrange(clusters) for _ in range(vertices - clusters))]
    parts = tuple(tuple(v for v in range(vertices) if labels[v] == i) for i in range(clusters))
    pairs = [(u, v) for u, v in combinations(range(vertices), 2) if labels[u] != labels[v]]
    rng.shuffle(pairs)
    graphs = (ClusteredGraph(tuple(sorted(pairs[: m + 1])), parts) for m in range(len(pairs)))
    return next(graph for graph in graphs if graph.meets_assumptions)


def _partitions(graph: nx.Graph, count: int) -> Iterator[Clusters]:
    """The partitions of the first `count` vertices into independent sets."""
    if not count:
        yield ()
        return
    last = count - 1
    for parts in _partitions(graph, last):
        yield (*parts, (last,))
        for place, part in enumerate(parts):
            if not any(graph.has_edge(v, last) for v in part):
                yield (*parts[:place], (*part, last), *parts[place + 1 :])
