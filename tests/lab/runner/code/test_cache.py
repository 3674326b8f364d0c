"""The cache only saves time, so no state of its folder may give an error or another answer."""

from pathlib import Path

import pytest

from survnet.lab.runner.code import cache
from survnet.lab.runner.code.graph import CodeGraph
from survnet.lab.runner.code.reachability import ReachableSet
from survnet.lab.runner.code.sources import Sources


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SURVNET_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "fingerprints"


def test_an_answer_is_kept_until_its_file_is_damaged(folder):
    assert cache.cached("key", lambda: 1) == 1
    assert cache.cached("key", lambda: 2) == 1
    for path in folder.iterdir():
        path.write_bytes(path.read_bytes()[:-2])
    assert cache.cached("key", lambda: 3) == 3


def test_an_answer_is_dropped_when_a_helper_outside_the_package_changes(folder, monkeypatch):
    monkeypatch.chdir(folder.parents[1])
    Path("toy.py").write_text("from toy_helper import LIMIT\ndef run(): return LIMIT")
    computed = []

    def code_in_a_new_process(limit):
        Path("toy_helper.py").write_text(f"LIMIT = {limit}")
        reach = ReachableSet(CodeGraph(Sources(Path("toy.py").absolute())))

        def compute():
            computed.append(limit)
            reach.add_roots(["toy:run"])
            return reach.code()

        return cache.cached_for(reach.graph.sources, "question", compute)

    assert code_in_a_new_process(1) == code_in_a_new_process(1) != code_in_a_new_process(2)
    assert computed == [1, 2]


def test_answers_come_without_a_writable_folder(folder):
    folder.parent.touch()  # a file, because permissions do not stop root
    cache.drop_oldest_entries()
    assert cache.cached("key", lambda: 1) == 1


def test_the_folder_does_not_grow_without_bound(folder, monkeypatch):
    monkeypatch.setattr(cache, "MAX_ENTRIES", 2)
    for key in range(5):
        cache.cached(key, dict)
    cache.drop_oldest_entries()
    assert len(list(folder.iterdir())) == 2
