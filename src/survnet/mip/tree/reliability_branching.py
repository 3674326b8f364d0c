"""Reliability branching (Achterberg, Koch and Martin 2005), the rule of every tree of our own."""

import math
from typing import Generic

import numpy as np

from survnet.mip.search import Search
from survnet.mip.tree.pseudocosts import Pseudocosts
from survnet.mip.tree.relaxation import Branching, Candidates, Node, NodeRelaxation

# More strong branching makes the tree smaller, and each of its nodes slower.
MAX_STRONG_BRANCHINGS = 8  # at one node, unless the relaxation has `max_strong_branchings`
STRONG_BRANCHING_DEPTH = 6  # down to here no pseudocost counts as reliable
MIN_GAIN = 1e-3  # as a share of the node's gap; a smaller gain is mostly the LP solver's noise


class ReliabilityBranching(Generic[Node]):
    """A `BranchingRule`: strong branching, in the order of the pseudocosts' scores.

    It stops at a candidate whose pseudocosts are reliable, or of which one child is pruned. It
    skips those that are equivalent to one that it has tried.
    """

    def __init__(self, relaxation: NodeRelaxation[Node], search: Search) -> None:
        self.max_trials = getattr(relaxation, "max_strong_branchings", MAX_STRONG_BRANCHINGS)
        self.relaxation = relaxation
        self.search = search
        self.pseudocosts = Pseudocosts(relaxation.variable_count)

    def __call__(self, node: Node, candidates: Candidates, depth: int) -> Branching[Node]:
        search, pseudocosts = self.search, self.pseudocosts
        variables, values = candidates
        fractions = values - np.floor(values)
        estimates = pseudocosts.scores(variables, fractions)
        gap = max(search.objective, search.cutoff) - node.bound
        best: Branching[Node] | None = None
        best_score = -math.inf
        covered: set[int] = set()
        trials = 0
        for k in np.argsort(-estimates, kind="stable").tolist():
            variable = int(variables[k])
            if variable in covered:
                continue
            is_reliable = depth > STRONG_BRANCHING_DEPTH and pseudocosts.is_reliable(variable)
            if best and (search.done or (is_reliable and estimates[k] <= best_score)):
                break
            branching = self.relaxation.branch(node, variable, float(values[k]))
            gains = branching.down_gain, branching.up_gain
            down, up = (min(max(gain, MIN_GAIN * gap), gap) for gain in gains)
            score = pseudocosts.update(variable, fractions[k], down, up)
            if search.prunes(max(branching.down.bound, branching.up.bound)):
                return branching
            if best is None or score > best_score:
                best, best_score = branching, score
            covered |= branching.equivalent
            trials += 1
            if is_reliable or trials == self.max_trials:
                break
        assert best is not None
        return best
