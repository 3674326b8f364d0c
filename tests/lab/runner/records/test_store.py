"""Which finished runs stand, which are done again, and what the workflow says about it."""

import shutil
import time
from pathlib import Path

import polars as pl
import pytest

from survnet.errors import InputError
from survnet.lab.generators import points
from survnet.lab.runner import runs as run_module
from survnet.lab.runner.code import Code
from survnet.lab.runner.jobs import solve
from survnet.lab.runner.jobs.edits import EditedError
from survnet.lab.runner.plan.planner import read_config
from survnet.lab.runner.records.gather import gather_runs, write_runs
from survnet.lab.runner.records.store import Store
from tests.support.miniature import (
    DEFAULTS,
    ROOT,
    digests,
    jobs,
    notices,
    plan,
    planner,
    run,
    workflow,
)

TWO = {"point_counts": [6, 7]}
RELEASED = ROOT / "tests/compatibility/release_0a7aeb3/stored"


@pytest.fixture
def edit(monkeypatch):
    """A function that changes the fingerprint of every method, as an edit to one file would."""
    real = run_module.run_code

    def edited(*arguments):
        code = real(*arguments)
        return Code(code.files | {"survnet/problems/star/best.py": "edited"}, code.libraries)

    return lambda: monkeypatch.setattr(run_module, "run_code", edited)


def times(runs):
    return runs["wall_seconds"].to_list()


def test_an_interrupted_batch_goes_on_from_its_last_record(monkeypatch):
    def stop_at_the_second(run, *others):
        if run.instance.name == "points7-1":
            raise KeyboardInterrupt
        return real_solve(run, *others)

    target, real_solve = plan(TWO), solve._solve
    with monkeypatch.context() as patch:
        patch.setattr(solve, "_solve", stop_at_the_second)
        with pytest.raises(KeyboardInterrupt):
            run(target)
    first = gather_runs(target)
    assert notices(target).startswith("star: 1 of 2 runs are left to do")
    assert not jobs(target)[0].output.exists()
    runs = run(target)
    assert runs["status"].to_list() == ["optimal", "optimal"]
    assert runs.head(1).equals(first)
    assert notices(target).startswith("star: 0 of 2 runs")


def test_an_output_holds_the_planned_runs_and_the_others_are_kept():
    wide = plan(TWO)
    first = run(wide)
    for other, cause in (
        (plan(), "0 of 1 runs"),
        (plan(time_limit=30), "1 runs: changed time_limit from 60 to 30"),
        (plan(solver_seeds=[1]), "1 runs: another seed"),
        (plan(seed=1), "1 runs: changed the instance's arguments or files"),
    ):
        assert cause in notices(other)
        run(other)
        assert len(jobs(other)[0].output.read_text().splitlines()) == 1
    assert run(wide).equals(first)


def test_forced_runs_and_those_of_a_deleted_output_are_done_again():
    target = plan({"methods": {"star": ["best", "paper-lp"]}})
    best, other = jobs(target)
    prepared = best.preprocessing.output
    before = times(run(target))
    for forced, redone in (
        (["render"], [False, False]),
        ([str(best.output.absolute())], [True, False]),
        (["solve"], [True, True]),
        ([str(prepared)], [True, True]),
        (["instance"], [True, True]),
    ):
        records = prepared.read_bytes()
        after = times(run(target, forced=forced))
        assert [a != b for a, b in zip(after, before, strict=True)] == redone
        assert (prepared.read_bytes() != records) == (forced[0] in (str(prepared), "instance"))
        before = after
    other.output.unlink()
    assert "1 runs: their output was deleted" in notices(target)
    after = times(run(target))
    assert [a != b for a, b in zip(after, before, strict=True)] == [False, True]


def test_runs_of_older_code_are_named_and_kept_only_on_request(edit):
    first = run(plan())
    write_runs(first, Path("shipped/runs.parquet"))
    edit()
    said = notices(plan(TWO))
    assert "1 runs: changed survnet/problems/star/best.py\n  1 runs: not run before" in said
    assert "--rerun-triggers mtime would keep 1 runs" in said

    assert "1 runs of older code are kept" in notices(plan(TWO), keeps_older=True)
    assert "2 of 2 runs are left" in notices(plan(TWO, time_limit=9), keeps_older=True)
    kept = run(plan(TWO), keeps_older=True)
    assert (times(kept)[0], kept["older_code"].to_list()) == (times(first)[0], [True, False])
    redone = run(plan(TWO))
    assert (times(redone)[1], redone["older_code"].to_list()) == (times(kept)[1], [False, False])

    shutil.rmtree("results")
    carrying = plan(start_from="shipped")
    assert "1 runs: changed survnet/problems/star/best.py" in notices(carrying)
    assert jobs(carrying, keeps_older=True) == []
    assert gather_runs(carrying).select("carried", "older_code").rows() == [(True, True)]


def test_only_a_library_that_a_run_uses_is_a_cause(monkeypatch):
    run(plan())
    real = run_module._version
    for library, said in (("ortools", "0 of 1 runs"), ("numba", "changed numba from")):
        monkeypatch.setattr(
            run_module, "_version", lambda n, new=library: "0" * (n == new) or real(n)
        )
        assert said in notices(plan())


def test_an_edited_file_of_the_users_is_solved_again_even_if_older_runs_are_kept():
    Path("links.csv").write_text("from,to,cost\nA,B,1\nB,C,2\nC,A,3\n")
    grid = {"files": ["links.csv"], "point_counts": []}
    assert run(plan(grid))["objective"].to_list() == [42]
    Path("links.csv").write_text("from,to,cost\nA,B,2\nB,C,2\nC,A,3\n")
    assert gather_runs(plan(grid)).is_empty()
    assert run(plan(grid), keeps_older=True)["objective"].to_list() == [49]


def test_the_results_of_release_0_1_give_their_rows_and_are_never_overwritten():
    shutil.copytree(RELEASED, ".", dirs_exist_ok=True)
    shutil.copy(ROOT / "tests/compatibility/stored/network.json", ".")
    config = DEFAULTS | read_config(Path("report/config.yaml"))
    released = pl.read_parquet("report/runs.parquet")
    columns = "instance", "problem", "objective", "seconds"

    runs = gather_runs(planner(config).target("snd"))
    in_results = released.filter(pl.col("instance").str.starts_with("G25"), problem="2ncon")
    assert runs.select(columns).equals(in_results.select(columns))
    assert runs["older_code"].all()

    # The user's own file is known by its graph there.
    carrying = planner(config | {"start_from": "report"}).target("snd")
    assert sorted(gather_runs(carrying).select(columns).rows()) == sorted(
        released.select(columns).rows()
    )
    assert workflow(carrying, keeps_older=True).pending_run_count == 0
    assert "changed code, since release 0.1" in notices(carrying)
    Path("five.tsp").write_text(Path("five.tsp").read_text().replace("\n1 ", "\n1 1", 1))
    edited = gather_runs(planner(config | {"start_from": "report"}).target("snd"))
    assert "five.tsp" not in edited["instance"]

    Store.of("full", "snd").write_output(Path("results/full/snd/G25/2ncon/best.jsonl"), [])
    assert gather_runs(planner(config).target("snd")).select(columns).equals(runs.select(columns))


def test_deleting_an_output_forgets_at_once_the_runs_that_no_other_holds():
    narrow, wide, wider = (plan({"point_replicates": count}) for count in (1, 2, 3))
    run(narrow)
    first = run(wide)
    jobs(narrow)[0].output.unlink()
    assert run(wide).equals(first)
    assert "0 of 1 runs" in notices(narrow)
    jobs(wide)[0].output.unlink()
    assert "2 runs: their output was deleted" in notices(wider)
    run(wider)
    assert "0 of 2 runs" in notices(wide)


def test_an_output_that_snakemake_removes_on_a_cluster_costs_no_run():
    target = plan()
    (record,) = run(target)["record_file"]
    output = jobs(target)[0].output
    Store(Store.of("full", "star").folder, is_on_cluster=True).write_output(output, [Path(record)])
    output.rename("aside")
    assert "0 of 1 runs" in notices(target)
    Path("aside").rename(output)
    Store.of("full", "star").manifests.confirm()
    output.unlink()
    assert "1 of 1 runs" in notices(target)


def test_forcing_keeps_the_runs_of_other_code(edit, monkeypatch):
    first = run(plan())
    real = run_module.run_code
    edit()
    assert times(run(plan(), keeps_older=True, forced=["solve"])) != times(first)
    monkeypatch.setattr(run_module, "run_code", real)
    assert run(plan()).equals(first)


def test_a_run_during_which_its_file_changes_is_not_recorded(monkeypatch):
    def edit_and_solve(*arguments):
        Path("links.csv").write_text("from,to,cost\nA,B,100\nB,C,2\nC,A,3\n")
        return real_solve(*arguments)

    Path("links.csv").write_text("from,to,cost\nA,B,1\nB,C,2\nC,A,3\n")
    real_solve = solve._solve
    monkeypatch.setattr(solve, "_solve", edit_and_solve)
    with pytest.raises(EditedError, match=r"links\.csv was changed"):
        run(plan({"files": ["links.csv"], "point_counts": []}))
    assert Store.of("full", "star").run_ids() == []


def test_each_part_of_a_shapefile_counts_and_none_is_an_instance_of_its_own():
    Path("gis").mkdir()
    seen = set()
    for suffix in ("shp", "dbf", "prj", "cpg"):
        Path(f"gis/links.{suffix}").write_text(suffix)
        (planned,) = digests(plan({"files": ["gis"], "point_counts": []}))
        seen.add(planned)
    assert len(seen) == 4


def test_older_runs_on_another_graph_are_never_mixed_with_new_ones(monkeypatch):
    run(plan())
    real_code, real_points = run_module._instance_code, points.random_points
    monkeypatch.setattr(
        run_module, "_instance_code", lambda *a: Code({"edited": ""}, real_code(*a).libraries)
    )
    monkeypatch.setattr(points, "random_points", lambda nodes, seed: real_points(nodes + 1, seed))
    both = {"methods": {"star": ["best", "paper-lp"]}}
    assert run(plan(both), keeps_older=True).select("label", "node_count").rows() == [
        ("paper-lp", 7)
    ]
    assert run(plan(both), keeps_older=True)["node_count"].to_list() == [7, 7]


def test_a_higher_memory_limit_redoes_the_runs_that_passed_the_lower_one(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(solve, "_solve", lambda *_: time.sleep(30))
        assert run(plan(memory_limit=1))["error_kind"].to_list() == ["memory"]
    assert "1 runs ended in an error" in notices(plan(memory_limit=1))
    assert "1 runs: ran out of memory under a lower limit" in notices(plan())
    assert run(plan())["status"].to_list() == ["optimal"]
    assert "error" not in notices(plan())


def test_a_damaged_record_is_refused_by_name():
    target = plan()
    path = Path(run(target)["record_file"][0])
    path.write_text("{oops\n")
    with pytest.raises(InputError, match=path.name):
        gather_runs(target)
