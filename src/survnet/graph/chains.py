"""Chains: the longest paths whose inner nodes are passages. A passage has exactly two edges."""

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Ints, components


def chain_of_links(ends: Ints, is_passage: Bools) -> Ints:
    """The number of each edge's chain. An edge at no passage is a chain of its own."""
    node = ends.ravel()
    inner = np.flatnonzero(is_passage[node])
    edges_at_passages = (inner[np.argsort(node[inner], kind="stable")] // 2).reshape(-1, 2)
    return components(len(ends), edges_at_passages, NO_NODE)


def chain_ends(ends: Ints, is_passage: Bools, chain: Ints) -> tuple[Ints, Ints]:
    """The numbers of the chains that have ends, and those ends. A ring of passages has none."""
    node = ends.ravel()
    outer = np.flatnonzero(~is_passage[node])
    outer = outer[np.argsort(chain[outer // 2], kind="stable")]
    return chain[outer[::2] // 2], node[outer].reshape(-1, 2)
