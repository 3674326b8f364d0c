"""The branch-and-bound loop of every tree of our own."""

import math
from collections.abc import Callable
from typing import Generic

from survnet.mip.parallel.subtree_split import SharedTree, explore_whole_tree
from survnet.mip.search import OWN_ENGINE, Search
from survnet.mip.tree.node_queue import NodeQueue
from survnet.mip.tree.relaxation import BranchingRule, Node, NodeRelaxation
from survnet.mip.tree.reliability_branching import ReliabilityBranching


class BranchAndBound(Generic[Node]):
    """Searches the tree below `root` for solutions that beat the incumbent, which must exist.

    Invariant: every such solution is in a node of `open_nodes`. So the least of their bounds holds
    for the whole problem, and is reported to the search after each node.
    """

    def __init__(self, relaxation: NodeRelaxation[Node], root: Node, search: Search) -> None:
        search.engine = OWN_ENGINE
        self.relaxation = relaxation
        self.search = search
        # A new branching rule takes the place of this one, for all problems at once.
        self.branching_rule: BranchingRule[Node] = ReliabilityBranching(relaxation, search)
        self._queue: NodeQueue[Node] = NodeQueue()
        self._leaves: list[Node] = []  # neither pruned nor branched on
        self._add(root, depth=0, sibling_bound=math.inf)
        search.raise_bound(self.bound)

    @property
    def bound(self) -> float:
        return min([self._queue.bound, *(leaf.bound for leaf in self._leaves)])

    def open_nodes(self) -> list[Node]:
        return [node for node in [*self._queue, *self._leaves] if not self._is_pruned(node)]

    def run_until(self, should_pause: Callable[[], bool]) -> None:
        """Search on this core alone. The condition is tested before each node."""
        while self._queue and not self.search.done and not should_pause():
            self._process(*self._queue.pop())
            self.search.raise_bound(self.bound)

    def run(self) -> None:
        """Search until no node is left or the search is done, on all cores that are spare."""
        queue = self._queue

        def explore(shared: SharedTree) -> None:
            def share_and_go_on() -> bool:
                self._queue.share(shared)
                return False

            self._queue = queue.copy()  # this is called again if another core's share is lost
            self.run_until(share_and_go_on)

        if not self.search.done:
            explore_whole_tree(self.search, explore)

    def _process(self, node: Node, depth: int) -> None:
        """Solve a node that was selected, and then prune it, keep it as a leaf, or branch on it."""
        if not self.relaxation.is_eager:
            node = self._solve(node, depth, self.bound)
        if self._is_pruned(node):
            return
        if self.search.done or len((candidates := self.relaxation.candidates(node)).values) == 0:
            self._leaves.append(node)
            return
        branching = self.branching_rule(node, candidates, depth)
        self.search.statistics.add("branchings", 1)
        self._add(branching.down, depth + 1, sibling_bound=branching.up.bound)
        self._add(branching.up, depth + 1, sibling_bound=math.inf)

    def _add(self, node: Node, depth: int, sibling_bound: float) -> None:
        """Queue a new node. `sibling_bound` is that of a node which has yet to be added."""
        if self.relaxation.is_eager:
            node = self._solve(node, depth, min(self.bound, sibling_bound))
        if not self._is_pruned(node):
            self._queue.push(node, depth)

    def _solve(self, node: Node, depth: int, other_nodes_bound: float) -> Node:
        if self._is_pruned(node):
            return node
        statistics = self.search.statistics
        statistics.nodes += 1
        node = self.relaxation.solve(node, depth, other_nodes_bound)
        if "branchings" not in statistics.counts:  # in this tree, or an earlier one of the solve
            self.search.raise_bound(min(node.bound, other_nodes_bound))
            statistics.root_bound = self.search.bound
        return node

    def _is_pruned(self, node: Node) -> bool:
        """A node is pruned by its bound alone. That of an infeasible node is infinite."""
        return self.search.prunes(node.bound)
