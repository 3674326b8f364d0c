"""Reverse-delete: start from all links, and delete those at nodes that should not branch."""

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import Bools, Floats, Ints, adjacency
from survnet.mip.search import Search
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

# A search for an augmenting path visits at most MAX_VISITS / n nodes, so that a large graph does
# not take quadratic time. It may always visit MIN_VISITS, which finds the short paths.
MAX_VISITS = 30_000_000
MIN_VISITS = 100
TIME_SHARE = 0.3  # of the remaining time, for one run, so that most is left for the exact search
LP_WEIGHT = 4  # the rest of a link's score is below 2, so x decides where it differs by a half


class ReverseDelete:
    """Offers its networks to a search. Ties are broken at random, so runs differ."""

    def __init__(self, instance: EcmbvInstance, search: Search) -> None:
        self.instance = instance
        self.search = search
        self.random = np.random.default_rng(search.settings.seed)
        smaller_degree = degrees(instance.n, instance.ends)[instance.ends].min(axis=1)
        self.inverse_degree = 1 / smaller_degree

    def run(self, may_branch: Bools, x: Floats | float = 0.0) -> None:
        """Aim for a network that branches only at the nodes `may_branch`.

        A link is tried early if its x is small, and its ends have a high degree and may not branch.
        """
        ends = self.instance.ends
        branching_ends = np.count_nonzero(may_branch[ends], axis=1)
        noise = self.random.random(len(ends))
        score = LP_WEIGHT * x + self.inverse_degree * (1 + branching_ends + noise)
        with self.search.limited_to(TIME_SHARE * self.search.remaining):
            kept = reverse_delete(ends, np.argsort(score), may_branch)
        self.search.offer(*self.instance.priced(np.flatnonzero(kept)))

    def from_point(self, point: Floats) -> None:
        """Run with the rounded y of an LP solution, guided by its x."""
        x = point[: self.instance.m]
        y = point[self.instance.m :]
        self.run(y > 0.5, x)


@kernel
def reverse_delete(ends: Ints, order: Ints, may_branch: Bools) -> Bools:
    """Delete each link of `order` in turn if it is redundant. Returns the links that are kept.

    A link between two nodes that may branch does no harm, and stays.
    Invariant: the kept links are 2-edge-connected. By Menger's theorem they stay so without the
    link uv if two link-disjoint paths still join u and v. These are two augmenting paths, found
    by breadth-first search. If a search reaches its limit, the link stays.
    """
    n = len(may_branch)
    start, neighbour, edge = adjacency(n, ends)
    max_visits = max(MAX_VISITS // n, MIN_VISITS)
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
            while visited < min(queued, max_visits) and seen_in[v] != this_search:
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
