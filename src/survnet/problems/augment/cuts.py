"""The inequalities of the undirected model, numbered as in Ljubić (2010).

A failure of v with its pieces grouped into p parts needs p - 1 links between the parts. For p = 2
that is the cut-vertex inequality (3), and for more it is a node-partition inequality.
"""

from collections.abc import Iterable

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.graph.flows import min_cut
from survnet.graph.partitions import weakest_partition
from survnet.mip.rows import Rows
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.tree import BlockCutTree, joins_by_node, pieces_without
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel
from survnet.tolerances import SUPPORT, VIOLATION

# A round of separation that has a violated row ends at any of these, each about a second's work.
MOST_FLOW_WORK = 30_000_000  # maximum flows times their arcs
MOST_LINKS_SCANNED = 1_000_000_000
MOST_COEFFICIENTS = 50_000_000

Grouping = tuple[int, Ints]
"""A failing node, and the part of each of its pieces."""


def failure_rows(
    kind: str, instance: AugmentInstance, groupings: list[Grouping], live: Ints
) -> Rows:
    """The rows of the first groupings: all of them, unless that is too much for one round."""
    labellings = (_parts_without(instance.tree, *each) for each in groupings)
    rows = _crossing_links(instance, labellings, live)
    needed = [part.max() for _, part in groupings[: len(rows)]]
    return Rows.of_sums(kind, rows, len(instance.cost), needed)


def bridge_rows(instance: AugmentInstance, lower_ends: Ints, live: Ints) -> Rows:
    """(5) for the tree edges above `lower_ends`: some link leaves the subtree."""
    nodes = np.arange(len(instance.tree.parent))
    sides = ((nodes >= v) & (nodes < instance.tree.stop[v]) for v in lower_ends)
    rows = _crossing_links(instance, (side.astype(np.int64) for side in sides), live)
    return Rows.of_sums("bridge", rows, len(instance.cost), 1)


def leaf_rows(instance: AugmentInstance) -> Rows:
    """(5) for the leaves of the tree, with which the paper starts."""
    tree, ends = instance.tree, instance.ends
    is_leaf = (tree.children + (tree.parent >= 0) == 1) & _is_connected(tree)
    links = np.broadcast_to(np.arange(len(ends))[:, None], ends.shape)
    number, at_leaf = np.cumsum(is_leaf) - 1, is_leaf[ends]
    terms = [(number[ends[at_leaf]], links[at_leaf], 1)]
    return Rows.of_entries("leaf", (int(is_leaf.sum()), len(ends)), terms, lower=1)


def two_stage_cuts(instance: AugmentInstance, x: Floats, live: Ints) -> list[Rows]:
    """The paper's separation: disjoint cuts (5), and without any, disjoint cuts (3)."""
    support = np.flatnonzero(x > SUPPORT)
    graph = instance.tree, instance.ends[support], x[support]
    if _is_connected(instance.tree) and len(bridges := _weak_bridges(*graph)):
        return [bridge_rows(instance, bridges, live)]
    return [failure_rows("cut_vertex", instance, _weak_cuts(*graph), live)]


def partition_cuts(instance: AugmentInstance, x: Floats, live: Ints, least: int) -> list[Rows]:
    """The most violated partition at each node with `least` or more pieces, and its weak parts."""
    support = np.flatnonzero(x > SUPPORT)
    found = _weak_partitions(instance.tree, instance.ends[support], x[support], least)
    return [
        failure_rows("cut_vertex", instance, [each for each in found if each[1].max() == 1], live),
        failure_rows("partition", instance, [each for each in found if each[1].max() > 1], live),
    ]


def _crossing_links(
    instance: AugmentInstance, labellings: Iterable[Ints], live: Ints
) -> list[Ints]:
    ends, rows = instance.ends[live], []
    scanned = coefficients = 0
    for label in labellings:
        checkpoint()
        rows.append(live[_crossing(label, ends)])
        scanned += len(label) + len(live)
        coefficients += len(rows[-1])
        if scanned > MOST_LINKS_SCANNED or coefficients > MOST_COEFFICIENTS:
            break
    return rows


def _is_connected(tree: BlockCutTree) -> bool:
    """Only then does (5) hold: in a forest, a node within a block is a leaf that needs no link."""
    return bool(tree.tree[-1] == 0)


@kernel
def _parts_without(tree: BlockCutTree, v: int, part: Ints) -> Ints:
    label = pieces_without(tree, v)
    for w in range(len(label)):
        label[w] = part[label[w]] if w != v else -1
    return label


@kernel
def _crossing(label: Ints, ends: Ints) -> Ints:
    found, count = np.empty(len(ends) + 1, np.int64), 0
    for e in range(len(ends)):
        a, b = label[ends[e, 0]], label[ends[e, 1]]
        found[count] = e
        count += (a != b) & (a >= 0) & (b >= 0)
    return found[:count]


@kernel
def _weak_bridges(tree: BlockCutTree, ends: Ints, x: Floats) -> Ints:
    """Take the weakest bridge, count the links over it as whole, and so on."""
    size = len(tree.parent)
    load, weight = np.where(tree.parent >= 0, 0.0, np.inf), x.copy()
    for e in range(len(ends)):
        _load_path(tree, ends[e, 0], ends[e, 1], weight[e], load)
    found, count = np.empty(size, np.int64), 0
    while load.min() < 1 - VIOLATION and count * (size + len(ends)) <= MOST_LINKS_SCANNED:
        checkpoint()
        v = found[count] = load.argmin()
        count += 1
        load[v] = np.inf  # no link of the support may cross it
        for e in range(len(ends)):
            if (v <= ends[e, 0] < tree.stop[v]) != (v <= ends[e, 1] < tree.stop[v]):
                _load_path(tree, ends[e, 0], ends[e, 1], 1 - weight[e], load)
                weight[e] = 1
    return found[:count]


@kernel
def _load_path(tree: BlockCutTree, a: int, b: int, amount: float, load: Floats) -> None:
    checkpoint()
    for v, other in ((a, b), (b, a)):
        while not v <= other < tree.stop[v]:
            load[v] += amount
            v = tree.parent[v]


@kernel
def _weak_cuts(tree: BlockCutTree, ends: Ints, x: Floats) -> list[Grouping]:
    """At each node: take a minimum cut of its pieces, count its links as whole, and so on."""
    start, pieces, link = joins_by_node(tree, ends)
    found, work = [(0, start) for _ in range(0)], 0
    for v in range(len(tree.parent)):
        count, size = tree.first_slot[v + 1] - tree.first_slot[v], start[v + 1] - start[v]
        local, weight = np.zeros((size + count, 2), np.int64), np.ones(size + count)
        for k in range(size):
            local[k, 0], local[k, 1] = pieces[start[v] + k, 0], pieces[start[v] + k, 1]
            weight[k] = x[link[start[v] + k]]
        for _ in range(count - 1):
            if len(found) > 0 and work > MOST_FLOW_WORK:
                return found
            work += count * (count + size)
            side, _ = min_cut(count, local[:size], weight[:size], 1 - VIOLATION)
            if not side.any():
                break
            found.append((v, side.astype(np.int64)))
            for k in range(size):
                if side[local[k, 0]] != side[local[k, 1]]:
                    weight[k] = 1
            # The cut may hold no link of the support, so one is made up to close it.
            local[size, 1] = side.argmax()
            size += 1
    return found


@kernel
def _weak_partitions(tree: BlockCutTree, ends: Ints, x: Floats, least: int) -> list[Grouping]:
    start, pieces, link = joins_by_node(tree, ends)
    found, work = [(0, start) for _ in range(0)], 0
    for v in range(len(tree.parent)):
        if len(found) > 0 and work > MOST_FLOW_WORK:
            break
        count = tree.first_slot[v + 1] - tree.first_slot[v]
        if count < least:
            continue
        local, weight = pieces[start[v] : start[v + 1]], x[link[start[v] : start[v + 1]]]
        work += count * (count + len(local))
        part, violation = weakest_partition(count, local, weight)
        if violation <= VIOLATION:
            continue
        found.append((v, part))
        leaving = np.zeros(part.max() + 1)
        for k in range(len(local)):
            if part[local[k, 0]] != part[local[k, 1]]:
                leaving[part[local[k, 0]]] += weight[k]
                leaving[part[local[k, 1]]] += weight[k]
        if len(leaving) <= 2 or len(leaving) * count > MOST_COEFFICIENTS:
            continue
        for k in range(len(leaving)):
            if leaving[k] < 1 - VIOLATION:
                found.append((v, (part == k).astype(np.int64)))
    return found
