"""The paper's inequalities on one instance, each with the conditions that its theorem lists."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import networkx as nx
import numpy as np

from survnet.lab.report.claims.polytopes import Polytope
from survnet.lab.studies.rings.polyhedra.instance import (
    Instance,
    Integers,
    minimal_sets,
    singletons,
)


@dataclass(frozen=True, eq=False)
class Inequality:
    """`coefficients` · x ≥ `at_least`.

    Attributes:
        sets: What defines it, such as "W = {0, 1}".
        conditions: Whether it meets each condition of the theorem on it, in the paper's order.
    """

    instance: Instance
    coefficients: Integers
    at_least: int
    sets: str
    conditions: tuple[bool, ...] = ()

    @property
    def meets_conditions(self) -> bool:
        return all(self.conditions)

    @cached_property
    def support(self) -> int:
        """The edges whose coefficients are not zero."""
        return sum(1 << e for e, value in enumerate(self.coefficients.tolist()) if value)

    @cached_property
    def is_facet(self) -> bool:
        """Most faces fix a variable, which decides the matter without computing a rank.

        In full dimension, only a bound on that variable has such a facet.
        """
        polytope = self.instance.polytope
        face = polytope.points[self.slack == 0]
        fixes_variable = (face == face[:1]).all(axis=0).any()
        if fixes_variable and self.support.bit_count() > 1 and self.instance.is_full_dimensional:
            return False
        return polytope.face(self.coefficients, self.at_least) == "facet"

    @cached_property
    def slack(self) -> Integers:
        """At each point of P(G, K)."""
        return self.instance.polytope.points @ self.coefficients - self.at_least

    @property
    def is_valid(self) -> bool:
        return bool(self.slack.min() >= 0)

    def __str__(self) -> str:
        instance, polytope = self.instance, self.instance.polytope
        if self.is_valid:
            found = Polytope(polytope.points[self.slack == 0]).dimension
            finding = f"the face has dimension {found}, and a facet has {polytope.dimension - 1}"
        else:
            edges = int(np.flatnonzero(instance.is_feasible)[self.slack.argmin()])
            finding = f"it cuts off {instance.name(edges)}"
        return f"{instance}; {self.sets}: {finding}"


def lower_bounds(instance: Instance) -> Iterator[Inequality]:
    """x_e ≥ 0, with the condition of Theorem 1: every (G − {e, f})_K is two-connected."""
    for e in singletons(instance.all_edges):
        condition = all(instance.survives(e | f) for f in singletons(instance.all_edges & ~e))
        yield Inequality(
            instance, instance.vectors(e), 0, f"x({instance.name(e)}) ≥ 0", (condition,)
        )


def upper_bounds(instance: Instance) -> Iterator[Inequality]:
    """x_e ≤ 1."""
    for e in singletons(instance.all_edges):
        yield Inequality(instance, -instance.vectors(e), -1, f"x({instance.name(e)}) ≤ 1")


@dataclass(frozen=True)
class Cut:
    """The cut δ(W) of the node set W = `shore`."""

    instance: Instance
    shore: tuple[int, ...]

    @cached_property
    def edges(self) -> int:
        return self.instance.cut(self.shore)

    @cached_property
    def ring_cut_graph(self) -> nx.Graph:
        """Definition 1: e and f of the cut are adjacent if (C_{e,f})_K is two-connected."""
        graph: nx.Graph = nx.Graph()
        graph.add_nodes_from(singletons(self.edges))
        graph.add_edges_from([(e, f) for e, f in combinations(graph, 2) if self.suffices(e | f)])
        return graph

    def suffices(self, kept: int, without: int = 0) -> bool:
        """Whether (C_S − `without`)_K is two-connected, for the edges S = `kept` of the cut."""
        return self.instance.survives(self.edges & ~kept | without)

    def spares_each_other_edge(self, pairs: Iterable[tuple[int, int]]) -> bool:
        """Whether each e outside the cut has a pair f, g with (C_{f,g} − e)_K two-connected."""
        kept = [f | g for f, g in pairs]
        others = singletons(self.instance.all_edges & ~self.edges)
        return all(any(self.suffices(pair, without=e) for pair in kept) for e in others)

    def triples(self, among: int) -> list[int]:
        """The sets T of three of these edges for which (C_T)_K is two-connected."""
        return [
            kept for kept in map(sum, combinations(singletons(among), 3)) if self.suffices(kept)
        ]

    def independent_sets(self) -> list[int]:
        """The maximal independent sets of the ring-cut graph.

        A smaller set's ring-cut inequality is the sum of a maximal set's and some x_e ≥ 0. So it is
        valid if that is, it defines no facet, and it fails the first condition of Theorem 4.
        """
        return sorted(map(sum, nx.find_cliques(nx.complement(self.ring_cut_graph))))


def cuts(instance: Instance) -> Iterator[Cut]:
    """Each cut once, by its shore without the last node."""
    for size in range(1, instance.n):
        for shore in combinations(range(instance.n - 1), size):
            yield Cut(instance, shore)


def cut_constraint(cut: Cut) -> Inequality:
    """x(δ(W)) ≥ 2, which is (3), with the conditions of Theorem 2."""
    graph = cut.ring_cut_graph
    components = (nx.from_edgelist(graph.edges(nodes)) for nodes in nx.connected_components(graph))
    conditions = (
        not nx.number_of_isolates(graph),
        not any(map(nx.is_bipartite, components)),
        cut.spares_each_other_edge(graph.edges),
    )
    sets = f"W = {node_set(cut.shore)}"
    return Inequality(cut.instance, cut.instance.vectors(cut.edges), 2, sets, conditions)


def ring_cut_inequality(cut: Cut, subset: int, conditions: tuple[bool, ...] = ()) -> Inequality:
    """x(S) + 2 x(δ(W) − S) ≥ 3, which is (4)."""
    instance = cut.instance
    coefficients = 2 * instance.vectors(cut.edges) - instance.vectors(subset)
    sets = f"W = {node_set(cut.shore)}, S = {instance.name(subset)}"
    return Inequality(instance, coefficients, 3, sets, conditions)


def necessary_conditions(cut: Cut, subset: int) -> tuple[bool, ...]:
    """Evaluate the conditions of Theorem 3, for an independent set S of the ring-cut graph."""
    graph, triples = cut.ring_cut_graph, cut.triples(subset)
    return (
        all(graph[e] or any(e & triple for triple in triples) for e in singletons(subset)),
        all(any(f & subset for f in graph[e]) for e in singletons(cut.edges & ~subset)),
        bool(triples),
    )


def sufficient_conditions(cut: Cut, subset: int) -> tuple[bool, ...]:
    """Evaluate the conditions of Theorem 4, for an independent set S of the ring-cut graph."""
    leaving = nx.create_empty_copy(cut.ring_cut_graph)
    leaving.add_edges_from(cut.ring_cut_graph.edges(singletons(subset)))
    return (
        nx.is_connected(leaving),
        bool(cut.triples(subset)),
        cut.spares_each_other_edge(leaving.edges),
    )


def subset_inequality(instance: Instance, subset: int) -> Inequality:
    """x(S) ≥ 1, which is (1), with the conditions of Theorem 5."""
    rests = [subset & ~e for e in singletons(subset)]
    others = singletons(instance.all_edges & ~subset)
    conditions = (
        all(instance.survives(rest) for rest in rests),
        all(any(instance.survives(rest | f) for rest in rests) for f in others),
    )
    sets = f"S = {instance.name(subset)}"
    return Inequality(instance, instance.vectors(subset), 1, sets, conditions)


def minimal_subsets(instance: Instance) -> list[int]:
    """The minimal sets S for which (G − S)_K is not two-connected."""
    return minimal_sets(~instance.is_feasible[::-1])  # reversal takes each set to its complement


def node_cuts(instance: Instance) -> set[int]:
    """The edge sets of the node-cut constraints (5): δ(W) in G − z."""
    return {
        instance.cut(shore) & ~instance.cut([z])
        for z in range(instance.n)
        for size in range(1, instance.n - 1)
        for shore in combinations(set(range(instance.n)) - {z}, size)
    }


def node_set(nodes: Iterable[int]) -> str:
    return "{" + ", ".join(map(str, nodes)) + "}"
