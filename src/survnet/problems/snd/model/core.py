"""The core model: an undirected two-connected core, with directed trees attached to it.

In DCUT one network has many orientations, so branching on an arc has little effect. Nor can a
{0, ½}-cut of DCUT's rows express that a cycle crosses each cut an even number of times. In this
model, branching and {0, ½}-cuts work as they do for the travelling salesman problem.
"""

from dataclasses import dataclass

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.snd.instance import SndInstance


@dataclass(frozen=True)
class CoreLayout:
    """The columns, all binary. The first two kinds stand where UCUT has z and y.

    w_e: link e is in the core.         t_a: arc a is in a tree, and leads away from the core.
    k_v: node v is in the core.         y_v: customer v is served.
    """

    instance: SndInstance

    @property
    def w(self) -> Ints:
        return np.arange(self.instance.m)

    @property
    def k(self) -> Ints:
        return self.instance.m + np.arange(self.instance.n)

    @property
    def y(self) -> Ints:
        return self.k + self.instance.n

    @property
    def t(self) -> Ints:
        return np.arange(self.width - 2 * self.instance.m, self.width)

    @property
    def width(self) -> int:
        return 3 * self.instance.m + 2 * self.instance.n

    def link_values(self, point: Floats) -> Floats:
        """z_e = w_e + t_uv + t_vu for each link e = {u, v}."""
        return point[self.w] + point[self.t].reshape(-1, 2).sum(axis=1)

    def decode(self, point: Floats) -> tuple[Ints, float]:
        """The network of an integer point, and its objective."""
        return self.instance.evaluate(np.flatnonzero(self.link_values(point) > 0.5))


def core_model(layout: CoreLayout) -> Model:
    """min Σ c_e z_e - Σ p_v y_v, without the cuts of `cuts.core`, subject to

        w(δ(v)) ≥ 2 k_v                for all v, except the root if the core may be trivial
        k_v + t(δ⁻(v)) = y_v           for customers v, with t(δ⁻(v)) = 0 if v needs two paths
        t(δ⁺(v)) ≥ t(δ⁻(v))            for Steiner nodes v

    Every network contains one of this form. Its core consists of the root and the blocks between
    the root and the protected customers. A forest connects the other nodes, with one arc into each,
    and none of its leaves is a Steiner node.
    """
    instance = layout.instance
    w, k, y, t = layout.w, layout.k, layout.y, layout.t
    tails, heads, root = instance.tails, instance.heads, instance.root
    v = np.arange(instance.n)
    shape = instance.n, layout.width
    degree = Rows.of_entries("degree", shape, [(tails, np.repeat(w, 2), 1), (v, k, -2)], lower=0)
    served = Rows.of_entries("served", shape, [(v, k, 1), (heads, t, 1), (v, y, -1)], 0, 0)
    balance = Rows.of_entries("balance", shape, [(tails, t, 1), (heads, t, -1)], lower=0)
    core_may_be_trivial = instance.collects_prizes or len(instance.protected) == 0
    rows = [
        degree.take((v != root) | (not core_may_be_trivial)),
        served.take(instance.customers if instance.collects_prizes else instance.requirement == 1),
        balance.take(instance.steiner_nodes),
    ]

    cost = np.r_[instance.cost, np.zeros(instance.n), -instance.prize, np.repeat(instance.cost, 2)]
    model = Model.binary(cost, rows, layout.decode).fixing(np.r_[k[root], y[root]], 1)
    model = model.fixing(t[(instance.requirement[heads] == 2) | (heads == root)], 0)
    model = model.fixing(y[instance.steiner_nodes], 0)
    if len(instance.protected) == 0:
        model = model.fixing(w, 0)
    if not instance.collects_prizes:
        model = model.fixing(np.r_[y[instance.customers], k[instance.protected]], 1)
    return model
