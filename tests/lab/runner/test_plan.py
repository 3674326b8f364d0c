import pytest

from survnet.errors import InputError
from survnet.lab.runner import fingerprint
from survnet.lab.runner.planner import Planner
from tests.lab.runner.miniature import DEFAULTS, config, plan, record_files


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
        Planner(config(**changes))


def test_default_grid_is_table_1_and_quick_needs_no_files(tmp_path):
    (tmp_path / "tsplib").mkdir()
    for name in DEFAULTS["star"]["tsplib"]:
        (tmp_path / "tsplib" / f"{name}.tsp").write_text(name)
    assert Planner(DEFAULTS | {"data_dir": "."}).target("star").studies[0].run_count == 48 * 5
    quick = Planner(DEFAULTS).target("quick").studies
    assert all(study.jobs and not study.missing for study in quick)


def test_a_missing_file_costs_only_its_runs():
    study = plan({"tsplib": ["eil51"]}).studies[0]
    assert (list(study.missing), study.run_count) == (["tsplib/eil51.tsp"], 1)


def test_only_and_replicates_narrow_the_grid():
    grid = {"point_counts": [6, 7], "point_replicates": 3, "methods": {"star": ["best", "paper"]}}
    only = {"instances": ["points7*"], "methods": ["b*"]}
    (job,) = plan(grid, only=only, replicates=2).studies[0].jobs
    assert job.method == "best"
    assert [each.source.name for each in job.instances] == ["points7-1", "points7-2"]


def test_paper_limit_and_a_methods_own_engine():
    (job,) = plan({"methods": {"star": ["best@gurobi"]}}, time_limit="paper").studies[0].jobs
    assert (job.task.time_limit, job.method, job.task.engine) == (3600, "best", "gurobi")


def test_a_larger_grid_keeps_old_records_and_other_settings_do_not():
    base = record_files(plan())
    assert base < record_files(plan({"point_replicates": 2, "alphas": [3, 7]}))
    assert base == record_files(plan({"alphas": ["7"]}))
    assert base.isdisjoint(record_files(plan(time_limit=120)) | record_files(plan(seed=1)))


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
