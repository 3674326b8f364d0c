"""The open nodes of a tree, and the order in which they are selected."""

import copy
import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import Generic, NamedTuple

from survnet.mip.parallel.subtree_split import SharedTree
from survnet.mip.tree.relaxation import Node

MAX_BYTES = 800 * 2**20  # beyond this the search goes depth-first, which needs little memory


class _Entry(NamedTuple, Generic[Node]):
    bound: float
    tie_break: int  # decreases from entry to entry, so that of equal bounds the newest comes first
    node: Node
    depth: int


class NodeQueue(Generic[Node]):
    """Best-first search. While the nodes take too much memory, each subtree is done depth-first."""

    def __init__(self) -> None:
        self._heap: list[_Entry[Node]] = []
        self._stack: list[_Entry[Node]] = []  # it is emptied before the heap is touched
        self._heap_bytes = 0
        self._tie_breaks = count(step=-1)

    def __len__(self) -> int:
        return len(self._heap) + len(self._stack)

    def __iter__(self) -> Iterator[Node]:
        return (entry.node for entry in self._heap + self._stack)

    @property
    def bound(self) -> float:
        """The least bound of the open nodes."""
        return min((entry.bound for entry in self._heap[:1] + self._stack), default=math.inf)

    def push(self, node: Node, depth: int) -> None:
        entry = _Entry(node.bound, next(self._tie_breaks), node, depth)
        if self._heap_bytes > MAX_BYTES:
            self._stack.append(entry)
        else:
            heapq.heappush(self._heap, entry)
            self._heap_bytes += node.bytes

    def pop(self) -> tuple[Node, int]:
        """The next node, and its depth."""
        if self._stack:
            entry = self._stack.pop()
        else:
            entry = heapq.heappop(self._heap)
            self._heap_bytes -= entry.node.bytes
        return entry.node, entry.depth

    def copy(self) -> "NodeQueue[Node]":
        twin = copy.copy(self)
        twin._heap, twin._stack = self._heap[:], self._stack[:]
        return twin

    def share(self, shared: SharedTree) -> None:
        """Leave half of the nodes to a core that waits, unless the search is going depth-first."""
        if shared.is_due and not self._stack:
            self._heap = shared.split(sorted(self._heap))
            self._heap_bytes = sum(entry.node.bytes for entry in self._heap)
