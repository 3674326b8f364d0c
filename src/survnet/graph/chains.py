"""Chains: maximal paths whose inner nodes have degree 2. `is_inner` marks those nodes."""

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Ints, components


def chain_of_links(ends: Ints, is_inner: Bools) -> Ints:
    """The number of each edge's chain. An edge at no inner node is a chain of its own."""
    node = ends.ravel()
    inner = np.flatnonzero(is_inner[node])
    edges_at_inner_nodes = (inner[np.argsort(node[inner], kind="stable")] // 2).reshape(-1, 2)
    return components(len(ends), edges_at_inner_nodes, NO_NODE)


def chain_ends(ends: Ints, is_inner: Bools, chain: Ints) -> tuple[Ints, Ints]:
    """The numbers of the chains that have ends, and those ends. A closed chain has none."""
    node = ends.ravel()
    outer = np.flatnonzero(~is_inner[node])
    outer = outer[np.argsort(chain[outer // 2], kind="stable")]
    return chain[outer[::2] // 2], node[outer].reshape(-1, 2)
