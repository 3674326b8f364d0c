"""The variables, the objective and the rows (3) to (10) of Kurdyk, Rossi and Toubaline (2026)."""

from dataclasses import replace

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints
from survnet.graph.cuts import crossing_links
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.star.instance import StarInstance
from survnet.runtime.deadline import checkpoint


class StarColumns:
    """Which column holds which variable. All h come first, then all x, then all y.

    Attributes:
        h: The columns of h_i, "node i is a hub". Column i is h_i.
        x: The columns of x_ij, "ij is a backbone link".
        y: The columns of y_ij, "terminal i is attached to hub j". They begin at `first_y`.
        ends: The two nodes of each column: (i, i) for h, i < j for x, (terminal, hub) for y.
        links: The rows of `ends` that belong to x.
        x_of, y_of: The column of each pair of nodes, or -1. y_of[i, i] is h_i.
        cost: The objective, Σ f_i h_i + Σ c_ij x_ij + Σ d_ij y_ij.
    """

    def __init__(self, instance: StarInstance) -> None:
        self.instance = instance
        n = instance.n
        nodes = np.arange(n)
        links = instance.links()
        arcs = np.argwhere(np.isfinite(instance.access))
        self.ends: Ints = np.ascontiguousarray(np.vstack([np.c_[nodes, nodes], links, arcs]))
        checkpoint()

        self.first_y = n + len(links)
        self.links = self.ends[n : self.first_y]
        self.width = len(self.ends)
        self.h = np.arange(n)
        self.x = np.arange(n, self.first_y)
        self.y = np.arange(self.first_y, self.width)

        self.x_of = np.full((n, n), -1, np.int64)
        self.x_of[links[:, 0], links[:, 1]] = self.x
        self.x_of[links[:, 1], links[:, 0]] = self.x
        self.y_of = np.full((n, n), -1, np.int64)
        self.y_of[arcs[:, 0], arcs[:, 1]] = self.y
        self.y_of[nodes, nodes] = self.h
        checkpoint()
        self.cost: Floats = np.r_[instance.hub, instance.link[*links.T], instance.access[*arcs.T]]

    def is_link(self, columns: Ints) -> Bools:
        """Which of `columns` belong to x."""
        return (columns >= self.instance.n) & (columns < self.first_y)

    def x_across(self, side: Bools, without: int = NO_NODE) -> Ints:
        """The columns of x(δ(S)), or of x(δ(S) in G − without)."""
        checkpoint()
        return self.x[crossing_links(side, self.links, without)]

    def link_matrix(self, point: Floats) -> Floats:
        """The x of a point as a symmetric matrix."""
        return np.where(self.x_of >= 0, point[self.x_of], 0)

    def backbone(self, point: Floats) -> Ints:
        """The links with x_ij = 1 in an integer point."""
        return self.links[point[self.x] > 0.5]

    def encode(self, backbone: Ints) -> Floats:
        """The point of a backbone, with each terminal on its cheapest hub."""
        point = np.zeros(self.width)
        point[self.x_of[*backbone.T]] = 1
        point[self.y_of[self.h, self.instance.assignment(backbone)]] = 1
        return point

    def decode(self, point: Floats) -> tuple[Ints, float]:
        """The backbone of an integer point, and its cost with the cheapest access links."""
        backbone = self.backbone(point)
        return backbone, self.instance.cost(backbone)


def base_model(columns: StarColumns) -> Model:
    """The objective, (3) to (5), and binary variables (8) to (10). A depot has h = 1.

    Each method adds (6) and (7), as rows or as cuts, and its own connectivity cuts.
    """
    instance = columns.instance
    rows = [three_hubs_row(columns), assignment_rows(columns), degree_rows(columns)]
    model = Model.binary(columns.cost, rows, columns.decode)
    model = model.fixing(columns.h[~instance.may_be_hub()], 0)
    if instance.depot is not None:
        model = model.fixing(instance.depot, 1)
    return model


def three_hubs_row(columns: StarColumns) -> Rows:
    """(3): Σ_i h_i ≥ 3."""
    return Rows.of_entries("hubs", (1, columns.width), [(0, columns.h, 1)], lower=3)


def assignment_rows(columns: StarColumns) -> Rows:
    """(4): h_i + Σ_j y_ij = 1 for each node i. It is a hub, or is attached to one."""
    n = columns.instance.n
    terminal = columns.ends[columns.y, 0]
    terms = [(np.arange(n), columns.h, 1), (terminal, columns.y, 1)]
    return Rows.of_entries("assignment", (n, columns.width), terms, lower=1, upper=1)


def degree_rows(columns: StarColumns) -> Rows:
    """(5): Σ_j x_ij − 2 h_i ≥ 0 for each node i. For a ring it is an equation."""
    n = columns.instance.n
    both_ends = columns.links.T
    terms = [(both_ends, columns.x, 1), (np.arange(n), columns.h, -2)]
    upper = 0 if columns.instance.ring else np.inf
    return Rows.of_entries("degree", (n, columns.width), terms, lower=0, upper=upper)


def linking_rows(columns: StarColumns, pairs: Ints) -> Rows:
    """(6) and (7): x_ij + y_ij − h_j ≤ 0 for the given ordered pairs (i, j).

    (7) is (6) for the pair (j, i). A link or arc that the graph lacks has no term.
    """
    row = np.arange(len(pairs))
    i, j = pairs.T
    x = columns.x_of[i, j]
    y = columns.y_of[i, j]
    terms = [
        (row[x >= 0], x[x >= 0], 1),
        (row[y >= 0], y[y >= 0], 1),
        (row, columns.h[j], -1),
    ]
    return Rows.of_entries("linking", (len(pairs), columns.width), terms, upper=0)


def linked_model(columns: StarColumns) -> Model:
    """(3) to (10): `base_model` with (6) and (7) for every pair that has a link or an arc."""
    instance = columns.instance
    is_joined = np.isfinite(instance.link) | np.isfinite(instance.access)
    model = base_model(columns)
    return replace(model, rows=[*model.rows, linking_rows(columns, np.argwhere(is_joined))])
