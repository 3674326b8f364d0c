"""The directed cut model DCUT, (7) to (18) of the paper."""

from dataclasses import replace

import numpy as np

from survnet.formulations.orientation_cuts import OrientationCuts
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.layout import Layout

NESTED = 5


def dcut_model(instance: SndInstance, preserving: bool = False) -> Model:
    """With `preserving`, the flow-preservation constraints of section 6 as well."""
    layout = Layout(instance, 2)
    rows = [layout.one_way(np.arange(instance.m)), *single_node_cuts(layout), *layout.into_root()]
    if preserving:
        steiner = np.setdiff1d(np.flatnonzero(instance.need == 0), [instance.root])
        rows.append(layout.within(steiner))
        for at in (instance.ends.ravel(), instance.ends[:, ::-1].ravel()):
            rows.append(layout.degrees("preservation", steiner, at))
    separator = directed_cuts(layout)
    return replace(layout.model(rows, preserving), lazy=separator, cuts=separator)


def single_node_cuts(layout: Layout) -> list[Rows]:
    instance = layout.instance
    return [
        layout.degrees("forward", instance.customers, instance.ends[:, ::-1].ravel()),
        layout.degrees("backward", instance.protected, instance.ends.ravel()),
    ]


def directed_cuts(layout: Layout) -> OrientationCuts:
    instance = layout.instance
    return OrientationCuts(
        instance.n,
        instance.ends,
        instance.root,
        instance.customers,
        instance.protected,
        np.full(instance.n, instance.nodes_fail),
        layout.width,
        layout.demand_columns,
        NESTED,
    )
