"""Depth-first branch-and-bound on partial trees, which can be paused."""

import math
from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Adjacency, Ints, adjacency
from survnet.mip.search import Search
from survnet.problems.gmbv.enumeration.extensions import (
    NO_ROOM,
    UNFINISHED,
    Extensions,
    links_of,
    list_extensions,
    partial_tree,
)
from survnet.problems.gmbv.enumeration.forward_checking import complete
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel
from survnet.runtime.parallel_loop import parallel_map, thread_count

MAX_FORWARD_CHECKING = 5000  # entries; its sets take the square of this many bits
FIRST_ENTRIES = 50_000  # in a list of extensions, until one needs more
MAX_ENTRIES = 3_000_000  # at 24 bytes each
MAX_STEPS = 200_000_000  # extensions of one partial tree, which take about two seconds to count
BATCH = 128  # partial trees for one call of a kernel
# Work is counted in extensions listed. A node of the forward checking takes as long as this many.
NODE_WORK = 50


class Siblings(NamedTuple):
    """Partial trees. The i-th has the `root`, the `links`, and paths[first[i]:first[i + 1]].

    Attributes:
        share: The part of the whole search that each stands for, if siblings are equally hard.
    """

    root: int
    links: Ints
    paths: Ints
    first: Ints
    share: float


class Enumeration:
    """The search for a tree that beats the incumbent, and has at most `limit` branch vertices.

    Attributes:
        work: What it has done so far, in extensions listed.
    """

    def __init__(self, instance: GmbvInstance, search: Search, limit: float = math.inf) -> None:
        self.work = 0
        self._instance, self._search, self._limit = instance, search, limit
        self._graph = adjacency(instance.n, instance.ends)
        self._random = np.random.default_rng(search.settings.seed)
        self._lists: list[Extensions] = []  # one for each thread
        self._trees: list[Ints] = []  # those that are yet to be offered
        self._progress = 0.0
        self._has_given_up = False
        roots = np.flatnonzero(instance.cluster == np.bincount(instance.cluster).argmin())
        no_links, one_path = np.empty(0, np.int64), np.zeros(2, np.int64)
        share = 1 / len(roots)
        self._open = [Siblings(v, no_links, no_links, one_path, share) for v in roots.tolist()]

    @property
    def remaining_work(self) -> float:
        """An estimate from the share that is finished, after Knuth (1975). It tends to be low."""
        return self.work * (1 - self._progress) / self._progress if self._progress else self.work

    def advance(self, work: float) -> None:
        """Go on for about this much work on each thread. At the end, raise the bound."""
        search = self._search
        threads = thread_count()
        while len(self._lists) < threads:
            self._lists.append(Extensions.with_room(FIRST_ENTRIES, self._instance.k))
        end = self.work + threads * work
        while self._open and self.work < end and not self._has_given_up and not search.done:
            self._limit = min(self._limit, search.objective - 1)
            work_before = self.work
            parallel_map(lambda thread: self._explore(thread, end), range(threads))
            search.statistics.add("enumeration_work", self.work - work_before)
            while self._trees:
                search.offer(*self._instance.priced(self._trees.pop()))
            self._has_given_up |= search.remaining == 0  # a kernel may have stopped early
            if not self._open and not self._has_given_up:
                search.raise_bound(self._limit + 1)

    def _explore(self, thread: int, end: float) -> None:
        """Take batches from the stack until the work is done, or some thread has found a tree.

        Invariant: each tree within the limit holds a partial tree that is open, or is in a batch.
        """
        instance = self._instance
        limit = int(min(self._limit, instance.k))
        while not (self._trees or self._has_given_up or self.work >= end or time_is_up()):
            try:
                siblings = self._open.pop()
            except IndexError:
                return
            self._reopen(siblings, BATCH)
            batch = siblings._replace(first=siblings.first[: BATCH + 1])
            # A count that is cut short starts again later, when it may take longer.
            max_steps = int(min(end, MAX_STEPS))
            refuted, links, entries, counts, work = _search_siblings(
                self._graph,
                instance.ends,
                instance.cluster,
                instance.k,
                batch,
                limit,
                self._lists[thread],
                MAX_FORWARD_CHECKING,
                max_steps,
            )
            self.work += work
            self._progress += refuted * batch.share
            if len(links) == instance.k - 1:
                self._trees.append(links)
                self._reopen(batch, refuted)
            elif entries == UNFINISHED:
                self._has_given_up |= max_steps == MAX_STEPS
                self._reopen(batch, refuted)
            elif refuted < len(batch.first) - 1:
                self._reopen(batch, refuted + 1)
                self._branch(thread, batch, links, entries, counts, limit)

    def _reopen(self, siblings: Siblings, skipped: int) -> None:
        if skipped < len(siblings.first) - 1:
            self._open.append(siblings._replace(first=siblings.first[skipped:]))

    def _branch(
        self, thread: int, siblings: Siblings, links: Ints, entries: int, counts: Ints, limit: int
    ) -> None:
        """Open a child for each extension into the cluster that has the fewest, in random order."""
        instance = self._instance
        cluster = instance.cluster
        target = np.where(counts > 0, counts, counts.max() + 1).argmin()
        found = self._lists[thread]
        if entries == NO_ROOM:
            if len(found.node) < MAX_ENTRIES:
                found = self._lists[thread] = Extensions.with_room(MAX_ENTRIES, instance.k)
            nodes, degree = partial_tree(instance.n, instance.ends, siblings.root, links)
            may_extend = (degree != 2) | (np.count_nonzero(degree > 2) < limit)
            is_wanted = np.arange(instance.k) == target
            entries, _ = list_extensions(
                self._graph, cluster, nodes, may_extend, is_wanted, found, MAX_STEPS
            )
            self.work += int(counts.sum())
        if entries < 0:
            self._has_given_up = True
            return
        children = np.flatnonzero(cluster[found.node[:entries]] == target)
        paths, first = links_of(found, self._random.permutation(children))
        share = siblings.share / len(children)
        self._open.append(Siblings(siblings.root, links, paths, first, share))


def raise_bound_by_enumeration(instance: GmbvInstance, search: Search, work: float) -> None:
    """Iterative deepening: look for a tree that meets the bound, and raise it if there is none."""
    for limit in range(int(search.bound), instance.k):
        if search.done or search.bound < limit:
            return
        enumeration = Enumeration(instance, search, limit)
        enumeration.advance(work)
        work -= enumeration.work


@kernel
def _search_siblings(
    graph: Adjacency,
    ends: Ints,
    cluster: Ints,
    k: int,
    siblings: Siblings,
    limit: int,
    found: Extensions,
    max_entries: int,
    max_steps: int,
) -> tuple[int, Ints, int, Ints, int]:
    """Refute partial trees in turn: no tree with at most `limit` branch vertices holds them.

    It stops at one that it can complete, or that has more entries than `max_entries`.

    Returns:
        The number refuted; the links of the complete tree or of that partial one; what
        `list_extensions` has returned for the latter; and the work.
    """
    all_clusters = np.ones(k, np.bool_)
    count = len(siblings.first) - 1
    work = 0
    for i in range(count):
        path = siblings.paths[siblings.first[i] : siblings.first[i + 1]]
        links = np.concatenate((siblings.links, path))
        nodes, degree = partial_tree(len(cluster), ends, siblings.root, links)
        spare = limit - int(np.count_nonzero(degree > 2))
        if spare < 0:
            continue
        may_extend = (degree != 2) | (spare > 0)
        entries, counts = list_extensions(
            graph, cluster, nodes, may_extend, all_clusters, found, max_steps
        )
        work += k + counts.sum()
        if len(nodes) == k or entries == UNFINISHED:
            return i, links, entries, counts, work
        if len(nodes) + np.count_nonzero(counts) < k:
            continue
        if len(links) == 0 or entries == NO_ROOM or entries > max_entries:
            return i, links, entries, counts, work
        rest, searched = complete(found, entries, cluster, counts, degree, spare)
        work += entries + NODE_WORK * searched
        if len(rest) > 0:
            return i, np.concatenate((links, rest)), entries, counts, work
    no_links = np.empty(0, np.int64)
    return count, no_links, 0, no_links, work
