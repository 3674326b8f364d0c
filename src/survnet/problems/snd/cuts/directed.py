"""The separators of DCUT."""

import numpy as np

from survnet.formulations.orientation_cuts import OrientationCuts
from survnet.graph.arrays import Floats
from survnet.mip.rows import Rows
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.model.rows import linking_rows, one_direction_rows
from survnet.tolerances import FEASIBILITY

# Arc-disjoint cuts per path and round. More need fewer rounds, but make the LP larger. The paper
# gives no number.
NESTED = 5


def directed_cuts(layout: Layout, node_cuts: bool = True) -> OrientationCuts:
    """Separate, for sets S, S₁ and S₂ that hold the customer v but not the root:

        x(δ⁻(S)) ≥ y_v                               v in R'     forward cuts (10), (16)
        x(δ⁺(S)) ≥ y_v                               v in R'₂    backward cuts (11), (17)
        x(δ⁻(S₁)) + x(δ⁺(S₂)) ≥ y_v in G - w         v in R'₂    node cuts (12), (18)

    The failed node w is any but r and v, and 2econ has no node cuts. `node_cuts` may drop them.
    Exact: if any is violated, one is found by maximum flows, as in section 6. The augmentation
    problem has the same cuts, so the code is in formulations/orientation_cuts.py.
    """
    instance = layout.instance
    return OrientationCuts(
        n=instance.n,
        edges=instance.ends,
        root=instance.root,
        reached=instance.customers,
        returning=instance.protected,
        can_fail=np.full(instance.n, instance.nodes_fail and node_cuts),
        width=layout.width,
        demand_column=layout.y if instance.collects_prizes else None,
        nested=NESTED,
    )


def one_direction_cuts(layout: Layout, point: Floats) -> Rows:
    """Separate x_vw + x_wv ≤ 1, inequality (9). Exact, by enumeration."""
    z = layout.link_values(point)
    return one_direction_rows(layout, np.flatnonzero(z > 1 + FEASIBILITY))


def linking_cuts(layout: Layout, point: Floats) -> Rows:
    """Separate x_vu + x_uv ≤ y_v at customers v, inequality (15). Exact, by enumeration."""
    instance = layout.instance
    z = layout.link_values(point)
    y = point[layout.y]
    support = np.flatnonzero(z > FEASIBILITY)
    ends = instance.ends[support]
    is_violated = z[support, None] - y[ends] > FEASIBILITY
    place, side = np.nonzero(is_violated & (instance.requirement[ends] > 0))
    return linking_rows(layout, support[place], ends[place, side])
