"""The undirected cut model UCUT, (21) to (25) of the paper, and its rooted forms."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model, Separator
from survnet.mip.rows import Rows
from survnet.problems.snd.dcut import NESTED, directed_cuts
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.layout import Layout


def ucut_model(instance: SndInstance) -> Model:
    layout, customers = Layout(instance, 1), instance.customers
    rows = [layout.degrees("cut", customers, instance.ends, instance.need[customers])]
    separator = undirected_cuts(instance)
    return replace(layout.model(rows), lazy=separator, cuts=separator)


def undirected_cuts(instance: SndInstance, nested: int = NESTED) -> Separator:
    """Cuts for k paths are the directed cuts of the point that puts z / k on both arcs."""
    directed = replace(
        directed_cuts(Layout(instance, 2)), exhaustive=False, symmetric=True, nested=nested
    )
    nobody, protected = instance.customers[:0], instance.protected
    stages = [
        (1, replace(directed, reached=np.flatnonzero(instance.need == 1), returning=nobody)),
        (2, replace(directed, reached=nobody)),
    ]
    if instance.root_fails and len(protected) > 1:
        only_root = np.arange(instance.n) == instance.root
        other = {"root": int(protected[0]), "returning": protected[1:], "can_fail": only_root}
        stages.append((2, replace(stages[1][1], **other)))  # type: ignore[arg-type]
    origin = np.r_[np.arange(2 * instance.m) // 2, instance.m + np.arange(instance.n)]
    is_arc = origin < instance.m
    starts = np.arange(len(origin) + 1)
    spreads = {k: sparse.csr_array((np.where(is_arc, 1 / k, 1), origin, starts)) for k in (1, 2)}

    def separate(point: Floats, live: Ints) -> list[Rows]:
        arcs, found = np.flatnonzero(np.isin(origin, live, kind="table")), list[Any]()
        for number, (k, separator) in enumerate(stages):
            if number == 2 and found:
                break
            for rows in filter(None, separator(spreads[k] @ point, arcs)):
                kind, factor = ("node", 1) if rows.kind == "node" else ("cut", k)
                found.append(Rows.of(kind, factor * rows.matrix @ spreads[k], factor * rows.lower))
        return found

    return separate
