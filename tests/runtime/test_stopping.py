"""A solve ends at its time limit and on a signal, even if its method never looks."""

import json
import signal
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest
from click.testing import CliRunner

import survnet
from survnet.cli import main
from survnet.core.definition import Method
from survnet.problems import ecmbv

EXAMPLE = Path(__file__).parents[2] / "instances" / "valley.json"
ENDLESS_COMMAND = """
import sys
import numba
from survnet.cli import main
from survnet.problems import ecmbv
from survnet.core.definition import Method
from survnet.runtime import supervisor
from survnet.runtime.deadline import time_is_up

@numba.njit("void(f8)", nogil=True)
def spin(x):
    while x > 0:
        x = (x + 1) / 2

def endless(instance, search):
    print("searching", file=sys.stderr, flush=True)
    while supervisor.GRACE > 1 and not time_is_up():
        pass
    print("spinning", file=sys.stderr, flush=True)
    spin(1.0)

supervisor.GRACE = {grace}
ecmbv.PROBLEMS[0].methods["endless"] = Method(endless)
sys.argv[1:] = ["solve", "2ecmbv", {file!r}, "--method", "endless", "--json"]
main()
"""


def endless_solve(grace):
    script = ENDLESS_COMMAND.format(grace=grace, file=str(EXAMPLE))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", script], text=True, **pipes)


def wait_for(word, process):
    assert any(word in line for line in process.stderr)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_during_an_endless_kernel_gives_a_design_and_a_bound(number):
    with endless_solve(grace=0.3) as process:
        wait_for("spinning", process)
        process.send_signal(number)
        result = json.loads(process.communicate()[0])
    assert process.returncode == 0
    assert result["bound"] <= result["objective"]


def test_the_second_ctrl_c_ends_the_process_inside_a_kernel():
    with endless_solve(grace=3600) as process:
        wait_for("searching", process)
        process.send_signal(signal.SIGINT)
        wait_for("spinning", process)
        process.send_signal(signal.SIGINT)
        assert process.communicate()[0] == ""
    assert process.returncode == 130


@pytest.mark.parametrize("stage", ["preprocessing", "method"])
def test_a_stage_that_hangs_leaves_the_first_answer(stage, monkeypatch):
    release = threading.Event()
    problem = ecmbv.PROBLEMS[0]
    hanging = Method(lambda instance, search: release.wait())
    if stage == "preprocessing":
        monkeypatch.setitem(problem.preprocessors, "hanging", lambda instance: release.wait())
        hanging = replace(hanging, preprocessing="hanging")
    monkeypatch.setitem(problem.methods, "hanging", hanging)
    try:
        result = survnet.solve("2ecmbv", nx.petersen_graph(), method="hanging", time_limit=0.1)
    finally:
        release.set()
    assert result.status == "feasible"
    assert result.bound <= 1 <= result.objective  # the graph has no Hamiltonian cycle


@pytest.mark.parametrize("name", ["sites.csv", "sites.tsp"])
def test_too_many_sites_are_refused_before_their_pairs_are_linked(name, tmp_path, monkeypatch):
    header = {
        "sites.csv": "name\tx\ty\n",
        "sites.tsp": "DIMENSION: 2001\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n",
    }
    rows = "".join(f"{k}\t{k}\t{k % 7}\n" for k in range(1, 2002))
    (tmp_path / name).write_text(header[name] + rows)
    monkeypatch.setattr(nx.Graph, "add_edges_from", lambda *_: pytest.fail("links were built"))
    run = CliRunner().invoke(main, ["solve", "rings", str(tmp_path / name), "--max-ring", "1"])
    assert run.exit_code == 2
    assert f"{name}: rings takes up to 2,000 nodes, not 2,001" in run.output
