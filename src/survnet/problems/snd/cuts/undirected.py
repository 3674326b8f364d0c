"""The separator of UCUT, by reduction to that of DCUT."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from survnet.formulations.orientation_cuts import OrientationCuts
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Separator
from survnet.mip.rows import Rows
from survnet.problems.snd.cuts.directed import NESTED, directed_cuts
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.model.layout import Layout


def undirected_cuts(
    instance: SndInstance, nested: int = NESTED, local: bool = False, node_cuts: bool = True
) -> Separator:
    """Separate, for sets S that hold the customer v but not the root:

        z(δ(S)) ≥ y_v                 v in R'₁    (22)
        z(δ(S)) ≥ 2 y_v               v in R'₂    (23)
        z(δ(S)) ≥ y_v in G - w        v in R'₂    (24)

    In 2ncon, w may be the root, and another customer of requirement 2 then takes its place.
    Exact: the cuts for k paths are the directed cuts of the point with x = z / k on both arcs.
    Without `node_cuts`, (24) is left out.
    """
    directed = directed_cuts(Layout(instance, directed=True), node_cuts)
    directed = replace(directed, exhaustive=False, symmetric=True, nested=nested, local=local)
    no_customers = instance.customers[:0]
    protected = instance.protected
    one_path = replace(
        directed, reached=np.flatnonzero(instance.requirement == 1), returning=no_customers
    )
    two_paths = replace(directed, reached=no_customers)
    without_root = None
    if node_cuts and instance.root_fails and len(protected) > 1:
        only_root = np.arange(instance.n) == instance.root
        without_root = replace(
            two_paths, root=int(protected[0]), returning=protected[1:], can_fail=only_root
        )

    # For each column of the directed model, the undirected column that it stands for.
    origin = np.r_[np.arange(2 * instance.m) // 2, instance.m + np.arange(instance.n)]
    is_arc = origin < instance.m
    row_starts = np.arange(len(origin) + 1)
    # to_directed[k] @ (z, y) is (x, y) with x = z / k.
    to_directed = {
        k: sparse.csr_array((np.where(is_arc, 1 / k, 1), origin, row_starts)) for k in (1, 2)
    }

    def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        unfixed = np.flatnonzero(np.isin(origin, unfixed_columns, kind="table"))

        def cuts_for(k: int, separator: OrientationCuts) -> list[Rows]:
            cuts = []
            for rows in separator(to_directed[k] @ point, unfixed):
                if len(rows) == 0:
                    continue
                # A node cut adds up both directions already. The others are scaled back by k.
                kind, factor = ("node", 1) if rows.kind == "node" else ("cut", k)
                matrix = factor * rows.matrix @ to_directed[k]
                cuts.append(Rows.of(kind, matrix, lower=factor * rows.lower))
            return cuts

        found = cuts_for(1, one_path) + cuts_for(2, two_paths)
        if not found and without_root is not None:
            found = cuts_for(2, without_root)
        return found

    return separate
