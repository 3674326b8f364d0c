"""The directed cut model DCUT, sections 4.2 and 4.3 of the paper."""

from dataclasses import replace

import numpy as np

from survnet.mip.model import Model
from survnet.problems.snd.cuts.directed import directed_cuts
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.model.rows import (
    flow_preservation_rows,
    one_direction_rows,
    prize_collecting_rows,
    root_indegree_rows,
    single_node_cuts,
)


def dcut_model(instance: SndInstance, flow_preservation: bool = False) -> Model:
    """DCUT: (8) to (13), with (7) in 2ncon, without (12) in 2econ, and (14) to (18) in 2rpcsn.

    As in section 6, it starts with the cuts around single nodes, and separates the others.
    """
    layout = Layout(instance, directed=True)
    rows = [one_direction_rows(layout, np.arange(instance.m))]  # (9)
    rows += single_node_cuts(layout)  # (10) and (11) for |S| = 1
    rows += root_indegree_rows(layout)  # (7)
    if flow_preservation:
        rows += flow_preservation_rows(layout)
    rows += prize_collecting_rows(layout)  # (15)
    separator = directed_cuts(layout)  # (10) to (12)
    model = layout.model(rows, steiner_variables=flow_preservation)
    return replace(model, lazy=separator, cuts=separator)
