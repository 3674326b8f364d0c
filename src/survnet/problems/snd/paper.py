"""The branch-and-cut of section 6 of the paper."""

from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.search import Search
from survnet.problems.snd.dcut import dcut_model
from survnet.problems.snd.heuristics import Builder
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.layout import Layout


def solve_paper(instance: SndInstance, search: Search) -> None:
    search.raise_bound(instance.floor)
    layout, builder = Layout(instance, 2), Builder(instance, search)
    first = builder.three_steps(builder.lengths(np.zeros(instance.m)), builder.everyone)
    if search.done:
        return
    model = dcut_model(instance, preserving=True)

    def heuristic(point: Floats) -> Floats | None:
        before, wanted = search.objective, builder.wanted(point[layout.node_columns])
        links = builder.three_steps(builder.lengths(layout.link_values(point)), wanted)
        return layout.encode(links, model) if search.objective < before else None

    branch_and_cut(replace(model, heuristic=heuristic), search, layout.encode(first, model))
