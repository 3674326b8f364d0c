"""What the branch-and-bound loop and a branching rule need of a node's relaxation."""

from collections.abc import Callable
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from survnet.graph.arrays import Floats, Ints


class TreeNode(Protocol):
    """A subproblem. All else about it is private to the relaxation that made it."""

    @property
    def bound(self) -> float:
        """No solution of the subproblem that beats the incumbent costs less."""

    @property
    def bytes(self) -> int:
        """About how much memory the node takes while it is in the queue."""


Node = TypeVar("Node", bound=TreeNode)


class Candidates(NamedTuple):
    """The integer variables on which a node may be branched, and their fractional LP values.

    A variable has the same number, from 0 to `variable_count` − 1, at every node of a tree.
    """

    variables: Ints
    values: Floats


NO_CANDIDATES = Candidates(np.empty(0, np.int64), np.empty(0))


class Branching(NamedTuple, Generic[Node]):
    """The children  x ≤ ⌊value⌋  and  x ≥ ⌈value⌉,  and an estimate of how much each gains.

    Together the children hold every solution of their parent that beats the incumbent. A gain is
    the rise of the LP's value in strong branching. It only guides the choice of a variable. It may
    be negative where the LP is inexact, and is infinite where the child's LP is infeasible.

    `equivalent` may name other variables that both children make integral, at different values.
    Branching on one of those would give about the same children.
    """

    down: Node
    up: Node
    down_gain: float
    up_gain: float
    equivalent: frozenset[int] = frozenset()


class NodeRelaxation(Protocol[Node]):
    """Solves nodes and creates their children. It offers the solutions it finds to the search.

    Attributes:
        is_eager: Whether a child is solved before it is queued, rather than when it is selected.
    """

    is_eager: bool
    variable_count: int

    def solve(self, node: Node, depth: int, other_nodes_bound: float) -> Node:
        """Propagate, solve the LP with its cuts and pricing, run heuristics, and fix columns.

        Returns the node with its new bound, which is infinite if nothing is left of it. Meanwhile,
        the search's bound may be raised to the lesser of the node's and `other_nodes_bound`.
        """

    def candidates(self, node: Node) -> Candidates:
        """Those of a solved node. Without any, the node stays a leaf and its bound stays too."""

    def branch(self, node: Node, variable: int, value: float) -> Branching[Node]:
        """Strong branching on a candidate of the node that was last passed to `candidates`.

        It may be called for several candidates, of which the branching rule keeps one.
        """


BranchingRule = Callable[[Node, Candidates, int], Branching[Node]]
"""Given a solved node, its candidates and its depth, returns one result of `branch`."""
