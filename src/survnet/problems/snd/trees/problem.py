"""A reduced Steiner tree problem, with the mapping back to the links of the instance."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from survnet.graph.arrays import NO_NODE, Adjacency, Bools, Floats, Ints, adjacency, components
from survnet.graph.chains import chain_ends, chain_of_links
from survnet.problems.snd.bounds.distances import arcs_at_nodes
from survnet.runtime.deadline import checkpoint


@dataclass(frozen=True)
class TreeProblem:
    """Connect the terminals at least cost.

    Attributes:
        ends: The two nodes of each link. Links are in the order of their costs, cheapest first.
        cost: Integers, so that all sums up to 2^53, and all comparisons of them, are exact.
        is_terminal: For each node.
        is_leaf: The terminals that are known to have one link in every optimal tree.
        made_of: A row for each link, with a 1 for each link of the instance that it stands for.
        contracted: The links of the instance that were contracted. They are in every tree.
        offset: The cost of the contracted links.
    """

    ends: Ints
    cost: Floats
    is_terminal: Bools
    is_leaf: Bools
    made_of: sparse.csr_array
    contracted: Ints
    offset: float

    @staticmethod
    def of(ends: Ints, cost: Floats, is_terminal: Bools) -> "TreeProblem":
        itself = sparse.eye_array(len(cost), format="csr")
        no_leaf = np.zeros(len(is_terminal), bool)
        problem = TreeProblem(ends, cost, is_terminal, no_leaf, itself, np.empty(0, np.int64), 0.0)
        return problem._normalised()

    @property
    def n(self) -> int:
        return len(self.is_terminal)

    @property
    def m(self) -> int:
        return len(self.cost)

    @cached_property
    def terminals(self) -> Ints:
        return np.flatnonzero(self.is_terminal)

    @cached_property
    def graph(self) -> Adjacency:
        """The links at each node, cheapest first."""
        return adjacency(self.n, self.ends)

    @cached_property
    def arcs(self) -> tuple[Adjacency, Adjacency]:
        """The arcs out of each node, and those into it."""
        return arcs_at_nodes(self.n, self.ends)

    def original_links(self, tree: Ints) -> Ints:
        """The links of the instance that a tree of this problem stands for."""
        return np.r_[self.contracted, self.made_of[tree].indices]

    def links_within(self, original_links: Ints) -> Bools:
        """The links that stand only for these links of the instance."""
        is_missing = np.ones(self.made_of.shape[1])
        is_missing[original_links] = 0
        return np.asarray(self.made_of @ is_missing == 0)

    def keeping(self, links: Bools | Ints) -> "TreeProblem":
        ends, cost, made_of = self.ends[links], self.cost[links], self.made_of[links]
        return replace(self, ends=ends, cost=cost, made_of=made_of)

    def contracting(self, links: Ints) -> "TreeProblem":
        """Contract these links, which contain no cycle. The ends of each become one terminal.

        A leaf among those ends loses its other links.
        """
        merged = components(self.n, self.ends[links], NO_NODE)
        is_terminal = np.zeros(self.n, bool)
        is_terminal[merged[self.terminals]] = True
        is_terminal[merged[self.ends[links]]] = True
        contracted, offset = self.original_links(links), self.offset + float(self.cost[links].sum())
        is_attached = np.zeros(self.n, bool)
        is_attached[self.ends[links]] = self.is_leaf[self.ends[links]]
        is_leaf = np.zeros(self.n, bool)
        is_leaf[merged[self.is_leaf & ~is_attached]] = True
        problem = TreeProblem(
            merged[self.ends], self.cost, is_terminal, is_leaf, self.made_of, contracted, offset
        )
        is_kept = ~is_attached[self.ends[:, 0]] & ~is_attached[self.ends[:, 1]]
        return problem.keeping(is_kept)._normalised()

    def simplified(self) -> "TreeProblem | None":
        """The problem after the degree tests, or None if its terminals are not connected.

        No cost is negative, so in some optimal tree all leaves are terminals. That tree has no link
        at a Steiner node of degree 1, and both links or neither at a Steiner node of degree 2.
        """
        component = components(self.n, self.ends, NO_NODE)
        is_reached = component == component[self.terminals[0]]
        if not is_reached[self.terminals].all():
            return None
        if len(self.terminals) == 1:
            is_reached[:] = False
        problem = self.keeping(is_reached[self.ends[:, 0]])
        while True:
            checkpoint()
            degree = np.bincount(problem.ends.ravel(), minlength=problem.n)
            is_dead_end = (degree == 1) & ~problem.is_terminal
            is_passage = (degree == 2) & ~problem.is_terminal
            if not (is_dead_end.any() or is_passage.any()):
                break
            if is_passage.any():
                problem = problem._with_chains_joined(is_passage)
            problem = problem.keeping(~is_dead_end[problem.ends].any(axis=1))
        stays = (degree > 0) | problem.is_terminal
        number = np.cumsum(stays) - 1
        is_terminal, is_leaf = problem.is_terminal[stays], problem.is_leaf[stays]
        return replace(problem, ends=number[problem.ends], is_terminal=is_terminal, is_leaf=is_leaf)

    def _with_chains_joined(self, is_passage: Bools) -> "TreeProblem":
        chain = chain_of_links(self.ends, is_passage)
        chains, ends = chain_ends(self.ends, is_passage, chain)
        members = sparse.csr_array((np.ones(self.m), (chain, np.arange(self.m))))[chains]
        joined = replace(self, ends=ends, cost=members @ self.cost, made_of=members @ self.made_of)
        return joined._normalised()

    def _normalised(self) -> "TreeProblem":
        """Sorted by cost, without loops, and with only the cheapest of parallel links."""
        order = np.argsort(self.cost, kind="stable")
        u, v = self.ends[order].T
        _, first = np.unique(np.minimum(u, v) * self.n + np.maximum(u, v), return_index=True)
        return self.keeping(order[np.sort(first[u[first] != v[first]])])
