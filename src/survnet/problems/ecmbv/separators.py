"""Separator inequalities, from small vertex cuts of any graph.

Each piece of G - W needs two links into W, and a node without a switch takes two. So more than |W|
pieces need a switch in W. A single node has only one link to that switch, so more than
2(|W| - 1) single nodes need two.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import Ints, adjacency, components
from survnet.graph.flows import flow_network, max_flow, sink_side, source_side
from survnet.mip.search import Search
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.runtime.deadline import time_is_up

LARGEST = 8  # nodes in a separator, unions aside
UNIONS_PER_NODE = 4
SHARE = 0.2  # of the time that is left

Separator = frozenset[int]


def needed_switches(instance: EcmbvInstance, search: Search) -> dict[Separator, int]:
    """Sets of nodes, and how many switches each must hold."""
    needs: dict[Separator, int] = {}
    tried: set[Separator] = set()

    def consider(candidates: Iterator[Separator]) -> None:
        for nodes in candidates:
            if search.done:
                return
            if nodes not in tried:
                tried.add(nodes)
                if count := _switches(instance, nodes):
                    needs[nodes] = count

    with search.limited_to(SHARE * search.remaining):
        consider(_small_cuts(instance))
        # A union can only say more than its parts if they need nothing by themselves.
        consider(_unions(tried - needs.keys()))
    return needs


def _unions(separators: set[Separator]) -> Iterator[Separator]:
    """For each node, a few unions of two separators that hold it."""
    at_node = defaultdict(list)
    for nodes in sorted(separators, key=lambda nodes: (len(nodes), sorted(nodes))):
        for v in nodes:
            at_node[v].append(nodes)
    for sets in at_node.values():
        yield from (a | b for a, b in islice(combinations(sets, 2), UNIONS_PER_NODE))


def _switches(instance: EcmbvInstance, nodes: Separator) -> int:
    gone = np.zeros(instance.n, bool)
    gone[list(nodes)] = True
    ends = instance.ends
    label = components(instance.n, ends[~(gone[ends[:, 0]] | gone[ends[:, 1]])], -1)
    sizes = np.bincount(label[~gone])
    if len(nodes) > 1 and np.count_nonzero(sizes == 1) > 2 * (len(nodes) - 1):
        return 2
    return int(np.count_nonzero(sizes) > len(nodes))


def _small_cuts(instance: EcmbvInstance) -> Iterator[Separator]:
    """Small neighbourhoods, and the outermost minimum vertex cuts between each node and a hub."""
    n, ends = instance.n, instance.ends
    (start, neighbour, _), degree = adjacency(n, ends), degrees(n, ends)
    for v in np.flatnonzero(degree <= LARGEST).tolist():
        yield frozenset(neighbour[start[v] : start[v + 1]].tolist())
    # Node v is entered at 2v and left at 2v + 1.
    arcs = np.vstack(
        [np.arange(2 * n).reshape(-1, 2), 2 * ends + [1, 0], 2 * ends[:, ::-1] + [1, 0]]
    )
    capacity = np.where(np.arange(len(arcs)) < n, 1.0, LARGEST + 1)
    network, hub = flow_network(2 * n, arcs, capacity, 0 * capacity), int(degree.argmax())
    for v in range(n):
        if time_is_up():
            return
        if v != hub and max_flow(network, 2 * v + 1, 2 * hub, LARGEST + 1) <= LARGEST:
            for side in (source_side(network, 2 * v + 1), ~sink_side(network, 2 * hub)):
                yield frozenset(np.flatnonzero(side[::2] & ~side[1::2]).tolist())


def as_sums(needs: dict[Separator, int], first_switch: int) -> tuple[list[Ints], list[int]]:
    return [first_switch + np.array(sorted(nodes)) for nodes in needs], list(needs.values())
