"""The links that cross a cut, and the separation of cut inequalities x(δ(S)) ≥ limit.

A cut is given by a `label` for each node: True on one side S for δ(S), or the number of its part
for δ(P) of a partition P. A link crosses if its ends have different labels. With `without`, the
cut is one of G - without, so no link at that node crosses.
"""

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints, components
from survnet.graph.flows import gomory_hu
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import SUPPORT


@inner_kernel
def is_crossing(label: Ints | Bools, u: int, v: int, without: int = NO_NODE) -> bool:
    """Whether the link uv crosses the cut. For a kernel that does more in the same loop."""
    return bool(label[u] != label[v] and u != without and v != without)


@kernel
def crossing_links(label: Ints | Bools, ends: Ints, without: int = NO_NODE) -> Ints:
    """δ(S) or δ(P): the links that cross the cut, in increasing order.

    >>> square = np.array([[0, 1], [1, 2], [2, 3], [3, 0]])
    >>> side = np.array([True, True, False, False])
    >>> crossing_links(side, square).tolist(), crossing_links(side, square, 3).tolist()
    ([1, 3], [1])
    """
    links = np.empty(len(ends), np.int64)
    count = 0
    for e in range(len(ends)):
        if is_crossing(label, ends[e, 0], ends[e, 1], without):
            links[count] = e
            count += 1
    return links[:count].copy()  # a view would keep room for all links alive


@inner_kernel
def cut_value(label: Ints | Bools, ends: Ints, x: Floats, without: int = NO_NODE) -> float:
    """x(δ(S)) or x(δ(P)): the sum of x over the links that cross the cut."""
    value = 0.0
    for e in range(len(ends)):
        if is_crossing(label, ends[e, 0], ends[e, 1], without):
            value += x[e]
    return value


def cut_rows(labels: Ints | Bools, ends: Ints, unfixed_columns: Ints) -> list[Ints]:
    """For each row of `labels`, the columns of x(δ(S)), where link e is column e.

    Only `unfixed_columns` are listed: the others are fixed at zero.
    """
    links = unfixed_columns[unfixed_columns < len(ends)]
    their_ends = ends[links]
    return [links[crossing_links(label, their_ends, NO_NODE)] for label in labels]


@kernel
def support_graph(ends: Ints, x: Floats, without: int = NO_NODE) -> tuple[Ints, Floats]:
    """The ends and values of the links with x > 0, except those at the node `without`."""
    support_ends = np.empty((len(ends), 2), np.int64)
    support_x = np.empty(len(ends))
    count = 0
    for e in range(len(ends)):
        if x[e] > SUPPORT and ends[e, 0] != without and ends[e, 1] != without:
            support_ends[count, 0] = ends[e, 0]
            support_ends[count, 1] = ends[e, 1]
            support_x[count] = x[e]
            count += 1
    return support_ends[:count], support_x[:count]


@kernel
def cuts_below(n: int, ends: Ints, x: Floats, limit: float) -> Bools:
    """Sets S with x(δ(S)) < limit, one in each row. Exact: if there is such a set, one is found.

    They are the components of the support if it has several. Otherwise they are the subtrees of a
    Gomory-Hu tree, which holds a minimum cut between every two nodes.
    """
    support_ends, support_x = support_graph(ends, x, NO_NODE)
    component = components(n, support_ends, NO_NODE)
    component_count = component.max() + 1
    if component_count > 1:
        sides = np.zeros((component_count, n), np.bool_)
        for v in range(n):
            sides[component[v], v] = True
        return sides

    parent, value = gomory_hu(n, support_ends, support_x)
    row_of_subtree = np.full(n, -1, np.int64)
    count = 0
    for v in range(1, n):
        if value[v] < limit:
            row_of_subtree[v] = count
            count += 1
    sides = np.zeros((count, n), np.bool_)
    for v in range(n):
        ancestor = v
        while ancestor > 0:  # up to the root, node 0
            if row_of_subtree[ancestor] >= 0:
                sides[row_of_subtree[ancestor], v] = True
            ancestor = parent[ancestor]
    return sides
