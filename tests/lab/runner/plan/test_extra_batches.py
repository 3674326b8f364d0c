"""A user's own files as instances of a study."""

from pathlib import Path

import networkx as nx
import pytest

from survnet.io.export.instances import write_instance
from tests.support.miniature import digests, notices, plan, run

TRIANGLE = "from,to,cost\nA,B,1\nB,C,2\nC,A,{}\n"
# The backbone needs all three pairs. A-B has an existing duct and a cheaper new one.
LINKS = "from,to,cost,existing\nA,B,5,yes\nA,B,1,no\nB,C,2,no\nC,A,3,no\n"


@pytest.mark.parametrize(("keep", "cost"), [(False, 7 * 6), (True, 7 * 5)])
def test_ducts_and_kept_links_reach_the_solver(keep, cost, tmp_path):
    (tmp_path / "links.csv").write_text(LINKS)
    file = {"path": str(tmp_path / "links.csv"), "parameters": {"keep_existing": keep}}
    runs = run(plan({"files": [file], "point_counts": []}))
    assert runs["objective"].to_list() == [cost]


def test_a_folder_or_a_glob_is_a_named_family():
    Path("my nets").mkdir()
    for name, cost in (("a.csv", 3), ("b[1].csv", 4), (".hidden", 5)):
        Path("my nets", name).write_text(TRIANGLE.format(cost))
    runs = run(plan({"files": ["my nets"], "point_counts": []}))
    assert runs.select("instance", "family", "objective").rows() == [
        ("a.csv", "own:my nets", 42),
        ("b[1].csv", "own:my nets", 49),
    ]
    renamed = plan({"files": [{"path": "my*/a*", "family": "A"}], "point_counts": []})
    assert "0 of 1 runs" in notices(renamed)
    assert run(renamed)["family"].to_list() == ["own:A"]


def test_an_instance_in_two_tables_is_one_run_that_follows_both():
    graph = nx.cycle_graph(3)
    nx.set_edge_attributes(graph, 1, "cost")
    nx.set_node_attributes(graph, 2, "hub_cost")
    _, nodes = write_instance(graph, Path("nets/ring.csv"))
    grid = {"files": ["nets"], "point_counts": []}
    before = digests(plan(grid))
    nodes.write_text(nodes.read_text() + "\n")
    assert len(before) == 1
    assert before.isdisjoint(digests(plan(grid)))
