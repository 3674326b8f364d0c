"""The cuts of `best`: connectivity between the hubs that serve two nodes.

Write y_ii for h_i, and y_i(S) for Σ_{j ∈ S} y_ij. If node i is served inside a set S and node r
outside it, then two backbone links leave S, and one is left when any node u outside S fails:

    (A1)   x(δ(S))          ≥ 2 (y_i(S) − y_r(S))
    (A2)   x(δ(S) in G − u) ≥    y_i(S) − y_r(S + u)

In a design, a right side is positive only if the hub of i is in S, and that of r is not and is not
u. The backbone joins them by two paths that share no inner node. Each has a link in δ(S), and one
avoids u. (A1) implies the paper's (11), which has only h_i and h_r on the right.

A cut can contain half of all links. It is therefore stored as (S, i, r, u), and its coefficients
are generated only for the columns of the current LP.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints, adjacency
from survnet.mip.rows import Rows
from survnet.problems.star.model import StarColumns
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel


class Cuts(NamedTuple):
    """Assignment cuts, each with a row of `sides` for its S. It is (A1) if u is NO_NODE."""

    sides: Bools
    i: Ints
    r: Ints
    u: Ints

    def take(self, which: Ints | Bools) -> "Cuts":
        return Cuts(self.sides[which], self.i[which], self.r[which], self.u[which])


def concatenate_cuts(n: int, batches: list[Cuts]) -> Cuts:
    """All the cuts of `batches`, which may be none, on a graph of n nodes."""
    no_nodes = np.empty(0, np.int64)
    empty = Cuts(np.empty((0, n), bool), no_nodes, no_nodes, no_nodes)
    return Cuts(*map(np.concatenate, zip(empty, *batches, strict=True)))


def cut_rows(kind: str, columns: StarColumns, cuts: Cuts, among: Ints, max_entries: int) -> Rows:
    """The cuts on the columns `among`. It stops after the row that passes `max_entries`."""
    is_link = columns.is_link(among)
    links, arcs = among[is_link], among[~is_link]
    arcs = arcs[np.argsort(columns.ends[arcs, 0], kind="stable")]
    first_arc = np.searchsorted(columns.ends[arcs, 0], np.arange(columns.instance.n + 1))
    capacity = min(len(cuts.i) * len(among), max_entries + len(among))
    values, indices, starts = _coefficients(
        cuts,
        columns.ends[links],
        links,
        first_arc,
        columns.ends[arcs, 1],
        arcs,
        max_entries,
        capacity,
    )
    matrix = sparse.csr_array((values, indices, starts), shape=(len(starts) - 1, columns.width))
    return Rows.of(kind, matrix, lower=0)


def weighted_sum(columns: StarColumns, cuts: Cuts, weights: Floats) -> Floats:
    """Σ_k weights[k] · cut k, on all columns."""
    return _weighted_sum(cuts, weights, columns.x_of, columns.y_of, columns.width)


@kernel
def _coefficients(
    cuts: Cuts,
    link_ends: Ints,
    links: Ints,
    first_arc: Ints,
    hubs: Ints,
    arcs: Ints,
    max_entries: int,
    capacity: int,
) -> tuple[Floats, Ints, Ints]:
    """The CSR arrays of x(δ(S) in G − u) − paths · y_i(S) + paths · y_r(S + u) ≥ 0."""
    n = cuts.sides.shape[1]
    graph = adjacency(n, link_ends)
    # Pages of these arrays that are never written cost no memory.
    values = np.empty(capacity + 1)
    indices = np.empty(capacity + 1, np.int64)
    starts = np.zeros(len(cuts.i) + 1, np.int64)
    entries = 0
    row = 0
    while row < len(cuts.i) and entries <= max_entries:
        checkpoint()
        side, i, r, u = cuts.sides[row], cuts.i[row], cuts.r[row], cuts.u[row]
        paths = 2.0 if u == NO_NODE else 1.0
        smaller = 2 * np.count_nonzero(side) <= n
        for v in range(n):
            if side[v] == smaller and v != u:
                for slot in range(graph.start[v], graph.start[v + 1]):
                    w = graph.neighbour[slot]
                    # Writing first and counting after spares a branch that is hard to predict.
                    indices[entries], values[entries] = links[graph.edge[slot]], 1.0
                    entries += int(side[w] != smaller) & int(w != u)
        for arc in range(first_arc[i], first_arc[i + 1]):
            if side[hubs[arc]]:
                indices[entries], values[entries] = arcs[arc], -paths
                entries += 1
        for arc in range(first_arc[r], first_arc[r + 1]):
            if side[hubs[arc]] or hubs[arc] == u:
                indices[entries], values[entries] = arcs[arc], paths
                entries += 1
        row += 1
        starts[row] = entries
    return values[:entries].copy(), indices[:entries].copy(), starts[: row + 1]


@kernel
def _weighted_sum(cuts: Cuts, weights: Floats, x_of: Ints, y_of: Ints, width: int) -> Floats:
    n = len(x_of)
    total = np.zeros(width + 1)  # a missing column is -1, and so adds to the last
    on_smaller_side = np.empty((n, len(weights)), np.bool_)
    is_across = np.empty((len(weights), n), np.bool_)
    for k in range(len(weights)):
        side, i, r, u = cuts.sides[k], cuts.i[k], cuts.r[k], cuts.u[k]
        paths = 2.0 if u == NO_NODE else 1.0
        smaller = 2 * np.count_nonzero(side) <= n
        for v in range(n):
            on_smaller_side[v, k] = side[v] == smaller and v != u
            is_across[k, v] = side[v] != smaller and v != u
            if side[v]:
                total[y_of[i, v]] -= paths * weights[k]
            if side[v] or v == u:
                total[y_of[r, v]] += paths * weights[k]
    from_v = np.empty(n)
    for v in range(n):
        checkpoint()
        for w in range(n):
            from_v[w] = 0.0
        for k in range(len(weights)):
            if on_smaller_side[v, k]:
                weight, across = weights[k], is_across[k]
                for w in range(n):
                    from_v[w] += weight * across[w]
        for w in range(n):
            total[x_of[v, w]] += from_v[w]
    return total[:width]
