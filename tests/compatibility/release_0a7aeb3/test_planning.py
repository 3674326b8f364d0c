"""A planner's programs: the tutorial, `inspect`, ducts, existing links and best effort."""

import csv
import json
from pathlib import Path

import networkx as nx
import openpyxl
import pytest
import topohub

import survnet
from tests.compatibility.support import OPTIMA, command, links, printed, solved

PORTUGAL = ("links.csv", "--nodes", "sites.csv")
NEW_METHODS = [
    *(
        ("augment", f"paper{part}-no-engine-cuts")
        for part in ("", "-bc", "-no-heuristic", "-strong")
    ),
    *(("2ncon", f"paper-no-{part}") for part in ("flow-preservation", "min-cardinality")),
    *(("2ncon", method) for method in ("dcut", "ucut-no-engine-cuts")),
    *(("2ecmbv", f"paper{part}-no-engine-cuts") for part in ("", "-basic")),
]


@pytest.mark.parametrize(
    ("arguments", "cost"),
    [
        (("augment", *PORTUGAL), 680),
        (("2econ", "links.csv", "--keep-existing"), 680),
        (("2ncon", *PORTUGAL, "--keep-existing"), 460),
        (("2ncon", *PORTUGAL, "--no-keep-existing"), 1455),
        (("2rpcsn", *PORTUGAL, "--root", "Lisboa", "--no-keep-existing"), -1010),
        (("star", "--nodes", "sites.csv", "--alpha", 7), 5838),
        (("rings", "links.csv", "--max-ring", 800, "--no-keep-existing"), 1845),
        (("2ecmbv", "links.csv"), 0),
        (("gmbv", *PORTUGAL), 0),
    ],
    ids=lambda value: " ".join(map(str, value)) if isinstance(value, tuple) else "",
)
def test_the_tutorials_designs(arguments, cost):
    result = solved(*arguments)
    assert (result["status"], result["objective"]) == ("optimal", cost)


def test_the_tutorials_real_network():
    Path("abilene.json").write_text(json.dumps(topohub.get("sndlib/abilene", use_names=True)))
    assert links(solved("augment", "abilene.json")["edges"]) == links([("ATLAM5", "IPLSng")])

    run = command("solve", "2ncon", "abilene.json", "--json")
    assert (run.exit_code, json.loads(run.stdout)["exposed"]) == (1, ["ATLAM5"])
    result = solved("2ncon", "abilene.json", "--best-effort", "-o", "it.json", "-o", "it.csv")
    assert (result["exposed"], result["unreachable"]) == (["ATLAM5"], [])
    assert result["objective"] == pytest.approx(10_901.62, abs=0.005)
    assert "valid" in printed("check", "2ncon", "abilene.json", "it.json")
    assert "valid" in printed("check", "2ncon", "abilene.json", "it.csv", "--best-effort")


def test_a_design_as_a_workbook():
    printed("solve", "augment", *PORTUGAL, "-o", "it.xlsx")
    workbook = openpyxl.load_workbook("it.xlsx")
    assert workbook.sheetnames == ["Build", "Summary"]
    headings, *rows = workbook["Build"].values
    assert headings[:4] == ("source", "target", "cost", "role")
    assert sum(row[2] for row in rows) == 680
    assert "valid, cost 680" in printed("check", "augment", "links.csv", "it.xlsx")


def test_ducts_existing_links_and_best_effort_together():
    graph = survnet.read_graph("ducts.csv", multigraph=True)
    result = survnet.solve("2econ", graph, keep_existing=True, best_effort=True)
    assert (result.status, result.objective) == ("optimal", 23)
    built = zip(result.edges, result.details["ducts"], strict=True)
    assert sorted(graph.edges[u, v, key]["cost"] for (u, v), key in built) == [2, 3, 5, 6, 7]
    assert links(result.details["kept"]) == links(["AB"])
    assert (result.details["exposed"], result.details["unreachable"]) == (["E"], [])
    assert survnet.solve("2econ", graph, keep_existing=False, best_effort=True).objective == 27


def test_the_existing_links_of_a_star():
    result = survnet.solve("star", survnet.read_graph("network.json"), keep_existing=True)
    assert result.objective == 52
    assert links(result.details["kept"]) == links([("Elm", "Fir"), ("Fir", "Oak")])
    assert links(result.details["kept_access"]) == links([("Ash", "Elm"), ("Yew", "Elm")])


def test_several_threads():
    graph = survnet.read_graph("links.csv", "sites.csv")
    assert survnet.solve("2ncon", graph, threads=2, keep_existing=True).objective == 460


@pytest.mark.parametrize(("problem", "method"), NEW_METHODS)
def test_the_exact_methods_that_this_release_added(problem, method):
    options = {"keep_existing": False} if problem == "2ncon" else {}
    result = survnet.solve(problem, survnet.read_graph("network.json"), method=method, **options)
    assert (result.status, result.objective) == ("optimal", OPTIMA[problem])


@pytest.mark.parametrize("method", ["paper-lp", "paper-lp-no-11"])
def test_the_relaxations_that_this_release_added(method):
    graph = survnet.read_graph("network.json")
    result = survnet.solve("star", graph, method=method, keep_existing=False)
    assert 0 < result.statistics.counts["lp_bound"] <= OPTIMA["star"] + 1e-6


def test_inspect_in_python():
    found = survnet.inspect(survnet.read_graph("links.csv", multigraph=True))
    assert (found.marked, found.pieces, list(found.apart)) == (True, 1, [])
    assert (len(found.sites), len(found.links), len(found.failures)) == (13, 12, 20)
    worst = found.failures[0]
    assert (worst.kind, worst.site, worst.link, worst.cut_off_count) == ("site", "Coimbra", None, 7)
    assert "Porto" in worst.cut_off
    assert "8 sites and 12 links" in found.summary()
    assert found.to_dict()["format_version"] == 1
    assert not survnet.inspect(nx.cycle_graph(4)).failures


def test_inspect_prints_what_the_release_did():
    stored = json.loads(Path("inspection.json").read_bytes())
    assert stored["format_version"] == 1
    assert json.loads(printed("inspect", "links.csv", "--json")).items() >= stored.items()


def test_the_files_of_inspect():
    outputs = [f"--output=it.{kind}" for kind in ("json", "csv", "xlsx", "svg", "png", "html")]
    assert "site Coimbra cuts off 7" in printed("inspect", *PORTUGAL, *outputs)
    assert len(json.loads(Path("it.json").read_bytes())["failures"]) == 20
    headings, *rows = csv.reader(Path("it.csv").read_text("utf-8-sig").splitlines())
    assert {"kind", "site", "source", "target", "cut_off_count", "cut_off"} <= set(headings)
    assert len(rows) == openpyxl.load_workbook("it.xlsx").active.max_row - 1 == 20
    assert Path("it.png").read_bytes().startswith(b"\x89PNG")
    for page in ("it.svg", "it.html"):
        assert "Coimbra" in Path(page).read_text("utf-8")
