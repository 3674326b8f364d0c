"""One search tree on several cores: a process forks, and each side keeps half of the open nodes."""

import math
import time
from collections.abc import Callable
from typing import TypeVar

from survnet.mip.parallel.worker import Role, Worker
from survnet.mip.parallel.worker_pool import EXCHANGE_INTERVAL, WorkerPool
from survnet.mip.search import Search

MIN_SECONDS = 0.1  # of work before a split, which costs about a tenth of that

Node = TypeVar("Node")


class SharedTree:
    """This process's part of a tree: its own nodes, and those that it gave to workers.

    Invariant: every node that was open at a split is in exactly one of the two processes. So the
    least of the own bound and the workers' bounds holds for the whole. A worker that fails keeps
    the last bound that it reported, and so can never be taken for searched.
    """

    def __init__(self, pool: WorkerPool | None = None) -> None:
        self._pool = pool
        self._subtree_workers: list[Worker] = []
        self._own_worker: Worker | None = None  # in a copy
        self._own_bound = -math.inf
        self._bound = -math.inf
        self._next_split = time.monotonic() + MIN_SECONDS

    def bound(self, own_bound: float = -math.inf) -> float:
        """Take a bound on this process's own nodes, and return one on the workers as well."""
        self._own_bound = max(self._own_bound, own_bound)
        self._bound = min([self._own_bound, *(worker.bound for worker in self._subtree_workers)])
        return self._bound

    @property
    def is_due(self) -> bool:
        """Whether a core waits for a share of the nodes."""
        pool = self._pool
        return pool is not None and time.monotonic() > self._next_split and pool.has_core_for_tree()

    def split(self, nodes: list[Node]) -> list[Node]:
        """Fork if that is due. Of all open nodes, in order of bound, return those to keep."""
        pool = self._pool
        if pool is None or len(nodes) < 2 or not self.is_due:
            return nodes
        pool.stop(pool.idle_heuristic_workers())
        if pool.spare_cores() <= 0:
            return nodes
        self.bound()
        worker = pool.fork(Role.SUBTREE, (pool.spare_cores() + 1) // 2, lambda: self._bound)
        if worker is None:
            return nodes
        self._next_split = time.monotonic() + MIN_SECONDS
        if worker.process.is_child:
            self._subtree_workers = []
            self._own_worker = worker
            return nodes[1::2]
        worker.bound = self._own_bound
        self._subtree_workers.append(worker)
        pool.wants_heuristic_workers = False
        pool.search.statistics.add("tree_splits", 1)
        return nodes[::2]

    def _explore(self, explore: "Explorer", report: Callable[[float], None]) -> bool:
        """Search the own nodes, wait for the workers, and say whether they have all done theirs.

        Only the first process returns.
        """
        pool = self._pool
        assert pool is not None
        search = pool.search
        wanted_heuristics = pool.wants_heuristic_workers
        try:
            explore(self)
            while not search.done and (
                busy := [w for w in self._subtree_workers if w in pool.workers]
            ):
                # This process only waits, so its core goes to the worker that is furthest behind.
                min(busy, key=lambda worker: worker.bound).cores += pool.spare_cores() + 1
                report(self.bound())
                time.sleep(EXCHANGE_INTERVAL)
            pool.stop(self._subtree_workers)
            report(self.bound())
            is_complete = all(
                worker.has_finished or search.meets_gap_limit(worker.bound)
                for worker in self._subtree_workers
            )
            if self._own_worker is not None:
                self._own_worker.has_finished = is_complete and search.remaining > 0
                pool.exit()
        except BaseException as error:
            if self._own_worker is not None:
                pool.exit(error)
            pool.stop(self._subtree_workers)
            raise
        pool.wants_heuristic_workers = wanted_heuristics
        return is_complete


Explorer = Callable[[SharedTree], None]
"""Searches a tree from its root, until it has no node left or the search is done.

It calls `split` between nodes. What it finds must go to the search, since a copy's other state is
lost.
"""


def explore_tree(search: Search, explore: Explorer, report: Callable[[float], None]) -> None:
    """Search a tree on the cores that are spare. If a worker is lost, search it all again, alone.

    Args:
        explore: Passes each of its bounds through `SharedTree.bound`.
        report: Takes the bounds that the workers reach after that.
    """
    pool = search.workers
    if isinstance(pool, WorkerPool) and (SharedTree(pool)._explore(explore, report) or search.done):
        return
    explore(SharedTree())


def explore_whole_tree(search: Search, explore: Explorer) -> None:
    """The same for a tree that gives the search its bounds, which hold for the whole problem."""
    outer = search.bound_with_workers

    def explore_own_nodes(tree: SharedTree) -> None:
        search.bound_with_workers = outer if tree._pool is None else tree.bound
        try:
            explore(tree)
        finally:
            search.bound_with_workers = outer

    explore_tree(search, explore_own_nodes, search.raise_bound)
