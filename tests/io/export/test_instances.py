"""What `write_instance` writes, `read_graph` gives back with no option."""

import csv
from pathlib import Path

import networkx as nx
import pytest
from click.testing import CliRunner

import survnet
from survnet import InputError, read_graph
from survnet.cli import main
from survnet.core.registry import PACKAGES, find_problem
from survnet.io.export.instances import EXTENSIONS, node_numbers, write_instance
from survnet.io.formats import instance_attributes as attributes
from survnet.lab.generators import families
from survnet.lab.runner.records.graph_digest import graph_digest

STUDIES = ("augment.generators.scaling", "snd.generators", "star.generators")
STUDIES += ("ecmbv.generators", "gmbv.generators", "rings.generators")


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_comes_back(graph):
    """The digest covers every attribute, so each problem has the same optimum."""
    for extension in EXTENSIONS:
        path = write_instance(graph, f"a{extension}")[0]
        back = read_graph(path)
        if extension != ".json":
            names = {number: node for node, number in node_numbers(graph, path).items()}
            back = nx.relabel_nodes(back, names)
            if "root" in back.graph:
                back.graph["root"] = names[back.graph["root"]]
            for data in back.nodes.values():
                data.pop("name", None)
        assert back.graph.get("root") == graph.graph.get("root"), extension
        assert "unsettled" not in back.graph
        assert graph_digest(back) == graph_digest(graph), extension


def steiner_graph():
    graph = nx.Graph([(1, 2, {"cost": 1e-7}), (2, 3, {"cost": 1.2}), (1, 3, {"cost": 900})])
    nx.set_node_attributes(graph, {1: 1, 2: 0, 3: 1}, "requirement")
    return graph


def planners_graph():
    """Names, ducts, and all that a table's reader would ask about or take for something else."""
    graph = nx.MultiGraph(root="Total", fixed_cost=2.5, geographic=True)
    graph.add_node("=A", pos=(0, 0), requirement=2, hub_cost=1.234)
    graph.add_node("alone", pos=(10.5, 60), prize=3)
    graph.add_node((1, "x"), pos=(11, 61), cluster=4)
    graph.add_node("Total")
    graph.add_edges_from([("=A", "Total")] * 2, cost=1.234, access_cost=100, length=0)
    graph.add_edge("Total", (1, "x"), existing=True)
    graph.add_edge("=A", (1, "x"), cost=900, existing=False)
    return graph


def write_base_files():
    """Stand-ins for the public files from which three families are derived."""
    points = "".join(f"{v} {v**3 % 211} {7 * v**2 % 199}\n" for v in range(1, 31))
    Path("base.tsp").write_text(
        f"DIMENSION: 30\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{points}EOF\n"
    )
    ring = "".join(f"E {v} {v % 12 + 1} {v}\n" for v in range(1, 13))
    customers = "".join(f"TP {v} {10 * v}\n" for v in range(1, 10))
    Path("base.stp").write_text(
        f"SECTION Graph\nNodes 12\nEdges 12\n{ring}END\n"
        f"SECTION Terminals\nTerminals 9\n{customers}END\nEOF\n"
    )


@pytest.mark.parametrize("family", families.FAMILIES)
def test_each_family_comes_back(family):
    write_base_files()
    arguments = dict(each.split("=") for each in families.FAMILIES[family][1].split())
    if "path" in arguments:
        arguments["path"] = "base" + Path(arguments["path"]).suffix
    assert_comes_back(families.generate(family, arguments, seed=1))


@pytest.mark.parametrize("module", STUDIES)
def test_the_workflows_other_generators_come_back(module):
    assert_comes_back(families.find_generator(f"studies.{module}.scaling")(nodes=36, seed=1))


def test_a_planners_network_comes_back():
    assert_comes_back(planners_graph())
    assert_comes_back(nx.empty_graph(1))
    assert_comes_back(nx.empty_graph(["a", "b"]))


def test_every_attribute_that_a_problem_reads_is_written():
    read = {name for problem in PACKAGES for name in find_problem(problem).attributes}
    assert read == {*attributes.LINK_ATTRIBUTES, *attributes.NODE_ATTRIBUTES}


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_implied_candidates_keep_their_price(extension):
    Path("links.csv").write_text("from,to,status,km\na,b,existing,80\nb,c,existing,70\n")
    Path("sites.csv").write_text("name,lat,lon\na,60,10\nb,60.5,11\nc,60,11.5\n")
    graph = read_graph("links.csv", "sites.csv", cost_per_km=3)
    back = read_graph(write_instance(graph, f"a{extension}")[0])
    for problem in ("augment", "2ncon"):
        optimum = survnet.solve(problem, graph).objective
        assert survnet.solve(problem, back).objective == optimum > 240


def test_steiner_trees_use_the_standard_sections_alone():
    graph = steiner_graph()
    assert_comes_back(graph)
    assert Path("a.stp").read_text().split("\n\n")[2:] == [
        "SECTION Graph\nNodes 3\nEdges 3\nE 1 2 0.0000001\nE 1 3 900\nE 2 3 1.2\nEND",
        "SECTION Terminals\nTerminals 2\nT 1\nT 3\nEND",
        "EOF\n",
    ]
    graph.nodes[3].update(prize=7, pos=(1, 2))
    graph.graph.update(root=1, fixed_cost=4)
    assert_comes_back(graph)
    assert Path("a.stp").read_text().split("\n\n")[3:] == [
        "SECTION Terminals\nTerminals 2\nTP 3 7\nRootP 1\nEND",
        "SECTION Presolve\nFixed 4\nEND",
        "SECTION Coordinates\nDD 3 1 2\nEND",
        "EOF\n",
    ]
    graph.graph["root"] = 2  # `RootP` would give it a requirement
    assert_comes_back(graph)
    assert "SECTION Terminals" not in Path("a.stp").read_text()


def test_the_tables_are_plain_csv_and_may_both_be_named():
    paths = write_instance(steiner_graph(), "a.csv")
    assert paths == [Path("a.csv"), Path("a.nodes.csv")]
    links, nodes = (list(csv.DictReader(path.read_text().splitlines())) for path in paths)
    assert links[1] == {"source": "1", "target": "3", "cost": "900"}
    assert nodes[0] == {"id": "1", "requirement": "1", "format_version": "1"}
    paths[1].rename("b.csv")
    assert nx.utils.graphs_equal(read_graph("a.csv", "b.csv"), steiner_graph())
    with pytest.raises(InputError, match=r"b\.csv: this is an instance's table of nodes"):
        read_graph("b.csv")


def test_the_tables_survive_a_spreadsheet_with_decimal_commas():
    for path in write_instance(steiner_graph(), "a.csv"):
        path.write_text(path.read_text().replace(",", ";").replace(".", ","))
    assert nx.utils.graphs_equal(read_graph("a.csv"), steiner_graph())


def test_a_users_own_table_of_that_name_is_not_read(caplog):
    Path("a.csv").write_text("source,target,cost\n1,2,3\n")
    Path("a.nodes.csv").write_text("id,requirement\n1,1\n2,1\n")
    assert dict(read_graph("a.csv").nodes) == {"1": {}, "2": {}}
    assert "a.nodes.csv is not read" in caplog.text


@pytest.mark.parametrize("extension", [".stp", ".csv"])
def test_what_is_left_out_is_named(extension, caplog):
    graph = nx.Graph([(1, 2, {"weight": 3, "owner": "x"}), (2, 2)])
    graph.nodes[1].update(pos=(1, 2, 3), cluster="north")
    back = read_graph(write_instance(graph, f"a{extension}")[0])
    assert list(back.edges(data=True)) == [(1, 2, {"cost": 3})]
    for words in ("links' 'owner'", "third coordinate", "clusters' names", "node to itself"):
        assert words in caplog.text


def test_what_cannot_be_written_is_refused():
    with pytest.raises(InputError, match=r"a\.stp: cost is 'dear' for a link"):
        write_instance(nx.Graph([(1, 2, {"cost": "dear"})]), "a.stp")
    with pytest.raises(InputError, match=r"a\.gml: the extension must be one of"):
        write_instance(steiner_graph(), "a.gml")
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("a.stp", "existing 3 0", "existing 5 0", "line 27: link 5 is not one of the links 1 to 4"),
        ("a.stp", "existing 3 0", "existing 4 0", "existing 4 is stated twice"),
        ("a.stp", "existing 3 0", "existing 3 2", "existing is '2', not 0 or 1"),
        ("a.stp", "prize 2 3", "bonus 2 3", "unknown attribute 'bonus'"),
        ("a.stp", "prize 2 3", "prize 2", "prize takes 2 values, not 1"),
        ("a.stp", "EOF", "", "may be truncated"),
        ("a.csv", "1,3,900", "1,9,900", r"a\.csv: .* 9 is not in"),
        ("a.csv", "1,3,900", ",3,900", r"a\.csv: line 4: source is missing"),
        ("a.csv", "900", "-900", r"a\.csv: line 4: cost is -900"),
        (
            "a.nodes.csv",
            "2.5,1,1,alone",
            "3,1,1,alone",
            r"nodes\.csv: node 2: .* another fixed_cost",
        ),
    ],
)
def test_errors_name_their_cause(name, old, new, message):
    (path, *_) = write_instance(planners_graph(), "a" + Path(name).suffix)
    Path(name).write_text(Path(name).read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_graph(path)


@pytest.mark.parametrize("extension", [".stp", ".csv"])
def test_a_generated_file_is_solved_with_no_option(extension):
    def output(command):
        done = CliRunner().invoke(main, command.split())
        assert done.exit_code == 0, done.output
        return done.stdout

    costs = []
    for name in ("a.json", f"a{extension}"):
        assert name in output(f"generate points nodes=6 -o {name}")
        costs.append(survnet.solve("star", read_graph(name), alpha=5).objective)
    assert costs[0] == costs[1]
