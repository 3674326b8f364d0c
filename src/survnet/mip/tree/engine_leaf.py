"""Handing a node to the engine, where its relaxation can neither prune it nor branch on it."""

from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.search import Search


def solve_leaf(subproblem: Model, bound: float, search: Search, other_nodes_bound: float) -> float:
    """The node's `bound`, as the engine raises it. It prunes the node unless a limit intervenes."""
    search.statistics.add("engine_leaves", 1)
    return max(bound, branch_and_cut(subproblem, search, None, other_nodes_bound))
