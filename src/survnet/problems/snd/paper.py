"""The paper's methods: the branch-and-cut of section 6, and the models that it is compared with."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from survnet.core.definition import Method
from survnet.core.options import Option
from survnet.formulations.methods import relaxation_method
from survnet.graph.arrays import Floats
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines.tuning import NO_ENGINE_CUTS
from survnet.mip.model import Model, Separator
from survnet.mip.search import Search
from survnet.problems.snd.cuts.directed import directed_cuts
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.model.dcut import dcut_model
from survnet.problems.snd.model.flows import dflow_model, mflow_model, uflow_model
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.model.partitions import dcut_plus_model, ucut_plus_model
from survnet.problems.snd.model.ucut import ucut_model


def solve_paper(instance: SndInstance, search: Search, **options: Any) -> None:
    """Branch-and-cut on DCUT, with the primal heuristic at each node and no cuts of the engine's.

    Section 6 says that flow preservation and cuts of fewest arcs speed it up.
    """
    search.raise_bound(instance.trivial_bound)
    builder = Builder(instance, search)
    first_network = builder.three_steps(builder.plain_lengths(), builder.all_customers)
    if search.done:
        return
    layout = Layout(instance, directed=True)

    def separator(node_cuts: bool) -> Separator:
        cuts = directed_cuts(layout, node_cuts)
        return cuts if options["min_cardinality"] else replace(cuts, creep=0.0)

    model = replace(
        dcut_model(instance, options["flow_preservation"]),
        lazy=separator(node_cuts=True),
        cuts=separator(options["node_cuts"]) if options["connectivity_cuts"] else None,
        tuning={} if options["engine_cuts"] else NO_ENGINE_CUTS,
    )

    def heuristic(point: Floats) -> Floats | None:
        incumbent = search.objective
        length = builder.lengths(layout.link_values(point))
        links = builder.three_steps(length, builder.wanted(point[layout.y]))
        return layout.encode(links, model) if search.objective < incumbent else None

    if options["primal_heuristic"]:
        model = replace(model, heuristic=heuristic)
    branch_and_cut(model, search, layout.encode(first_network, model))


def _model_method(formulate: Callable[[SndInstance], Model]) -> Method[SndInstance]:
    """Solve a plain formulation. Section 7.2 turns the engine's cuts off, to compare the models."""

    def run(instance: SndInstance, search: Search, engine_cuts: bool) -> None:
        model = formulate(instance)
        branch_and_cut(model if engine_cuts else replace(model, tuning=NO_ENGINE_CUTS), search)

    return Method(run, options={"engine_cuts": OPTIONS["engine_cuts"]})


OPTIONS = {
    "primal_heuristic": Option(True, "Run the heuristic of section 6 on the point of each node."),
    "flow_preservation": Option(True, "Add the flow-preservation inequalities of section 6."),
    "connectivity_cuts": Option(True, "Separate (10) to (12) at fractional points."),
    "node_cuts": Option(True, "Of those, separate (12)."),
    "min_cardinality": Option(True, "Among the minimum cuts, take one with the fewest arcs."),
    "engine_cuts": Option(False, "Let the engine add cuts of its own."),
}
PAPER = Method(solve_paper, options=OPTIONS)
# UCUT's weak LP gains from the engine's cuts, so as a rival of DCUT it keeps them.
UCUT = _model_method(ucut_model).with_options(engine_cuts=True)

METHODS = {
    "paper": PAPER,
    "paper-no-flow-preservation": PAPER.with_options(flow_preservation=False),
    "paper-no-min-cardinality": PAPER.with_options(min_cardinality=False),
    "dcut": _model_method(dcut_model),
    "dflow": _model_method(dflow_model),
    "ucut": UCUT,
    "ucut-no-engine-cuts": UCUT.with_options(engine_cuts=False),
    "uflow": _model_method(uflow_model),
    "mflow": replace(_model_method(mflow_model), problems=("2ncon",)),
    "dcut-lp": relaxation_method(dcut_model),
    "dflow-lp": relaxation_method(dflow_model),
    "ucut-lp": relaxation_method(ucut_model),
    "uflow-lp": relaxation_method(uflow_model),
    "mflow-lp": replace(relaxation_method(mflow_model), problems=("2ncon",)),
    "ucut-plus-lp": replace(relaxation_method(ucut_plus_model), problems=("2ncon",)),
    "dcut-plus-lp": replace(relaxation_method(dcut_plus_model), problems=("2ncon",)),
}
