"""One search tree on several cores: a process forks, and each side keeps half of the open nodes."""

import math
import time
from collections.abc import Callable
from typing import TypeVar

from survnet.mip.parallel.worker import Helper, Role
from survnet.mip.parallel.worker_pool import TICK, Crew
from survnet.mip.search import Search

MIN_SECONDS = 0.1  # of work before a split, which costs about a tenth of that

Node = TypeVar("Node")


class SharedTree:
    """The part of a tree that this process answers for: its own nodes, and those it gave away.

    Invariant: every node that was open at a split is in exactly one of the two processes. So the
    least of the own bound and the parts' bounds holds for the whole. A part that fails keeps the
    last bound that it reported, and so can never be taken for searched.
    """

    def __init__(self, crew: Crew | None = None) -> None:
        self._crew = crew
        self._parts: list[Helper] = []
        self._me: Helper | None = None  # in a copy
        self._own_bound = -math.inf
        self._bound = -math.inf
        self._next_split = time.monotonic() + MIN_SECONDS

    def bound(self, own_bound: float = -math.inf) -> float:
        """Take a bound on this process's own nodes, and return one on the parts as well."""
        self._own_bound = max(self._own_bound, own_bound)
        self._bound = min([self._own_bound, *(part.bound for part in self._parts)])
        return self._bound

    @property
    def is_due(self) -> bool:
        """Whether a core waits for a share of the nodes."""
        crew = self._crew
        return crew is not None and time.monotonic() > self._next_split and crew.has_core_for_tree()

    def split(self, nodes: list[Node]) -> list[Node]:
        """Fork if that is due. Of all open nodes, in order of bound, return those to keep."""
        crew = self._crew
        if crew is None or len(nodes) < 2 or not self.is_due:
            return nodes
        crew.stop(crew.idle_improvers())
        if crew.spare_cores() <= 0:
            return nodes
        self.bound()
        part = crew.fork(Role.PART, (crew.spare_cores() + 1) // 2, lambda: self._bound)
        if part is None:
            return nodes
        self._next_split = time.monotonic() + MIN_SECONDS
        if part.process.is_copy:
            self._parts = []
            self._me = part
            return nodes[1::2]
        part.bound = self._own_bound
        self._parts.append(part)
        crew.wants_improvers = False
        crew.search.statistics.add("tree_splits", 1)
        return nodes[::2]

    def _explore(self, explore: "Explorer", report: Callable[[float], None]) -> bool:
        """Search the own nodes, wait for the parts, and say whether they have all done theirs.

        Only the first process returns.
        """
        crew = self._crew
        assert crew is not None
        search = crew.search
        wanted_improvers = crew.wants_improvers
        try:
            explore(self)
            while not search.done and (busy := [p for p in self._parts if p in crew.helpers]):
                # This process only waits, so its core goes to the part that is furthest behind.
                min(busy, key=lambda part: part.bound).cores += crew.spare_cores() + 1
                report(self.bound())
                time.sleep(TICK)
            crew.stop(self._parts)
            report(self.bound())
            is_whole = all(part.has_finished or search.settles(part.bound) for part in self._parts)
            if self._me is not None:
                self._me.has_finished = is_whole and search.remaining > 0
                crew.leave()
        except BaseException as error:
            if self._me is not None:
                crew.leave(error)
            crew.stop(self._parts)
            raise
        crew.wants_improvers = wanted_improvers
        return is_whole


Explorer = Callable[[SharedTree], None]
"""Searches a tree from its root, until it has no node left or the search is done.

It calls `split` between nodes. What it finds must go to the search, since a copy's other state is
lost.
"""


def explore_tree(search: Search, explore: Explorer, report: Callable[[float], None]) -> None:
    """Search a tree on the cores that are spare. If a part is lost, search it all again, alone.

    Args:
        explore: Passes each of its bounds through `SharedTree.bound`.
        report: Takes the bounds that the parts reach after that.
    """
    crew = search.crew
    if isinstance(crew, Crew) and (SharedTree(crew)._explore(explore, report) or search.done):
        return
    explore(SharedTree())


def explore_whole_tree(search: Search, explore: Explorer) -> None:
    """The same for a tree that gives the search its bounds, which hold for the whole problem."""
    outer = search.widen_bound

    def explore_own_nodes(tree: SharedTree) -> None:
        search.widen_bound = outer if tree._crew is None else tree.bound
        try:
            explore(tree)
        finally:
            search.widen_bound = outer

    explore_tree(search, explore_own_nodes, search.raise_bound)
