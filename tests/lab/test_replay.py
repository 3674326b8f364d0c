"""The replay of a sample of a report's runs."""

import polars as pl

from survnet.lab.replay import replay_sample
from tests.support.miniature import plan, run


def test_a_replay_names_the_methods_whose_search_has_changed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    target = plan({"methods": {"star": ["best", "paper-no-grasp"]}, "point_counts": [6, 9]})
    runs = run(target)

    def replayed(stored, *arguments):
        return [outcome.text() for outcome in replay_sample(target, stored, *arguments)]

    assert replayed(runs, 5, 30.0) == [
        f"star/{label}: nodes, cuts and designs unchanged in 2 of 2 runs"
        for label in ("best", "paper-no-grasp")
    ]
    (changed,) = replayed(runs.with_columns(nodes=99, cuts=pl.lit('{"a": 1}')), 1, 30.0, ["best"])
    assert "star/best: CHANGED in 1 of 1 runs" in changed
    assert "nodes from 99 to" in changed
    assert "other cuts" in changed
    assert "not replayed" in replayed(runs, 1, 0.0)[0]
