import json
import re
from pathlib import Path

import pytest

from survnet.errors import InputError
from survnet.lab.runner import solve
from survnet.lab.runner.gather import gather_runs
from survnet.lab.runner.instances import load_instance
from survnet.lab.runner.journal import Journal
from survnet.lab.runner.records import RunRecord
from survnet.lab.runner.schema import SCHEMA
from tests.lab.runner.miniature import ROOT, plan, run


def test_an_interrupted_batch_goes_on_from_its_last_record(monkeypatch):
    def stop_at_the_second(job, instance, overtime):
        if instance.source.name == "points7-1":
            raise KeyboardInterrupt
        return real_solve(job, instance, overtime)

    target, real_solve = plan({"point_counts": [6, 7]}), solve._solve
    with monkeypatch.context() as patch:
        patch.setattr(solve, "_solve", stop_at_the_second)
        with pytest.raises(KeyboardInterrupt):
            run(target)
    first = gather_runs(target)
    assert len(first) == 1
    assert not target.studies[0].jobs[0].output.exists()
    runs = run(target)
    assert runs["status"].to_list() == ["optimal", "optimal"]
    assert runs.head(1).drop("record_file").equals(first.drop("record_file"))
    assert len(json.loads(runs["solution"][0])["hubs"]) >= 3
    assert runs["graph_digest"].drop_nulls().n_unique() == 2


def test_a_line_that_a_kill_cut_short_is_run_again():
    target = plan({"point_counts": [6, 7]})
    first = run(target)
    journal = Journal(target.studies[0].jobs[0].output)
    journal.output.unlink()
    journal.path.write_bytes(journal.path.read_bytes()[:-20])
    assert len(gather_runs(target)) == 1
    runs = run(target)
    assert len(runs) == 2
    assert runs.head(1).equals(first.head(1))


def test_an_output_holds_the_planned_runs_and_the_others_are_kept():
    wide = plan({"point_counts": [6, 7]})
    first = run(wide)
    journal = Journal(wide.studies[0].jobs[0].output)
    for other in (plan(), plan(time_limit=30), plan(seed=1)):
        run(other)
        journal.close()
        assert len(journal.output.read_text().splitlines()) == 1
    # The stored graph is now that of seed 1.
    jobs = [each.studies[0].jobs[0] for each in (wide, other)]
    graphs = [load_instance(job, job.instances[0]) for job in jobs]
    assert graphs[0].size("cost") != graphs[1].size("cost")
    assert run(wide).equals(first)


def test_a_damaged_output_is_refused_by_line():
    target = plan()
    run(target)
    with target.studies[0].jobs[0].output.open("a") as output:
        output.write("{oops\n")
    with pytest.raises(InputError, match=r"best\.jsonl: line 2"):
        gather_runs(target)


def test_a_failing_solver_or_generator_gives_error_rows(monkeypatch):
    monkeypatch.setattr(solve, "solve_prepared", lambda *_: 1 / 0)
    runs = run(plan({"networks": ["sndlib/atlantis"]}))
    assert runs["status"].to_list() == ["error", "error"]
    assert "ZeroDivisionError" in runs["error"][0]
    assert "sndlib/atlantis" in runs["error"][1]


def test_a_record_of_another_format_is_refused():
    path = Path("record.json")
    path.write_text('{"format_version": 2}')
    with pytest.raises(InputError, match="format 1"):
        RunRecord.read(path)


def test_docs_name_every_column():
    named = set(re.findall(r"`(\w+)`", (ROOT / "docs/workflow.md").read_text()))
    assert set(SCHEMA) <= named
