"""Separation of (1), (2) and (11) of Kurdyk, Rossi and Toubaline (section 3.3)."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, components
from survnet.graph.blocks import blocks
from survnet.graph.flows import gomory_hu
from survnet.mip.rows import Rows
from survnet.problems.star.columns import StarColumns
from survnet.runtime.deadline import checkpoint
from survnet.tolerances import SUPPORT, VIOLATION


def lazy_rows(columns: StarColumns, point: Floats) -> list[Rows]:
    """(1) for each component of an integer backbone or, if it is connected, (2) at cut vertices.

    With m = |S| - h(S), they read m + x(δ(S)) >= 2 h_j and, in G - u, m + x(δ(S)) >= h_j. Both
    hold for every design: if S has a hub, the cut alone is enough, and if it has none, m = |S|
    is. That is why (1) needs two nodes in S; a lone hub breaks the degree row instead.
    """
    n = columns.instance.n
    is_hub = point[columns.h] > 0.5
    backbone = columns.ends[columns.x[point[columns.x] > 0.5]]
    rows = [
        _component_row(columns, side, is_hub & ~side, ~side, 2)
        for side in _parts(components(n, backbone, -1), is_hub)
        if side.sum() >= 2
    ]
    if rows:
        return [Rows.stack("connectivity", rows, columns.width)]
    for u in np.flatnonzero(blocks(n, backbone).is_cut_vertex).tolist():
        others = np.arange(n) != u
        for side in _parts(components(n, backbone, u), is_hub & others):
            beyond = others & ~side
            rows.append(_component_row(columns, side, is_hub & beyond, beyond, 1))
    return [Rows.stack("vertex_connectivity", rows, columns.width)] if rows else []


def _parts(label: Ints, is_hub: Bools) -> list[Bools]:
    """The components that hold hubs, if there are several."""
    names = np.unique(label[is_hub])
    return [label == name for name in names] if len(names) > 1 else []


def _component_row(
    columns: StarColumns, side: Bools, hubs_beyond: Bools, beyond: Bools, paths: int
) -> Rows:
    depot = columns.instance.depot
    j = depot if depot is not None and hubs_beyond[depot] else hubs_beyond.argmax()
    terms = [(0, _crossing(columns, side, beyond), 1), (0, columns.h[side], -1), (0, j, -paths)]
    return Rows.of_entries("component", (1, columns.width), terms, lower=-side.sum())


def most_violated_cut(columns: StarColumns, point: Floats) -> list[Rows]:
    """(11), x(δ(S)) >= 2 (h_i + h_j - 1), for the pair of nodes that violates it most.

    Each pair has a minimum cut in the Gomory-Hu tree, and the best pair for a given cut is the
    highest h on each side. So n - 1 flows do the work of the paper's one flow for each pair.
    """
    links = columns.x[point[columns.x] > SUPPORT]
    nodes = np.union1d(np.flatnonzero(point[columns.h] > SUPPORT), columns.ends[links])
    if len(nodes) < 2:
        return []
    parent, flow = gomory_hu(len(nodes), np.searchsorted(nodes, columns.ends[links]), point[links])
    below = _subtrees(parent)[1:]
    h = point[nodes]
    i, j = np.where(below, h, -1).argmax(axis=1), np.where(below, -1, h).argmax(axis=1)
    violation = 2 * (h[i] + h[j] - 1) - flow[1:]
    worst = violation.argmax()
    if violation[worst] < VIOLATION:
        return []
    smaller = below[worst] if 2 * below[worst].sum() <= len(nodes) else ~below[worst]
    side = np.isin(columns.h, nodes[smaller])
    terms = [(0, _crossing(columns, side, ~side), 1), (0, nodes[[i[worst], j[worst]]], -2)]
    return [Rows.of_entries("hub_pair", (1, columns.width), terms, lower=-2)]


def _subtrees(parent: Ints) -> Bools:
    """Row v marks the nodes of the subtree below v."""
    below = np.zeros((len(parent), len(parent)), bool)
    nodes = above = np.arange(len(parent))
    while len(nodes):
        checkpoint()
        below[above, nodes] = True
        above = parent[above]
        nodes, above = nodes[above >= 0], above[above >= 0]
    return below


def _crossing(columns: StarColumns, side: Bools, beyond: Bools) -> Ints:
    between = columns.x_of[np.ix_(side, beyond)]
    return between[between >= 0]
