"""The variables, the objective and the rows that every method starts from."""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.preprocessing import on_short_rings


def degree_model(instance: RingsInstance) -> Model:
    """Minimise Σ c_e x_e with x_e ∈ {0, 1} (2), and x(δ(v)) ≥ 2 for each node v.

    The first LP of section 7.7. Column e is link e. Each method adds its own lazy constraints.
    """

    def decode(point: Floats) -> tuple[Ints, float]:
        # The covering model lets the chosen set F hold links on no short ring. The design is F_K.
        chosen = np.flatnonzero(point > 0.5)
        return instance.with_cost(on_short_rings(instance, chosen))

    x = np.arange(instance.m)
    link_at_both_ends = (instance.ends, x[:, None], 1)
    degrees = Rows.of_entries("degree", (instance.n, instance.m), [link_at_both_ends], lower=2)
    return Model.binary(instance.cost, [degrees], decode)


def link_count_row(instance: RingsInstance) -> Rows:
    """x(E) ≥ |V|. The degree rows imply it; it is there so that the tree can branch on x(E)."""
    return Rows.of("count", np.ones((1, instance.m)), instance.n)
