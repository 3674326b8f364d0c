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
from survnet.io.export.instances import write_instance
from tests.support.designs import euclidean_graph, seeded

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

    write_instance(graph, "network.json")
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


def spur():
    """A cheap triangle, and node 3 far from it."""
    graph = nx.Graph()
    graph.add_edges_from([(0, 1), (1, 2), (2, 0)], cost=1, access_cost=9)
    graph.add_edges_from([(3, 0), (3, 1)], cost=10, access_cost=1)
    nx.set_node_attributes(graph, {0: 2, 1: 2, 2: 2, 3: 0}, "requirement")
    nx.set_node_attributes(graph, {0: 5, 1: 5, 2: 5}, "prize")
    return graph


@pytest.mark.parametrize(
    ("problem", "far", "near"), [("ring-star", 22, 4), ("2rsn", 22, 3), ("2rpcsn", 0, -12)]
)
def test_the_root_is_the_users_and_else_the_files(problem, far, near):
    graph = spur()
    graph.graph["root"] = 3
    write_instance(graph, "network.json")
    for option, root, optimum in (("", 3, far), ("--root 0", 0, near)):
        result = json.loads(run(f"solve {problem} network.json --json -o out.json {option}").stdout)
        assert (result["root"], result["objective"]) == (root, optimum)
        assert f"valid, cost {optimum}" in run(f"check {problem} network.json out.json").stdout

    # Only a result of ours may have another root than the file's.
    stated = {key: result[key] for key in result.keys() & {"edges", "access", "root"}}
    Path("mine.json").write_text(json.dumps(stated))
    assert run(f"check {problem} network.json mine.json").exit_code == 1

    graph.graph["root"] = 9
    with pytest.raises(survnet.InputError, match="names the root 9, which is none of its nodes"):
        survnet.solve(problem, graph)
    assert survnet.solve(problem, graph, root=0, engine="scip").objective == near


@pytest.mark.parametrize(("problem", "optimum"), [("star", 4), ("2econ", 3), ("2ncon", 3)])
def test_an_unrooted_problem_takes_only_the_users_root(problem, optimum):
    graph = spur()
    graph.graph["root"] = 3
    assert survnet.solve(problem, graph, engine="scip").objective == optimum
    assert survnet.solve(problem, graph, engine="scip", root=3).objective == 22


@pytest.mark.parametrize(("problem", "other"), [("ring-star", "free-ring-star"), ("2rsn", "2ncon")])
def test_a_root_that_nobody_names_is_asked_for(problem, other):
    with pytest.raises(survnet.InputError, match=f"give --root .* or solve {other}"):
        survnet.solve(problem, spur())


def test_a_steiner_tree_needs_a_root_only_to_choose_among_parts():
    graph = spur()
    nx.set_node_attributes(graph, {0: 0, 1: 0, 2: 1, 3: 1}, "requirement")
    assert survnet.solve("2rsn", graph, engine="scip", best_effort=True).objective == 11
    graph.add_node("island", requirement=1)
    assert survnet.solve("2rsn", graph, engine="scip").status == "infeasible"
    with pytest.raises(survnet.InputError, match="give --root"):
        survnet.solve("2rsn", graph, best_effort=True)


def test_a_ring_star_of_version_0_1_has_the_first_node_as_its_depot():
    write_instance(spur(), "network.json")
    result = json.loads(run("solve ring-star network.json --root 0 --json").stdout)
    del result["root"], result["parameters"]["root"]
    Path("old.json").write_text(json.dumps(result))
    assert run("check ring-star network.json old.json").stdout == "ring-star: valid, cost 4\n"


def test_a_star_of_version_0_1_had_no_root_and_free_hubs_under_alpha():
    graph = spur()
    nx.set_node_attributes(graph, 100, "hub_cost")
    write_instance(graph, "network.json")
    result = json.loads(run("solve star network.json --alpha 5 --json").stdout)
    old = result | {"objective": 65, "parameters": {"alpha": 5, "root": 3}}
    Path("old.json").write_text(json.dumps(old))
    checked = run("check star network.json old.json")
    assert checked.stdout == "star: valid, cost 65\n"
    assert "With them the design costs 365" in checked.stderr
    del old["method"], old["parameters"]["root"]
    Path("mine.json").write_text(json.dumps(old))
    assert "it costs 365, not 65" in run("check star network.json mine.json").stdout


def test_every_output_of_2rpcsn_has_the_cost_plus_the_prizes_left_out():
    graph = spur()
    graph.nodes[3]["prize"] = 4
    write_instance(graph, "network.json")
    printed = run("solve 2rpcsn network.json -o out.json -o out.csv -o out.html").stdout
    assert json.loads(Path("out.json").read_text())["cost_plus_lost_prizes"] == 3 + 4
    checked = run("check 2rpcsn network.json out.csv").stdout
    for text in (printed, checked, Path("out.html").read_text()):
        assert "cost -12" in text
        assert "cost plus prizes left out 7" in text


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize("problem", ["2econ", "2ncon", "2rsn"])
def test_prizes_alone_turn_no_protection_off(problem, kind):
    graph = kind(nx.cycle_graph(4))
    nx.set_edge_attributes(graph, 1, "cost")
    nx.set_node_attributes(graph, {0: 50, 1: 20, 2: 0}, "prize")
    assert solve(problem, graph).objective == 4


@pytest.mark.parametrize("problem", ["star", "ring-star", "free-ring-star"])
def test_hubs_are_paid_for_under_alpha(problem):
    graph = nx.Graph()
    graph.add_edges_from([(0, 1), (1, 2), (2, 0)], cost=1)
    nx.set_node_attributes(graph, 100, "hub_cost")
    assert solve(problem, graph, alpha=5).objective == 315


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
    write_instance(network("star"), "network.json")
    assert run("solve star network.json --alpha 3 --alpha 3.0").exit_code == 0
    assert run("generate points nodes=4 nodes=4").exit_code == 0
    assert "nodes takes one value" in run("generate points nodes=4 nodes=5").stderr
