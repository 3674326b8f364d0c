"""A program that imports the release's `survnet` and uses all of it."""

import json
import logging
from importlib.util import find_spec

import networkx as nx
import openpyxl
import pytest

import survnet
from tests.compatibility.support import MAX_RING, NETWORK, OPTIMA, links, python, upgrade

TEXTBOOK = ["textbook-cuts", "textbook-flows"]
STAR = ["best", "paper", "paper-no-grasp"]
STEINER = ["best", "paper", "dflow", "ucut", "uflow", *TEXTBOOK]
EXACT_METHODS = {
    "star": [*STAR, *TEXTBOOK],
    "ring-star": STAR,
    "free-ring-star": STAR,
    "augment": [
        *("best", "paper", "paper-bc", "paper-no-heuristic", "paper-strong"),
        *("paper-p0", "paper-p0.2", "paper-p0.8", "dcut", *TEXTBOOK),
    ],
    "2econ": STEINER,
    "2ncon": [*STEINER, "mflow"],
    "2rsn": STEINER,
    "2rpcsn": STEINER,
    "gmbv": ["best", "cp-sat", "paper", "paper-no-preprocessing", *TEXTBOOK],
    "2ecmbv": ["best", "paper", "paper-basic", *TEXTBOOK],
    "rings": ["best", "best-engine", "paper", "paper-basic", *TEXTBOOK],
}
STEINER_LPS = ["dcut-lp", "dflow-lp", "ucut-lp", "uflow-lp"]
RELAXATIONS = {
    "augment": ["ucut-lp", "dcut-lp"],
    "2econ": STEINER_LPS,
    "2ncon": [*STEINER_LPS, "mflow-lp", "ucut-plus-lp", "dcut-plus-lp"],
    "2rsn": STEINER_LPS,
    "2rpcsn": STEINER_LPS,
}

needs_gurobi = pytest.mark.skipif(not find_spec("gurobipy"), reason="needs gurobipy")


def each(methods):
    return [(problem, method) for problem in methods for method in methods[problem]]


def solve(problem, **options):
    """Solve the stored network."""
    defaults = {"engine": "scip"} | ({"max_ring": MAX_RING} if problem == "rings" else {})
    return survnet.solve(
        problem, survnet.read_graph(NETWORK), **defaults | upgrade(problem) | options
    )


def test_the_exported_names():
    names = {"EngineError", "InputError", "Result", "__version__", "read_graph", "solve"}
    assert names <= set(survnet.__all__)
    assert all(hasattr(survnet, name) for name in names)
    assert isinstance(survnet.__version__, str)
    assert issubclass(survnet.InputError, ValueError)
    assert issubclass(survnet.EngineError, RuntimeError)


@pytest.mark.parametrize(("problem", "method"), each(EXACT_METHODS))
def test_every_exact_method_proves_the_same_optimum(problem, method):
    result = solve(problem, method=method)
    assert (result.problem, result.method, result.status) == (problem, method, "optimal")
    assert result.objective == result.bound == OPTIMA[problem]


@pytest.mark.parametrize(("problem", "method"), each(RELAXATIONS))
def test_every_relaxation_gives_its_lp_bound(problem, method):
    value = solve(problem, method=method).statistics.counts["lp_bound"]
    optimum = OPTIMA[problem]
    assert optimum - 0.3 * abs(optimum) <= value <= optimum + 1e-6  # the weakest is 25% below


@pytest.mark.parametrize("method", ["memetic", "networkx"])
def test_every_heuristic_closes_a_path_into_a_ring(method):
    graph = nx.cycle_graph(5)
    nx.set_edge_attributes(graph, True, "existing")
    nx.set_edge_attributes(graph, 4, "cost")
    graph.edges[0, 4]["existing"] = False
    result = survnet.solve("augment", graph, method=method, engine="scip")
    assert (result.objective, links(result.edges)) == (4, links([(0, 4)]))


def test_the_paper_method_of_rings_gives_its_cut_bound():
    assert 0 < solve("rings", method="paper").statistics.counts["cut_bound"] <= 255 + 1e-6


def test_every_keyword_of_solve():
    graph = survnet.read_graph(NETWORK, columns={"hub_cost": None})
    before = graph.copy()
    result = survnet.solve(
        problem="ring-star",
        graph=graph,
        method="paper",
        engine="scip",
        time_limit=600,
        threads=2,
        gap=0.0,
        seed=2**31 - 1,
        alpha=7,
        root="Oak",
        keep_existing=False,
    )
    assert (result.engine, result.status, result.objective) == ("scip", "optimal", 725)
    assert "Oak" in result.details["hubs"]
    assert nx.utils.graphs_equal(graph, before)


def test_the_defaults_and_none_for_not_given():
    graph = survnet.read_graph(NETWORK)
    assert survnet.solve("star", graph).method == "best"
    not_given = {"time_limit": None, "alpha": None, "root": None}
    result = survnet.solve("star", graph, engine="auto", keep_existing=False, **not_given)
    assert (result.status, result.objective) == ("optimal", OPTIMA["star"])


@pytest.mark.parametrize("limit", [{"gap": 0.5}, {"time_limit": 0}])
def test_an_early_stop_keeps_the_optimum_between_bound_and_objective(limit):
    result = solve("2ncon", **limit)
    assert result.status in ("optimal", "feasible", "unknown")
    assert result.bound is None or result.bound <= OPTIMA["2ncon"]
    assert result.objective is None or result.objective >= OPTIMA["2ncon"]
    if "gap" in limit:
        assert result.gap <= 0.5


@needs_gurobi
def test_the_engine_gurobi():
    result = solve("star", method="paper", engine="gurobi")
    assert (result.engine, result.objective) == ("gurobi", OPTIMA["star"])


def test_every_field_of_a_result():
    result = solve("star", method="paper")
    assert isinstance(result, survnet.Result)
    assert (result.problem, result.method, result.engine) == ("star", "paper", "scip")
    assert (result.status, result.objective, result.bound, result.gap) == ("optimal", 140, 140, 0)
    assert result.seconds >= 0
    assert result.reason is None
    assert isinstance(result.edges, list)
    assert all(isinstance(link, tuple) and len(link) == 2 for link in result.edges)
    assert "140" in result.summary()
    assert "optimal" in result.summary()

    statistics = result.statistics
    assert statistics.root_bound is None or statistics.root_bound <= 140 + 1e-6
    assert statistics.nodes >= 0
    assert statistics.callback_seconds >= 0
    assert isinstance(statistics.cuts, dict)
    assert isinstance(statistics.counts, dict)
    seconds, bound, objective = statistics.timeline[-1]
    assert seconds >= 0
    assert bound <= objective == 140


def test_a_result_as_a_dict():
    result = solve("star")
    written = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert written["format_version"] == 1
    for field in ("problem", "method", "engine", "status", "objective", "bound", "gap", "seconds"):
        assert written[field] == getattr(result, field)
    assert written["reason"] is None
    assert written["edges"] == [list(link) for link in result.edges]
    assert written["hubs"] == result.details["hubs"]
    assert written["access"] == [list(link) for link in result.details["access"]]
    fields = {"root_bound", "nodes", "cuts", "callback_seconds", "counts", "timeline"}
    assert fields <= written["statistics"].keys()


def test_a_result_made_by_a_program():
    fields = {
        "problem": "2rsn",
        "method": "mine",
        "engine": "scip",
        "status": "feasible",
        "objective": 10,
        "bound": 8,
        "seconds": 1.5,
        "edges": [(1, 2)],
        "details": {"root": 1},
        "reason": None,
        "statistics": solve("2rsn").statistics,
    }
    result = survnet.Result(**fields)
    assert result == survnet.Result(*fields.values())
    assert {name: getattr(result, name) for name in fields} == fields
    assert result.gap == pytest.approx(0.2)
    assert result.to_dict()["root"] == 1

    bare = survnet.Result("star", "best", "scip", "unknown", None, None, 0.0)
    assert (bare.edges, bare.details, bare.reason, bare.gap) == ([], {}, None, None)
    assert bare.statistics.nodes == 0
    assert bare.summary().startswith("star")
    with pytest.raises(ValueError, match="bound"):
        survnet.Result(**fields | {"bound": 12})


@pytest.mark.parametrize("problem", ["star", "ring-star", "free-ring-star"])
def test_the_details_of_a_star(problem):
    result = solve(problem)
    hubs, access = result.details["hubs"], dict(result.details["access"])
    assert set(hubs) == {node for link in result.edges for node in link}
    assert set(access.values()) <= set(hubs)
    assert sorted([*hubs, *access]) == sorted(survnet.read_graph(NETWORK))


@pytest.mark.parametrize("problem", ["2rsn", "2rpcsn"])
def test_the_details_of_a_rooted_network(problem):
    assert solve(problem).details["root"] == "Ash"
    assert solve(problem, root="Fir").details["root"] == "Fir"


@pytest.mark.parametrize("problem", ["2econ", "2ncon"])
def test_a_root_gets_two_paths_in_the_unrooted_problems(problem):
    assert nx.Graph(solve(problem, root="Cedar").edges).degree["Cedar"] >= 2


def test_the_details_of_the_branch_vertex_problems():
    tree = survnet.solve("gmbv", nx.star_graph(3), engine="scip")
    assert (tree.objective, tree.details["branch_vertices"]) == (1, [0])
    assert sorted(tree.details["chosen"]) == [0, 1, 2, 3]
    network = survnet.solve("2ecmbv", nx.complete_bipartite_graph(2, 3), engine="scip")
    assert (network.objective, sorted(network.details["branch_vertices"])) == (2, [0, 1])


def test_infeasibility_is_a_status_with_a_reason():
    result = solve("rings", max_ring=5)
    assert result.status == "infeasible"
    assert (result.objective, result.bound, result.gap, result.edges) == (None, None, None, [])
    assert result.details["smallest_max_ring"] == 12
    assert "12" in result.reason


@pytest.mark.parametrize(
    "option",
    [
        {"method": "absent"},
        {"engine": "absent"},
        {"time_limit": -1},
        {"threads": 0},
        {"gap": 2},
        {"seed": -1},
        {"alpha": 11},
        {"root": "Nowhere"},
        {"max_ring": 14},
    ],
    ids=str,
)
def test_a_wrong_option_is_an_input_error(option):
    with pytest.raises(survnet.InputError):
        solve("ring-star", **option)


def test_a_wrong_problem_graph_or_file_is_an_input_error(tmp_path):
    with pytest.raises(survnet.InputError):
        solve("absent")
    with pytest.raises(survnet.InputError):
        survnet.solve("2ecmbv", nx.cycle_graph(3, nx.DiGraph))
    with pytest.raises(survnet.InputError, match=r"absent\.csv"):
        survnet.read_graph(tmp_path / "absent.csv")


def test_a_missing_engine_is_an_engine_error(tmp_path):
    program = """
import sys
sys.modules["gurobipy"] = None  # as if it were not installed
import networkx, survnet
try:
    survnet.solve("2ecmbv", networkx.cycle_graph(3), method="paper", engine="gurobi")
except survnet.EngineError:
    print("refused")
"""
    done = python(tmp_path, "-c", program)
    assert done.stdout.strip() == "refused", done.stderr


def test_every_keyword_of_read_graph(tmp_path):
    table, sites = tmp_path / "links.csv", tmp_path / "sites.csv"
    table.write_text("source;target;cost\nКиїв;Львів;1.250\n", "cp1251")
    sites.write_text("name;x;y;requirement\nКиїв;0;1;2\nЛьвів;3;4;1\n", "cp1251")
    graph = survnet.read_graph(path=table, nodes=sites, encoding="cp1251", decimal="point")
    assert graph.edges["Київ", "Львів"]["cost"] == 1.25
    assert dict(graph.nodes(data="requirement")) == {"Київ": 2, "Львів": 1}
    assert list(graph.nodes["Львів"]["pos"]) == [3, 4]

    graph = survnet.read_graph(str(table), str(sites), encoding="cp1251", decimal="comma")
    assert graph.edges["Київ", "Львів"]["cost"] == 1250


# In each format, two nodes and a link of cost 5.
ONE_LINK = {
    "links.csv": "from,to,price\na,b,5\n",
    "links.tsv": "source\ttarget\tcost\na\tb\t5\n",
    "sites.csv": "name,x,y\na,0,0\nb,3,4\n",
    "graph.json": """{"nodes": [{"id": 1}, {"id": 2}],
        "links": [{"source": 1, "target": 2, "cost": 5}]}""",
    "graph.gml": "graph [ node [ id 0 x 0 y 0 ] node [ id 1 x 3 y 4 ] edge [ source 0 target 1 ] ]",
    "graph.graphml": """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
        <key id="c" for="edge" attr.name="cost" attr.type="double"/>
        <graph edgedefault="undirected"><node id="a"/><node id="b"/>
        <edge source="a" target="b"><data key="c">5</data></edge></graph></graphml>""",
    "graph.tsp": "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nEOF\n",
    "graph.stp": "33D32945 STP File\nSECTION Graph\nNodes 2\nEdges 1\nE 1 2 5\nEND\n"
    "SECTION Terminals\nTerminals 1\nT 1\nEND\nEOF\n",
    "sndlib.txt": "?SNDlib native format; type: network; version: 1.0\n"
    "NODES (\n a ( 300 400 )\n b ( 303 404 )\n)\nLINKS (\n L1 ( a b ) 0 0 0 0 ( )\n)\n",
    "sndlib.xml": """<network><networkStructure><nodes coordinatesType="pixel">
        <node id="a"><coordinates><x>0</x><y>0</y></coordinates></node>
        <node id="b"><coordinates><x>3</x><y>4</y></coordinates></node></nodes>
        <links><link id="L1"><source>a</source><target>b</target></link></links>
        </networkStructure></network>""",
    "edge-list.txt": "2 1 0\n1 2 5\n",
}


@pytest.mark.parametrize("name", ONE_LINK)
def test_every_text_format_is_read(name, tmp_path):
    (tmp_path / name).write_text(ONE_LINK[name])
    graph = survnet.read_graph(tmp_path / name)
    assert isinstance(graph, nx.Graph)
    assert (len(graph), [cost for _, _, cost in graph.edges(data="cost")]) == (2, [5])


def test_a_workbook_is_read(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["source", "target", "cost"])
    workbook.active.append(["a", "b", 5])
    workbook.save(tmp_path / "links.xlsx")
    assert survnet.read_graph(tmp_path / "links.xlsx").edges["a", "b"]["cost"] == 5


def test_notices_go_to_the_logger_survnet(tmp_path, caplog):
    (tmp_path / "links.csv").write_text("source,target,cost\na,b,5\na,b,6\n")
    with caplog.at_level(logging.INFO, "survnet"):
        survnet.read_graph(tmp_path / "links.csv")
    assert any(record.name.partition(".")[0] == "survnet" for record in caplog.records)
