"""The commands as a planner uses them: the tutorial, outputs, check, generate and Ctrl-C."""

import csv
import json
import os
import pty
import re
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from click.testing import CliRunner

import survnet
from survnet.cli import main
from survnet.cli.outputs import WRITERS
from survnet.lab.generators.families import FAMILIES
from survnet.lab.report.exhibits.templating import escape_latex

ROOT = Path(__file__).parents[2]
NAMES = ["=1+1", "<b>", "a_b&c$ $x", "007", "São Paulo"]


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [f"{name},{k},{k * k % 5}" for k, name in enumerate(NAMES)]
    Path("sites.csv").write_text("\n".join(["name,lat,lon", *rows, ""]))


def test_the_tutorial_prints_what_it_shows():
    shutil.copytree(
        ROOT / "instances", "instances", ignore=shutil.ignore_patterns("generated", "downloads")
    )
    text = (ROOT / "docs/solving/tutorial.md").read_text().replace("\\\n", "")
    for script in re.findall(r'^\$ python -c "(.*)"$', text, re.MULTILINE):
        subprocess.run([sys.executable, "-c", script], check=True)
    steps = re.findall(r"^\$ survnet (.*)\n((?:[^$`].*\n)*)", text, re.MULTILINE)
    assert len(steps) >= 8
    for command, shown in steps:
        printed = run(*shlex.split(command)).output
        for line in shown.splitlines():
            assert line.partition(" (best")[0].removesuffix("...") in printed, command
    assert Path("design.png").read_bytes().startswith(b"\x89PNG")


def test_names_stay_text_in_every_output():
    outputs = [part for suffix in WRITERS for part in ("-o", f"out{suffix}")]
    assert run("solve", "2ncon", "--nodes", "sites.csv", *outputs).exit_code == 0
    edges = json.loads(Path("out.json").read_text())["edges"]
    assert set(nx.Graph(edges)) == set(nx.read_graphml("out.graphml")) == set(NAMES)
    assert set(NAMES) <= set(ElementTree.parse("out.svg").getroot().itertext())
    rows = list(csv.DictReader(Path("out.csv").read_text("utf-8-sig").splitlines()))
    assert {row[end] for row in rows for end in ("source", "target")} == {"'=1+1", *NAMES[1:]}
    features = json.loads(Path("out.geojson").read_text())["features"]
    assert features[2]["geometry"] == {"type": "Point", "coordinates": [4, 2]}
    page = Path("out.html").read_text()
    assert "<td>&lt;b&gt;</td>" in page
    assert not re.search(r'(src|href)="(?!data:)', page)
    assert escape_latex("a_b&c$<北") == r"a\_b\&c\$$<${[U+5317]}"
    for solution in ("out.json", "out.csv"):
        assert "valid, cost" in run("check", "2ncon", "sites.csv", solution).stdout


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("./sites.csv", "never overwritten"),
        ("a.doc", "extension"),
        ("sites.csv/a.png", "cannot write"),
    ],
)
def test_a_wrong_output_is_refused_before_solving(output, cause, monkeypatch):
    monkeypatch.delattr("survnet.api.solve")
    before, done = Path("sites.csv").read_bytes(), run("solve", "2ncon", "sites.csv", "-o", output)
    assert (done.exit_code, Path("sites.csv").read_bytes()) == (2, before)
    assert cause in done.stderr


@pytest.mark.parametrize(
    "task",
    [
        "star --alpha 7",
        "ring-star --alpha 7 --root 007",
        "augment",
        "2rsn --root 007",
        "gmbv",
        "2ecmbv",
        "rings --max-ring 2000",
    ],
)
def test_check_takes_a_design_and_refuses_it_without_a_link(task):
    problem, *options = task.split()
    run("solve", problem, "sites.csv", *options, "-o", "a.json", "-o", "a.csv")
    assert run("check", problem, "sites.csv", "a.json").exit_code == 0
    assert run("check", problem, "sites.csv", "a.csv", *options).exit_code == 0
    solution = json.loads(Path("a.json").read_text())
    for damage in ({"edges": solution["edges"][1:], "objective": None}, {"objective": -1}):
        Path("b.json").write_text(json.dumps(solution | damage))
        done = run("check", problem, "sites.csv", "b.json")
        assert (done.exit_code, done.stdout.split(": ")[1]) == (1, "invalid")
    Path("b.json").write_text('{"edges": [[1]]}')
    assert "b.json: edges[0]" in run("check", problem, "sites.csv", "b.json").stderr


@pytest.mark.parametrize("family", FAMILIES)
def test_each_familys_example_is_generated_the_same_twice(family, request):
    arguments = FAMILIES[family][1].split()
    if arguments[0].startswith("path="):
        path = next(request.getfixturevalue("data_dir").glob(f"*/{arguments[0][5:]}"))
        arguments[0] = f"path={path}"
    assert run("generate", family, *arguments, "-o", "a.json").exit_code == 0
    assert run("generate", family, *arguments).stdout == Path("a.json").read_text()
    assert survnet.read_graph("a.json").number_of_edges() > 3
    assert run("generate", family, "colour=red").exit_code == 2


@pytest.mark.parametrize(
    ("family", "task"),
    [
        ("ring-sites nodes=60", "rings --max-ring 260"),
        ("clustered clusters=150 nodes=1500 density=5", "gmbv"),
    ],
)
def test_a_terminal_shows_progress_and_ctrl_c_gives_the_best_so_far(family, task):
    run("generate", *family.split(), "-o", "hard.json")
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "survnet", "solve", *task.split(), "hard.json"]
    with subprocess.Popen([*command, "--json"], stdout=subprocess.PIPE, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while b"gap" not in shown:
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    os.close(ours)
    assert (process.returncode, result["status"]) == (0, "feasible")
    assert result["bound"] < result["objective"]
