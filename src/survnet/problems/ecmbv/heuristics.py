"""Thinning: start from all links, and drop those at nodes that should not branch."""

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import Bools, Floats, Ints, adjacency
from survnet.mip.search import Search
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

# A search for a detour visits at most one n-th of MAX_VISITS nodes, so that a large graph does
# not take quadratic time. It may always visit MIN_VISITS, which finds the short detours.
MAX_VISITS = 30_000_000
MIN_VISITS = 100
TIME_SHARE = 0.3  # of the time that is left, for one run: most of it stays with the search
LP_WEIGHT = 4  # the rest of a link's worth is below 2, so x decides where it differs by a half


class Thinning:
    """Offers thinned networks to a search. Ties are broken at random, so runs differ."""

    def __init__(self, instance: EcmbvInstance, search: Search) -> None:
        self.instance = instance
        self.search = search
        self.random = np.random.default_rng(search.settings.seed)
        lesser_degree = degrees(instance.n, instance.ends)[instance.ends].min(axis=1)
        self.scarcity = 1 / lesser_degree

    def towards(self, switches: Bools, x: Floats | float = 0.0) -> None:
        """Aim for a network that branches only at `switches`.

        A link goes early if x does not use it, and its ends have many other links and no switch.
        """
        ends = self.instance.ends
        switches_at_ends = np.count_nonzero(switches[ends], axis=1)
        noise = self.random.random(len(ends))
        worth = LP_WEIGHT * x + self.scarcity * (1 + switches_at_ends + noise)
        with self.search.limited_to(TIME_SHARE * self.search.remaining):
            kept = thin(ends, np.argsort(worth), switches)
        self.search.offer(*self.instance.priced(np.flatnonzero(kept)))

    def from_point(self, point: Floats) -> None:
        """Aim for the rounded switches of an LP's point."""
        x = point[: self.instance.m]
        y = point[self.instance.m :]
        self.towards(y > 0.5, x)


@kernel
def thin(ends: Ints, order: Ints, may_branch: Bools) -> Bools:
    """The links that are kept when each in `order` is dropped if it can be spared.

    A link between two nodes that may branch does no harm, and stays.
    Invariant: the kept links are 2-edge-connected. By Menger's theorem they stay so without the
    link uv if two link-disjoint paths still join u and v. These are two augmenting paths, found
    by breadth-first search. If a search gives up, the link stays.
    """
    n = len(may_branch)
    start, neighbour, edge = adjacency(n, ends)
    most_visits = max(MAX_VISITS // n, MIN_VISITS)
    kept = np.ones(len(ends), np.bool_)
    degree = start[1:] - start[:-1]
    queue = np.empty(n, np.int64)
    # Marks hold the number of a search or of a link, so they never need clearing.
    seen_in = np.full(n, -1, np.int64)
    entered_by = np.empty(n, np.int64)
    on_path_for = np.full(n, -1, np.int64)
    path_enters_by = np.empty(n, np.int64)

    for candidate in order:
        if time_is_up():
            break
        u, v = ends[candidate, 0], ends[candidate, 1]
        if degree[u] <= 2 or degree[v] <= 2 or (may_branch[u] and may_branch[v]):
            continue
        kept[candidate] = False
        for path in range(2):
            this_search = 2 * candidate + path
            seen_in[u] = this_search
            queue[0] = u
            queued = 1
            visited = 0
            while visited < min(queued, most_visits) and seen_in[v] != this_search:
                tail = queue[visited]
                visited += 1
                for slot in range(start[tail], start[tail + 1]):
                    head = neighbour[slot]
                    link = edge[slot]
                    # The second path may undo a link of the first, but not follow it.
                    is_saturated = on_path_for[head] == candidate and path_enters_by[head] == link
                    if kept[link] and seen_in[head] != this_search and not is_saturated:
                        seen_in[head] = this_search
                        entered_by[head] = link
                        queue[queued] = head
                        queued += 1
            if seen_in[v] != this_search:
                kept[candidate] = True
                break
            node = v
            while node != u:  # walk back, and mark the path
                link = entered_by[node]
                on_path_for[node] = candidate
                path_enters_by[node] = link
                node = ends[link, 0] + ends[link, 1] - node  # the other end
        if not kept[candidate]:
            degree[u] -= 1
            degree[v] -= 1
    return kept
