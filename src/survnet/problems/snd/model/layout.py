"""The variables and the objective that all models share."""

from dataclasses import dataclass

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.model.orientation import orient


@dataclass(frozen=True)
class Layout:
    """The columns: first x for each arc or z for each link, then y for each node.

    y_v says whether node v is in the network. The paper has it only in 2rpcsn. Here it is fixed
    at 1 for the customers of the other problems, so that one row serves all four.
    """

    instance: SndInstance
    directed: bool

    @property
    def columns_per_link(self) -> int:
        return 2 if self.directed else 1

    @property
    def first_node(self) -> int:
        """The column of y_0, which is also the number of columns x or z."""
        return self.columns_per_link * self.instance.m

    @property
    def width(self) -> int:
        return self.first_node + self.instance.n

    @property
    def y(self) -> Ints:
        """The column of y_v for each node v."""
        return self.first_node + np.arange(self.instance.n)

    def link_columns(self, links: Ints) -> Ints:
        """A row for each link: the columns of x_vw and x_wv, or the one column of z_e."""
        return self.columns_per_link * links[:, None] + np.arange(self.columns_per_link)

    def link_values(self, point: Floats) -> Floats:
        """z_e = x_vw + x_wv for each link e = {v, w}."""
        return point[: self.first_node].reshape(-1, self.columns_per_link).sum(axis=1)

    def model(self, rows: list[Rows], steiner_variables: bool = False) -> Model:
        """min Σ c_ij x_ij - Σ p_v y_v subject to `rows`, with binary variables and y_r = 1.

        That is (14). Without prizes it is (1) and (8), or with z for x, (21) and (26).
        The y of a Steiner node is fixed at 0 unless the rows use it: `steiner_variables`.
        """
        instance = self.instance
        cost = np.r_[np.repeat(instance.cost, self.columns_per_link), -instance.prize]
        model = Model.binary(cost, rows, self.decode).fixing(self.y[instance.root], 1)
        if not instance.collects_prizes:
            model = model.fixing(self.y[instance.customers], 1)
        if not steiner_variables:
            model = model.fixing(self.y[instance.steiner_nodes], 0)
        return model

    def decode(self, point: Floats) -> tuple[Ints, float]:
        """The network of an integer point, and its objective."""
        return self.instance.evaluate(np.flatnonzero(self.link_values(point) > 0.5))

    def encode(self, links: Ints, model: Model) -> Floats:
        """The point of a feasible network."""
        point = model.lower.clip(0)
        chosen = orient(self.instance, links) if self.directed else links
        point[chosen] = 1
        in_network = self.y[self.instance.ends[links]]
        point[in_network] = model.upper[in_network]  # a y that is fixed at 0 stays there
        return point
