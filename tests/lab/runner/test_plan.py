import ast
from collections import defaultdict

import pytest

from survnet.errors import InputError
from survnet.lab.runner import fingerprint
from tests.lab.runner.miniature import DEFAULTS, ROOT, config, digests, plan, planner


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"time_limt": 5}, "time_limt: unknown key"),
        ({"time_limit": -1}, "time_limit"),
        ({"engine": "cplex"}, "cplex"),
        ({"data_dir": "nowhere"}, "nowhere"),
        ({"only": {"method": ["best"]}}, "only.method: unknown key"),
        ({"star": {"alpha": [3]}}, "star.alpha: unknown key"),
        ({"star": {"alphas": [11]}}, "star.alphas.0"),
        ({"star": {"quick": {"sizes": [5]}}}, "star.quick.sizes"),
        ({"star": {"methods": {"star": ["bets"]}}}, "no method 'bets'"),
        ({"star": {"methods": {"tsar": ["best"]}}}, "unknown problem 'tsar'"),
    ],
)
def test_a_wrong_config_is_refused_by_name(changes, named):
    with pytest.raises(InputError, match=named):
        planner(config(**changes))


@pytest.mark.parametrize("null", ["null", "~", None])
def test_null_empties_every_key_that_may_be_empty(null):
    star = dict.fromkeys(["tsplib", "narrow", "time_limit", "quick"], null)
    star["methods"] = {"star": null}
    common = dict.fromkeys(["data_dir", "download_from", "replicates", "only"], null)
    parsed = planner(config(star, **common)).config
    assert {parsed.common.data_dir, parsed.common.download_from, parsed.common.replicates} == {None}
    assert parsed.common.only.methods == []
    grid = parsed.grids["quick"]["star"]
    assert (grid.tsplib, grid.narrow, grid.time_limit) == ([], {}, None)
    assert grid.methods == {"star": []}
    with pytest.raises(InputError, match="seed"):
        planner(config(seed=null))


def test_names_that_differ_only_in_unsafe_characters_get_their_own_files():
    path = str(ROOT / "instances/valley.json")
    files = [{"path": path, "name": name} for name in ("a b", "a/b", "A_b")]
    jobs = plan({"files": files, "point_counts": []}).studies[0].jobs
    assert len({str(job.output).lower() for job in jobs}) == 3


def test_an_output_that_the_config_lacks_is_refused_with_the_nearest():
    folder = "results/full/star/generated/star.alpha-7"
    with pytest.raises(InputError, match=f"nearest are {folder}/best.jsonl$"):
        planner(config()).job("solve", "full", "star", f"{folder}/bets.jsonl")


def test_default_grid_is_table_1_and_quick_needs_no_files(tmp_path):
    (tmp_path / "tsplib").mkdir()
    for name in DEFAULTS["star"]["tsplib"]:
        (tmp_path / "tsplib" / f"{name}.tsp").write_text(name)
    assert planner(DEFAULTS | {"data_dir": "."}).target("star").studies[0].run_count == 48 * 8
    quick = planner(DEFAULTS).target("quick").studies
    assert all(study.jobs and not study.missing for study in quick)


def test_a_missing_file_costs_only_its_runs():
    study = plan({"tsplib": ["eil51"]}).studies[0]
    assert (list(study.missing), study.run_count) == (["tsplib/eil51.tsp"], 1)


def test_only_and_replicates_narrow_the_grid():
    grid = {"point_counts": [6, 7], "point_replicates": 3, "methods": {"star": ["best", "paper"]}}
    only = {"instances": ["points7*"], "methods": ["b*"]}
    jobs = plan(grid, only=only, replicates=2).studies[0].jobs
    runs = [(job.method, each.source.name) for job in jobs for each in job.instances]
    assert runs == [("best", "points7-1"), ("best", "points7-2")]


def test_each_round_comes_before_the_next_in_every_study_and_rule():
    priorities = defaultdict(list)
    for study in planner(DEFAULTS | {"replicates": 3}).target("full").studies:
        for job in (*study.instance_jobs, *study.preprocess_jobs, *study.jobs):
            (replicate,) = {each.source.replicate for each in job.instances}
            priorities[replicate].append(job.priority)
    assert min(priorities[0]) > max(priorities[1])
    assert min(priorities[1]) > max(priorities[2])


def test_a_later_round_keeps_its_file_when_the_grid_grows():
    def outputs(**grid):
        return {job.output for job in plan(grid).studies[0].jobs}

    assert outputs(point_replicates=2) < outputs(point_counts=[5, 6], point_replicates=3)


def test_paper_limit_and_a_methods_own_engine():
    (job,) = plan({"methods": {"star": ["best@gurobi"]}}, time_limit="paper").studies[0].jobs
    assert (job.task.time_limit, job.method, job.task.engine) == (3600, "best", "gurobi")


def test_a_larger_grid_keeps_old_records_and_other_settings_do_not():
    base = digests(plan())
    assert base < digests(plan({"point_replicates": 2, "alphas": [3, 7]}))
    assert base == digests(plan({"alphas": ["7"]}))
    assert base.isdisjoint(digests(plan(time_limit=120)) | digests(plan(seed=1)))


def test_fingerprints_leave_out_the_empty_fields_that_newer_pythons_add():
    tree = ast.parse("def f(): return 0")
    assert fingerprint._syntax(tree) == (
        "Module(body=[FunctionDef(name='f',args=arguments(),body=[Return(value=Constant(value=0))])])"
    )


def test_fingerprint_follows_imports_and_ignores_comments(tmp_path, monkeypatch):
    def fingerprint_with(helper):
        (tmp_path / "survnet/helper.py").write_text(helper)
        fingerprint._parse.cache_clear()
        fingerprint._path.cache_clear()
        return fingerprint.code_fingerprint.__wrapped__("survnet.user")

    monkeypatch.setattr(fingerprint, "SOURCE_ROOT", tmp_path)
    (tmp_path / "survnet").mkdir()
    (tmp_path / "survnet/user.py").write_text("from survnet.helper import x")
    try:
        assert fingerprint_with("x = 1") == fingerprint_with("'What.'\nx = 1  # why")
        assert fingerprint_with("x = 1") != fingerprint_with("x = 2")
    finally:
        fingerprint._parse.cache_clear()
        fingerprint._path.cache_clear()


def test_a_method_with_its_own_limit_shares_no_preprocessing_with_the_others():
    methods = {"star": ["best", "paper", "paper-no-grasp"]}
    limits = {"paper*": 7, "star/paper": 300}
    study = plan({"methods": methods, "method_limits": limits}, time_limit=20).studies[0]
    assert {job.label: job.task.time_limit for job in study.jobs} == {
        "best": 20,
        "paper": 300,
        "paper-no-grasp": 7,
    }
    prepared_by = {job.output: job.task for job in study.preprocess_jobs}
    assert all(prepared_by[job.preprocessing_file] == job.task for job in study.jobs)


def test_a_run_is_the_same_whichever_key_gave_its_limit():
    assert digests(plan({"method_limits": {"best": 300}})) == digests(plan(time_limit=300))


def test_quick_caps_a_methods_own_limit():
    raw = DEFAULTS | {"star": DEFAULTS["star"] | {"method_limits": {"best": 300}}}
    assert {job.task.time_limit for job in planner(raw).target("quick").studies[0].jobs} == {5}


def test_later_replicates_run_only_where_replicated_says():
    grid = {
        "point_replicates": 3,
        "methods": {"star": ["best", "paper", "paper-no-grasp"]},
        "replicated": {"best": ["*"], "star/paper": ["*-3"]},
    }
    replicates = defaultdict(list)
    for job in plan(grid).studies[0].jobs:
        replicates[job.label] += [each.source.replicate for each in job.instances]
    assert replicates == {"best": [0, 1, 2], "paper": [0, 2], "paper-no-grasp": [0]}


def test_an_instances_own_limit_changes_only_its_runs_and_yields_to_a_methods():
    grid = {
        "point_counts": [6, 7],
        "point_replicates": 2,
        "methods": {"star": ["best", "paper"]},
        "method_limits": {"best": 9},
    }
    limited = plan(grid | {"instance_limits": {"points7-*": 200, "points7-2": 300}}, time_limit=20)
    jobs = limited.studies[0].jobs
    limits = {
        label: {
            each.source.name: job.task.time_limit
            for job in jobs
            for each in job.instances
            if job.label == label
        }
        for label in ("best", "paper")
    }
    assert limits["paper"] == {"points6-1": 20, "points6-2": 20, "points7-1": 200, "points7-2": 300}
    assert limits["best"] == dict.fromkeys(limits["paper"], 9)
    assert len({job.output for job in jobs}) == len(jobs)
    assert len(digests(limited) - digests(plan(grid, time_limit=20))) == 2
