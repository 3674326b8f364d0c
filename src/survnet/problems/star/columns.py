"""The columns and rows that both star formulations share."""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.star.instance import StarInstance
from survnet.runtime.deadline import checkpoint


class StarColumns:
    """Columns in the order h (column i: node i is a hub), x (backbone links), y (access links).

    Attributes:
        ends: The two nodes of each column: (i, i) for h, i < j for x, (terminal, hub) for y.
        x_of, y_of: The column of each pair of nodes, or -1. y_of[i, i] is h_i.
    """

    def __init__(self, instance: StarInstance) -> None:
        n = instance.n
        nodes, links = np.arange(n), instance.links()
        arcs = np.argwhere(np.isfinite(instance.access))
        self.instance = instance
        self.ends: Ints = np.ascontiguousarray(np.vstack([np.c_[nodes, nodes], links, arcs]))
        checkpoint()
        self.first_y = n + len(links)
        self.width = len(self.ends)
        self.h, self.x, self.y = np.split(np.arange(self.width), [n, self.first_y])
        self.x_of, self.y_of = np.full((2, n, n), -1, np.int64)
        self.x_of[links[:, 0], links[:, 1]] = self.x_of[links[:, 1], links[:, 0]] = self.x
        self.y_of[arcs[:, 0], arcs[:, 1]] = self.y
        self.y_of[nodes, nodes] = self.h
        checkpoint()
        self.cost: Floats = np.r_[instance.hub, instance.link[*links.T], instance.access[*arcs.T]]

    def base_model(self) -> Model:
        """The objective and (3) to (5) of Kurdyk et al.; a ring has degree 2 and its depot."""
        instance, h, x, y = self.instance, self.h, self.x, self.y
        shape = instance.n, self.width
        degree = [(self.ends[x].T, x, 1), (h, h, -2)]
        rows = [
            Rows.of_entries("hubs", (1, self.width), [(0, h, 1)], lower=3),
            Rows.of_entries("assignment", shape, [(h, h, 1), (self.ends[y, 0], y, 1)], 1, 1),
            Rows.of_entries("degree", shape, degree, 0, 0 if instance.ring else np.inf),
        ]
        model = Model.binary(self.cost, rows, self.decode)
        model = model.fixing(np.flatnonzero(~instance.may_be_hub()), 0)
        if instance.depot is not None:
            model = model.fixing(instance.depot, 1)
        return model

    def linking_rows(self, pairs: Ints) -> Rows:
        """(6) and (7): x_ij + y_ij <= h_j for each ordered pair (i, j)."""
        row = np.arange(len(pairs))
        x, y = self.x_of[*pairs.T], self.y_of[*pairs.T]
        terms = [(row[x >= 0], x[x >= 0], 1), (row[y >= 0], y[y >= 0], 1), (row, pairs[:, 1], -1)]
        return Rows.of_entries("linking", (len(pairs), self.width), terms, upper=0)

    def link_matrix(self, point: Floats) -> Floats:
        """The x of a point as a symmetric matrix."""
        return np.where(self.x_of >= 0, point[self.x_of], 0)

    def encode(self, backbone: Ints) -> Floats:
        point = np.zeros(self.width)
        point[self.x_of[*backbone.T]] = 1
        point[self.y_of[self.h, self.instance.assignment(backbone)]] = 1
        return point

    def decode(self, point: Floats) -> tuple[Ints, float]:
        backbone = self.ends[self.x[point[self.x] > 0.5]]
        return backbone, self.instance.cost(backbone)
