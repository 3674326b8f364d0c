"""Algorithm 3 of the thesis: branch-and-cut with (5.2), (5.7) and (5.8)."""

from dataclasses import replace
from typing import Any

import numpy as np

from survnet.core.definition import Method
from survnet.core.options import Option
from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines.tuning import LEAN, NO_ENGINE_CUTS
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.ecmbv.cuts.branch_vertices import dense_set_cut, switch_cuts
from survnet.problems.ecmbv.cuts.connectivity import connectivity_cuts
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.problems.ecmbv.model import ecmbv_model


def solve_paper(instance: EcmbvInstance, search: Search, **options: Any) -> None:
    search.raise_bound(0)
    # Preprocessing has shown that G itself is feasible.
    search.offer(*instance.priced(np.arange(instance.m)))
    if not search.done:
        branch_and_cut(paper_model(instance, **options), search)


def paper_model(instance: EcmbvInstance, **options: Any) -> Model:
    """The thesis's "Complete B&C", or without `dense_sets`, (5.8), its "Basic B&C".

    The thesis leaves CPLEX's own cuts on (section 5.5). SCIP's often close the root before any
    (5.8) is violated, so it takes a run without `engine_cuts` to see what (5.8) does.
    """

    def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        cuts = []
        if options["connectivity_cuts"]:
            cuts += connectivity_cuts(instance, point, unfixed_columns)  # line 16
        if options["dense_sets"] and not any(cuts):
            cuts.append(dense_set_cut(instance, point))  # line 21
        if options["switch_cuts"]:
            cuts.append(switch_cuts(instance, point, every_size=True))  # line 25
        return cuts

    tuning = LEAN if options["engine_cuts"] else NO_ENGINE_CUTS
    return replace(ecmbv_model(instance, exact_switches=True), cuts=separate, tuning=tuning)


OPTIONS = {
    "connectivity_cuts": Option(True, "Separate (5.2) at fractional points."),
    "dense_sets": Option(True, "Separate (5.8), the inequalities of dense sets."),
    "switch_cuts": Option(True, "Separate (5.7)."),
    "engine_cuts": Option(True, "Let the engine add cuts of its own."),
}
PAPER = Method(solve_paper, options=OPTIONS)

METHODS = {
    "paper": PAPER,
    "paper-basic": PAPER.with_options(dense_sets=False),
    "paper-no-engine-cuts": PAPER.with_options(engine_cuts=False),
    "paper-basic-no-engine-cuts": PAPER.with_options(dense_sets=False, engine_cuts=False),
}
