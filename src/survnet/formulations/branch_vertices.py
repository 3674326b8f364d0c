"""What the two branch-vertex problems share: degrees, and the star inequalities."""

from collections.abc import Hashable

import numpy as np

from survnet.core.definition import Design
from survnet.graph.arrays import Floats, Ints
from survnet.graph.blocks import blocks
from survnet.graph.distinct import distinct
from survnet.mip.rows import Rows
from survnet.tolerances import VIOLATION

MAX_NONZEROS = 10_000_000  # with `every_size`, whose rows grow with the square of a degree


def degrees(n: int, ends: Ints) -> Ints:
    return np.bincount(ends.ravel(), minlength=n)


def block_counts(n: int, ends: Ints) -> Ints:
    """The number of blocks at each cut vertex; 0 for other nodes."""
    block_count, block, is_cut_vertex = blocks(n, ends)
    link, side = np.nonzero(is_cut_vertex[ends])
    # Each pair of a cut vertex and a block at it, coded as one number.
    pairs = distinct(ends[link, side] * block_count + block[link])
    return np.bincount(pairs // max(block_count, 1), minlength=n)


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
    first_z: int,
    free: int = 2,
    first_node: int | None = None,
    every_size: bool = False,
) -> Rows:
    """Separate x(H) ≤ free · y_v + (|H| - free) · z_v, for sets H of more than `free` links at v.

    Inequalities (4.13) and (5.7) of Laureana (2019): a node has more than `free` links only if it
    is a branch vertex. Exact: the violation is Σ_{e ∈ H} (x_e - z_v) + free · (z_v - y_v), so the
    best H of a given size holds the links of largest x_e, and the best of all those with x_e > z_v.

    Args:
        at, columns: Link i is at node at[i], and its value is the sum over the row columns[i].
        first_z, first_node: The columns of z and y for node 0. Without y, it is 1.
        every_size: The best H of each violated size, rather than the most violated one.
    """
    # The used links by node, in decreasing order of x. A link stands for the H that ends with it.
    x = point[columns].sum(axis=1)
    links = np.flatnonzero(x > VIOLATION)
    links = links[np.lexsort((-x[links], at[links]))]
    node = at[links]
    first_link = np.searchsorted(node, node)
    size = np.arange(len(links)) - first_link + 1

    z = point[first_z + node]
    y = 1 if first_node is None else point[first_node + node]
    excess = x[links] - z
    excess_before = np.r_[0, excess.cumsum()]
    violation = excess_before[1:] - excess_before[first_link] + free * (z - y)
    wanted = (violation > VIOLATION) & (size > free)
    if not every_size or size[wanted].sum() > MAX_NONZEROS:
        next_link_adds = np.zeros(len(links), dtype=bool)
        next_link_adds[:-1] = (node[1:] == node[:-1]) & (excess[1:] > 0)
        wanted &= (excess > 0) & ~next_link_adds
    node, first_link, size = node[wanted], first_link[wanted], size[wanted]

    rows = np.arange(len(node))
    row_of_member = np.repeat(rows, size)
    first_member = size.cumsum() - size
    place_in_row = np.arange(len(row_of_member)) - first_member[row_of_member]
    members = links[first_link[row_of_member] + place_in_row]
    terms = [
        (row_of_member[:, None], columns[members], 1),  # x(H)
        (rows, first_z + node, free - size),  # - (|H| - free) z_v
    ]
    shape = len(rows), len(point)
    if first_node is None:
        return Rows.of_entries("star", shape, terms, upper=free)
    terms.append((rows, first_node + node, -free))  # - free y_v
    return Rows.of_entries("star", shape, terms, upper=0)
