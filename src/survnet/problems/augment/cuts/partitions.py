"""The separation of node-partition inequalities, which `best` uses in place of (3) and (5)."""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.graph.partitions import most_violated_partition
from survnet.mip.rows import Rows
from survnet.problems.augment.cuts.rows import (
    MAX_COEFFICIENTS,
    MAX_FLOW_WORK,
    Partition,
    partition_rows,
)
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.tree import BlockCutTree, joins_by_node
from survnet.runtime.jit import kernel
from survnet.tolerances import SUPPORT, VIOLATION


def partition_cuts(instance: AugmentInstance, x: Floats, unfixed_columns: Ints) -> list[Rows]:
    """Separate (P): x(δ_{A−v}(W_1, ..., W_p)) ≥ p − 1, for a partition of the cut-components of v.

    Exact. Rows with p = 2 are the paper's (3), and are counted as such.
    """
    support = np.flatnonzero(x > SUPPORT)
    found = _violated_partitions(instance.tree, instance.ends[support], x[support])
    two_parts = [(v, part) for v, part in found if part.max() == 1]
    more_parts = [(v, part) for v, part in found if part.max() > 1]
    return [
        partition_rows("cut_vertex", instance, two_parts, unfixed_columns),
        partition_rows("partition", instance, more_parts, unfixed_columns),
    ]


@kernel
def _violated_partitions(tree: BlockCutTree, ends: Ints, x: Floats) -> list[Partition]:
    """The most violated partition at each node, and each of its parts that violates (3) alone.

    At each node, `most_violated_partition` searches the graph of the support on its cut-components.
    """
    start, joined, link = joins_by_node(tree, ends)
    found = [(0, start) for _ in range(0)]  # an empty list whose type numba can tell
    work = 0
    for v in range(len(tree.parent)):
        if len(found) > 0 and work > MAX_FLOW_WORK:
            break
        components = tree.start[v + 1] - tree.start[v]
        if components < 2:
            continue
        edges = joined[start[v] : start[v + 1]]
        weight = x[link[start[v] : start[v + 1]]]
        work += components * (components + len(edges))
        part, violation = most_violated_partition(components, edges, weight)
        if violation <= VIOLATION:
            continue
        found.append((v, part))

        p = part.max() + 1
        if p <= 2 or p * components > MAX_COEFFICIENTS:
            continue
        leaving = np.zeros(p)  # x(δ_{A−v}(W)) for each part W
        for edge in range(len(edges)):
            one, other = part[edges[edge, 0]], part[edges[edge, 1]]
            if one != other:
                leaving[one] += weight[edge]
                leaving[other] += weight[edge]
        for alone in range(p):
            if leaving[alone] < 1 - VIOLATION:
                found.append((v, (part == alone).astype(np.int64)))
    return found
