"""The order in which a tree of our own takes its open nodes."""

import heapq
import math
from collections.abc import Callable
from itertools import count
from typing import Generic, Protocol, TypeVar

from survnet.mip.parallel.subtree_split import SharedTree, explore_whole_tree
from survnet.mip.search import Search

QUEUE_BYTES = 800 * 2**20  # beyond this the search goes depth-first, which needs little memory


class SolvedNode(Protocol):
    @property
    def bound(self) -> float: ...

    @property
    def bytes(self) -> int: ...


Node = TypeVar("Node", bound=SolvedNode)


class BestFirst(Generic[Node]):
    """The open nodes of a tree. `branch` returns solved children, and None for a pruned one."""

    def __init__(
        self, root: Node | None, branch: Callable[[Node], list[Node | None]], search: Search
    ) -> None:
        self._branch = branch
        self._search = search
        self._heap: list[tuple[float, int, Node]] = []  # of equal bounds, the newest is first
        self._stack: list[Node] = []  # it is emptied before the heap is touched
        self._serial_numbers = count()
        self._heap_bytes = 0
        self._queue([root])

    def grow(self, most_nodes: float, shared: SharedTree | None = None) -> None:
        """Branch until the search is done, or its statistics count so many nodes."""
        search = self._search
        while (self._heap or self._stack) and not search.done:
            if search.statistics.nodes >= most_nodes:
                return
            if shared and shared.is_due and len(self._heap) > 1 and not self._stack:
                self._heap = shared.split(sorted(self._heap))
                self._heap_bytes = sum(node.bytes for _, _, node in self._heap)
            if self._stack:
                node = self._stack.pop()
            else:
                _, _, node = heapq.heappop(self._heap)
                self._heap_bytes -= node.bytes
            self._queue(self._branch(node))

    def finish(self) -> None:
        """Search all open nodes, on the cores that are spare."""
        heap, stack, heap_bytes = self._heap, self._stack, self._heap_bytes

        def explore(shared: SharedTree) -> None:
            # From copies, since this is called again if another core's share is lost.
            self._heap, self._stack, self._heap_bytes = heap[:], stack[:], heap_bytes
            self._queue([])
            self.grow(math.inf, shared)

        if not self._search.done:
            explore_whole_tree(self._search, explore)

    def _queue(self, nodes: list[Node | None]) -> None:
        """Add these nodes, and report the least bound of all that are open."""
        for node in filter(None, nodes):
            if self._heap_bytes > QUEUE_BYTES:
                self._stack.append(node)
            else:
                heapq.heappush(self._heap, (node.bound, -next(self._serial_numbers), node))
                self._heap_bytes += node.bytes
        bounds = [node.bound for node in self._stack]
        if self._heap:
            bounds.append(self._heap[0][0])
        self._search.raise_bound(min(bounds, default=math.inf))
