"""The rows of the undirected model, from the sets that a separator has found."""

from collections.abc import Iterable

import numpy as np

from survnet.graph.arrays import Ints
from survnet.mip.rows import Rows
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.tree import BlockCutTree, pieces_without
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel

# A round of separation that has a violated row ends at any of these, each about a second's work.
MOST_FLOW_WORK = 30_000_000  # maximum flows times their arcs
MOST_LINKS_SCANNED = 1_000_000_000
MOST_COEFFICIENTS = 50_000_000

Partition = tuple[int, Ints]
"""A failing node v, and for each piece of T − v the number of its part, from 0 to p − 1."""


def partition_rows(
    kind: str, instance: AugmentInstance, partitions: list[Partition], live: Ints
) -> Rows:
    """(P): x(δ_{A−v}(W_1, ..., W_p)) ≥ p − 1. With two parts it is (3): x(δ_{A−v}(W)) ≥ 1.

    No tree edge joins two parts once v has failed, and connecting p parts takes p − 1 links. The
    last partitions get no row if all of them would be too much for one round.
    """
    labellings = (_part_of_each_node(instance.tree, v, part) for v, part in partitions)
    sums = _links_between_parts(instance, labellings, live)
    part_counts = np.array([part.max() + 1 for _, part in partitions[: len(sums)]])
    return Rows.of_sums(kind, sums, len(instance.cost), lower=part_counts - 1)


def bridge_rows(instance: AugmentInstance, subtree_roots: Ints, live: Ints) -> Rows:
    """(5): x(δ_A(W)) ≥ 1, where W is each given subtree, which one tree edge leaves."""
    tree = instance.tree
    nodes = np.arange(len(tree.parent))
    sides = ((nodes >= v) & (nodes < tree.stop[v]) for v in subtree_roots)
    sums = _links_between_parts(instance, (side.astype(np.int64) for side in sides), live)
    return Rows.of_sums("bridge", sums, len(instance.cost), lower=1)


def _links_between_parts(
    instance: AugmentInstance, labellings: Iterable[Ints], live: Ints
) -> list[Ints]:
    """For each labelling of the tree's nodes, the live links between two labels, within limits."""
    ends = instance.ends[live]
    sums = []
    scanned = 0
    coefficients = 0
    for label in labellings:
        checkpoint()
        links = live[_crossing(label, ends)]
        sums.append(links)
        scanned += len(label) + len(live)
        coefficients += len(links)
        if scanned > MOST_LINKS_SCANNED or coefficients > MOST_COEFFICIENTS:
            break
    return sums


@kernel
def _part_of_each_node(tree: BlockCutTree, v: int, part: Ints) -> Ints:
    """Each tree node's part, and -1 for the failing node v."""
    label = pieces_without(tree, v)
    for w in range(len(label)):
        if w != v:
            label[w] = part[label[w]]
    return label


@kernel
def _crossing(label: Ints, ends: Ints) -> Ints:
    found, count = np.empty(len(ends) + 1, np.int64), 0
    for e in range(len(ends)):
        a, b = label[ends[e, 0]], label[ends[e, 1]]
        found[count] = e
        count += (a != b) & (a >= 0) & (b >= 0)
    return found[:count]
