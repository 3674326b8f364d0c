"""An instance of one of the four problems, as seen from a root. A solution is an array of links."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import networkx as nx
import numpy as np
from scipy import sparse

from survnet.core.definition import Design
from survnet.core.input.attributes import Network
from survnet.errors import InputError
from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints, components
from survnet.mip.numerics.objective_step import cost_step
from survnet.tolerances import MAX_RESOLVED_STEPS

KINDS = ("2econ", "2ncon", "2rsn", "2rpcsn")
LINK_DISJOINT_PRIZES = "link-disjoint 2rpcsn"  # an internal relaxation of 2rpcsn
NO_ROOT = (
    "2rsn needs a root, and the network names none: give --root (root= in Python), or solve 2ncon, "
    "which has no root"
)


@dataclass(frozen=True)
class Origin:
    """The mapping from an instance with contracted nodes and links back to the original one.

    Attributes:
        instance: The instance before any merging.
        of_link, of_node: A row for each link and node, with a 1 for each link of `instance` that a
            network buys by using it.
    """

    instance: "SndInstance"
    of_link: sparse.csr_array
    of_node: sparse.csr_array


@dataclass(frozen=True)
class SndInstance:
    """Every problem is rooted here: 2econ and 2ncon at a node of the highest requirement.

    Attributes:
        kind: One of `KINDS`, or `LINK_DISJOINT_PRIZES`.
        nodes: The graph's own name for each of the nodes 0, 1, ...
        ends: The two nodes of each link. Arc 2e runs along link e, and arc 2e + 1 against it.
        cost: The paper's c, for each link.
        requirement: The paper's ρ: how many paths to the root each node needs once it is in the
            network. It is 0 at the root.
        prize: The paper's p. Zero except in 2rpcsn.
        root: The paper's r.
        origin: None, unless reductions have merged nodes or links. Links may then be parallel, and
            `nodes` no longer names anything.
    """

    AMOUNTS: ClassVar = ("cost", "prize")  # the fields that the objective adds up

    kind: str
    nodes: list[Hashable]
    ends: Ints
    cost: Floats
    requirement: Ints
    prize: Floats
    root: int
    origin: Origin | None = None

    @property
    def n(self) -> int:
        return len(self.nodes)

    @property
    def m(self) -> int:
        return len(self.cost)

    @property
    def tails(self) -> Ints:
        """The node that each arc leaves."""
        return self.ends.ravel()

    @property
    def heads(self) -> Ints:
        """The node that each arc enters."""
        return self.ends[:, ::-1].ravel()

    @property
    def collects_prizes(self) -> bool:
        return self.kind in ("2rpcsn", LINK_DISJOINT_PRIZES)

    @property
    def nodes_fail(self) -> bool:
        """Whether a customer's two paths must be node-disjoint: property (P3)."""
        return self.kind not in ("2econ", LINK_DISJOINT_PRIZES)

    @property
    def root_fails(self) -> bool:
        """Whether the network must survive the loss of the root as well: property (P4)."""
        return self.kind == "2ncon"

    @property
    def is_tree_problem(self) -> bool:
        return len(self.protected) == 0 and not self.collects_prizes

    @property
    def path_count(self) -> int:
        """The paths from the root that the customers need: one each, and two if protected."""
        return len(self.customers) + len(self.protected)

    @property
    def is_spanning(self) -> bool:
        """Whether every node must have two paths."""
        return len(self.protected) == self.n - 1 and not self.collects_prizes

    @cached_property
    def customers(self) -> Ints:
        """The paper's R': the nodes other than the root that need a path."""
        return np.flatnonzero(self.requirement)

    @cached_property
    def protected(self) -> Ints:
        """The paper's R'₂: the customers that need two paths."""
        return np.flatnonzero(self.requirement == 2)

    @property
    def steiner_nodes(self) -> Ints:
        """The paper's R'₀: the nodes other than the root that need no path."""
        return np.flatnonzero((self.requirement == 0) & (np.arange(self.n) != self.root))

    def pairwise_requirement(self) -> Ints:
        """ρ with the root as a customer: it has as many paths as any node has to it."""
        requirement = self.requirement.copy()
        requirement[self.root] = requirement.max()
        return requirement

    @property
    def trivial_bound(self) -> float:
        """The objective if every prize were collected at no cost."""
        return 0.0 - float(self.prize.sum())

    @property
    def has_safe_sums(self) -> bool:
        """Whether rounding errors in sums of costs and prizes stay far below their step, if any."""
        step = self.cost_step()
        return step == 0 or self.cost.sum() + self.prize.sum() <= MAX_RESOLVED_STEPS * step

    def keeping(self, links: Bools) -> "SndInstance":
        origin = self.origin and replace(self.origin, of_link=self.origin.of_link[links])
        return replace(self, ends=self.ends[links], cost=self.cost[links], origin=origin)

    def evaluate(self, links: Ints) -> tuple[Ints, float]:
        """The links that are connected to the root, and their objective."""
        label = components(self.n, self.ends[links], NO_NODE)
        inside = label == label[self.root]
        links = links[inside[self.ends[links, 0]]]
        return links, float(self.cost[links].sum() - self.prize[inside].sum())

    def cost_step(self) -> float:
        if self.origin is not None:
            return self.origin.instance.cost_step()  # sums of decimals are not exact
        return cost_step(np.r_[self.cost, self.prize])

    def sizes(self) -> dict[str, int]:
        return {
            "nodes": self.n,
            "links": self.m,
            "customers": len(self.customers),
            "protected": len(self.protected),
        }


def read(kind: str, graph: nx.Graph, root: Hashable | None = None) -> SndInstance:
    """Validate the graph, fill in the requirements that it does not state, and choose the root."""
    network = Network(graph)
    cost = network.link_amounts("cost")
    requirement, prize = read_nodes(kind, network)
    # A Steiner tree is the same from each of its terminals.
    if kind == "2rsn" and root is None and requirement.max() == 2 and len(requirement) > 1:
        raise InputError(NO_ROOT)
    r = int(requirement.argmax()) if root is None else network.find_node(root, "root")
    if kind in ("2econ", "2ncon"):
        if root is not None:
            requirement[r] = 2
        # The paper's Observation 5: a root of high degree gives the better LP.
        degree = np.bincount(network.ends.ravel(), minlength=len(requirement))
        r = int(np.where(requirement == requirement.max(), degree, -1).argmax())
    requirement[r] = 0
    return SndInstance(kind, network.nodes, network.ends, cost, requirement, prize, r)


def read_nodes(kind: str, network: Network) -> tuple[Ints, Floats]:
    """Each node's requirement, and its prize, which counts only in 2rpcsn."""
    prize = network.node_amounts("prize", 0)
    requirement = _requirements(kind, network, prize)
    if kind == "2rpcsn":
        return np.maximum(requirement, prize > 0), prize
    return requirement, np.zeros(len(prize))


def _requirements(kind: str, network: Network, prize: Floats) -> Ints:
    """As stated, and else 1 with a prize and 0 without.

    All are 2 if no node has a requirement or, in 2rpcsn, a prize.
    """
    data = network.node_data
    names = ("requirement", "prize") if kind == "2rpcsn" else ("requirement",)
    if all(each.get(name) is None for name in names for each in data):
        return np.full(len(data), 2)
    stated = network.node_amounts("requirement", 0)
    for v in np.flatnonzero(~np.isin(stated, (0, 1, 2))):
        value = data[v]["requirement"]
        raise InputError(f"node {network.nodes[v]!r}: requirement is {value!r}, not 0, 1 or 2")
    absent = np.array([each.get("requirement") is None for each in data])
    return np.where(absent, prize > 0, stated).astype(np.int64)


def origin_of(instance: SndInstance) -> Origin:
    """The instance's origin, which is itself if nothing has been merged."""
    if instance.origin is not None:
        return instance.origin
    itself = sparse.eye_array(instance.m, format="csr")
    return Origin(instance, itself, sparse.csr_array((instance.n, instance.m)))


def original_links(instance: SndInstance, links: Ints) -> Ints:
    """The same network in the instance's origin."""
    if (origin := instance.origin) is None:
        return links
    inside = np.union1d(instance.ends[links], [instance.root])
    return np.r_[origin.of_link[links].indices, origin.of_node[inside].indices].astype(np.int64)


def describe(instance: SndInstance, links: Ints) -> Design:
    """The network in the graph's own node names."""
    links = original_links(instance, links)
    if instance.origin is not None:
        instance = instance.origin.instance
    nodes = instance.nodes
    pairs = sorted(instance.ends[links].tolist())
    details = {"root": nodes[instance.root]} if instance.kind in ("2rsn", "2rpcsn") else {}
    return Design([(nodes[u], nodes[v]) for u, v in pairs], details)
