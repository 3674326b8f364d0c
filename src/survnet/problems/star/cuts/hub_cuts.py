"""Separation of (1), (2) and (11) of Kurdyk, Rossi and Toubaline (2026), section 3.3."""

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints, components
from survnet.graph.blocks import blocks
from survnet.graph.flows import gomory_hu
from survnet.mip.rows import Rows
from survnet.problems.star.model import StarColumns
from survnet.runtime.deadline import checkpoint
from survnet.tolerances import SUPPORT, VIOLATION


def lazy_rows(columns: StarColumns, point: Floats) -> list[Rows]:
    """Separate (1) at an integer point or, if its backbone is connected, (2).

    With (5), this finds a row whenever the backbone is not 2-vertex-connected.
    """
    return connectivity_cuts(columns, point) or vertex_connectivity_cuts(columns, point)


def connectivity_cuts(columns: StarColumns, point: Floats) -> list[Rows]:
    """Separate (1): |S| − h(S) + x(δ(S)) ≥ 2 h_j for |S| ≥ 2 and j ∉ S.

    If S holds a hub, two links join it to hub j; if it holds none, |S| − h(S) ≥ 2.
    For integer points only: S is each component of a disconnected backbone.
    """
    is_hub = point[columns.h] > 0.5
    component = components(columns.instance.n, columns.backbone(point), NO_NODE)
    rows = []
    for side in _components_with_hubs(component, is_hub):
        if side.sum() < 2:
            continue  # a lone hub violates (5) instead
        j = _hub_among(columns, is_hub & ~side)
        terms = [
            (0, columns.x_across(side), 1),
            (0, columns.h[side], -1),
            (0, columns.h[j], -2),
        ]
        rows.append(Rows.of_entries("connectivity", (1, columns.width), terms, lower=-side.sum()))
    return [Rows.stack("connectivity", rows, columns.width)] if rows else []


def vertex_connectivity_cuts(columns: StarColumns, point: Floats) -> list[Rows]:
    """Separate (2): |S| − h(S) + x(δ(S) in G − u) ≥ h_j for u ∉ S and j ∉ S + u.

    If S holds a hub, a path avoids u on its way to hub j; if it holds none, |S| − h(S) ≥ 1.
    For integer points only: u is each cut vertex of the backbone, and S each component without u.
    """
    n = columns.instance.n
    kind = "vertex_connectivity"
    is_hub = point[columns.h] > 0.5
    backbone = columns.backbone(point)
    rows = []
    for u in np.flatnonzero(blocks(n, backbone).is_cut_vertex).tolist():
        survives = np.arange(n) != u
        for side in _components_with_hubs(components(n, backbone, u), is_hub & survives):
            j = _hub_among(columns, is_hub & survives & ~side)
            terms = [
                (0, columns.x_across(side, without=u), 1),
                (0, columns.h[side], -1),
                (0, columns.h[j], -1),
            ]
            rows.append(Rows.of_entries(kind, (1, columns.width), terms, lower=-side.sum()))
    return [Rows.stack(kind, rows, columns.width)] if rows else []


def most_violated_hub_pair_cut(columns: StarColumns, point: Floats) -> list[Rows]:
    """Separate (11): x(δ(S)) ≥ 2 (h_i + h_j − 1) for i ∈ S and j ∉ S.

    Exact, and it returns only the most violated row. Each pair has a minimum cut in the Gomory-Hu
    tree, and the best pair for a given cut is the highest h on each side. So n − 1 flows do the
    work of the paper's one flow for each pair.
    """
    links = columns.x[point[columns.x] > SUPPORT]
    nodes = np.union1d(np.flatnonzero(point[columns.h] > SUPPORT), columns.ends[links])
    if len(nodes) < 2:
        return []
    ends = np.searchsorted(nodes, columns.ends[links])
    parent, cut_value = gomory_hu(len(nodes), ends, point[links])

    # One cut for each tree edge, that is, for each node but the root 0.
    sides = _subtrees(parent)[1:]
    h = point[columns.h[nodes]]
    i = np.where(sides, h, -1).argmax(axis=1)
    j = np.where(sides, -1, h).argmax(axis=1)
    violation = 2 * (h[i] + h[j] - 1) - cut_value[1:]
    worst = violation.argmax()
    if violation[worst] < VIOLATION:
        return []

    # Nodes outside the support join the larger side, which keeps the row sparse.
    smaller = sides[worst]
    if 2 * smaller.sum() > len(nodes):
        smaller = ~smaller
    side = np.isin(np.arange(columns.instance.n), nodes[smaller])
    terms = [
        (0, columns.x_across(side), 1),
        (0, columns.h[nodes[i[worst]]], -2),
        (0, columns.h[nodes[j[worst]]], -2),
    ]
    return [Rows.of_entries("hub_pair", (1, columns.width), terms, lower=-2)]


def _components_with_hubs(component: Ints, is_hub: Bools) -> list[Bools]:
    """The nodes of each component that holds a hub, or nothing if only one does."""
    labels = np.unique(component[is_hub])
    if len(labels) <= 1:
        return []
    return [component == label for label in labels]


def _hub_among(columns: StarColumns, hubs: Bools) -> int:
    """The j of a row: the depot if possible, since its h is always 1, else the first hub."""
    depot = columns.instance.depot
    if depot is not None and hubs[depot]:
        return depot
    return int(hubs.argmax())


def _subtrees(parent: Ints) -> Bools:
    """Row v marks v and the nodes below it. All nodes climb towards the root together."""
    below = np.zeros((len(parent), len(parent)), bool)
    nodes = np.arange(len(parent))
    ancestor = nodes
    while len(nodes):
        checkpoint()
        below[ancestor, nodes] = True
        ancestor = parent[ancestor]
        nodes = nodes[ancestor >= 0]
        ancestor = ancestor[ancestor >= 0]
    return below
