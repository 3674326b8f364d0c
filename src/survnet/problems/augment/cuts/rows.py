"""The rows of the undirected model, from the sets that a separator has found."""

from collections.abc import Iterable

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Ints
from survnet.graph.cuts import crossing_links
from survnet.mip.rows import Rows
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.tree import cut_components_of
from survnet.runtime.deadline import checkpoint

# Once it has found a violated row, a round of separation stops at any of these limits. Each is
# about a second's work, and the other violated rows are left to the next round.
MAX_FLOW_WORK = 30_000_000  # maximum flows times their arcs
MAX_LINKS_SCANNED = 1_000_000_000
MAX_COEFFICIENTS = 50_000_000

Partition = tuple[int, Ints]
"""A cut vertex v, and for each of its cut-components the number of its part, from 0 to p − 1."""


def partition_rows(
    kind: str, instance: AugmentInstance, partitions: list[Partition], unfixed_columns: Ints
) -> Rows:
    """(P): x(δ_{A−v}(W_1, ..., W_p)) ≥ p − 1. With two parts it is (3): x(δ_{A−v}(W)) ≥ 1.

    No tree edge joins two parts once v has failed, and connecting p parts takes p − 1 links. The
    last partitions get no row if the limits of a round are reached.
    """
    cuts = ((part[cut_components_of(instance.tree, v)], v) for v, part in partitions)
    sums = _columns_of_cuts(instance, cuts, unfixed_columns)
    part_counts = np.array([part.max() + 1 for _, part in partitions[: len(sums)]])
    return Rows.of_sums(kind, sums, len(instance.cost), lower=part_counts - 1)


def bridge_rows(instance: AugmentInstance, subtree_roots: Ints, unfixed_columns: Ints) -> Rows:
    """(5): x(δ_A(W)) ≥ 1, where W is each given subtree, which one tree edge leaves."""
    tree = instance.tree
    nodes = np.arange(len(tree.parent))
    subtrees = ((nodes >= v) & (nodes < tree.stop[v]) for v in subtree_roots)
    cuts = ((subtree, NO_NODE) for subtree in subtrees)
    sums = _columns_of_cuts(instance, cuts, unfixed_columns)
    return Rows.of_sums("bridge", sums, len(instance.cost), lower=1)


def _columns_of_cuts(
    instance: AugmentInstance, cuts: Iterable[tuple[Ints | Bools, int]], unfixed_columns: Ints
) -> list[Ints]:
    """The unfixed links across each cut, until the round's limits are reached.

    A cut is a label for each tree node, and the node that has failed.
    """
    ends = instance.ends[unfixed_columns]
    sums = []
    scanned = 0
    coefficients = 0
    for label, failed_node in cuts:
        checkpoint()
        links = unfixed_columns[crossing_links(label, ends, failed_node)]
        sums.append(links)
        scanned += len(label) + len(ends)
        coefficients += len(links)
        if scanned > MAX_LINKS_SCANNED or coefficients > MAX_COEFFICIENTS:
            break
    return sums
