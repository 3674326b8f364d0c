"""The same seed goes on giving the same graph. A family that must change gets a new name."""

import hashlib
import json

import pytest

from tests.compatibility.support import command, snakemake, stored_json

# Attributes that a later release adds do not count. The order of nodes and links does.
NODE_KEYS = ("id", "pos", "requirement", "prize", "cluster")
LINK_KEYS = ("source", "target", "cost", "existing")

FAMILY_DIGESTS = stored_json("family-digests.json")

# Small instances of every study, from a seed that is not the default. Each batch costs a process.
STUDIES = {
    "seed": 7,
    "engine": "scip",
    "only": {
        "instances": [
            *("points8-*", "A1-*", "points20-*", "G25-*", "k6-*", "disjoint-10-*", "random8-*"),
            "scale*",
        ],
        "methods": ["best"],
    },
    "star": {"alphas": [7], "point_counts": [8], "point_replicates": 2},
    "augment": {"group_replicates": 2, "point_counts": {20: ["dt", 30]}, "tie_breaks": 1},
    "snd": {"grid_sides": [5], "grid_replicates": 2},
    "gmbv": {"clusters": [6], "node_factors": [3], "densities": [3, 5], "scenario_replicates": 2},
    "2ecmbv": {"cliques": [10], "added_factors": [0.8], "scenario_replicates": 2},
    "rings": {"node_counts": [8], "size_replicates": 2, "max_rings": [400]},
}
NAMES = ("star", "augment", "snd", "gmbv", "2ecmbv", "rings")


def digest(text):
    """Of a graph in node-link JSON, however that is laid out."""
    graph = json.loads(text, parse_int=float)
    nodes = [[node.get(key) for key in NODE_KEYS] for node in graph["nodes"]]
    links = [[link.get(key) for key in LINK_KEYS] for link in graph["edges"]]
    return hashlib.sha256(json.dumps([nodes, links]).encode()).hexdigest()[:16]


def write_base_files(folder):
    """Stand-ins for the public files from which three families are derived."""
    # No four of these points lie on a circle, so they have only one Delaunay triangulation.
    points = [f"{v} {v**3 % 211} {7 * v**2 % 199}" for v in range(1, 31)]
    head = ["DIMENSION: 30", "EDGE_WEIGHT_TYPE: EUC_2D", "NODE_COORD_SECTION"]
    (folder / "base.tsp").write_text("\n".join([*head, *points, "EOF\n"]))

    ring = [f"E {v} {v % 12 + 1} {v}" for v in range(1, 13)]
    customers = [f"TP {v} {10 * v}" for v in range(1, 10)]
    graph = ["SECTION Graph", "Nodes 12", "Edges 12", *ring, "END"]
    terminals = ["SECTION Terminals", "Terminals 9", *customers, "END"]
    (folder / "base.stp").write_text("\n".join(["33D32945 STP File", *graph, *terminals, "EOF\n"]))


def study_digests(folder):
    """Let the workflow make the instances of STUDIES, and solve none."""
    config = STUDIES | {name: STUDIES[name] | {"scaling": [36]} for name in NAMES}
    done = snakemake(folder, config, "full", "--until", "instance")
    assert done.returncode == 0, done.stdout + done.stderr
    digests = {}
    for name in NAMES:
        files = (folder / "instances/generated" / name).rglob("*.json")
        texts = [file.read_text("utf-8") for file in files]
        digests[name] = sorted(digest(text) for text in texts if '"edges"' in text)
    return digests


@pytest.mark.parametrize("arguments", FAMILY_DIGESTS)
def test_the_command_generates_the_same_graph(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_base_files(tmp_path)
    run = command("generate", *arguments.split())
    assert run.exit_code == 0, run.output
    assert digest(run.stdout) == FAMILY_DIGESTS[arguments]


def test_the_studies_generate_the_same_graphs(tmp_path):
    made = study_digests(tmp_path)
    for study, released in stored_json("study-digests.json").items():
        assert set(released) <= set(made[study]), study
