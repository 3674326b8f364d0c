import json
import re
from pathlib import Path

from survnet.lab.runner.jobs import measure
from survnet.lab.runner.jobs.instances import GraphFolder, build_instance, make_instances
from survnet.lab.runner.records.graph_digest import graph_digest
from survnet.lab.runner.runs import Instance
from tests.support.miniature import jobs, plan, run


def test_a_run_is_the_same_with_its_own_preprocessing_and_with_a_shared_one():
    alone = plan({"methods": {"star": ["paper-no-grasp"]}, "point_counts": [9]})
    shared = plan({"methods": {"star": ["paper-no-grasp", "best"]}, "point_counts": [9]})
    assert [bool(job.preprocessing) for job in (*jobs(alone), *jobs(shared))] == [False, True, True]
    first, second = run(alone), run(shared, forced=["solve"]).head(1)
    alike = "solution", "nodes", "cuts", "lp_iterations", "sizes_after", "graph_digest"
    assert first.select(alike).equals(second.select(alike))
    for (record,) in (first.to_dicts(), second.to_dicts()):
        assert (record["node_count"], record["link_count"]) == (9, 36)
        assert len(json.loads(record["solution"])["hubs"]) >= 3
        assert 0 < record["preprocess_seconds"] < record["seconds"] < record["answer_seconds"]
        assert record["cpu_seconds"] > 0
        assert record["commit"] is None or re.fullmatch("[0-9a-f]{40}(-dirty)?", record["commit"])


def test_a_stored_graph_is_not_used_for_another_recipe():
    (first,), (second,) = (plan(seed=seed).studies[0].instances.values() for seed in (0, 1))
    make_instances([first], Path("graphs"))
    folder = GraphFolder(Path("graphs"))
    assert Instance.from_recipe(first.recipe).digest == first.digest
    for instance in (first, second):
        assert graph_digest(folder.load(instance)) == graph_digest(build_instance(instance))


def test_a_failing_solver_or_generator_gives_error_rows(monkeypatch):
    monkeypatch.setattr(measure, "solve_prepared", lambda *_: 1 / 0)
    runs = run(plan({"networks": ["sndlib/atlantis"]}))
    assert runs["status"].to_list() == ["error", "error"]
    assert "ZeroDivisionError" in runs["error"][0]
    assert "sndlib/atlantis" in runs["error"][1]
