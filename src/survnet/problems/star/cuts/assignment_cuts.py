"""The cuts of `best`: connectivity between the hubs that serve two nodes.

Write y_ii for h_i, and y_i(S) for Σ_{j ∈ S} y_ij. If node i is served inside a set S and node r
outside it, then two backbone links leave S, and one is left when any node u outside S fails:

    (A1)   x(δ(S))          ≥ 2 (y_i(S) + y_r(V − S) − 1)
    (A2)   x(δ(S) in G − u) ≥    y_i(S) + y_r(V − S − u) − 1

(A1) implies the paper's (11), which has only h_i and h_r on the right. docs/star.md has the proofs.
"""

import numpy as np
from scipy import sparse

from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints
from survnet.graph.cuts import is_crossing
from survnet.mip.rows import Rows
from survnet.problems.star.cuts.assignment_flows import Support, violated_sets
from survnet.problems.star.model import StarColumns, linking_rows
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel
from survnet.tolerances import DEEP_VIOLATION, SUPPORT

# A cut can hold half of all links, so a round is limited by its coefficients: these take 64 MB.
MOST_ENTRIES = 4_000_000
# A round on a large graph may still have this many cuts, if they are sparse. Chosen by trial.
FEWEST_CUTS = 60
# More cuts (A2) for one failing node u would be much alike. Chosen by trial.
CUTS_PER_FAILURE = 2


class AssignmentSeparator:
    """Separates (6), (7), (A1) and (A2). Exact at integer points, and heuristic at others.

    Attributes:
        anchor: The node r of (A1). Any node is valid, and a hub makes the cuts tightest.
    """

    def __init__(self, columns: StarColumns, anchor: int) -> None:
        self.columns = columns
        self.anchor = anchor

    def __call__(self, point: Floats, unfixed_columns: Ints) -> list[Rows]:
        columns = self.columns
        positive = np.flatnonzero(point > SUPPORT)
        is_link = (positive >= columns.instance.n) & (positive < columns.first_y)
        links = positive[is_link]
        arcs = positive[~is_link]  # with each h_i, as the arc (i, i)
        support = Support(columns.ends[links], point[links], columns.ends[arcs], point[arcs])
        h = point[columns.h]

        linking = linking_cuts(columns, point, positive)
        connectivity = connectivity_cuts(columns, support, h, self.anchor, unfixed_columns)
        found = [linking, connectivity]
        # A connected ring has no cut vertex, so it needs no (A2).
        if len(connectivity) > 0 or columns.instance.ring:
            return found
        entries_left = MOST_ENTRIES - linking.matrix.nnz
        return found + node_failure_cuts(columns, support, h, unfixed_columns, entries_left)


def linking_cuts(columns: StarColumns, point: Floats, positive: Ints) -> Rows:
    """Separate (6) and (7): x_ij + y_ij ≤ h_j. Exact, by a look at the `positive` columns."""
    n = columns.instance.n
    links_and_arcs = positive[positive >= n]
    pairs = columns.ends[links_and_arcs]
    reversed_links = pairs[links_and_arcs < columns.first_y, ::-1]
    pairs = np.vstack([pairs, reversed_links])
    i, j = pairs.T
    value = np.append(point, 0)  # a missing column is -1, and so reads this zero
    left_side = value[columns.x_of[i, j]] + value[columns.y_of[i, j]]
    violated = pairs[left_side > point[columns.h[j]] + DEEP_VIOLATION]
    _, distinct = np.unique(violated[:, 0] * n + violated[:, 1], return_index=True)
    return linking_rows(columns, violated[distinct])


def connectivity_cuts(
    columns: StarColumns, support: Support, h: Floats, anchor: int, unfixed_columns: Ints
) -> Rows:
    """Separate (A1): x(δ(S)) ≥ 2 (y_i(S) + y_r(V − S) − 1).

    For given i and r, one maximum flow finds the most violated S. Only one r is tried: the anchor,
    or a hub if the anchor is none. That is exact at integer points.
    """
    r = anchor
    is_hub = h > 1 - DEEP_VIOLATION
    if not is_hub[anchor] and is_hub.any():
        r = int(h.argmax())
    sides, served_inside, violation = violated_sets(len(h), support, r, NO_NODE)
    most_cuts = max(FEWEST_CUTS, MOST_ENTRIES // len(unfixed_columns))
    worst = _most_violated(violation, most_cuts)
    return _rows(
        "connectivity", columns, unfixed_columns, sides[worst], served_inside[worst], r, NO_NODE
    )


def node_failure_cuts(
    columns: StarColumns, support: Support, h: Floats, unfixed_columns: Ints, entries_left: int
) -> list[Rows]:
    """Separate (A2): x(δ(S) in G − u) ≥ y_i(S) + y_r(V − S − u) − 1, where (A1) holds.

    u is each node of degree above 2 h_u, as a cut vertex must be; i is each neighbour of u; and r
    is the other node with the highest h. That is exact at integer points.
    """
    n = len(h)
    degree = np.bincount(support.links.ravel(), np.repeat(support.x, 2), n)
    found = []
    for u in np.flatnonzero(degree > 2 * h + DEEP_VIOLATION).tolist():
        others = h.copy()
        others[u] = -1
        r = int(others.argmax())
        sides, served_inside, violation = violated_sets(n, support, r, u)
        worst = _most_violated(violation, CUTS_PER_FAILURE)
        rows = _rows("node_cut", columns, unfixed_columns, sides[worst], served_inside[worst], r, u)
        found.append(rows)
        entries_left -= rows.matrix.nnz
        if entries_left < 0:
            break
    return found


def _most_violated(violation: Floats, count: int) -> Ints:
    return np.argsort(-violation, kind="stable")[:count]


def _rows(
    kind: str,
    columns: StarColumns,
    unfixed_columns: Ints,
    sides: Bools,
    served_inside: Ints,
    r: int,
    u: int,
) -> Rows:
    """(A1) if u is NO_NODE, else (A2), for each S in `sides` with its i in `served_inside`."""
    values, indices, starts = _coefficients(
        columns.ends, columns.first_y, unfixed_columns, sides, served_inside, r, u
    )
    matrix = sparse.csr_array((values, indices, starts), shape=(len(starts) - 1, columns.width))
    return Rows.of(kind, matrix, lower=0)


@kernel
def _coefficients(
    ends: Ints,
    first_y: int,
    unfixed_columns: Ints,
    sides: Bools,
    served_inside: Ints,
    r: int,
    u: int,
) -> tuple[Floats, Ints, Ints]:
    """The CSR arrays of x(δ(S) in G − u) − paths · y_i(S) + paths · y_r(S + u) ≥ 0.

    By (4), y_r(V − S − u) − 1 = −y_r(S + u). So this is (A2) with one path, and (A1) with two
    paths and no u. It stops after the row that passes MOST_ENTRIES, so the first is always built.
    """
    paths = 2.0 if u == NO_NODE else 1.0
    n = sides.shape[1]
    values = np.empty(min(len(sides) * len(unfixed_columns), MOST_ENTRIES + len(unfixed_columns)))
    indices = np.empty(len(values), np.int64)
    starts = np.zeros(len(sides) + 1, np.int64)
    entries = 0
    row = 0
    while row < len(sides) and entries <= MOST_ENTRIES:
        checkpoint()
        side = sides[row]
        i = served_inside[row]
        for column in unfixed_columns:
            tail, head = ends[column, 0], ends[column, 1]
            value = 0.0
            if n <= column < first_y:
                if is_crossing(side, tail, head, u):
                    value = 1.0  # x(δ(S) in G − u)
            elif tail == i and side[head]:
                value = -paths  # y_i(S)
            elif tail == r and (side[head] or head == u):
                value = paths  # y_r(S + u)
            if value != 0:
                indices[entries] = column
                values[entries] = value
                entries += 1
        row += 1
        starts[row] = entries
    return values[:entries].copy(), indices[:entries].copy(), starts[: row + 1]
