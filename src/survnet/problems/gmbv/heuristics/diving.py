"""A depth-first dive in the arborescence model, to find LP solutions that round well."""

import math
from collections.abc import Callable

import numpy as np

from survnet.graph.arrays import Floats
from survnet.mip.model import Model
from survnet.mip.root.price_and_cut import RootLP
from survnet.mip.search import Search
from survnet.tolerances import VIOLATION

MAX_NODES = 25  # a longer dive finds more trees, but delays the engine's search
CUT_ROUNDS = 3  # at each node: the arcs cost nothing, so cuts go on long after the bound stops


def dive(lp: RootLP, model: Model, search: Search, round_point: Callable[[Floats], None]) -> None:
    """Fix the largest fractional z_v at 1, or the largest arc if there is none, and so on.

    At a node that cannot improve on the incumbent, the dive backtracks to its sibling.
    """
    is_z = model.cost > 0
    stack = [model]
    for _ in range(MAX_NODES):
        if not stack or search.done:
            return
        branch = stack.pop()
        # Other branches stay unexplored, so no bound found here may count.
        solved = lp.solve(branch, other_branches_bound=-math.inf, rounds=CUT_ROUNDS)
        point = solved.point
        if point is None or search.prunes(solved.bound):
            continue
        round_point(point)
        is_fractional = (point > VIOLATION) & (point < 1 - VIOLATION)
        if not is_fractional.any():
            stack.append(branch)  # it has cycles, which further rounds cut off
            continue
        column = int(np.argmax(is_fractional * (point + is_z)))
        stack += [branch.fixing(column, 0), branch.fixing(column, 1)]
