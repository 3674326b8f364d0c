import csv
from pathlib import Path

import networkx as nx
import pandas as pd
import polars as pl

from survnet import read_graph
from survnet.lab.report.archive import write_archive
from survnet.lab.runner.records.graph_digest import graph_digest
from tests.support.made_up_runs import run, stored

ROOT = Path(__file__).parents[3]


def triangle(requirement):
    graph = nx.cycle_graph("abc")
    nx.set_edge_attributes(graph, 1, "cost")
    nx.set_node_attributes(graph, requirement, "requirement")
    return graph


def archived(folder, instances, *runs):
    write_archive(instances, stored("snd", *runs), folder)
    with (folder / "best-known.csv").open(encoding="utf-8-sig") as table:
        return list(csv.DictReader(table))


def test_each_task_gets_the_best_that_our_runs_on_that_graph_know(tmp_path):
    graph = triangle(2)
    none = {"error": None, "seconds": 1.0}
    runs = [
        run("paper", 9, bound=4),
        run("theirs", 8, bound=0) | {"bound": None, "claimed_bound": 8.0},
        run("best", 10, bound=5.5),
        run("slow", 3, problem="2rsn", parameters={"root": "b"}, seconds=9.0),
        run("quick", 3, problem="2rsn", parameters={"root": "b"}),
        run("best", None, problem="2econ"),
        run("best", None, problem="rings", status="infeasible", **none),
        run("best", 7, problem="star"),
        run("theirs", 6, bound=0, problem="star"),
    ]
    runs = [each | {"graph_digest": graph_digest(graph)} for each in runs]
    rows = archived(tmp_path, [("snd", "a", graph)], *runs, run("old", 1, graph_digest="other"))
    assert [list(row.values())[6:] for row in rows] == [
        ["2econ", "{}", "", "", "open", ""],
        ["2ncon", "{}", "8", "5.5", "open", "theirs"],
        ["2rsn", '{"root": 2}', "3", "3", "optimal", "quick"],
        ["rings", "{}", "", "", "infeasible", "best"],
        ["star", "{}", "6", "", "open", "theirs"],  # a refuted proof is none
    ]
    assert list(rows[0].values())[:6] == ["snd", "a", "snd/a.csv", "snd/a.nodes.csv", "3", "3"]
    assert "terms of their sources" in (tmp_path / "README.txt").read_text()


def test_each_instance_has_files_of_its_own_inside_the_folder(tmp_path):
    names = ["x", "X", "x.nodes", "../x", "=1+1", "é", "è"]
    instances = [("snd", name, triangle(2)) for name in names] + [("..", "x", triangle(1))]
    rows = archived(tmp_path / "archive", instances)
    assert [row["file"] for row in rows] == [
        *(f"snd/{stem}.csv" for stem in ("x", "X-2", "x_nodes", "_._x", "_1+1", "_", "_-2")),
        "__/x.stp",
    ]
    assert rows[4]["instance"] == "'=1+1"
    for row, (*_, graph) in zip(rows, instances, strict=True):
        back = read_graph(tmp_path / "archive" / row["file"])
        assert back.nodes[1]["requirement"] == graph.nodes["a"]["requirement"]


def test_pandas_reads_the_shipped_runs():
    path = ROOT / "reports" / "reference" / "runs.parquet"
    runs, expected = pd.read_parquet(path), pl.read_parquet(path)
    assert list(runs.columns) == expected.columns
    assert runs["status"].tolist() == expected["status"].to_list()
