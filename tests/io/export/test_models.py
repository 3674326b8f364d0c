"""The exported model has our optimum, in HiGHS and in SCIP, and its columns give the design."""

import math
from pathlib import Path

import highspy
import networkx as nx
import pyscipopt
import pytest
from click.testing import CliRunner

import survnet
from survnet.cli import main
from survnet.core.definition import Design
from survnet.core.pipeline import judge
from survnet.core.registry import PACKAGES, find_problem
from survnet.formulations import flows
from survnet.io.export.models import model_file
from survnet.mip.engines.highs_calls import new_highs
from tests.support.designs import draw_link_values, draw_node_values, random_graph, seeded

SEEDS = range(8)


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def by_highs(path):
    """The optimum, which is infinite if there is none, and the columns at 1."""
    highs = new_highs({"mip_rel_gap": 0.0}, seed=0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return math.inf, []
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    return highs.getObjectiveValue(), [name for name, value in values if value > 0.5]


def by_scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    assert model.getStatus() in ("optimal", "infeasible")
    return model.getObjVal() if model.getStatus() == "optimal" else math.inf


def exported(problem, graph, extension=".mps", **parameters):
    path = Path(f"model{extension}")
    path.write_bytes(model_file(problem, graph, parameters, extension).content)
    return path


def assert_same_optimum(problem, graph, **parameters):
    result = survnet.solve(problem, graph, engine="scip", **parameters)
    assert result.status in ("optimal", "infeasible")
    optimum = pytest.approx(math.inf if result.objective is None else result.objective, abs=1e-5)
    for extension in (".mps", ".lp"):
        path = exported(problem, graph, extension, **parameters)
        assert (by_highs(path)[0], by_scip(path)) == (optimum, optimum), extension


def random_case(problem, seed):
    """Small, often infeasible, and at times with ducts, existing links and a fixed cost."""
    rng = seeded("export", problem, seed)
    reads = find_problem(problem).attributes
    density = rng.uniform(0.75 if problem == "rings" else 0.4, 1)
    graph = random_graph(rng, int(rng.choice([1, 2, 3, 5, 6, 6, 7, 7])), density)
    if rng.random() < 0.4:
        graph = nx.MultiGraph(graph)
        graph.add_edges_from([link for link in graph.edges() if rng.random() < 0.4])
    draw_link_values(graph, rng, "cost", [0, 1.25, 3, 4.1, 7, 12])
    draw_link_values(graph, rng, "access_cost", [0.5, 2, 6])
    if problem == "augment" or rng.random() < 0.4:
        draw_link_values(graph, rng, "existing", [False, False, False, True])
    for name, values in (("requirement", [0, 1, 2, 2]), ("prize", [0, 2.5, 9])):
        draw_node_values(graph, rng, name, values)
    draw_node_values(graph, rng, "hub_cost", [0, 1.5])
    draw_node_values(graph, rng, "cluster", [None, None, "a", "b"])
    graph.graph["fixed_cost"] = rng.choice([0, 10.5])
    parameters = {}
    if problem == "rings":
        lengths = [[1, 2, 3, 9], [0.1, 0.7, 5000.3], [math.sqrt(2), math.pi, 1]][seed % 3]
        for u, v, data in graph.edges(data=True):
            data["length"] = lengths[(u * v + u + v) % len(lengths)]
        parameters["max_ring"] = sum(rng.choice(lengths, rng.integers(4, 8)).tolist())
    if "access_cost" in reads and rng.random() < 0.5:
        parameters["alpha"] = 3.3
    if problem in ("2rsn", "ring-star") or (
        "root" in find_problem(problem).parameters and rng.random() < 0.4
    ):
        parameters["root"] = int(rng.integers(len(graph)))
    if find_problem(problem).existing_links == "optional" and rng.random() < 0.2:
        parameters["keep_existing"] = False
    if problem == "augment" and all(exists for *_, exists in graph.edges(data="existing")):
        nx.set_node_attributes(graph, {v: (v, v * v) for v in graph}, "pos")
    return graph, parameters


@pytest.mark.parametrize("problem", PACKAGES)
def test_the_optimum_is_ours(problem):
    for seed in SEEDS:
        graph, parameters = random_case(problem, seed)
        assert_same_optimum(problem, graph, **parameters)


@pytest.mark.parametrize("problem", ["augment", "2econ", "2ncon", "2rsn"])
def test_best_effort_is_the_sum_of_its_parts(problem):
    graph = nx.barbell_graph(4, 1)
    graph.add_node(9)
    draw_link_values(graph, seeded(problem), "cost", [1, 2.5, 4, 8])
    nx.set_edge_attributes(graph, {link: link == (0, 1) for link in graph.edges}, "existing")
    parameters = {"best_effort": True} | ({"root": 0} if problem == "2rsn" else {})
    assert_same_optimum(problem, graph, **parameters)
    optimum, chosen = by_highs(exported(problem, graph, **parameters))
    design = Design([link for link in named("link", chosen) if link != (0, 1)])
    assert judge(problem, graph, design, parameters) == pytest.approx(optimum)


def test_the_root_of_2rpcsn_may_be_a_cut_vertex_without_a_prize():
    graph = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2)])
    nx.set_edge_attributes(graph, 1, "cost")
    for node in (0, 1, 3, 4):
        graph.nodes[node].update(requirement=2, prize=5)
    optimum, chosen = by_highs(exported("2rpcsn", graph))
    assert (optimum, named("root", chosen)) == (pytest.approx(-14), [(2,)])


@pytest.mark.parametrize("unit", [1, 10**7, 0.1])
def test_a_ring_that_is_just_too_long_is_ruled_out(unit):
    graph = nx.cycle_graph(4)
    nx.set_edge_attributes(graph, 1, "cost")
    graph.add_edge(0, 2, cost=5)
    nx.set_edge_attributes(graph, 1000 * unit + 1, "length")
    ring = 4 * (1000 * unit + 1)
    for limit, optimum in ((ring, 4), (ring - 1, 9), (1, math.inf)):
        path = exported("rings", graph, max_ring=limit)
        assert by_highs(path)[0] == by_scip(path) == pytest.approx(optimum)


def named(kind, columns):
    parts = (name.split("_") for name in columns)
    return [tuple(map(int, nodes)) for first, *nodes in parts if first == kind]


@pytest.mark.parametrize("problem", PACKAGES)
def test_the_columns_give_a_design_that_our_checker_accepts(problem):
    graph = draw_link_values(nx.wheel_graph(range(10, 16)), seeded(problem), "cost", [2, 3, 5, 8])
    graph.graph["root"] = 11
    if problem == "augment":
        nx.set_edge_attributes(graph, False, "existing")
    draw_node_values(graph, seeded(problem), "prize", [1, 9])
    takes = find_problem(problem).parameters
    parameters = {name: value for name, value in (("alpha", 7), ("max_ring", 19)) if name in takes}
    optimum, chosen = by_highs(exported(problem, graph, **parameters))
    hubs = [hub for (hub,) in named("hub", chosen)]
    design = Design(named("link", chosen), {"access": named("access", chosen), "hubs": hubs})
    assert judge(problem, graph, design, parameters) == pytest.approx(optimum)


def run(*arguments):
    return CliRunner().invoke(main, ["export", *arguments])


@pytest.mark.parametrize("output", ["model.mps", "model.LP"])
def test_the_command_reads_as_solve_does_and_says_which_node_is_which(output):
    Path("a.csv").write_text("from,to,quote\nBad Ems,Köln,3\nBad Ems,Köln,5\n", "utf-8")
    done = run("2econ", "a.csv", "--column", "cost=quote", "-o", output)
    assert done.exit_code == 0, done.output
    assert 'Node 1 is "Bad Ems"' in Path(output).read_text("ascii")
    optimum, chosen = by_highs(Path(output).rename(output.lower()))
    assert (optimum, named("link", chosen)) == (8, [(1, 2), (1, 2, 2)])


def test_the_command_refuses_what_it_cannot_write(monkeypatch):
    Path("a.csv").write_text("from,to,cost\na,b,1\nb,c,1\nc,a,1\n")
    monkeypatch.setattr(flows, "MAX_COLUMNS", 5)
    for arguments, message in [
        ("2ncon a.csv", "-o model.mps"),
        ("2ncon a.csv -o a.txt", "a.txt: the extension must be one of .mps, .lp"),
        ("rings a.csv -o a.lp", "a.csv: rings needs the longest ring"),
        ("2ncon a.csv -o a.lp", "more than 5 columns"),
    ]:
        done = run(*arguments.split())
        assert (done.exit_code, message in done.stderr) == (2, True), done.stderr
    assert not Path("a.lp").exists()
