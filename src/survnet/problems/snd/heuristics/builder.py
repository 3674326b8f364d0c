"""The paper's three-step primal heuristic, and the construction of networks from its steps."""

from collections import deque

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, adjacency
from survnet.mip.search import Search
from survnet.problems.snd.heuristics.pruning import drop_branches, drop_chains
from survnet.problems.snd.heuristics.routing import attach_once, attach_twice
from survnet.problems.snd.instance import SndInstance

# In routing, a link that is already bought costs this fraction of its length. The fraction is
# positive so that shorter detours are preferred.
BOUGHT_LINK_FACTOR = 0.01
TIE_BREAK = 1e-6  # times the median cost is added to each length, to prefer paths of fewer links
# The work limits of `drop_chains`, in links scanned. Its exact test takes quadratic time in all, so
# the first answer, which must be available at once, gets a much lower limit.
THOROUGH_PRUNING = 30_000_000
QUICK_PRUNING = 300_000
LOCAL_OPTIMA = 4  # that are remembered; more make the search on their union slow


class Builder:
    """Builds networks under given link lengths, and offers them to the search.

    Attributes:
        rounds, searches_locally: Whether `rounding` constructs networks, and improves them.
        local_optima: The networks in which the latest local searches have ended.
    """

    def __init__(
        self,
        instance: SndInstance,
        search: Search,
        thorough: bool = True,
        rounds: bool = True,
        searches_locally: bool = True,
    ) -> None:
        self.rounds = rounds
        self.searches_locally = searches_locally
        self.instance = instance
        self.search = search
        self.graph = adjacency(instance.n, instance.ends)
        self.random = np.random.default_rng(search.settings.seed)
        self.all_customers: Bools = instance.requirement > 0
        positive = instance.cost[instance.cost > 0]
        self.tie_break = TIE_BREAK * (np.median(positive) if len(positive) else 1)
        self.local_optima: deque[Ints] = deque(maxlen=LOCAL_OPTIMA)
        self.pruning_work = THOROUGH_PRUNING if thorough else QUICK_PRUNING

    def lengths(self, z: Floats) -> Floats:
        """Routing lengths of about c_e (1 - z_e), for fractional link values z."""
        discount = (1 - BOUGHT_LINK_FACTOR) * z.clip(0, 1)
        return (self.instance.cost + self.tie_break) * (1 - discount)

    def plain_lengths(self) -> Floats:
        """The routing lengths for z = 0."""
        return self.lengths(np.zeros(self.instance.m))

    def wanted(self, y: Floats) -> Bools:
        """The customers to serve: all of them, or in 2rpcsn those with y_v > 1/2."""
        if self.instance.collects_prizes:
            return self.all_customers & (y > 0.5)
        return self.all_customers

    def three_steps(self, length: Floats, wanted: Bools) -> Ints:
        """Section 6: a Steiner tree, second paths that may use it almost for free, and pruning."""
        in_tree = np.zeros(self.instance.m, bool)
        none_barred = np.zeros(self.instance.n, bool)
        attach_once(self.graph, length, self._root_alone(), wanted, none_barred, in_tree)
        links, _ = self.build(np.where(in_tree, BOUGHT_LINK_FACTOR * length, length), wanted)
        return links

    def build(self, length: Floats, wanted: Bools) -> tuple[Ints, float]:
        """Construct a network, offer it to the search, and return it with its objective.

        Customers that need two paths are connected first, in random order. Trees connect the rest.
        """
        instance = self.instance
        inside = self._root_alone()
        used = np.zeros(instance.m, bool)
        # How many of a customer's two paths may meet each node.
        capacity = np.full(instance.n, 1 if instance.nodes_fail else 2)
        capacity[instance.root] = 2
        later_root_capacity = 1 if instance.root_fails else 2
        order = self.random.permutation(instance.protected[wanted[instance.protected]])
        attach_twice(self.graph, length, order, capacity, inside, used, later_root_capacity)
        # A tree must not pass through a customer that would then need two paths.
        barred = (instance.requirement == 2) & ~inside
        attach_once(self.graph, length, inside, wanted & ~barred, barred, used)
        links, objective = self._pruned(np.flatnonzero(used), length)
        self.search.offer(links, objective)
        return links, objective

    def _root_alone(self) -> Bools:
        return np.arange(self.instance.n) == self.instance.root

    def _pruned(self, links: Ints, length: Floats) -> tuple[Ints, float]:
        """Remove redundant chains, the longest links first, and then unprofitable subtrees."""
        instance = self.instance
        if len(links) and len(instance.protected):
            # Renumbered, so that the work depends on the network's size and not on the graph's.
            nodes, ends = np.unique(instance.ends[links], return_inverse=True)
            kept = drop_chains(
                ends,
                np.argsort(-length[links], kind="stable"),
                instance.requirement[nodes],
                int(np.searchsorted(nodes, instance.root)),
                instance.nodes_fail,
                instance.root_fails,
                self.pruning_work,
            )
            links = links[kept]
        if instance.collects_prizes:
            worth = instance.prize.copy()
        else:
            worth = np.where(self.all_customers, np.inf, 0)
        kept = drop_branches(instance.ends[links], instance.cost[links], worth, instance.root)
        return instance.evaluate(links[kept])
