"""The paper's methods: the branch-and-cut of section 6, and the models that it is compared with."""

from dataclasses import replace

from survnet.core.definition import Method
from survnet.formulations.methods import integer_method, relaxation_method
from survnet.graph.arrays import Floats
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.search import Search
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.model.dcut import dcut_model
from survnet.problems.snd.model.flows import dflow_model, mflow_model, uflow_model
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.model.partitions import dcut_plus_model, ucut_plus_model
from survnet.problems.snd.model.ucut import ucut_model


def solve_paper(instance: SndInstance, search: Search) -> None:
    """Branch-and-cut on DCUT with flow preservation, and the primal heuristic at each node."""
    search.raise_bound(instance.trivial_bound)
    builder = Builder(instance, search)
    first_network = builder.three_steps(builder.plain_lengths(), builder.all_customers)
    if search.done:
        return
    layout = Layout(instance, directed=True)
    model = dcut_model(instance, flow_preservation=True)

    def heuristic(point: Floats) -> Floats | None:
        incumbent = search.objective
        length = builder.lengths(layout.link_values(point))
        links = builder.three_steps(length, builder.wanted(point[layout.y]))
        return layout.encode(links, model) if search.objective < incumbent else None

    branch_and_cut(replace(model, heuristic=heuristic), search, layout.encode(first_network, model))


METHODS = {
    "paper": Method(solve_paper),
    "dflow": integer_method(dflow_model),
    "ucut": integer_method(ucut_model),
    "uflow": integer_method(uflow_model),
    "mflow": replace(integer_method(mflow_model), problems=("2ncon",)),
    "dcut-lp": relaxation_method(dcut_model),
    "dflow-lp": relaxation_method(dflow_model),
    "ucut-lp": relaxation_method(ucut_model),
    "uflow-lp": relaxation_method(uflow_model),
    "mflow-lp": replace(relaxation_method(mflow_model), problems=("2ncon",)),
    "ucut-plus-lp": replace(relaxation_method(ucut_plus_model), problems=("2ncon",)),
    "dcut-plus-lp": replace(relaxation_method(dcut_plus_model), problems=("2ncon",)),
}
