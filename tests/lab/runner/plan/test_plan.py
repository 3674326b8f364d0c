from collections import defaultdict

import pytest

from survnet.errors import InputError
from survnet.lab.runner.plan.batches import MAX_RUNS, MAX_SECONDS
from survnet.lab.runner.plan.workflow import Workflow
from survnet.lab.studies import load_studies
from tests.support.miniature import (
    DEFAULTS,
    ROOT,
    digests,
    jobs,
    plan,
    planner,
    workflow,
)


def test_names_that_differ_only_in_unsafe_characters_get_their_own_files():
    path = str(ROOT / "instances/valley.json")
    files = [{"path": path, "name": name} for name in ("a b", "a/b", "A_b")]
    (batch,) = plan({"files": files, "point_counts": []}).studies[0].batches
    assert len({name.lower() for name in batch.parts}) == 3


def test_one_batch_or_case_can_be_asked_for_and_a_wrong_path_gets_the_nearest():
    flow = workflow(plan({"point_replicates": 3, "alphas": [3, 7]}))
    (whole,) = flow.record_files("star")
    assert whole == "results/full/star/generated..round3-generated/star/best.jsonl"
    part = flow.job("results/full/star/round2-generated/star.alpha-7/best.jsonl")
    assert [(each.instance.name, each.parameters) for each in part.runs] == [
        ("points6-2", '{"alpha": 7}')
    ]
    assert (
        len(flow.job("results/full/star/generated/star/preprocessing/default@scip.jsonl").runs) == 2
    )
    with pytest.raises(InputError, match=f"nearest are {whole}$"):
        flow.job(whole.replace("best", "bets"))


def test_default_grid_is_table_1_and_quick_needs_no_files(tmp_path):
    (tmp_path / "tsplib").mkdir()
    for name in DEFAULTS["star"]["tsplib"]:
        (tmp_path / "tsplib" / f"{name}.tsp").write_text(name)
    assert planner(DEFAULTS | {"data_dir": "."}).target("star").studies[0].run_count == 48 * 8
    quick = planner(DEFAULTS).target("quick").studies
    assert all(study.runs and not study.missing for study in quick)


def test_a_missing_file_costs_only_its_runs():
    study = plan({"tsplib": ["eil51"]}).studies[0]
    assert (list(study.missing), study.run_count) == (["tsplib/eil51.tsp"], 1)


def test_only_and_replicates_narrow_the_grid():
    grid = {"point_counts": [6, 7], "point_replicates": 3, "methods": {"star": ["best", "paper"]}}
    only = {"instances": ["points7*"], "methods": ["b*"]}
    planned = plan(grid, only=only, replicates=2).studies[0].runs
    runs = [(each.setup.method, each.instance.name) for each in planned]
    assert runs == [("best", "points7-1"), ("best", "points7-2")]


@pytest.mark.parametrize("time_limit", [60, "paper"])
def test_the_jobs_hold_each_run_once_and_start_in_the_order_of_their_rounds(time_limit):
    config = DEFAULTS | {"engine": "scip", "replicates": 4, "time_limit": time_limit}
    priorities = defaultdict(list)
    for work in Workflow(config, load_studies()).studies("full"):
        held = [each.id for job in work.jobs.values() for each in job.runs]
        assert sorted(held) == sorted({each.id for each in work.plan.runs})
        for job in work.jobs.values():
            first = min(each.instance.source.replicate for each in job.batch.runs)
            priorities[first].append(job.priority)
            if ".." in job.output.parts[3]:
                assert len(job.runs) <= MAX_RUNS * (first + 1)
                assert len(job.runs) * job.setup.time_limit <= MAX_SECONDS
    assert min(priorities[0]) > max(priorities[1])
    assert min(priorities[1]) > max(priorities[2])


def test_a_slow_method_gets_jobs_for_several_cores_where_best_gets_one():
    grid = {"methods": {"star": ["best", "paper"]}, "point_replicates": 8, "alphas": [3, 5, 7, 9]}
    assert [job.setup.label for job in jobs(plan(grid))] == ["best"] + ["paper"] * 8


def test_paper_limit_and_a_methods_own_engine():
    (job,) = jobs(plan({"methods": {"star": ["best@gurobi"]}}, time_limit="paper"))
    assert (job.setup.time_limit, job.setup.method, job.setup.engine) == (3600, "best", "gurobi")


def test_a_larger_grid_keeps_old_records_and_other_settings_do_not():
    base = digests(plan())
    assert base < digests(plan({"point_replicates": 2, "alphas": [3, 7]}))
    assert base == digests(plan({"alphas": ["7"]}))
    assert base.isdisjoint(digests(plan(time_limit=120)) | digests(plan(seed=1)))


def test_a_method_with_its_own_limit_shares_no_preprocessing_with_the_others():
    methods = {"star": ["best", "paper", "paper-no-grasp"]}
    limits = {"paper*": 7, "star/paper": 300}
    planned = jobs(plan({"methods": methods, "method_limits": limits}, time_limit=7))
    assert {
        job.setup.label: (job.setup.time_limit, bool(job.preprocessing)) for job in planned
    } == {
        "best": (7, True),
        "paper": (300, False),
        "paper-no-grasp": (7, True),
    }


def test_a_run_is_the_same_whichever_key_gave_its_limit():
    assert digests(plan({"method_limits": {"best": 300}})) == digests(plan(time_limit=300))


def test_quick_caps_a_methods_own_limit():
    raw = DEFAULTS | {"star": DEFAULTS["star"] | {"method_limits": {"best": 300}}}
    assert {run.setup.time_limit for run in planner(raw).target("quick").studies[0].runs} == {5}


def test_later_replicates_run_only_where_replicated_says():
    grid = {
        "point_replicates": 3,
        "methods": {"star": ["best", "paper", "paper-no-grasp"]},
        "replicated": {"best": ["*"], "star/paper": ["*-3"]},
    }
    replicates = defaultdict(list)
    for run in plan(grid).studies[0].runs:
        replicates[run.setup.label].append(run.instance.source.replicate)
    assert replicates == {"best": [0, 1, 2], "paper": [0, 2], "paper-no-grasp": [0]}


def test_an_instances_own_limit_changes_only_its_runs_and_yields_to_a_methods():
    grid = {
        "point_counts": [6, 7],
        "point_replicates": 2,
        "methods": {"star": ["best", "paper"]},
        "method_limits": {"best": 9},
    }
    limited = plan(grid | {"instance_limits": {"points7-*": 200, "points7-2": 300}}, time_limit=20)
    limits = defaultdict(dict)
    for job in jobs(limited):
        limits[job.setup.label] |= {run.instance.name: job.setup.time_limit for run in job.runs}
    assert limits["paper"] == {"points6-1": 20, "points6-2": 20, "points7-1": 200, "points7-2": 300}
    assert limits["best"] == dict.fromkeys(limits["paper"], 9)
    assert len(digests(limited) - digests(plan(grid, time_limit=20))) == 2
