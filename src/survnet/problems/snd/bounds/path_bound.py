"""The path bound: a Lagrangian relaxation of DFLOW that suits few customers far apart.

Rows (3) and (7) are dropped, and rows (4) and (5) are dualised. The multiplier s_ka ≥ 0 of (4),
f_ka ≤ x_a, is the *share* of the cost of arc a that path (commodity) k pays. The multiplier t_e ≥ 0
of (5), x_vw + x_wv ≤ 1, is the *toll* of link e. If Σ_k s_ka ≤ c_a + t_e on every arc, then

    objective ≥ Σ_k (length of a shortest path k under s_k) - Σ t_e - Σ p_v,

where a customer of 2rpcsn pays at most its prize. First-order methods optimise the multipliers.
The bound itself is computed by shortest paths, so it is valid however inexact they are.
"""

from collections.abc import Sequence
from copy import copy

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.paths import shortest_paths
from survnet.mip.search import Search
from survnet.problems.snd.bounds.distances import arcs_at_nodes
from survnet.problems.snd.bounds.primal_dual import (
    INITIAL_WEIGHT,
    primal_dual_steps,
    updated_weight,
)
from survnet.problems.snd.instance import SndInstance
from survnet.runtime.parallel_loop import parallel_map
from survnet.tolerances import ROUNDING, rounding_error

# The arrays that are changed in place, so that each subproblem needs its own copy.
MUTABLE = ("usable", "flow", "share", "potential", "x", "toll", "y", "optional", "in_core")


class PathBound:
    """The relaxation of one subproblem of the search. Row k of each matrix belongs to path k.

    Attributes:
        arcs: The arcs that some path may still use. They are the columns of the matrices.
        offset: A constant in the objective.
        paths: The customer, the source and the sink of each path.
        usable: 1 where a path may use an arc, and otherwise 0.
        flow, x, y: The approximate primal solution. x is on all arcs of the instance.
        share, toll, potential: The multipliers of (4), (5) and (2), in units of `unit`.
        weight: The ratio of the dual step size to the primal one.
        optional: For each node, whether it may be left out.
        in_core: For each path, whether its customer lies on a cycle with the root.
        disjoint_pairs: The pairs of paths that may share no node.
    """

    def __init__(self, instance: SndInstance, arcs: Ints, offset: float = 0.0) -> None:
        self.instance = instance
        self.offset = offset
        self.arcs = arcs
        self.cost = np.repeat(instance.cost, 2)
        self.unit = float(self.cost[arcs].sum()) / max(len(arcs), 1) or 1.0
        self.ends = np.c_[instance.tails, instance.heads]
        self.out, self.into = arcs_at_nodes(instance.n, instance.ends)

        customer = np.r_[instance.customers, instance.protected]
        returns = np.arange(len(customer)) >= len(instance.customers)
        source = np.where(returns, customer, instance.root)
        sink = np.where(returns, instance.root, customer)
        self.paths = np.c_[customer, source, sink]
        self.optional = np.full(instance.n, instance.collects_prizes)
        self.in_core = instance.requirement[customer] == 2
        # The forward paths come first, and the backward paths follow in the same order.
        self.disjoint_pairs = np.flatnonzero(self.in_core & instance.nodes_fail).reshape(2, -1).T

        self.usable = np.ones((len(customer), len(arcs)), np.float32)
        self.flow = np.zeros_like(self.usable)
        self.x = np.zeros(len(self.cost))
        self.y = np.ones(instance.n)
        self.share = np.zeros_like(self.usable)
        self.toll = np.zeros(instance.m)
        self.potential = np.zeros((len(customer), instance.n), np.float32)
        self.weight = INITIAL_WEIGHT

    @property
    def bytes(self) -> int:
        """The approximate memory that this subproblem takes."""
        return 3 * self.flow.nbytes + self.potential.nbytes + 2 * self.x.nbytes

    def inflow(self) -> Floats:
        """The flow of each path into each node, taken as 0 at the path's source and at the root."""
        heads = self.ends[self.arcs, 1]
        n = self.instance.n
        inflow: Floats = np.array([np.bincount(heads, flow, n) for flow in self.flow], float)
        inflow[np.arange(len(inflow)), self.paths[:, 1]] = 0
        inflow[:, self.instance.root] = 0
        return inflow

    def avoiding(self, node: int, paths: Sequence[int] | Ints) -> "PathBound":
        """The child subproblem in which these paths do not visit the node."""
        child = self._copy()
        at_node = np.ix_(paths, (self.ends[self.arcs] == node).any(axis=1))
        for matrix in (child.usable, child.flow, child.share):
            matrix[at_node] = 0
        return child

    def visiting(self, node: int, returning: bool) -> "PathBound":
        """The child subproblem with a path from the root to the node and, if `returning`, back."""
        child = self._copy()
        root = self.instance.root
        child.optional[node] = False
        child._add_path(node, source=root, sink=node)
        if returning:
            child._add_path(node, source=node, sink=root)
            child.in_core[child.paths[:, 0] == node] = True
        return child

    def _add_path(self, customer: int, source: int, sink: int) -> None:
        path = [customer, source, sink]
        if path in self.paths.tolist():
            return
        one_more_row = ((0, 1), (0, 0))
        self.paths = np.vstack([self.paths, path])
        self.in_core = np.r_[self.in_core, False]
        self.usable = np.pad(self.usable, one_more_row, constant_values=1)
        self.flow = np.pad(self.flow, one_more_row)
        self.share = np.pad(self.share, one_more_row)
        self.potential = np.pad(self.potential, one_more_row)

    def _copy(self) -> "PathBound":
        child = copy(self)
        for name in MUTABLE:
            setattr(child, name, getattr(self, name).copy())
        return child

    def iterate(self, steps: int) -> None:
        """Improve the multipliers by one restart of the primal-dual method."""
        # Unsigned, which saves numba's check for negative indices.
        ends = self.ends[self.arcs].T.astype(np.uint32, order="C")
        prize = np.where(self.optional, self.instance.prize, np.inf)
        data = self.arcs, ends, self.paths, self.usable, self.cost / self.unit, prize / self.unit
        state: tuple[Floats, Floats, Floats, Floats] = self.flow, self.x, self.share, self.potential
        before: list[Floats] = [each.copy() for each in state]
        primal_dual_steps(*data, *state, self.toll, self.y, self.weight, steps)
        moved = [float(((now - then) ** 2).sum()) for now, then in zip(state, before, strict=True)]
        self.weight = updated_weight(self.weight, *moved)

    def tighten(self, search: Search) -> float:
        """Return the bound, and forbid each arc to the paths for which it would exceed the cutoff.

        If path k uses arc a, the bound rises by the detour through a, on which each arc also costs
        the part of c + t that is in no share. The path's customer must then be served as well.
        """
        instance = self.instance
        customer = self.paths[:, 0]
        share, toll, unshared = self._feasible_multipliers()
        shortest, through_arc = self._path_lengths(share, unshared)
        # An infeasible path gets a length that is finite but above the cost of any network.
        shortest = shortest.clip(max=self.cost.sum() + 2 * toll.sum() + instance.prize.sum() + 1)

        routing_cost = np.bincount(customer, shortest, instance.n)
        if_served = routing_cost - instance.prize
        paid = np.where(self.optional, if_served.clip(max=0), if_served)
        error = rounding_error(float(np.abs(paid).sum() + toll.sum() + instance.prize.sum()))
        bound = self.offset + float(paid.sum() - toll.sum()) - error

        unpaid = if_served - paid - ROUNDING * routing_cost
        rise = through_arc * (1 - ROUNDING) + (unpaid[customer] - shortest)[:, None]
        self._restrict(~search.prunes(bound + rise))
        return bound

    def _feasible_multipliers(self) -> tuple[Floats, Floats, Floats]:
        """Shares and tolls with Σ_k s_ka ≤ c_a + t_e, and the slack of that on each arc.

        The share of an arc that a path may not use is infinite.
        """
        # Any finite, nonnegative multipliers give a valid bound.
        toll = self.unit * np.nan_to_num(self.toll, posinf=0).clip(0)
        share = np.nan_to_num(self.share, posinf=0).clip(0) * self.usable
        share = self.unit * share.astype(float)
        price = self.cost[self.arcs] + toll[self.arcs // 2]
        total_share = share.sum(axis=0)
        share *= np.divide(price, total_share, out=np.ones(len(price)), where=total_share > price)
        share[self.usable == 0] = np.inf
        unshared = (price * (1 - ROUNDING) - total_share).clip(0)
        return share, toll, unshared

    def _path_lengths(self, share: Floats, unshared: Floats) -> tuple[Floats, Floats]:
        """Each path's shortest length under its shares, and via each arc with `unshared` added."""
        arcs = self.arcs
        tails, heads = self.ends[arcs].T
        shortest = np.empty(len(self.paths))
        through_arc = np.empty_like(share)

        def measure(k: int) -> None:
            _, source, sink = self.paths[k]
            length = np.full(len(self.cost), np.inf)
            length[arcs] = share[k]
            shortest[k] = shortest_paths(self.out, length, source)[0][sink]
            length[arcs] += unshared
            from_source = shortest_paths(self.out, length, source)[0]
            to_sink = shortest_paths(self.into, length, sink)[0]
            through_arc[k] = from_source[tails] + length[arcs] + to_sink[heads]

        parallel_map(measure, range(len(self.paths)), share.size)
        return shortest, through_arc

    def _restrict(self, may_use: Bools) -> None:
        """Forbid the arcs that a path may not use, and drop the arcs that no path may use."""
        kept = may_use.any(axis=0)
        self.x[self.arcs[~kept]] = 0
        self.arcs = self.arcs[kept]
        self.usable = np.ascontiguousarray((self.usable * may_use)[:, kept])
        self.flow = np.ascontiguousarray((self.flow * may_use)[:, kept])
        self.share = np.ascontiguousarray((self.share * may_use)[:, kept])
