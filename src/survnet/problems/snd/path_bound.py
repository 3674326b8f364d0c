"""A bound from splitting each arc's cost among the paths, which suits few customers far apart.

If the shares of an arc add up to at most its cost, the sum of the paths' shortest lengths bounds
the optimum. The best split is the dual of DFLOW without node-disjointness, which a primal-dual
method (Chambolle and Pock 2011, with Halpern restarts) approaches. The bound itself is always
computed by shortest paths, so it holds however rough the split is.
"""

from collections.abc import Sequence
from copy import copy

import numpy as np
from numpy.typing import NDArray

from survnet.graph.arrays import Floats, Ints
from survnet.graph.paths import shortest_paths
from survnet.mip.search import Search
from survnet.problems.snd.distances import arcs_at_nodes
from survnet.problems.snd.instance import SndInstance
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel
from survnet.tolerances import ROUNDING, rounding_error

FIRST_WEIGHT = 10  # of the duals against the flows, in mean arc costs
SMOOTHING = 0.3  # how far the weight follows the ratio of their movements
STATE = ("usable", "flow", "share", "potential", "x", "toll", "served", "optional", "in_core")
TINY = np.float32(1e-7)  # smaller values become zero, before they turn denormal and slow

Singles = NDArray[np.float32]


class PathBound:
    """Row k of each matrix belongs to path k, and its columns are the `arcs` still in play.

    Attributes:
        x, served: The rough solution, on all arcs and on nodes.
        optional: The customers that may be left out.
        in_core: The paths to and from the nodes that lie on a cycle with the root.
        disjoint_pairs: The pairs of paths that may share no node.
    """

    def __init__(self, instance: SndInstance, arcs: Ints) -> None:
        self.instance, self.arcs = instance, arcs
        owner = np.r_[instance.customers, instance.protected]
        returns, root = np.arange(len(owner)) >= len(instance.customers), instance.root
        self.paths = np.c_[owner, np.where(returns, owner, root), np.where(returns, root, owner)]
        self.optional = np.full(instance.n, instance.collects_prizes)
        self.in_core = instance.need[owner] == 2
        self.disjoint_pairs = np.flatnonzero(self.in_core & instance.nodes_fail).reshape(2, -1).T
        self.cost = np.repeat(instance.cost, 2)
        self.unit = float(self.cost[arcs].mean()) or 1.0
        self.ends = np.c_[instance.ends.ravel(), instance.ends[:, ::-1].ravel()]
        self.out, self.into = arcs_at_nodes(instance.n, instance.ends)
        self.usable = np.ones((len(owner), len(arcs)), np.float32)
        self.flow, self.share = np.zeros_like(self.usable), np.zeros_like(self.usable)
        self.potential = np.zeros((len(owner), instance.n), np.float32)
        self.x, self.toll = np.zeros(len(self.cost)), np.zeros(instance.m)
        self.served, self.weight = np.ones(instance.n), float(FIRST_WEIGHT)

    @property
    def bytes(self) -> int:
        return 3 * self.flow.nbytes + self.potential.nbytes + 2 * self.x.nbytes

    def inflow(self) -> Floats:
        """How much of each path enters each node."""
        heads, n = self.ends[self.arcs, 1], self.instance.n
        inflow: Floats = np.array([np.bincount(heads, flow, n) for flow in self.flow], float)
        inflow[np.arange(len(inflow)), self.paths[:, 1]] = inflow[:, self.instance.root] = 0
        return inflow

    def avoiding(self, node: int, paths: Sequence[int] | Ints) -> "PathBound":
        """The case in which these paths do not touch the node."""
        case = self._copy()
        at_node = np.ix_(paths, (self.ends[self.arcs] == node).any(axis=1))
        case.usable[at_node] = case.flow[at_node] = case.share[at_node] = 0
        return case

    def visiting(self, node: int, returning: bool) -> "PathBound":
        """The case in which the root reaches the node and, if `returning`, the node the root."""
        case, root = self._copy(), self.instance.root
        case.optional[node] = False
        for path in ([node, root, node], [node, node, root])[: 1 + returning]:
            if path not in case.paths.tolist():
                case.paths, case.in_core = np.vstack([case.paths, path]), np.r_[case.in_core, False]
                case.usable = np.pad(case.usable, ((0, 1), (0, 0)), constant_values=1)
                case.flow, case.share, case.potential = (
                    np.pad(each, ((0, 1), (0, 0)))
                    for each in (case.flow, case.share, case.potential)
                )
        case.in_core[case.paths[:, 0] == node] |= returning
        return case

    def _copy(self) -> "PathBound":
        case = copy(self)
        for name in STATE:
            setattr(case, name, getattr(self, name).copy())
        return case

    def iterate(self, steps: int) -> None:
        instance, ends = self.instance, self.ends[self.arcs].T.astype(np.uint32, order="C")
        prize = np.where(self.optional, instance.prize, np.inf)
        data = self.arcs, ends, self.paths, self.usable, self.cost / self.unit, prize / self.unit
        state: tuple[Floats, Floats, Floats, Floats] = self.flow, self.x, self.share, self.potential
        before: list[Floats] = [each.copy() for each in state]
        _iterate(*data, *state, self.toll, self.served, self.weight, steps)
        moved = [float(((now - then) ** 2).sum()) for now, then in zip(state, before, strict=True)]
        primal, dual = 3 * moved[0] + 10 * moved[1], 2 * moved[2] + 8 * moved[3]
        if primal > 0 and dual > 0:
            self.weight *= ((dual / primal) ** 0.5 / 2 / self.weight) ** SMOOTHING
            self.weight = min(max(self.weight, 1e-3), 1e3)

    def tighten(self, search: Search) -> float:
        """Return the bound, and close each arc to the paths that cannot use it and do better."""
        instance, arcs, owner = self.instance, self.arcs, self.paths[:, 0]
        # Any multipliers will do, as long as they are finite and not negative.
        toll = self.unit * np.nan_to_num(self.toll, posinf=0).clip(0)
        share = self.unit * (np.nan_to_num(self.share, posinf=0).clip(0) * self.usable).astype(
            float
        )
        room, claimed = self.cost[arcs] + toll[arcs // 2], share.sum(axis=0)
        share *= np.divide(room, claimed, out=np.ones(len(arcs)), where=claimed > room)
        share[self.usable == 0] = np.inf
        spare, length = (room * (1 - ROUNDING) - claimed).clip(0), np.full(len(self.cost), np.inf)
        shortest, through = np.empty(len(owner)), np.empty_like(share)
        tails, heads = self.ends[arcs].T
        for k, (_, source, sink) in enumerate(self.paths):
            length[arcs] = share[k]
            shortest[k] = shortest_paths(self.out, length, source)[0][sink]
            length[arcs] += spare
            through[k] = shortest_paths(self.out, length, source)[0][tails] + length[arcs]
            through[k] += shortest_paths(self.into, length, sink)[0][heads]
        # A path with no way left costs more than any network, which keeps the sums finite.
        shortest = shortest.clip(max=self.cost.sum() + 2 * toll.sum() + instance.prize.sum() + 1)
        routes = np.bincount(owner, shortest, instance.n)
        serving = routes - instance.prize
        paid = np.where(self.optional, serving.clip(max=0), serving)
        noise = rounding_error(float(np.abs(paid).sum() + toll.sum() + instance.prize.sum()))
        bound = float(paid.sum() - toll.sum()) - noise
        unpaid = serving - paid - ROUNDING * routes
        detour = through * (1 - ROUNDING) + (unpaid[owner] - shortest)[:, None]
        usable = bound + detour <= search.cutoff
        kept = usable.any(axis=0)
        self.arcs, self.x[arcs[~kept]] = arcs[kept], 0
        self.usable, self.flow, self.share = (
            np.ascontiguousarray((each * usable)[:, kept])
            for each in (self.usable, self.flow, self.share)
        )
        return bound


@kernel
def _iterate(
    arcs: Ints,
    ends: NDArray[np.uint32],
    paths: Ints,
    usable: Singles,
    cost: Floats,
    prize: Floats,
    flow: Singles,
    x: Floats,
    share: Singles,
    potential: Singles,
    toll: Floats,
    served: Floats,
    weight: float,
    steps: int,
) -> None:
    """A row of `paths` is a customer, a source and a sink. `toll` prices the constraints (9)."""
    flow0, share0, x0, toll0 = flow.copy(), share.copy(), x.copy(), toll.copy()
    potential0, served0 = potential.copy(), served.copy()
    size, n, single = len(arcs), len(served), np.float32
    x_step, node_step = np.ones(size), np.ones((len(paths), n), single)
    claimed, ahead, sent = np.zeros(size, single), np.empty(size, single), np.empty(size, single)
    for k in range(len(paths)):
        for a in range(size):
            x_step[a] += usable[k, a]
            claimed[a] += share[k, a]
            node_step[k, ends[0, a]] += usable[k, a]
            node_step[k, ends[1, a]] += usable[k, a]
        for v in range(n):
            node_step[k, v] = weight / node_step[k, v]
    load, wish, excess = np.empty(len(toll)), np.empty(n), np.zeros(n, single)
    flow_step, share_step = single(1 / (3 * weight)), single(weight / 2)
    for step in range(steps):
        if time_is_up():
            break
        # The new iterate is made of the plain step, the last iterate and the anchor.
        anchor = 1 / (step + 2) if step < steps - 1 else 0.0
        fresh, old = (2 - 2 * anchor, anchor - 1) if step < steps - 1 else (1.0, 0.0)
        mix = single(fresh), single(old), single(anchor)
        load[:] = -1.0
        for a in range(size):
            arc = arcs[a]
            slope = cost[arc] + toll[arc >> 1] - claimed[a]
            new = min(1.0, max(0.0, x[arc] - slope / (x_step[a] * weight)))
            ahead[a], claimed[a] = 2 * new - x[arc], 0
            load[arc >> 1] += ahead[a]
            x[arc] = fresh * new + old * x[arc] + anchor * x0[arc]
        for e in range(len(toll)):
            new = max(0.0, toll[e] + weight / 2 * load[e])
            toll[e] = fresh * new + old * toll[e] + anchor * toll0[e]
        for k in range(len(paths)):
            wish[paths[k, 0]] = prize[paths[k, 0]]
        for k in range(len(paths)):
            wish[paths[k, 0]] -= potential[k, paths[k, 2]] - potential[k, paths[k, 1]]
        for k in range(len(paths)):
            v, height, height0, rate = paths[k, 0], potential[k], potential0[k], node_step[k]
            if paths[k, 2] == v:
                new = min(1.0, max(0.0, served[v] + wish[v] / (4 * weight)))
                wish[v] = 2 * new - served[v]
                served[v] = fresh * new + old * served[v] + anchor * served0[v]
            for a in range(size):
                sent[a] = height[ends[1, a]] - height[ends[0, a]]
            _move_flow(flow[k], flow0[k], share[k], usable[k], sent, flow_step, mix)
            _move_share(share[k], share0[k], usable[k], ahead, sent, claimed, share_step, mix)
            excess[paths[k, 1]], excess[paths[k, 2]] = wish[v], -wish[v]
            for a in range(size):
                if sent[a] != 0:
                    excess[ends[1, a]] += sent[a]
                    excess[ends[0, a]] -= sent[a]
            for w in range(n):
                moved = mix[0] * (height[w] - rate[w] * excess[w]) + mix[1] * height[w]
                height[w], excess[w] = moved + mix[2] * height0[w], 0


# These two are apart from the rest so that the compiler turns them into vector instructions.
@kernel
def _move_flow(
    flow: Singles,
    flow0: Singles,
    share: Singles,
    usable: Singles,
    sent: Singles,
    rate: np.float32,
    mix: tuple[np.float32, np.float32, np.float32],
) -> None:
    """`sent` comes in as the rise in potential, and leaves as the extrapolated flow."""
    for a in range(len(flow)):
        new = flow[a] + rate * (sent[a] - share[a])
        new = usable[a] * (new if new > 0 else np.float32(0))
        sent[a] = new + new - flow[a]
        new = mix[0] * new + mix[1] * flow[a] + mix[2] * flow0[a]
        flow[a] = new * np.float32(abs(new) > TINY)


@kernel
def _move_share(
    share: Singles,
    share0: Singles,
    usable: Singles,
    ahead: Singles,
    sent: Singles,
    claimed: Singles,
    rate: np.float32,
    mix: tuple[np.float32, np.float32, np.float32],
) -> None:
    for a in range(len(share)):
        new = share[a] + rate * (sent[a] - ahead[a])
        new = mix[0] * (new if new > 0 else np.float32(0)) + mix[1] * share[a] + mix[2] * share0[a]
        new = new * usable[a] * np.float32(abs(new) > TINY)
        share[a] = new
        claimed[a] += new
