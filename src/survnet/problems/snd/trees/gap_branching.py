"""Branch where the LP is cheaper than the incumbent.

A first-order method ends inside the optimal face, so most of its fractional nodes only mix trees
of equal cost, and branching on them gains nothing. The links on which the point x and the incumbent
x* differ form small components C. Each has the local gap  Σ_{e ∈ C} c_e (x*_e − x_e),  and these
add up to the node's gap. It is 0 where trees tie.
"""

from collections.abc import Callable

import numpy as np

from survnet.graph.arrays import NO_NODE, Floats, Ints, components
from survnet.mip.model import Model, is_fractional
from survnet.mip.tree.first_order_relaxation import (
    MIN_FRACTIONALITY,
    FirstOrderNode,
    FirstOrderRelaxation,
)
from survnet.mip.tree.relaxation import Candidates
from survnet.problems.snd.trees.incumbent import Incumbent
from survnet.problems.snd.trees.problem import TreeProblem

MIN_DIFFERENCE = 0.03  # between a link's two values; less is the method's inexactness
# Local gaps below the larger of these shares, of the node's gap and of a link's cost, count as 0.
GAP_NOISE = 0.03
COST_NOISE = 1e-3
COMPONENTS = 2  # that strong branching tries
NODES_PER_COMPONENT = 2


class GapRelaxation(FirstOrderRelaxation):
    """Its candidates are Steiner nodes in the components of the largest local gaps, if any."""

    def __init__(
        self,
        model: Model,
        problem: TreeProblem,
        incumbent: Incumbent,
        rounding: Callable[[Floats], None],
    ) -> None:
        super().__init__(model, incumbent.search, rounding, zero_half=False)
        self._problem = problem
        self._incumbent = incumbent

    def fractional_columns(self, node: FirstOrderNode) -> Candidates:
        problem, incumbent = self._problem, self._incumbent
        point = node.lp.widened(node.lp.point, self.model.width)
        gap = (self.search.objective - node.bound) / incumbent.unit
        x_best = problem.links_within(incumbent.links).astype(float)
        columns = 2 * problem.m + nodes_at_gaps(problem, point, x_best, gap)
        if len(columns) == 0:
            return super().fractional_columns(node)
        return Candidates(columns, point[columns])


def nodes_at_gaps(problem: TreeProblem, point: Floats, x_best: Floats, gap: float) -> Ints:
    """A few fractional nodes with expensive links. The `point` has the arcs, and then the nodes.

    Two components whose local gaps cancel are one exchange of distant links, and so a tie too.
    """
    x, y = point[: 2 * problem.m].reshape(-1, 2).sum(axis=1), point[2 * problem.m :]
    links = np.flatnonzero(abs(x_best - x) > MIN_DIFFERENCE)
    component = components(problem.n, problem.ends[links], NO_NODE)
    saving = (problem.cost * (x_best - x))[links]
    local_gap = np.bincount(component[problem.ends[links, 0]], saving, problem.n)
    noise = max(GAP_NOISE * gap, COST_NOISE * float(np.median(problem.cost)))
    large = np.flatnonzero(abs(local_gap) > max(gap, noise))
    cancels = (abs(local_gap[large, None] + local_gap[large]) < noise).any(axis=1)
    local_gap[large[cancels]] = 0

    nodes = np.flatnonzero(
        is_fractional(y, MIN_FRACTIONALITY) & (abs(local_gap) > noise)[component]
    )
    paid = np.bincount(problem.ends.ravel(), np.repeat(problem.cost * x, 2), problem.n)
    nodes = nodes[np.argsort(-(paid * np.minimum(y, 1 - y))[nodes], kind="stable")]
    owners = np.unique(component[nodes])
    owners = owners[np.argsort(-abs(local_gap[owners]).clip(max=gap), kind="stable")[:COMPONENTS]]
    chosen = [nodes[component[nodes] == owner][:NODES_PER_COMPONENT] for owner in owners]
    return np.concatenate([nodes[:0], *chosen])
