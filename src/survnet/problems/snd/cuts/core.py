"""Separation for the core model, by maximum flows in a layered graph of the core and the trees."""

from typing import NamedTuple

import numpy as np

from survnet.formulations.orientation_cuts import by_decreasing_demand
from survnet.formulations.orientation_local import local_path_cuts
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.flows import FORWARD
from survnet.mip.rows import Rows
from survnet.problems.snd.model.core import CoreLayout
from survnet.tolerances import CREEP, VIOLATION

NESTED = 1  # one nested cut, for which the creep flow picks a cut with few arcs


class _Layers(NamedTuple):
    """Node v is v where the core enters it, n + v where the core leaves it, and 2n + v in a tree.

    Twice the capacity of an arc is `factor` times its `column`. Arc 2e runs along edge e.
    """

    edges: Ints
    column: Ints
    factor: Ints


class CoreCuts:
    """Separate  capacity(δ⁻(S)) ≥ demand of v,  for sets S that contain v but not the root.

    In the core layer, both arcs of a link have capacity w_e / 2, and a node has capacity k_v / 2
    (no limit in 2econ). The arc from the core to the tree layer at v has capacity k_v, and an arc
    of the tree layer has t_a. A node's demand is k_v in the core layer, and that of a customer with
    one path is y_v in the tree layer.

    Every network carries these flows: half a unit on each of two disjoint paths in the core, and
    then the full unit down a tree. In 2ncon the flows in the core also exist from any protected
    customer, which expresses that the root may fail.

    The separation is exact. At an integer point, Menger's theorem gives the two disjoint paths.
    At others, a cut that is violated by no more than a few times `min_violation` may be missed.
    """

    def __init__(self, layout: CoreLayout, min_violation: float = VIOLATION) -> None:
        self.layout = layout
        self.min_violation = min_violation
        instance = layout.instance
        self.demand_column = np.r_[layout.k, layout.k, layout.y]
        self.in_core = np.arange(instance.n)
        self.in_trees = 2 * instance.n + np.flatnonzero(instance.requirement == 1)
        self.layers = _layers(layout)

    def __call__(self, point: Floats, unfixed_columns: Ints) -> list[Rows]:
        layout, instance = self.layout, self.layout.instance
        is_unfixed = np.zeros(layout.width, bool)
        is_unfixed[unfixed_columns] = True
        targets = np.r_[self.in_core, self.in_trees]
        cuts = [self._flow_cuts(point, is_unfixed, instance.root, targets)]
        if instance.root_fails and len(instance.protected) and not cuts[0]:
            at_root = np.flatnonzero(instance.tails == instance.root) // 2
            if point[layout.w[at_root]].sum() > 2 + self.min_violation:
                second_root = int(instance.protected[0])
                cuts = [self._flow_cuts(point, is_unfixed, second_root, self.in_core)]
        return cuts + self._linking_cuts(point)

    def _flow_cuts(self, point: Floats, is_unfixed: Bools, root: int, targets: Ints) -> Rows:
        n = self.layout.instance.n
        edges, column, factor = self.layers
        is_open = is_unfixed[column] & (factor > 0)
        kept = is_open[::2] | is_open[1::2]
        kept_arcs = np.repeat(kept, 2)
        column, factor, is_open = column[kept_arcs], factor[kept_arcs], is_open[kept_arcs]
        edges = np.where(edges[kept] % n == root, root, edges[kept])
        capacity = point[column].clip(0) * factor / 2
        demand = point[self.demand_column] - (self.min_violation - VIOLATION)
        # Of nearly equal demands, those of the core go first: its sources shorten the trees' flows.
        rank = np.rint(point[self.demand_column] / (4 * self.min_violation))
        rank[:n] += 0.5
        targets = by_decreasing_demand(targets[targets % n != root], rank, capacity)
        # Without Steiner nodes no node lies outside the support, so creep flow has little choice.
        nested = 0 if self.layout.instance.is_spanning else NESTED
        cuts = local_path_cuts(
            3 * n, edges, capacity, is_open, demand, root, targets, FORWARD, nested, CREEP
        )
        row = np.arange(len(cuts))
        target = np.array([v for v, _ in cuts], np.int64)
        arcs = np.concatenate([row[:0], *(arcs for _, arcs in cuts)])
        row_of_arc = np.repeat(row, np.array([len(arcs) for _, arcs in cuts], np.int64))
        terms = [(row_of_arc, column[arcs], factor[arcs]), (row, self.demand_column[target], -2)]
        return Rows.of_entries("core", (len(cuts), len(point)), terms, lower=0)

    def _linking_cuts(self, point: Floats) -> list[Rows]:
        """w_e ≤ k_v, and at a customer z_e ≤ y_v, for the links e at v: (15) in each layer."""
        layout, instance = self.layout, self.layout.instance
        w, k, y, t = layout.w, layout.k, layout.y, layout.t
        tails = instance.tails
        cuts = []
        a = np.flatnonzero(np.repeat(point[w], 2) > point[k[tails]] + self.min_violation)
        if len(a):
            row = np.arange(len(a))
            terms = [(row, k[tails[a]], 1), (row, w[a // 2], -1)]
            cuts.append(Rows.of_entries("within", (len(a), len(point)), terms, lower=0))
        is_over = np.repeat(layout.link_values(point), 2) > point[y[tails]] + self.min_violation
        a = np.flatnonzero(is_over & (instance.requirement[tails] > 0))
        if len(a):
            row = np.arange(len(a))
            terms = [
                (row, y[tails[a]], 1),
                (row, w[a // 2], -1),
                (row, t[a], -1),
                (row, t[a ^ 1], -1),
            ]
            cuts.append(Rows.of_entries("within", (len(a), len(point)), terms, lower=0))
        return cuts


def _layers(layout: CoreLayout) -> _Layers:
    instance = layout.instance
    n, w, k = instance.n, layout.w, layout.k
    v = np.arange(n)
    # Each part has its edges, the columns of their two arcs, and the factors of those.
    parts = [
        (2 * n + instance.ends, layout.t, (2, 2)),
        (np.c_[v, 2 * n + v], np.repeat(k, 2), (2, 0)),
    ]
    if instance.nodes_fail:
        parts.append((np.c_[n + instance.tails, instance.heads], np.repeat(w, 4), (1, 0)))
        parts.append((np.c_[v, n + v], np.repeat(k, 2), (1, 0)))
    else:
        parts.append((instance.ends, np.repeat(w, 2), (1, 1)))
    return _Layers(
        np.vstack([edges for edges, _, _ in parts]),
        np.concatenate([columns for _, columns, _ in parts]),
        np.concatenate([np.tile(factors, len(edges)) for edges, _, factors in parts]),
    )
