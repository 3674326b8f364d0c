"""What a graph or a file settles where no option is given, and options that are given twice."""

import json
from pathlib import Path

import networkx as nx
import pytest
from click.testing import CliRunner

import survnet
from survnet.cli import main
from survnet.core.definition import Design
from survnet.core.pipeline import judge
from survnet.core.registry import PACKAGES
from survnet.io.formats.node_link import write_node_link
from tests.problems.support import euclidean_graph, seeded

OPTIONS = {
    "star": {"alpha": 3},
    "ring-star": {"alpha": 3, "root": 0},
    "free-ring-star": {"alpha": 3},
    "2rsn": {"root": 0},
    "rings": {"max_ring": 300},
}
WITH_COSTS = [problem for problem in PACKAGES if not problem.endswith("mbv")]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(command):
    return CliRunner().invoke(main, command.split(), catch_exceptions=False)


def solve(problem, graph, **options):
    return survnet.solve(problem, graph, engine="scip", **OPTIONS.get(problem, {}) | options)


def network(problem, kind=nx.Graph):
    graph = euclidean_graph(seeded(problem), 6)
    nx.set_node_attributes(graph, 2, "requirement")
    if problem == "2rpcsn":
        nx.set_node_attributes(graph, 60, "prize")
    if problem == "augment":
        nx.set_edge_attributes(graph, dict.fromkeys(nx.path_graph(6).edges, True), "existing")
    return kind(graph)


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize("problem", WITH_COSTS)
def test_a_weight_is_the_cost_of_each_link_that_has_none(problem, kind):
    expected = solve(problem, network(problem, kind))
    graph = network(problem, kind)
    for u, v, data in graph.edges(data=True):
        data["weight"] = data.pop("cost") if (u + v) % 3 else 0
    before = graph.copy()
    result = solve(problem, graph)
    assert (result.status, result.objective) == ("optimal", expected.objective)
    assert nx.utils.graphs_equal(graph, before)
    design = Design(result.edges, result.details)
    assert judge(problem, graph, design, OPTIONS.get(problem, {})) == expected.objective


@pytest.mark.parametrize("problem", WITH_COSTS)
def test_a_fixed_cost_is_added_to_objective_and_bound(problem):
    graph = network(problem)
    optimum = solve(problem, graph).objective + 1000.25
    graph.graph["fixed_cost"] = 1000.25
    result = solve(problem, graph)
    assert (result.status, result.objective, result.bound) == ("optimal", optimum, optimum)
    assert result.statistics.timeline[-1][1:] == (optimum, optimum)
    stopped = solve(problem, graph, time_limit=0)
    assert optimum - 1000 < stopped.bound <= optimum <= stopped.objective

    write_node_link(graph, "network.json")
    Path("out.json").write_text(
        json.dumps(result.to_dict() | {"parameters": OPTIONS.get(problem, {})})
    )
    assert f"valid, cost {optimum:,}" in run(f"check {problem} network.json out.json").stdout


def test_a_fixed_cost_is_no_branch_vertex_and_must_be_a_number():
    graph = network("2ncon")
    graph.graph["fixed_cost"] = 5
    assert solve("2ecmbv", graph).objective == 0
    graph.graph["fixed_cost"] = "five"
    with pytest.raises(survnet.InputError, match="fixed_cost is 'five'"):
        solve("2ncon", graph)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ("--root 1 --root 2", "--root"),
        ("--nodes a.csv --nodes b.csv", "--nodes"),
        ("--alpha 3 --alpha 4", "--alpha"),
        ("--max-ring 3 --max-ring 4", "--max-ring"),
        ("--cost-per-km 3 --cost-per-km 4", "--cost-per-km"),
        ("--gap 0 --gap 0.1", "--gap"),
        ("--keep-existing --no-keep-existing", "--keep-existing/--no-keep-existing"),
        ("--column cost=A --column Cost=B", "--column cost"),
    ],
)
def test_two_values_for_one_option_are_refused(options, named):
    refused = run(f"solve 2rsn network.json {options}")
    assert refused.exit_code == 2
    assert f"{named} takes one value" in refused.stderr


def test_one_value_may_be_given_twice():
    write_node_link(network("star"), "network.json")
    assert run("solve star network.json --alpha 3 --alpha 3.0").exit_code == 0
    assert run("generate points nodes=4 nodes=4").exit_code == 0
    assert "nodes takes one value" in run("generate points nodes=4 nodes=5").stderr
