"""A star instance as dense cost matrices, its preprocessing, and the cost of a backbone.

A solution is its backbone, an array of node pairs: the hubs are the nodes that it touches, and
every other node takes its cheapest access link to one of them.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import ClassVar

import networkx as nx
import numpy as np

from survnet.core.attributes import Network, as_number
from survnet.core.definition import Design
from survnet.errors import InfeasibleError, InputError
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.blocks import blocks
from survnet.mip.costs import cost_step
from survnet.runtime.deadline import checkpoint
from survnet.tolerances import PAIRWISE_ROUNDING, ROUNDING, UNDERFLOW


@dataclass(frozen=True)
class StarInstance:
    """Costs are infinite where there is no link, and on the diagonals.

    Attributes:
        link: link[i, j] is the cost of a backbone link; symmetric.
        access: access[i, j] is the cost of attaching terminal i to hub j.
        hub: The cost of making each node a hub.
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
        """The price of a missing link: above any sparse design's, so a search repairs it first."""
        amounts = self.link, self.access, self.hub
        dearest = max(costs[np.isfinite(costs)].max(initial=0) for costs in amounts)
        return float(3 * self.n * dearest) or 1.0

    def node_bound(self) -> float:
        """Each node pays for an access link, or for a hub and half of two backbone links."""
        two_cheapest = np.array([np.partition(row, 1)[:2].sum() for row in self.link])
        as_hub = self.hub + two_cheapest / 2
        return float(np.minimum(as_hub, self.access.min(axis=1)).sum()) * (1 - PAIRWISE_ROUNDING)

    def assignment(self, backbone: Ints) -> Ints:
        """Each node's hub: itself if it is one, else the cheapest, and the first on a tie."""
        assigned, is_hub = np.arange(self.n), np.zeros(self.n, bool)
        is_hub[backbone] = True
        hubs, terminals = np.flatnonzero(is_hub), np.flatnonzero(~is_hub)
        assigned[terminals] = hubs[self.access[terminals[:, None], hubs].argmin(axis=1)]
        return assigned

    def cost(self, backbone: Ints) -> float:
        """The cost of a backbone with its access links; infinite if it needs a missing link."""
        assigned, nodes = self.assignment(backbone), np.arange(self.n)
        attached = np.where(assigned == nodes, self.hub, self.access[nodes, assigned])
        return float(self.link[backbone[:, 0], backbone[:, 1]].sum() + attached.sum())


def read_star(
    graph: nx.Graph, alpha: float | None = None, root: Hashable | None = None
) -> StarInstance:
    """The star has no depot. It takes `root` so that one call can serve it and the ring."""
    return replace(read_ring_star(graph, alpha, root), ring=False, depot=None)


def read_free_ring_star(graph: nx.Graph, alpha: float | None = None) -> StarInstance:
    return replace(read_ring_star(graph, alpha), depot=None)


def read_ring_star(
    graph: nx.Graph, alpha: float | None = None, root: Hashable | None = None
) -> StarInstance:
    network = Network(graph)
    depot = 0 if root is None else network.find_node(root, "root")
    n = len(network.nodes)
    cost = network.link_amounts("cost")
    if alpha is None:
        if len(cost) and not any("access_cost" in data for data in network.link_data):
            raise InputError("no link has an access_cost; give one to each, or set alpha")
        link, access = cost, network.link_amounts("access_cost")
        hub = network.node_amounts("hub_cost", 0.0)
    elif 0 <= as_number(alpha) <= 10:
        weight = Fraction(repr(float(alpha)))
        link, access, hub = _ceiling(weight, cost), _ceiling(10 - weight, cost), np.zeros(n)
    else:
        raise InputError(f"alpha must be a number from 0 to 10, not {alpha!r}")
    link, access = (_symmetric_matrix(n, network.ends, costs) for costs in (link, access))
    return StarInstance(network.nodes, link, access, hub, True, depot)


def _symmetric_matrix(n: int, ends: Ints, cost: Floats) -> Floats:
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
    # Only a product next to a whole number can have been rounded across it.
    doubtful = np.abs(product - np.rint(product)) <= ROUNDING * product + UNDERFLOW
    values, position = np.unique(cost[doubtful], return_inverse=True)
    exact = np.empty(len(values))
    for k, value in enumerate(values.tolist()):
        checkpoint()
        numerator, denominator = Decimal(repr(value)).as_integer_ratio()
        exact[k] = -(-numerator * weight.numerator // (denominator * weight.denominator))
    result[doubtful] = exact[position]
    return result


def host_blocks(instance: StarInstance) -> Iterator[Ints]:
    """The links of each block that could hold the backbone.

    A backbone lies within one block, and that block as a whole would be a backbone too. So a
    star exists exactly if there is such a block; a ring may still not.
    """
    links = instance.links()
    block_of = blocks(instance.n, links).of_edge
    by_block = links[np.argsort(block_of, kind="stable")]
    most_served = 1 + np.count_nonzero(np.isfinite(instance.access), axis=0)  # by each hub
    for block in np.split(by_block, np.cumsum(np.bincount(block_of))[:-1]):
        checkpoint()
        is_hub = np.bincount(block.ravel(), minlength=instance.n) > 0
        if len(block) < 3 or (instance.depot is not None and not is_hub[instance.depot]):
            continue
        if most_served[is_hub].sum() >= instance.n and len(_out_of_reach(instance, block)) == 0:
            yield block


def _out_of_reach(instance: StarInstance, backbone: Ints) -> Ints:
    is_hub = np.bincount(backbone.ravel(), minlength=instance.n) > 0
    reached = np.isfinite(instance.access[np.ix_(~is_hub, is_hub)]).any(axis=1)
    return np.flatnonzero(~is_hub)[~reached]


def preprocess(instance: StarInstance) -> StarInstance:
    """Drop backbone links outside the host blocks, and access links to nodes left without any."""
    hosts = list(host_blocks(instance))
    if not hosts:
        raise InfeasibleError(_why_no_host(instance))
    links = np.concatenate(hosts)
    link, access = instance.link, instance.access  # they are large, so copied only to be changed
    if len(links) < instance.sizes()["links"]:
        link = _symmetric_matrix(instance.n, links, link[*links.T])
        access = np.where(np.isfinite(link).any(axis=0), access, np.inf)
    if instance.depot is not None:
        access = access.copy()
        access[instance.depot] = np.inf
    return replace(instance, link=link, access=access)


def _why_no_host(instance: StarInstance) -> str:
    links = instance.links()
    block_of = blocks(instance.n, links).of_edge
    sizes = np.bincount(block_of, minlength=1)
    where = ""
    if instance.depot is not None:
        where = f" through the depot {instance.nodes[instance.depot]!r}"
        sizes[~np.isin(np.arange(len(sizes)), block_of[(links == instance.depot).any(axis=1)])] = 0
    if sizes.max() < 3:
        return f"the links form no cycle{where}, so there is no backbone"
    stranded = _out_of_reach(instance, links[block_of == sizes.argmax()])[0]
    return (
        f"no backbone{where} reaches every node: the largest possible one has no link to "
        f"node {instance.nodes[stranded]!r}"
    )


def describe(instance: StarInstance, backbone: Ints) -> Design:
    """The backbone as `edges`, with `hubs` and the (terminal, hub) pairs of `access`."""
    nodes, assigned = instance.nodes, instance.assignment(backbone).tolist()
    details = {
        "hubs": [nodes[i] for i, j in enumerate(assigned) if i == j],
        "access": [(nodes[i], nodes[j]) for i, j in enumerate(assigned) if i != j],
    }
    return Design([(nodes[i], nodes[j]) for i, j in sorted(np.sort(backbone).tolist())], details)


def explain(instance: StarInstance) -> str:
    """Preprocessing decides the star, so this is about a ring."""
    through = (
        "" if instance.depot is None else f" through the depot {instance.nodes[instance.depot]!r}"
    )
    return f"no single ring{through} passes every node or one of its neighbours"
