"""The config key `baseline`, and the digest by which graphs are told apart."""

from pathlib import Path

import networkx as nx
import numpy as np
import polars as pl
import pytest

from survnet.errors import InputError
from survnet.io import read_graph
from survnet.io.formats.node_link import write_node_link
from survnet.lab.report.changes import baseline_html
from survnet.lab.runner.records.baseline import keep_replaced_runs
from survnet.lab.runner.records.graph_digest import graph_digest
from tests.support.miniature import ROOT, digests, plan, workflow

RELEASED = ROOT / "tests/compatibility/stored/runs.parquet"
RUNS = pl.read_parquet(RELEASED)


def report(folder, runs=RUNS):
    Path(folder).mkdir(parents=True, exist_ok=True)
    runs.write_parquet(Path(folder, "runs.parquet"))


@pytest.mark.parametrize("nothing", [None, "", "null"])
def test_no_baseline_leaves_the_page_alone(nothing):
    assert baseline_html(plan(baseline=nothing), RUNS) == ""


def test_another_baseline_makes_another_page_and_causes_no_run():
    report("secret")
    target = plan(baseline="secret")
    assert digests(target) == digests(plan())
    section, state = baseline_html(target, RUNS), workflow(target).state("star")
    report("secret", RUNS.head(1))
    assert workflow(target).state("star") != state
    assert "17 pairs" in section
    assert "secret" not in section


def test_a_wrong_baseline_is_refused_before_any_run():
    with pytest.raises(InputError, match="config: baseline: nowhere: cannot read it"):
        workflow(plan(baseline="nowhere")).state("star")


def test_a_targets_own_report_stands_for_the_runs_that_it_replaced():
    target = plan(baseline="reports/star")
    assert "no earlier runs" in baseline_html(target, RUNS)
    report("reports/star")
    keep_replaced_runs("star", RUNS.with_columns(wall_seconds=1.0))
    report("reports/star", RUNS.head(1))
    keep_replaced_runs("star", RUNS.head(1))
    assert plan(baseline="./reports/star/runs.parquet").baseline == target.baseline
    assert "A is the baseline: 17 runs" in baseline_html(target, RUNS)


def test_a_graphs_digest_is_blind_to_order_and_storage():
    one = nx.Graph([(1, "b", {"cost": 3.0}), ("b", (2, 3), {"cost": np.float64(0.5)})], name="x")
    other = nx.Graph([((2, 3), "b", {"cost": 0.5}), ("b", 1, {"cost": np.int64(3)})])
    assert graph_digest(one) == graph_digest(other)
    valley = read_graph(ROOT / "instances/valley.json")
    write_node_link(valley, Path("copy.json"))
    assert graph_digest(read_graph("copy.json")) == graph_digest(valley)


def test_a_graphs_digest_is_the_one_that_stored_records_hold():
    assert graph_digest(nx.Graph([(1, "b", {"cost": 3, "kind": "duct"})])) == "3d203fd721ef89ff"


def test_a_graphs_digest_sees_every_change():
    graphs = [nx.path_graph(3) for _ in range(7)]
    graphs[1].add_node(3)
    graphs[2].add_edge(0, 2)
    graphs[3].edges[0, 1]["cost"] = 10**17
    graphs[4].edges[0, 1]["cost"] = 10**17 + 1
    graphs[5].nodes[0]["prize"] = 1
    graphs[6].graph["root"] = 1
    assert len(set(map(graph_digest, graphs))) == len(graphs)
