"""A user's own variants of a method, solver seeds and programs."""

import json
import math
import shlex
import sys
from pathlib import Path

import psutil
import pytest

from survnet.errors import InputError
from survnet.lab.runner.records.recheck import faults
from tests.support.miniature import digests, notices, plan, run

TRIANGLE = "from,to,cost\nA,B,1\nB,C,2\nC,A,{}\n"
PROGRAM = """import json, sys
edges = [["A", "B"], ["B", "C"], ["C", "A"]]
answer = {"edges": edges, "hubs": ["A", "B", "C"], "access": [], "bound": 40}
json.dump(answer, open(sys.argv[1], "w"))
"""


def with_variant(**variant):
    return {"methods": {"star": ["mine"]}, "variants": {"mine": variant}}


def test_a_sweep_gives_a_method_for_each_combination_of_values():
    options = {"grasp": ["true", False], "hub_pair_cuts": [True, False], "preprocessing": "default"}
    grid = with_variant(method="paper", options=options) | {"method_limits": {"mine": 9}}
    setups = [each.setup for each in plan(grid).studies[0].runs]
    assert len({setup.label for setup in setups}) == len(digests(plan(grid))) == 4
    assert {setup.time_limit for setup in setups} == {9}

    runs = run(plan(grid, only={"methods": ["mine.*cuts=true"]}))
    labels = ["mine.grasp=true.hub_pair_cuts=true", "mine.grasp=false.hub_pair_cuts=true"]
    assert runs.select("label", "method").rows() == [(label, "paper") for label in labels]
    assert [json.loads(text)["grasp"] for text in runs["options"]] == [True, False]
    assert ["grasp_seconds" in text for text in runs["counts"]] == [True, False]


@pytest.mark.parametrize(
    ("grid", "named"),
    [
        (with_variant(method="best", options={"absent": 1}), "variants.mine: there is no option"),
        (with_variant(method="best", options={"preprocessing": []}), "variants.mine.options"),
        (with_variant(method="bets"), "no method 'bets'"),
        (with_variant(), "either a method and its options, or a command"),
        (with_variant(command="run {typo}"), "variants.mine: .* placeholder {typo}"),
        (with_variant(command="./absent {instance}"), "absent: No such file"),
        ({"variants": {"best": {"method": "paper"}}}, "has a method of this name"),
        ({"files": ["nothing/*.csv"]}, r"nothing/\*.csv holds no file"),
        ({"files": [{"path": "a", "name": "x"}, {"path": "b", "name": "x"}]}, "two networks"),
    ],
)
def test_a_wrong_experiment_is_refused_by_name(grid, named):
    with pytest.raises(InputError, match=named):
        digests(plan(grid))


def test_solver_seeds_repeat_a_run_on_the_same_graph():
    first = run(plan())
    runs = run(plan(solver_seeds=[5, 0, 5]))
    assert runs.select("seed", "repeat").rows() == [(5, 0), (0, 1)]
    assert runs["graph_digest"].n_unique() == 1
    assert runs["wall_seconds"][1] == first["wall_seconds"][0]


def test_a_programs_memory_counts_towards_the_limit():
    Path("links.csv").write_text(TRIANGLE.format(3))
    hog = "import time; held = b'x' * 2**30; time.sleep(30)"
    grid = with_variant(command=shlex.join([sys.executable, "-c", hog]))
    limit = psutil.Process().memory_info().rss // 2**20 + 500
    runs = run(plan(grid | {"files": ["links.csv"], "point_counts": []}, memory_limit=limit))
    assert runs["error_kind"].to_list() == ["memory"]


def test_a_users_program_is_checked_and_is_run_again_when_it_changes():
    Path("links.csv").write_text(TRIANGLE.format(3))
    Path("my solver.py").write_text(PROGRAM)
    command = f"{shlex.quote(sys.executable)} 'my solver.py' {{solution}} {{instance}}"
    grid = with_variant(command=command) | {"files": ["links.csv"], "point_counts": []}
    runs = run(plan(grid))
    outcome = runs.select("status", "objective", "bound", "claimed_bound", "node_count").row(0)
    assert outcome == ("feasible", 42, None, 40, 3)
    assert list(faults(plan(grid), runs)) == []

    Path("my solver.py").write_text(PROGRAM.replace("answer,", '{"status": "infeasible"},'))
    assert "1 runs: changed my solver.py" in notices(plan(grid))
    assert run(plan(grid)).select("status", "claimed_bound").row(0) == ("unknown", math.inf)
