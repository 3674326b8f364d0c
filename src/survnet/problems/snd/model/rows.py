"""The rows that models write out in advance.

A term (row, columns, a) puts the coefficient a on these columns. The column of x_a is the arc a.
"""

import numpy as np

from survnet.graph.arrays import Ints
from survnet.mip.rows import Rows
from survnet.problems.snd.model.layout import Layout


def one_direction_rows(layout: Layout, links: Ints) -> Rows:
    """x_vw + x_wv ≤ 1 for these links {v, w}: a link has one direction. (5) and (9)."""
    row = np.arange(len(links))
    x_vw, x_wv = layout.link_columns(links).T
    terms = [(row, x_vw, 1), (row, x_wv, 1)]
    return Rows.of_entries("one_way", (len(row), layout.width), terms, upper=1)


def root_indegree_rows(layout: Layout) -> list[Rows]:
    """x(δ⁻(r)) = 1, in 2ncon only: with one arc in, the root is no cut vertex. Equation (7).

    The paper assumes a second customer of requirement 2. Without one no path returns: x(δ⁻(r)) = 0.
    """
    instance = layout.instance
    if not instance.root_fails:
        return []
    into_root = np.flatnonzero(instance.heads == instance.root)
    indegree = 1 if len(instance.protected) else 0
    terms = [(0, into_root, 1)]
    return [Rows.of_entries("root", (1, layout.width), terms, lower=indegree, upper=indegree)]


def linking_rows(layout: Layout, links: Ints, nodes: Ints) -> Rows:
    """x_vu + x_uv ≤ y_v for each link {v, u} in `links`, with its end v in `nodes`. (15).

    A link puts its ends in the network. In an undirected model the row is z_e ≤ y_v.
    """
    row = np.arange(len(links))
    terms = [(row[:, None], layout.link_columns(links), 1), (row, layout.y[nodes], -1)]
    return Rows.of_entries("within", (len(row), layout.width), terms, upper=0)


def linking_rows_at(layout: Layout, nodes: Ints) -> Rows:
    """(15) for every link at these nodes."""
    ends = layout.instance.ends
    links, side = np.nonzero(np.isin(ends, nodes))
    return linking_rows(layout, links, ends[links, side])


def prize_collecting_rows(layout: Layout) -> list[Rows]:
    """(15) at the customers, in 2rpcsn only. No other y has a prize or asks for a path."""
    if not layout.instance.collects_prizes:
        return []
    return [linking_rows_at(layout, layout.instance.customers)]


def single_node_cuts(layout: Layout) -> list[Rows]:
    """x(δ⁻(v)) ≥ y_v for v in R', and x(δ⁺(v)) ≥ y_v for v in R'₂: (10) and (11) with S = {v}."""
    instance = layout.instance
    return [
        _degree_rows(layout, "forward", instance.customers, instance.heads),
        _degree_rows(layout, "backward", instance.protected, instance.tails),
    ]


def undirected_single_node_cuts(layout: Layout) -> Rows:
    """z(δ(v)) ≥ ρ_v y_v for v in R': (22) and (23) with S = {v}."""
    instance = layout.instance
    customers = instance.customers
    return _degree_rows(layout, "cut", customers, instance.ends, instance.requirement[customers])


def flow_preservation_rows(layout: Layout) -> list[Rows]:
    """x(δ⁻(i)) ≥ y_i and x(δ⁺(i)) ≥ y_i for Steiner nodes i: none is a dead end. Section 6.

    They come with (15) at these nodes, without which y_i would stay 0.
    """
    instance = layout.instance
    steiner = instance.steiner_nodes
    return [
        linking_rows_at(layout, steiner),
        _degree_rows(layout, "preservation", steiner, instance.tails),
        _degree_rows(layout, "preservation", steiner, instance.heads),
    ]


def _degree_rows(
    layout: Layout, kind: str, nodes: Ints, node_of_column: Ints, degree: Ints | int = 1
) -> Rows:
    """(the sum of the columns at v) ≥ degree · y_v for v in `nodes`.

    `node_of_column` holds the node at which each column counts, or a row of two such nodes.
    """
    row_of_node = np.full(layout.instance.n, -1)
    row_of_node[nodes] = np.arange(len(nodes))
    row = row_of_node[node_of_column]
    has_row = row >= 0
    columns = np.nonzero(has_row)[0]
    terms = [(row[has_row], columns, 1), (row_of_node[nodes], layout.y[nodes], -degree)]
    return Rows.of_entries(kind, (len(nodes), layout.width), terms, lower=0)
