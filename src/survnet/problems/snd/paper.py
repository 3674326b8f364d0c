"""The paper's methods: the branch-and-cut of section 6, and the models that it is compared with."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from survnet.core.definition import Method
from survnet.formulations.methods import integer_method, relaxation_method
from survnet.graph.arrays import Floats
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.search import Search
from survnet.mip.tuning import NO_ENGINE_CUTS
from survnet.problems.snd.cuts.directed import directed_cuts
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.model.dcut import dcut_model
from survnet.problems.snd.model.flows import dflow_model, mflow_model, uflow_model
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.model.partitions import dcut_plus_model, ucut_plus_model
from survnet.problems.snd.model.ucut import ucut_model


def solve_paper(
    instance: SndInstance,
    search: Search,
    flow_preservation: bool = True,
    min_cardinality: bool = True,
) -> None:
    """Branch-and-cut on DCUT, with the primal heuristic at each node and no cuts of the engine's.

    Section 6 says that flow preservation and cuts of fewest arcs speed it up. The flags drop them.
    """
    search.raise_bound(instance.trivial_bound)
    builder = Builder(instance, search)
    first_network = builder.three_steps(builder.plain_lengths(), builder.all_customers)
    if search.done:
        return
    layout = Layout(instance, directed=True)
    model = replace(dcut_model(instance, flow_preservation), tuning=NO_ENGINE_CUTS)
    if not min_cardinality:
        separator = replace(directed_cuts(layout), creep=0.0)
        model = replace(model, lazy=separator, cuts=separator)

    def heuristic(point: Floats) -> Floats | None:
        incumbent = search.objective
        length = builder.lengths(layout.link_values(point))
        links = builder.three_steps(length, builder.wanted(point[layout.y]))
        return layout.encode(links, model) if search.objective < incumbent else None

    branch_and_cut(replace(model, heuristic=heuristic), search, layout.encode(first_network, model))


def _without_engine_cuts(formulate: Callable[[SndInstance], Model]) -> Method[SndInstance]:
    """A model as it stands. Section 7.2 turns the engine's cuts off, to compare models alone."""
    return integer_method(lambda instance: replace(formulate(instance), tuning=NO_ENGINE_CUTS))


METHODS = {
    "paper": Method(solve_paper),
    "paper-no-flow-preservation": Method(partial(solve_paper, flow_preservation=False)),
    "paper-no-min-cardinality": Method(partial(solve_paper, min_cardinality=False)),
    "dcut": _without_engine_cuts(dcut_model),
    "dflow": _without_engine_cuts(dflow_model),
    # UCUT's weak LP gains from the engine's cuts, so as a rival of DCUT it keeps them.
    "ucut": integer_method(ucut_model),
    "ucut-no-engine-cuts": _without_engine_cuts(ucut_model),
    "uflow": _without_engine_cuts(uflow_model),
    "mflow": replace(_without_engine_cuts(mflow_model), problems=("2ncon",)),
    "dcut-lp": relaxation_method(dcut_model),
    "dflow-lp": relaxation_method(dflow_model),
    "ucut-lp": relaxation_method(ucut_model),
    "uflow-lp": relaxation_method(uflow_model),
    "mflow-lp": replace(relaxation_method(mflow_model), problems=("2ncon",)),
    "ucut-plus-lp": replace(relaxation_method(ucut_plus_model), problems=("2ncon",)),
    "dcut-plus-lp": replace(relaxation_method(dcut_plus_model), problems=("2ncon",)),
}
