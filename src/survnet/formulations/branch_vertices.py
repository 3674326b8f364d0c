"""What the two branch-vertex problems share: degrees, and the cuts that tie them to switches."""

from collections.abc import Hashable

import numpy as np

from survnet.core.definition import Design
from survnet.graph.arrays import Floats, Ints
from survnet.graph.blocks import blocks
from survnet.graph.distinct import distinct
from survnet.mip.rows import Rows
from survnet.tolerances import VIOLATION

MOST_MEMBERS = 10_000_000  # in the rows of every size, which grow with the square of a degree


def degrees(n: int, ends: Ints) -> Ints:
    return np.bincount(ends.ravel(), minlength=n)


def block_counts(n: int, ends: Ints) -> Ints:
    """The number of pieces that each cut vertex leaves of its component; 0 for other nodes."""
    total, block, is_cut_vertex = blocks(n, ends)
    link, side = np.nonzero(is_cut_vertex[ends])
    memberships = distinct(ends[link, side] * total + block[link])
    return np.bincount(memberships // max(total, 1), minlength=n)


def count_branches(n: int, ends: Ints) -> float:
    return float(np.count_nonzero(degrees(n, ends) > 2))


def branch_design(nodes: list[Hashable], ends: Ints) -> Design:
    branches = [nodes[v] for v in np.flatnonzero(degrees(len(nodes), ends) > 2)]
    links = [(nodes[u], nodes[v]) for u, v in sorted(ends.tolist())]
    return Design(links, {"branch_vertices": branches})


def star_cuts(
    point: Floats,
    at: Ints,
    columns: Ints,
    first_switch: int,
    free: int = 2,
    first_node: int | None = None,
    every_size: bool = False,
) -> Rows:
    """x(H) <= free * y_v + (|H| - free) * z_v for links H at v: (4.13) and (5.7) of Laureana.

    Args:
        at, columns: Link i is at node at[i], and its value is the sum over the row columns[i].
        first_switch, first_node: The columns of z and y for node 0. Without y, it is 1.
        every_size: The best H of each violated size, rather than the most violated one.
    """
    x = point[columns].sum(axis=1)
    order = np.flatnonzero(x > VIOLATION)
    order = order[np.lexsort((-x[order], at[order]))]
    node, gain = at[order], x[order] - point[first_switch + at[order]]
    first = np.searchsorted(node, node)
    size, total = np.arange(len(node)) - first + 1, np.r_[0, gain.cumsum()]
    present = 1 if first_node is None else point[first_node + node]
    violation = total[1:] - total[first] + free * (point[first_switch + node] - present)
    wanted = (violation > VIOLATION) & (size > free)
    if not every_size or size[wanted].sum() > MOST_MEMBERS:
        wanted &= (gain > 0) & ~np.r_[(node[1:] == node[:-1]) & (gain[1:] > 0), False][: len(node)]
    node, first, size = node[wanted], first[wanted], size[wanted]
    rows = np.arange(len(node))
    row = np.repeat(rows, size)
    members = order[np.arange(len(row)) - np.repeat(size.cumsum() - size - first, size)]
    terms = [(row[:, None], columns[members], 1), (rows, first_switch + node, free - size)]
    if first_node is not None:
        terms.append((rows, first_node + node, -free))
    shape = len(rows), len(point)
    return Rows.of_entries("star", shape, terms, upper=free if first_node is None else 0)
