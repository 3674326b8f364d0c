"""Connectivity cuts on assignments, which are tighter than cuts on hubs alone.

Write y_ii for h_i. If node i is served inside a set S and node r outside it, two backbone links
leave S, and one is left when any third node u fails:

    x(δ(S)) >= 2 (y_i(S) + y_r(V - S) - 1)
    x(δ(S) in G - u) >= y_i(S) + y_r(V - S - u) - 1

For given i and r, one maximum flow finds the most violated S.
"""

import numpy as np
from scipy import sparse

from survnet.graph.arrays import Bools, Floats, Ints, find_set
from survnet.graph.flows import flow_network, max_flow, source_side
from survnet.mip.rows import Rows
from survnet.problems.star.columns import StarColumns
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel
from survnet.tolerances import DEEP_VIOLATION, SUPPORT

MOST_ENTRIES = 4_000_000  # in the cuts of one round; a cut can hold half of all links
FEWEST_CUTS = 60  # a round on a large graph may still have this many, if they are sparse enough


class StarSeparator:
    """Separates (6), (7) and both cut classes; exactly so on integer points.

    Attributes:
        anchor: The node r of the cuts. Any node is valid, and a hub makes them tightest.
    """

    def __init__(self, columns: StarColumns, anchor: int) -> None:
        self.columns, self.anchor = columns, anchor

    def __call__(self, point: Floats, live: Ints) -> list[Rows]:
        columns, n = self.columns, self.columns.instance.n
        support = np.flatnonzero(point > SUPPORT)
        is_link = (support >= n) & (support < columns.first_y)
        links, arcs = support[is_link], support[~is_link]
        graph = n, columns.ends[links], point[links], columns.ends[arcs], point[arcs]

        found = [columns.linking_rows(self._violated_pairs(point, support[support >= n]))]
        anchor = self.anchor
        if point[anchor] < 1 - DEEP_VIOLATION and point[:n].max() > 1 - DEEP_VIOLATION:
            anchor = int(point[:n].argmax())
        found.append(self._rows("connectivity", *_min_cuts(*graph, anchor, -1), anchor, -1, live))
        if found[-1] or columns.instance.ring:
            return found
        # Where u has degree 2 h_u, the cuts of G - u follow from those of G.
        degree = np.bincount(graph[1].ravel(), np.repeat(graph[2], 2), n)
        for u in np.flatnonzero(degree > 2 * point[:n] + DEEP_VIOLATION).tolist():
            hubs = point[:n].copy()
            hubs[u] = -1
            other = int(hubs.argmax())
            sides, inside, shortfall = _min_cuts(*graph, other, u)
            worst = np.argsort(-shortfall, kind="stable")[:2]
            cuts = sides[worst], inside[worst], shortfall[worst]
            found.append(self._rows("node_cut", *cuts, other, u, live))
            if sum(rows.matrix.nnz for rows in found) > MOST_ENTRIES:
                break
        return found

    def _violated_pairs(self, point: Floats, support: Ints) -> Ints:
        columns = self.columns
        pairs = columns.ends[support]
        pairs = np.vstack([pairs, pairs[support < columns.first_y, ::-1]])
        padded = np.append(point, 0)  # a missing column is -1
        used = padded[columns.x_of[*pairs.T]] + padded[columns.y_of[*pairs.T]]
        pairs = pairs[used > point[pairs[:, 1]] + DEEP_VIOLATION]
        return pairs[np.unique(pairs @ [columns.instance.n, 1], return_index=True)[1]]

    def _rows(
        self, kind: str, sides: Bools, inside: Ints, shortfall: Floats, r: int, u: int, live: Ints
    ) -> Rows:
        columns = self.columns
        most = max(FEWEST_CUTS, MOST_ENTRIES // len(live))
        keep = np.argsort(-shortfall, kind="stable")[:most]
        values, places, starts = _entries(
            columns.ends, columns.first_y, live, sides[keep], inside[keep], r, u
        )
        matrix = sparse.csr_array((values, places, starts), shape=(len(starts) - 1, columns.width))
        return Rows.of(kind, matrix, lower=0)


@kernel
def _min_cuts(
    n: int, links: Ints, x: Floats, arcs: Ints, y: Floats, r: int, u: int
) -> tuple[Bools, Ints, Floats]:
    """For each i with a violated cut: S, i and the violation.

    Node n + i feeds the hubs that serve i. Its arcs run one way, so flows cannot cross it.
    """
    need = 2.0 if u < 0 else 1.0
    ends = np.empty((len(links) + len(arcs), 2), np.int64)
    forward, backward = np.zeros(len(ends)), np.zeros(len(ends))
    for e in range(len(links)):
        ends[e, 0], ends[e, 1] = links[e, 0], links[e, 1]
        if links[e, 0] != u and links[e, 1] != u:
            forward[e] = backward[e] = x[e]
    demand, is_hub = np.zeros(n), np.zeros(n, np.bool_)
    for a in range(len(arcs)):
        e, i, j = len(links) + a, arcs[a, 0], arcs[a, 1]
        ends[e, 0], ends[e, 1] = n + i, j
        is_hub[i] |= i == j and y[a] > 1 - SUPPORT
        if j != u:
            demand[i] += need * y[a]
            (backward if i == r else forward)[e] = need * y[a]
    network = flow_network(2 * n, ends, forward, backward)
    sides = np.zeros((n, n), np.bool_)
    covered = np.zeros(n, np.bool_)
    tried = _worth_trying(links, x, is_hub, r, u)
    inside, shortfall = np.empty(n, np.int64), np.empty(n)
    count = 0
    for i in range(n):
        wanted = demand[i] + demand[r] - need
        if not tried[i] or wanted <= DEEP_VIOLATION or (covered[i] and is_hub[i]):
            continue
        missing = wanted - max_flow(network, n + i, n + r, wanted)
        if missing > DEEP_VIOLATION:
            side = source_side(network, n + i)
            for v in range(n):
                sides[count, v] = side[v]
                # The other hubs in S would mostly give the same cut again.
                covered[v] |= side[v] and is_hub[i]
            inside[count], shortfall[count] = i, missing
            count += 1
    return sides[:count], inside[:count], shortfall[:count]


@kernel
def _worth_trying(links: Ints, x: Floats, is_hub: Bools, r: int, u: int) -> Bools:
    """The nodes i that a flow is needed for, without missing a cut at an integer point.

    Each part of G - u has a neighbour of u. In G itself, a hub of degree 2 can join the side of
    a whole link's other end at no cost, so one node stands for a path of such hubs.
    """
    n = len(is_hub)
    tried, degree, path = np.full(n, u < 0), np.zeros(n), np.arange(n)
    for e in range(len(links)):
        for side in range(2):
            degree[links[e, side]] += x[e]
            tried[links[e, side]] |= links[e, 1 - side] == u
    tried[r] = False
    for e in range(len(links) if u < 0 else 0):
        a, b = links[e, 0], links[e, 1]
        plain = is_hub[a] and is_hub[b] and max(degree[a], degree[b]) < 2 + DEEP_VIOLATION
        if plain and x[e] > 1 - SUPPORT and a != r and b != r:
            a, b = find_set(path, a), find_set(path, b)
            path[b] = a
            tried[b] = a == b
    return tried


@kernel
def _entries(
    ends: Ints, first_y: int, live: Ints, sides: Bools, inside: Ints, r: int, u: int
) -> tuple[Floats, Ints, Ints]:
    """CSR arrays of x(δ(S)) - k y_i(S) + k y_r(S + u) >= 0, which uses y_r(V) = 1.

    The rows end with the one that passes MOST_ENTRIES.
    """
    need = 2.0 if u < 0 else 1.0
    n = sides.shape[1]
    values = np.empty(min(len(sides) * len(live), MOST_ENTRIES + len(live)))
    columns = np.empty(len(values), np.int64)
    starts = np.zeros(len(sides) + 1, np.int64)
    size = k = 0
    while k < len(sides) and size <= MOST_ENTRIES:
        checkpoint()
        side = sides[k]
        for column in live:
            a, b = ends[column, 0], ends[column, 1]
            value = 0.0
            if n <= column < first_y:
                if side[a] != side[b] and a != u and b != u:
                    value = 1.0
            elif a == inside[k] and side[b]:
                value = -need
            elif a == r and (side[b] or b == u):
                value = need
            if value != 0:
                columns[size], values[size] = column, value
                size += 1
        k += 1
        starts[k] = size
    return values[:size].copy(), columns[:size].copy(), starts[: k + 1]
