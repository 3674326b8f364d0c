"""The separation procedures of section 4.6.2, on the columns of the thesis's ILP."""

import numpy as np

from survnet.formulations.branch_vertices import star_cuts
from survnet.graph.arrays import Floats
from survnet.graph.subtours import min_slack_set, subtour_network
from survnet.mip.rows import Rows
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.model.ilp import columns
from survnet.tolerances import SUPPORT, VIOLATION

# Clusters times columns. Each cluster takes a maximum flow and a dense row, so on a large graph a
# round that has found a subtour leaves the other clusters for the next.
MAX_WORK = 20_000_000


def node_to_cluster_cuts(instance: GmbvInstance, point: Floats) -> Rows:
    """Separate x(E({v} : V_i)) - y_v ≤ 0: a chosen node has at most one link into each cluster.

    Inequality (4.10). Exact: every pair (v, i) that a link joins is checked.
    """
    x, y, _, width = columns(instance)
    k = instance.k
    # An arc from v into V_i puts its link into the row of the pair (v, i).
    x_of_arc = np.repeat(x, 2)
    pair_codes = instance.tails * k + instance.cluster[instance.heads]
    pairs, pair_of_arc = np.unique(pair_codes, return_inverse=True)
    y_of_pair = y[pairs // k]

    x_sums = np.bincount(pair_of_arc, point[x_of_arc], len(pairs))
    is_violated = x_sums > point[y_of_pair] + VIOLATION
    row_of_pair = is_violated.cumsum() - 1
    arcs = np.flatnonzero(is_violated[pair_of_arc])
    terms = [
        (row_of_pair[pair_of_arc[arcs]], x_of_arc[arcs], 1),
        (row_of_pair[is_violated], y_of_pair[is_violated], -1),
    ]
    return Rows.of_entries("node_cluster", (int(is_violated.sum()), width), terms, upper=0)


def subtour_cuts(instance: GmbvInstance, point: Floats) -> Rows:
    """Separate x(E(S)) - y(S) ≤ -1 for the sets S that hold a whole cluster.

    The generalized subtour elimination constraints (4.4). Exact: for each cluster, a minimum cut
    gives the S around it with the least y(S) - x(E(S)).
    """
    column = columns(instance)
    ends = instance.ends
    x = point[column.x]
    y = point[column.y]
    support = x > SUPPORT
    network = subtour_network(ends[support], x[support], y)
    no_nodes = np.empty(0, np.int64)
    rows: dict[bytes, Floats] = {}  # by S, since several clusters may give the same
    for i in range(instance.k):
        if rows and i * column.width > MAX_WORK:
            break
        in_s = min_slack_set(network, np.flatnonzero(instance.cluster == i), no_nodes)
        within_s = in_s[ends[:, 0]] & in_s[ends[:, 1]]
        if x @ within_s > y @ in_s - 1 + VIOLATION:
            row = np.zeros(column.width)
            row[column.x[within_s]] = 1
            row[column.y[in_s]] = -1
            rows[in_s.tobytes()] = row
    return Rows.of("subtour", np.reshape(list(rows.values()), (-1, column.width)), upper=-1)


def switch_cuts(instance: GmbvInstance, point: Floats) -> Rows:
    """Separate x(H) - 2 y_v ≤ (|H| - 2) z_v for H ⊆ δ(v) with |H| ≥ 3.

    Inequality (4.13): only a branch vertex, which has a switch, takes more than two links. Exact:
    the best H of each size is the links of largest x.
    """
    x, y, z, _ = columns(instance)
    x_of_arc = np.repeat(x, 2)[:, None]
    return star_cuts(point, instance.tails, x_of_arc, z[0], first_node=y[0], every_size=True)
