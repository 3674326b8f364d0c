"""The textbook models of the star."""

from dataclasses import replace

import numpy as np

from survnet.errors import InputError
from survnet.formulations.textbook import (
    MOST_COLUMNS,
    FlowModel,
    chosen_graph,
    crossing,
    weak_sides,
)
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.star.columns import StarColumns
from survnet.problems.star.instance import StarInstance


def _base(columns: StarColumns) -> Model:
    model, linked = columns.base_model(), (columns.x_of >= 0) | (columns.y_of >= columns.first_y)
    return replace(model, rows=[*model.rows, columns.linking_rows(np.argwhere(linked))])


def cut_model(instance: StarInstance) -> Model:
    columns = StarColumns(instance)
    ends = columns.ends[columns.x]

    def separate(point: Floats, live: Ints) -> list[Rows]:
        graph = chosen_graph(
            np.flatnonzero(point[columns.h] > 0.5).tolist(), ends, point[columns.x]
        )
        cuts = []
        for side, without in weak_sides(graph):
            paths, pair = (
                2 if without is None else 1,
                [min(side), min(set(graph) - side - {without})],
            )
            terms = [(0, columns.x[crossing(ends, side, without)], 1), (0, pair, -paths)]
            cuts.append(Rows.of_entries("cut", (1, columns.width), terms, -paths))
        return cuts

    return replace(_base(columns), lazy=separate)


def flow_model(instance: StarInstance) -> Model:
    """For each node's failure, one node of the model's choice sends a unit to each hub left."""
    n, arc_count = instance.n, 2 * instance.sizes()["links"]
    if n * (arc_count + 2 * n) > MOST_COLUMNS:
        raise InputError(f"the flow model would have more than {MOST_COLUMNS:,} columns")
    columns = StarColumns(instance)
    model, nodes = FlowModel(_base(columns), n, columns.ends[columns.x], columns.x), columns.h
    supplies = model.reserve(n * n).reshape(n, n)
    is_source = model.reserve(n * n, integer=True).reshape(n, n)
    for failed in range(n):
        alive = nodes[nodes != failed]
        arcs = model.commodity(0, [(alive, alive, 1), (alive, supplies[failed, alive], -n)], n)
        model.add(1, [(0, arcs[model.heads == failed], 1)], upper=0)
        model.add(1, [(0, is_source[failed], 1)], upper=1)
        model.add(n, [(nodes, supplies[failed], 1), (nodes, is_source[failed], -1)], upper=0)
    return model.finish()
