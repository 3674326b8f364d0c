"""Plain MBV as an ILP for a spanning arborescence.

Column a is x_a: arc a leads from a parent to its child. Column 2m + v is z_v: node v may branch.
The last columns are p_a, for the arcs from nodes of high degree; see `only_child_rows`.
"""

from dataclasses import replace

import numpy as np

from survnet.core.options import Options
from survnet.formulations.branch_vertices import degrees, star_cuts
from survnet.formulations.orientation_cuts import OrientationCuts
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.model.rooting import rooting

# At a node of high degree, `child_cuts` take many rounds, and their compact form does better.
MIN_HUB_DEGREE = 8
MIN_HUB_FACTOR = 2  # times the mean degree, so that the model of a dense graph does not double


def arborescence_model(instance: GmbvInstance, options: Options) -> Model:
    """Minimise z(V) over the arborescences from one root. `options` are those of `best`."""
    x, z, width = _columns(instance)
    directions = rooting(instance)
    root = int(directions.order[0])
    separate_directed_cuts = directed_cuts(instance, root)

    def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        cuts = []
        if options["child_cuts"]:
            cuts.append(child_cuts(instance, root, point))
        if options["switch_cuts"]:
            cuts.append(switch_cuts(instance, point))
        if options["connectivity_cuts"]:
            cuts += separate_directed_cuts(point, unfixed_columns)
        return cuts

    def decode(point: Floats) -> tuple[Ints, float]:
        arcs = np.flatnonzero(point[x] > 0.5)
        return instance.priced(arcs // 2)

    cost = np.zeros(width)
    cost[z] = 1
    rows = [parent_rows(instance, root), one_way_rows(instance), linking_rows(instance, root)]
    if options["compact_child_cuts"]:
        rows.append(only_child_rows(instance, root))
    model = Model.binary(cost, rows, decode)
    model = model.fixing(z[instance.must_branch], 1)
    model = model.fixing(z[degrees(instance.n, instance.ends) < 3], 0)
    if not options["compact_child_cuts"]:
        model = model.fixing(np.arange(z[-1] + 1, width), 0)
    model = model.fixing(x[~directions.usable], 0)
    return replace(
        model,
        lazy=separate_directed_cuts,
        cuts=separate,
        priority=cost.astype(int) if options["branching_priority"] else None,
        reduced_cost_fixing=options["reduced_cost_fixing"],
    )


def parent_rows(instance: GmbvInstance, root: int) -> Rows:
    """x(δ⁻(v)) = 1 for each node v but the root, where it is 0."""
    x, _, width = _columns(instance)
    parents = np.ones(instance.n)
    parents[root] = 0
    terms = [(instance.heads, x, 1)]
    return Rows.of_entries("parent", (instance.n, width), terms, lower=parents, upper=parents)


def one_way_rows(instance: GmbvInstance) -> Rows:
    """x_uv + x_vu ≤ 1 for each link uv."""
    x, _, width = _columns(instance)
    terms = [(np.repeat(np.arange(instance.m), 2), x, 1)]
    return Rows.of_entries("one_way", (instance.m, width), terms, upper=1)


def linking_rows(instance: GmbvInstance, root: int) -> Rows:
    """x(δ⁺(v)) - max(d(v) - 2, 0) z_v ≤ 1: a second child forces z_v = 1. At the root, ≤ 2."""
    x, z, width = _columns(instance)
    d = degrees(instance.n, instance.ends)
    free_children = np.ones(instance.n)
    free_children[root] = 2
    terms = [
        (instance.tails, x, 1),
        (np.arange(instance.n), z, -np.maximum(d - 2, 0)),
    ]
    return Rows.of_entries("switch", (instance.n, width), terms, upper=free_children)


def only_child_rows(instance: GmbvInstance, root: int) -> Rows:
    """x_vw ≤ z_v + p_vw and p(δ⁺(v)) + z_v ≤ 1, at each node v of high degree. At the root, ≤ 2.

    Here p_vw is x_vw if v does not branch, and 0 if it does. The rows imply all `child_cuts` at v.
    At the root, z_v has the coefficient 2 as well.
    """
    x, z, width = _columns(instance)
    arcs = _hub_arcs(instance)
    each = np.arange(len(arcs))
    p = width - len(arcs) + each
    hubs, hub_of_arc = np.unique(instance.tails[arcs], return_inverse=True)
    free_children = np.where(hubs == root, 2, 1)
    terms = [
        (each, x[arcs], 1),
        (each, z[instance.tails[arcs]], -1),
        (each, p, -1),
        (len(arcs) + hub_of_arc, p, 1),
        (len(arcs) + np.arange(len(hubs)), z[hubs], free_children),
    ]
    upper = np.r_[np.zeros(len(arcs)), free_children]
    return Rows.of_entries("only_child", (len(upper), width), terms, upper=upper)


def directed_cuts(instance: GmbvInstance, root: int) -> OrientationCuts:
    """The separator of x(δ⁻(S)) ≥ 1, for S without the root and with a node of degree 3 or more.

    Exact, by maximum flows. Other sets are not needed: G is connected, so a cycle
    that the root does not reach has such a node.
    """
    n = instance.n
    _, _, width = _columns(instance)
    junctions = np.flatnonzero(degrees(n, instance.ends) > 2)
    reached = junctions[junctions != root]
    returning = np.empty(0, np.int64)
    can_fail = np.zeros(n, bool)
    # The cuts nearest to each node are the sparsest, and the LP needs far fewer of them.
    return OrientationCuts(n, instance.ends, root, reached, returning, can_fail, width, local=True)


def child_cuts(instance: GmbvInstance, root: int, point: Floats) -> Rows:
    """Separate x(H) ≤ 1 + (|H| - 1) z_v for arcs H ⊆ δ⁺(v), where v is not the root. Exact."""
    x, z, _ = _columns(instance)
    arcs = np.flatnonzero(instance.tails != root)
    return star_cuts(point, instance.tails[arcs], x[arcs, None], z[0], free=1)


def switch_cuts(instance: GmbvInstance, point: Floats) -> Rows:
    """Separate (4.13) with y = 1: x(H) ≤ 2 + (|H| - 2) z_v for links H ⊆ δ(v). Exact.

    A link's value is the sum of its two arcs.
    """
    x, z, _ = _columns(instance)
    x_reversed = x.reshape(-1, 2)[:, ::-1].ravel()
    return star_cuts(point, instance.tails, np.c_[x, x_reversed], z[0])


def link_values(instance: GmbvInstance, point: Floats) -> Floats:
    """x_uv + x_vu for each link uv."""
    return point[: 2 * instance.m].reshape(-1, 2).sum(axis=1)


def _columns(instance: GmbvInstance) -> tuple[Ints, Ints, int]:
    """The columns of x, those of z, and how many there are."""
    arc_count = 2 * instance.m
    width = arc_count + instance.n + len(_hub_arcs(instance))
    return np.arange(arc_count), arc_count + np.arange(instance.n), width


def _hub_arcs(instance: GmbvInstance) -> Ints:
    degree = degrees(instance.n, instance.ends)
    is_hub = (degree >= max(MIN_HUB_DEGREE, MIN_HUB_FACTOR * degree.mean())) & ~instance.must_branch
    return np.flatnonzero(is_hub[instance.tails])
