import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import networkx as nx
import pytest
from click.testing import CliRunner

import survnet
from survnet.cli import main
from survnet.io.export.instances import write_instance

EXAMPLE = Path(__file__).parents[2] / "instances" / "valley.json"


def solve(*arguments):
    return CliRunner().invoke(main, ["solve", *map(str, arguments)], catch_exceptions=False)


def saved(graph, folder):
    nx.set_edge_attributes(graph, 2, "cost")
    nx.set_edge_attributes(graph, 1, "access_cost")
    write_instance(graph, folder / "network.json")
    return folder / "network.json"


@pytest.mark.parametrize("engine", ["scip", "gurobi"])
def test_json_is_all_that_a_real_process_prints(engine):
    """A subprocess also catches what an engine's C library prints."""
    if engine == "gurobi" and not find_spec("gurobipy"):
        pytest.skip("gurobipy is not installed")
    options = ["--json", "--method", "paper", "--engine", engine, "--threads", "2", "--seed", "1"]
    command = [sys.executable, "-m", "survnet", "solve", "star", EXAMPLE, *options]
    result = json.loads(subprocess.check_output(command), parse_constant=pytest.fail)
    assert (result["format_version"], result["status"], result["engine"]) == (1, "optimal", engine)
    expected = survnet.solve("star", survnet.read_graph(EXAMPLE)).objective
    assert result["objective"] == result["bound"] == expected
    assert nx.is_biconnected(nx.Graph(result["edges"]))


def test_text_gives_the_summary_and_the_links(tmp_path):
    run = solve("star", saved(nx.cycle_graph(["a", "São Paulo", "c"]), tmp_path))
    assert run.exit_code == 0
    assert run.stdout.startswith("star: cost 6, proven optimal")
    assert "backbone (3):\n  a -- São Paulo  (2)\n" in run.stdout


@pytest.mark.parametrize(
    ("text", "root"),
    [("1", 1), ('"1"', "1"), ("2", "2"), ("007", "007"), ("[0, 1]", (0, 1)), ("São", "São")],
)
def test_root_is_matched_to_the_files_own_ids(tmp_path, monkeypatch, text, root):
    def record(problem, graph, **options):
        roots.append(options["root"])
        return survnet.Result(problem, "best", "scip", "unknown", None, None, 0.0)

    roots = []
    monkeypatch.setattr("survnet.api.solve", record)
    path = saved(nx.cycle_graph(["1", 1, "2", 7, "007", (0, 1), "São"]), tmp_path)
    assert solve("ring-star", path, "--root", text).exit_code == 1
    assert roots == [root]


def test_an_infeasible_network_exits_with_1_and_says_why(tmp_path):
    run = solve("star", saved(nx.path_graph(4), tmp_path), "--json")
    result = json.loads(run.stdout)
    assert run.exit_code == 1
    assert (result["status"], result["objective"], result["edges"]) == ("infeasible", None, [])
    assert "no cycle" in result["reason"]


def test_tsplib_keeps_its_numbers_and_warnings_go_to_stderr(tmp_path):
    (tmp_path / "a.tsp").write_text(
        "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nFIXED_EDGES_SECTION\n1 2\n-1\n"
        "NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 0 4\n"
    )
    run = solve("ring-star", tmp_path / "a.tsp", "--alpha", 3, "--root", 2, "--json")
    result = json.loads(run.stdout)
    assert (result["objective"], result["edges"]) == (36, [[1, 2], [1, 3], [2, 3]])
    assert "Warning: FIXED_EDGES_SECTION" in run.stderr


@pytest.mark.parametrize(
    ("path", "options", "cause"),
    [
        (EXAMPLE.with_name("absent.json"), [], "No such file"),
        (EXAMPLE.parent, [], "directory"),
        (EXAMPLE, ["--root", "Atlantis"], "'Atlantis' is not a node"),
        (EXAMPLE, ["--alpha", "11"], "alpha"),
        (EXAMPLE, ["--time-limit", "nan"], "time limit"),
        (EXAMPLE, ["--engine", "cplex"], "cplex"),
        (EXAMPLE, ["--max-ring", "4"], "does not take"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_file_once(path, options, cause):
    run = solve("ring-star", path, "--json", *options)
    assert (run.exit_code, run.stdout) == (2, "")
    assert run.stderr.count(str(path)) == 1
    assert cause in run.stderr
    assert "Traceback" not in run.stderr


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (survnet.EngineError("no licence"), 2, "valley.json: no licence"),
        (ZeroDivisionError(), 3, "Traceback"),
        (KeyboardInterrupt(), 130, "Interrupted"),
    ],
)
def test_no_failure_looks_like_an_answer(monkeypatch, error, code, message):
    def fail(*arguments, **options):
        raise error

    monkeypatch.setattr("survnet.api.solve", fail)
    run = solve("star", EXAMPLE)
    assert (run.exit_code, run.stdout) == (code, "")
    assert message in run.stderr
