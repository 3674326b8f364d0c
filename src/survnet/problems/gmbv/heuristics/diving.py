"""A depth-first dive through the LPs of the arborescence model, to find points that round well."""

import math
from collections.abc import Callable

import numpy as np

from survnet.graph.arrays import Floats
from survnet.mip.model import Model
from survnet.mip.root.price_and_cut import RootLP
from survnet.mip.search import Search
from survnet.tolerances import VIOLATION

# Both were chosen by trial on the public graphs.
MAX_BRANCHES = 25
CUT_ROUNDS = 3  # in each branch: the arcs cost nothing, so cuts go on long after the bound stops


def dive(lp: RootLP, model: Model, search: Search, round_point: Callable[[Floats], None]) -> None:
    """Set the largest fractional switch to 1, or the largest arc if there is none, and so on.

    A branch that cannot beat the best tree is left for the one with that column at 0.
    """
    is_switch = model.cost > 0
    waiting = [model]
    for _ in range(MAX_BRANCHES):
        if not waiting or search.done:
            return
        branch = waiting.pop()
        # Other branches stay unexplored, so no bound found here may count.
        solved = lp.solve(branch, other_branches_bound=-math.inf, rounds=CUT_ROUNDS)
        point = solved.point
        if point is None or search.excludes(solved.bound):
            continue
        round_point(point)
        is_fractional = (point > VIOLATION) & (point < 1 - VIOLATION)
        if not is_fractional.any():
            waiting.append(branch)  # it has cycles, which further rounds cut off
            continue
        column = int(np.argmax(is_fractional * (point + is_switch)))
        waiting += [branch.fixing(column, 0), branch.fixing(column, 1)]
