"""A star instance as dense cost matrices, and the cost of a backbone.

A solution is its backbone, an array of node pairs: the hubs are the nodes that it touches, and
every other node takes its cheapest access link to one of them.
"""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar

import networkx as nx
import numpy as np

from survnet.core.definition import Design
from survnet.core.input.attributes import Network, as_number
from survnet.errors import InputError
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.numerics.objective_step import cost_step
from survnet.runtime.deadline import checkpoint
from survnet.tolerances import PAIRWISE_ROUNDING, ROUNDING, UNDERFLOW


@dataclass(frozen=True)
class StarInstance:
    """Costs are infinite where there is no link, and on the diagonals.

    Attributes:
        link: link[i, j] is the paper's c_ij, the cost of a backbone link; symmetric.
        access: access[i, j] is d_ij, the cost of attaching terminal i to hub j.
        hub: hub[i] is f_i, the cost of making node i a hub.
        ring: Whether the backbone must be a cycle.
        depot: A node that must be a hub, or None.
    """

    AMOUNTS: ClassVar = ("link", "access", "hub")  # the fields that the objective adds up

    nodes: list[Hashable]
    link: Floats
    access: Floats
    hub: Floats
    ring: bool
    depot: int | None

    @property
    def n(self) -> int:
        return len(self.nodes)

    def links(self) -> Ints:
        """The pairs i < j that may be backbone links."""
        i, j = np.divmod(np.flatnonzero(np.isfinite(self.link)), self.n)
        return np.c_[i[i < j], j[i < j]]

    def may_be_hub(self) -> Bools:
        """The nodes that have a backbone link."""
        return np.asarray(np.isfinite(self.link).any(axis=1))

    def cost_step(self) -> float:
        links = [costs[np.isfinite(costs)] for costs in (self.link, self.access)]
        return cost_step(np.concatenate([*links, self.hub]))

    def sizes(self) -> dict[str, int]:
        return {
            "nodes": self.n,
            "links": int(np.count_nonzero(np.isfinite(self.link))) // 2,
            "access_links": int(np.count_nonzero(np.isfinite(self.access))),
        }

    def penalty(self) -> float:
        """The cost of a missing link. It exceeds any sparse design's, so it is repaired first.

        Such a design pays for under 2n backbone links and for n hubs or access links.
        """
        amounts = self.link, self.access, self.hub
        max_cost = max(costs[np.isfinite(costs)].max(initial=0) for costs in amounts)
        if max_cost == 0:
            return 1.0
        return float(3 * self.n * max_cost)

    def node_bound(self) -> float:
        """A lower bound: Σ_i min(min_j d_ij, f_i + half of i's two cheapest c_ij).

        A terminal pays for an access link. A hub has two links, and pays for half of each.
        """
        two_cheapest = np.array([np.partition(row, 1)[:2].sum() for row in self.link])
        as_hub = self.hub + two_cheapest / 2
        as_terminal = self.access.min(axis=1)
        return float(np.minimum(as_hub, as_terminal).sum()) * (1 - PAIRWISE_ROUNDING)

    def assignment(self, backbone: Ints) -> Ints:
        """Each node's hub: itself if it is one, else the cheapest, and the first on a tie."""
        is_hub = np.zeros(self.n, bool)
        is_hub[backbone] = True
        hubs = np.flatnonzero(is_hub)
        terminals = np.flatnonzero(~is_hub)
        hub_of = np.arange(self.n)
        hub_of[terminals] = hubs[self.access[terminals[:, None], hubs].argmin(axis=1)]
        return hub_of

    def cost(self, backbone: Ints) -> float:
        """The cost of a backbone with its access links; infinite if it needs a missing link."""
        nodes = np.arange(self.n)
        hub_of = self.assignment(backbone)
        node_costs = np.where(hub_of == nodes, self.hub, self.access[nodes, hub_of])
        return float(self.link[backbone[:, 0], backbone[:, 1]].sum() + node_costs.sum())


def read_free_ring_star(graph: nx.Graph, alpha: float | None = None) -> StarInstance:
    """The backbone is any cycle."""
    return replace(read_star(graph, alpha), ring=True)


def read_ring_star(
    graph: nx.Graph, alpha: float | None = None, root: Hashable | None = None
) -> StarInstance:
    """The backbone is a cycle through `root`."""
    star = read_star(graph, alpha, root)
    if root is None:
        raise InputError(
            "ring-star needs a depot, and the network names none: give --root (root= in Python), "
            "or solve free-ring-star, whose ring may lie anywhere"
        )
    return replace(star, ring=True)


def read_star(
    graph: nx.Graph, alpha: float | None = None, root: Hashable | None = None
) -> StarInstance:
    """The backbone is 2-vertex-connected, and holds `root` if one is given.

    With `alpha`, links cost as in section 4.1: c = ⌈α·cost⌉ and d = ⌈(10 − α)·cost⌉.
    """
    network = Network(graph)
    depot = None if root is None else network.find_node(root, "root")
    n = len(network.nodes)
    cost = network.link_amounts("cost")
    if alpha is None:
        if len(cost) and not any("access_cost" in data for data in network.link_data):
            raise InputError("no link has an access_cost; give one to each, or set alpha")
        link = cost
        access = network.link_amounts("access_cost")
    elif 0 <= as_number(alpha) <= 10:
        weight = Fraction(repr(float(alpha)))
        link = _ceiling(weight, cost)
        access = _ceiling(10 - weight, cost)
    else:
        raise InputError(f"alpha must be a number from 0 to 10, not {alpha!r}")
    return StarInstance(
        nodes=network.nodes,
        link=symmetric_matrix(n, network.ends, link),
        access=symmetric_matrix(n, network.ends, access),
        hub=network.node_amounts("hub_cost", 0.0),
        ring=False,
        depot=depot,
    )


def symmetric_matrix(n: int, ends: Ints, cost: Floats) -> Floats:
    """The links' costs by pair of nodes, and infinity elsewhere."""
    checkpoint()
    matrix = np.full((n, n), np.inf)
    u, v = ends.T
    matrix[u, v] = matrix[v, u] = cost
    return matrix


def _ceiling(weight: Fraction, cost: Floats) -> Floats:
    """ceil(weight * cost) of the numbers as written: in doubles, 2.2 * 25 would round up to 56."""
    product = float(weight) * cost
    result = np.ceil(product)
    if weight.denominator == 1 and (cost == np.rint(cost)).all():
        return result
    # Only a product next to an integer can have been rounded across it.
    is_near_integer = np.abs(product - np.rint(product)) <= ROUNDING * product + UNDERFLOW
    values, position = np.unique(cost[is_near_integer], return_inverse=True)
    exact = np.empty(len(values))
    for k, value in enumerate(values.tolist()):
        checkpoint()
        numerator, denominator = Decimal(repr(value)).as_integer_ratio()
        numerator *= weight.numerator
        denominator *= weight.denominator
        exact[k] = (numerator + denominator - 1) // denominator  # rounds up
    result[is_near_integer] = exact[position]
    return result


def describe(instance: StarInstance, backbone: Ints) -> Design:
    """The backbone as `edges`, with `hubs`, the (terminal, hub) pairs of `access`, any `root`."""
    nodes = instance.nodes
    hub_of = instance.assignment(backbone).tolist()
    details: dict[str, Any] = {
        "hubs": [nodes[i] for i, j in enumerate(hub_of) if i == j],
        "access": [(nodes[i], nodes[j]) for i, j in enumerate(hub_of) if i != j],
    }
    if instance.depot is not None:
        details["root"] = nodes[instance.depot]
    return Design([(nodes[i], nodes[j]) for i, j in sorted(np.sort(backbone).tolist())], details)


def explain(instance: StarInstance) -> str:
    """Why the search found no design. Preprocessing decides the star, so this is about a ring."""
    return f"no single ring{through_depot(instance)} passes every node or one of its neighbours"


def through_depot(instance: StarInstance) -> str:
    """The words for a message that name the depot, if there is one."""
    if instance.depot is None:
        return ""
    return f" through the depot {instance.nodes[instance.depot]!r}"
