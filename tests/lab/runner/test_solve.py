import json
import re

import pytest

from survnet.errors import InputError
from survnet.lab.runner import solve
from survnet.lab.runner.gather import SCHEMA, gather_runs
from survnet.lab.runner.records import RunRecord
from tests.lab.runner.miniature import ROOT, plan, record_files, run


def test_an_interrupted_batch_goes_on_from_its_last_record(monkeypatch):
    def stop_at_the_second(job, instance):
        if instance.source.replicate == 1:
            raise KeyboardInterrupt
        return real_solve(job, instance)

    target, real_solve = plan({"point_replicates": 2}), solve._solve
    with monkeypatch.context() as patch:
        patch.setattr(solve, "_solve", stop_at_the_second)
        with pytest.raises(KeyboardInterrupt):
            run(target)
    first = gather_runs(target)
    assert len(first) == 1
    assert not target.studies[0].jobs[0].done_file.exists()
    runs = run(target)
    assert runs["status"].to_list() == ["optimal", "optimal"]
    assert runs.head(1).equals(first)
    assert len(json.loads(runs["solution"][0])["hubs"]) >= 3


def test_a_failing_solver_or_generator_gives_error_rows(monkeypatch):
    monkeypatch.setattr(solve, "solve_prepared", lambda *_: 1 / 0)
    runs = run(plan({"networks": ["sndlib/atlantis"]}))
    assert runs["status"].to_list() == ["error", "error"]
    assert "ZeroDivisionError" in runs["error"][0]
    assert "sndlib/atlantis" in runs["error"][1]


def test_a_record_of_another_format_is_refused():
    (path,) = record_files(plan())
    path.parent.mkdir(parents=True)
    path.write_text('{"format_version": 2}')
    with pytest.raises(InputError, match="format 1"):
        RunRecord.read(path)


def test_docs_name_every_column():
    named = set(re.findall(r"`(\w+)`", (ROOT / "docs/workflow.md").read_text()))
    assert set(SCHEMA) <= named
