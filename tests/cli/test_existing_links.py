"""Ducts and existing links from the command line: outputs, `check` and warnings."""

import csv
import json
from pathlib import Path

import networkx as nx
import pytest
from click.testing import CliRunner

import survnet
from survnet.cli import main
from survnet.cli.outputs import WRITERS

DUCTS = "from,to,cost\nA,B,30\nA,B,10\nA,B,12\nB,C,20\nC,D,20\nD,B,20\nA,C,90\n"
PATH_AND_CANDIDATES = """from,to,cost,existing
A,B,10,yes\nB,C,10,yes\nC,D,10,yes\nA,B,1,no\nA,D,7,no\nA,C,5,no\nB,D,5,no\n"""


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ducts.csv").write_text(DUCTS)
    Path("path.csv").write_text(PATH_AND_CANDIDATES)
    Path("sites.csv").write_text("name,lat,lon\nA,0,0\nB,0,1\nC,1,1\nD,1,0\n")


def run(command):
    return CliRunner().invoke(main, command.split(), catch_exceptions=False)


def test_every_output_shows_which_ducts_are_built():
    outputs = " ".join(f"-o out{suffix}" for suffix in WRITERS)
    printed = run(f"solve 2econ ducts.csv --nodes sites.csv {outputs}").stdout
    assert "cost 82, proven optimal" in printed
    assert "A -- B, duct 1  (10)\n" in printed
    assert "A -- B, duct 2  (12)\n" in printed
    result = json.loads(Path("out.json").read_text())
    built = zip(result["edges"], result["ducts"], strict=True)
    assert sorted(key for pair, key in built if pair == ["A", "B"]) == [1, 2]
    rows = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert {row["duct"]: row["cost"] for row in rows if row["duct"]} == {"1": "10", "2": "12"}
    drawn = nx.read_graphml("out.graphml")["A"]["B"].values()
    assert sorted(data["cost"] for data in drawn) == [10, 12]
    features = json.loads(Path("out.geojson").read_text())["features"]
    assert {each["properties"].get("duct") for each in features} == {None, 1, 2}
    assert ">Duct<" in Path("out.html").read_text()
    for solution in ("out.json", "out.csv", "out.xlsx"):
        assert run(f"check 2econ ducts.csv {solution}").stdout == "2econ: valid, cost 82\n"


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        ("A,B,,\nB,A,,", "valid, cost 82"),
        ("A,B,0,\nA,B,,", "valid, cost 100"),
        ("A,B,,30\nA,B,,12", "valid, cost 102"),
        ("A,B,,", "the failure of link 'A'-'B'"),
        ("A,B,1,\nA,B,1,", "listed twice"),
        ("A,B,1,\nA,B,7,", "has no duct '7'"),
        ("A,B,,\n" * 4, "more often than its 3 ducts"),
    ],
)
def test_a_solution_names_a_duct_by_key_or_cost_or_gets_the_cheapest(rows, verdict):
    Path("mine.csv").write_text(f"source,target,duct,cost\nB,C,,\nC,D,,\nD,B,,\n{rows}\n")
    assert verdict in run("check 2econ ducts.csv mine.csv").stdout


@pytest.mark.parametrize(
    ("problem", "options", "cost"),
    [("2ncon", "", 7), ("rings", "--max-ring 25", 10), ("star", "--alpha 5", 25)],
)
def test_what_is_kept_is_free_and_check_agrees(problem, options, cost):
    if problem == "rings":  # its new duct A-B would be the shorter one
        Path("path.csv").write_text(PATH_AND_CANDIDATES.replace("A,B,1,no\n", ""))
    given = f"{problem} path.csv {options}"
    solved = run(f"solve {given} -o out.json -o out.csv -o out.graphml")
    assert f"cost {cost}, proven optimal" in solved.stdout
    assert "Warning" not in solved.stderr
    assert sum(old for *_, old in nx.read_graphml("out.graphml").edges(data="existing")) == 3
    valid = f"{problem}: valid, cost {cost}\n"
    assert run(f"check {problem} path.csv out.json").stdout == valid
    assert run(f"check {given} out.csv").stdout == valid
    assert run(f"check {given} out.csv --no-keep-existing").stdout != valid
    assert json.loads(run(f"solve {given} --keep-existing --json").stdout)["objective"] == cost


@pytest.mark.parametrize("has_parameters", [True, False])
def test_check_repeats_a_plan_from_scratch(has_parameters):
    """Without the option among its parameters, the result is as version 0.1 wrote it."""
    result = json.loads(run("solve 2ncon path.csv --no-keep-existing --json").stdout)
    assert (result["objective"], "kept" in result) == (21, False)
    assert result["parameters"] == {"keep_existing": False}
    Path("out.json").write_text(json.dumps(result | ({} if has_parameters else {"parameters": {}})))
    assert run("check 2ncon path.csv out.json").stdout == "2ncon: valid, cost 21\n"


def test_an_augmentation_is_a_valid_network_with_the_existing_links():
    run("solve augment path.csv -o out.json")
    assert run("check 2ncon path.csv out.json").stdout == "2ncon: valid, cost 7\n"


def test_augment_cannot_plan_from_scratch():
    refused = run("solve augment path.csv --no-keep-existing")
    assert refused.exit_code == 2
    assert "solve 2ncon with --no-keep-existing" in refused.stderr


def test_links_that_are_all_marked_as_new_add_no_keys():
    graph = nx.Graph()
    graph.add_edges_from(["ab", "bc", "ca"], cost=1, existing=False)
    assert survnet.solve("2ncon", graph, engine="scip").details == {}


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize(("cost", "keep"), [({"cost": 0}, None), ({"cost": 0}, False), ({}, None)])
def test_rings_refuses_an_existing_link_of_unknown_length(kind, cost, keep):
    graph = kind()
    graph.add_edges_from(["ab", "bc"], existing=True, **cost)
    graph.add_edge("c", "a", cost=10)
    with pytest.raises(survnet.InputError, match="'a'-'b': length is missing"):
        survnet.solve("rings", graph, max_ring=15, keep_existing=keep)
    nx.set_edge_attributes(graph, 0, "length")
    assert survnet.solve("rings", graph, max_ring=15, keep_existing=keep).objective == 10


def test_problems_without_costs_refuse_the_option():
    assert run("solve 2ecmbv path.csv").exit_code == 0
    refused = run("solve 2ecmbv path.csv --keep-existing")
    assert refused.exit_code == 2
    assert "does not take the option 'keep_existing'" in refused.stderr


@pytest.mark.parametrize(
    ("problem", "parameters", "ignored"),
    [
        ("2ncon", {}, "length access_cost prize hub_cost cluster"),
        ("2rpcsn", {}, "length access_cost hub_cost cluster"),
        ("rings", {"max_ring": 99}, "access_cost requirement prize hub_cost cluster"),
        ("star", {}, "length requirement prize cluster"),
        ("star", {"alpha": 3}, "length access_cost requirement prize cluster"),
        ("augment", {}, "length access_cost requirement prize hub_cost cluster"),
        ("gmbv", {}, "cost length access_cost existing requirement prize hub_cost"),
    ],
)
def test_each_ignored_attribute_gets_one_warning(problem, parameters, ignored, caplog):
    graph = nx.Graph()
    graph.add_nodes_from("abc", requirement=2, prize=1, hub_cost=1, cluster="one")
    graph.add_edges_from(["ab", "bc"], cost=1, length=2, access_cost=1, existing=True)
    graph.add_edge("c", "a", cost=1, length=3, access_cost=1, existing=False)
    survnet.solve(problem, graph, engine="scip", **parameters)
    named = [record.args[2] for record in caplog.records if " ignores " in record.msg]
    assert named == ignored.split()
