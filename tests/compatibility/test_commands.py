"""A script that calls the release's `survnet` command in every way."""

import csv
import json
from importlib.metadata import entry_points
from xml.etree import ElementTree

import networkx as nx
import pytest

import survnet
from tests.compatibility.support import (
    MAX_RING,
    NETWORK,
    OPTIMA,
    command,
    links,
    printed,
    python,
    solved,
    upgrade_flags,
)

ADDED = links([("Cedar", "Fir"), ("Oak", "Yew")])  # NETWORK's one cheapest augmentation
TABLE_OPTIONS = ("--nodes", "sites.csv", "--encoding", "cp1251", "--decimal", "point")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def triangle(tmp_path):
    """Tables that need all of TABLE_OPTIONS. The three links cost 4.5 in all."""
    table = "source;target;cost\nКиїв;Львів;1.250\nЛьвів;Одеса;1.500\nОдеса;Київ;1.750\n"
    (tmp_path / "links.csv").write_text(table, "cp1251")
    sites = "name;x;y;requirement\nКиїв;0;0;2\nЛьвів;3;0;2\nОдеса;0;4;0\n"
    (tmp_path / "sites.csv").write_text(sites, "cp1251")


def test_the_installed_command_and_the_module(tmp_path):
    assert entry_points(group="console_scripts", name="survnet")
    done = python(tmp_path, "-m", "survnet", "--version")
    assert done.returncode == 0
    assert survnet.__version__ in done.stdout


@pytest.mark.parametrize("flag", ["-h", "--help"])
def test_help(flag):
    for name in ("solve", "check", "generate"):
        assert name in printed(flag)
        assert "Usage" in printed(name, flag)


@pytest.mark.parametrize("problem", OPTIMA)
def test_every_problem_is_solved_and_then_checked(problem):
    options = upgrade_flags(problem) + (["--max-ring", MAX_RING] if problem == "rings" else [])
    summary = printed("solve", problem, NETWORK, *options, "-o", "it.json", "-o", "it.csv")
    assert f"cost {OPTIMA[problem]}, proven optimal" in summary
    for solution in ("it.json", "it.csv"):
        verdict = printed("check", problem, NETWORK, solution, *options)
        assert f"valid, cost {OPTIMA[problem]}" in verdict


def test_the_flags_of_the_search_and_of_a_problem():
    search = ("--method", "paper", "--engine", "scip", "--time-limit", 600.5)
    search += ("--threads", 2, "--gap", 0, "--seed", 3)
    parameters = ("--alpha", 7, "--root", "Oak", "--no-keep-existing", "--column", "hub_cost=")
    result = solved("ring-star", NETWORK, *search, *parameters, "--output", "it.csv")
    assert (result["method"], result["engine"], result["objective"]) == ("paper", "scip", 725)
    assert result["parameters"].items() >= {"alpha": 7, "root": "Oak"}.items()
    assert "cost 725" in printed("check", "ring-star", NETWORK, "it.csv", *parameters)


@pytest.mark.usefixtures("triangle")
def test_the_flags_of_tables():
    result = solved("2ncon", "links.csv", *TABLE_OPTIONS, "--engine", "auto", "-o", "it.json")
    assert (result["status"], result["objective"]) == ("optimal", 4.5)
    assert "cost 4.5" in printed("check", "2ncon", "links.csv", "it.json", *TABLE_OPTIONS)
    assert solved("2ncon", "links.csv", *TABLE_OPTIONS[:-1], "comma")["objective"] == 4500


@pytest.mark.usefixtures("triangle")
def test_sites_alone_need_no_file_of_links():
    assert solved("2ncon", *TABLE_OPTIONS)["objective"] == 3 + 4 + 5


def test_a_root_is_a_number_unless_it_is_quoted(tmp_path):
    graph = nx.cycle_graph([7, "7", "other"])
    nx.set_edge_attributes(graph, 1, "cost")
    (tmp_path / "it.json").write_text(json.dumps(nx.node_link_data(graph, edges="edges")))
    assert solved("2rsn", "it.json", "--root", "7")["root"] == 7
    assert solved("2rsn", "it.json", "--root", '"7"')["root"] == "7"


def test_the_data_formats(tmp_path):
    outputs = [f"--output=it.{extension}" for extension in ("json", "csv", "graphml", "geojson")]
    result = solved("augment", NETWORK, *outputs)
    assert links(result["edges"]) == ADDED
    assert json.loads((tmp_path / "it.json").read_text()) == result

    rows = list(csv.DictReader((tmp_path / "it.csv").read_text().splitlines()))
    assert list(rows[0])[:4] == ["source", "target", "cost", "role"]
    assert links((row["source"], row["target"]) for row in rows) == ADDED
    assert {row["role"] for row in rows} == {"build"}
    assert sum(float(row["cost"]) for row in rows) == OPTIMA["augment"]

    design = nx.read_graphml(tmp_path / "it.graphml")
    assert (design.graph["problem"], design.graph["status"]) == ("augment", "optimal")
    assert design.graph["objective"] == OPTIMA["augment"]
    assert design.nodes["Fir"].items() >= {"x": 60, "y": 30}.items()
    existing = {"existing": True, "role": "existing"}
    assert design.edges["Ash", "Birch"].items() >= existing.items()
    assert links((u, v) for u, v, role in design.edges(data="role") if role == "build") == ADDED

    features = json.loads((tmp_path / "it.geojson").read_text())["features"]
    points = [each for each in features if each["geometry"]["type"] == "Point"]
    places = {each["properties"]["name"]: each["geometry"]["coordinates"] for each in points}
    assert (len(places), places["Fir"]) == (7, [60, 30])
    lines = [each["properties"] for each in features if each["geometry"]["type"] == "LineString"]
    built = [line for line in lines if line["role"] == "build"]
    assert links((line["source"], line["target"]) for line in built) == ADDED
    assert sum(line["cost"] for line in built) == OPTIMA["augment"]


def test_the_roles_of_a_star_in_a_table(tmp_path):
    result = solved("star", NETWORK, "--no-keep-existing", "-o", "it.csv")
    rows = list(csv.DictReader((tmp_path / "it.csv").read_text().splitlines()))
    for role, key in (("backbone", "edges"), ("access", "access")):
        written = [(row["source"], row["target"]) for row in rows if row["role"] == role]
        assert links(written) == links(result[key])


def test_the_picture_formats(tmp_path):
    printed("solve", "augment", NETWORK, "-o", "it.svg", "-o", "it.png", "-o", "it.html")
    assert ElementTree.parse(tmp_path / "it.svg").getroot().tag.endswith("svg")
    assert (tmp_path / "it.png").read_bytes().startswith(b"\x89PNG")
    page = (tmp_path / "it.html").read_text("utf-8")
    assert "<table" in page
    assert "Cedar" in page


def test_exit_1_without_a_design(tmp_path):
    outputs = ("-o", "it.json", "-o", "it.csv")
    run = command(
        "solve", "rings", NETWORK, "--max-ring", 5, "--no-keep-existing", "--json", *outputs
    )
    assert (run.exit_code, json.loads(run.stdout)["status"]) == (1, "infeasible")
    assert json.loads((tmp_path / "it.json").read_text())["smallest_max_ring"] == 12
    assert not (tmp_path / "it.csv").exists()


def test_the_exit_code_at_a_time_limit_says_whether_there_is_a_design():
    run = command("solve", "2ncon", NETWORK, "--time-limit", 0, "--json")
    status = json.loads(run.stdout)["status"]
    assert run.exit_code == {"optimal": 0, "feasible": 0, "unknown": 1}[status]


@pytest.mark.parametrize(
    "solution",
    [{"edges": []}, {"edges": [sorted(link) for link in ADDED], "objective": 1}],
    ids=["too few links", "a wrong cost"],
)
def test_exit_1_for_an_invalid_design(solution, tmp_path):
    (tmp_path / "it.json").write_text(json.dumps(solution))
    run = command("check", "augment", NETWORK, "it.json")
    assert run.exit_code == 1
    assert "invalid" in run.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("solve", "star", "absent.csv"), "absent.csv"),
        (("solve", "absent", NETWORK), "absent"),
        (("solve", "star", NETWORK, "--method", "absent"), "absent"),
        (("solve", "star", NETWORK, "--absent"), "--absent"),
        (("solve", "star", NETWORK, "-o", "it.absent"), "it.absent"),
        (("check", "star", NETWORK, "absent.json"), "absent.json"),
        (("generate", "absent"), "absent"),
        (("generate", "points", "nodes=5", "absent=1"), "absent"),
    ],
)
def test_exit_2_for_bad_input(arguments, cause):
    run = command(*arguments)
    assert (run.exit_code, run.stdout) == (2, "")
    assert cause in run.stderr


@pytest.mark.parametrize(("fault", "code"), [(ZeroDivisionError, 3), (KeyboardInterrupt, 130)])
def test_exit_3_for_an_internal_error_and_130_for_ctrl_c(fault, code, monkeypatch):
    def fail(*arguments, **keywords):
        raise fault

    printed("solve", "star", NETWORK)  # so that the fault does not strike in an import
    with monkeypatch.context() as patch:
        patch.setattr(nx.Graph, "__init__", fail)
        run = command("solve", "star", NETWORK)
    assert (run.exit_code, run.stdout) == (code, "")
    assert ("Traceback" in run.stderr) == (code == 3)


@pytest.mark.parametrize("flag", ["-o", "--output"])
def test_generate_writes_to_a_file_what_it_would_print(flag, tmp_path):
    printed("generate", "points", "nodes=5", "--seed", 0, flag, "it.json")
    written = json.loads((tmp_path / "it.json").read_text())
    assert written == json.loads(printed("generate", "points", "nodes=5"))
    assert (written["format_version"], len(written["nodes"]), len(written["edges"])) == (1, 5, 10)
