"""The paper's theorems on orientations and on the strength of the models, and the size limit."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.errors import InputError
from survnet.lab.studies.snd.grid import HIERARCHY, WITNESSES
from survnet.lab.studies.snd.witnesses import witness
from survnet.mip.search import Settings
from survnet.problems.snd.instance import KINDS
from survnet.problems.snd.model.flows import dflow_model
from survnet.problems.snd.model.orientation import orient
from tests.problems.snd.cases import NEEDS, small_graph, survives
from tests.support.designs import (
    read,
    solve,
)


@pytest.mark.parametrize("kind", KINDS[:3])
def test_any_feasible_network_has_a_feasible_orientation(kind):
    """Theorems 3 to 5."""
    oriented = 0
    for seed in range(60):
        graph = small_graph("mixed", seed, n=9, m=12 + seed % 5)
        instance = read(kind, graph)
        root = instance.root
        if not (nx.is_connected(graph) and survives(kind, graph, graph.edges, list(graph)[root])):
            continue
        oriented += 1
        arcs = orient(instance, np.arange(instance.m))
        tails, heads = instance.ends.ravel()[arcs], instance.ends.ravel()[arcs ^ 1]
        directed = nx.DiGraph(zip(tails.tolist(), heads.tolist(), strict=True))
        assert len(nx.descendants(directed, root)) == len(graph) - 1
        cycles = [cycle for cycle in nx.simple_cycles(directed) if root in cycle]
        returning = nx.ancestors(directed, root) if kind == "2econ" else set().union(*cycles)
        assert set(instance.protected.tolist()) <= returning
        if kind == "2ncon":
            assert directed.in_degree(root) == min(1, len(instance.protected))
    assert oriented >= 15


def lp_bounds(graph):
    results = [solve("2ncon", graph, f"{model}-lp", Settings()) for model in HIERARCHY]
    return [round(result.statistics.counts["lp_bound"], 3) for result in results]


def test_the_hierarchy_holds_and_every_other_step_is_strict():
    graphs = [witness(name) for name in WITNESSES]
    graphs += [small_graph(needs, 0, m=13) for needs in NEEDS]
    strict = set()
    for graph in graphs:
        bounds = lp_bounds(graph)
        assert bounds == sorted(bounds)
        assert bounds[-1] <= survnet.solve("2ncon", graph).objective
        strict |= {HIERARCHY[k + 1] for k, (a, b) in enumerate(pairwise(bounds)) if b > a}
    assert strict == {"ucut-plus", "mflow", "dflow", "dcut-plus"}


def test_a_flow_model_with_too_many_rows_is_refused():
    graph = nx.empty_graph(2000)
    graph.add_edge(0, 1, cost=1)
    nx.set_node_attributes(graph, 1, "prize")
    with pytest.raises(InputError, match="more than 3,000,000 rows"):
        dflow_model(read("2rpcsn", graph))
