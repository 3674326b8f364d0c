from pathlib import Path

import pytest

from survnet import InputError, read_graph
from survnet.runtime import files
from survnet.runtime.files import write_atomically


def test_a_file_above_the_size_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 10)
    (tmp_path / "a.json").write_text('{"nodes": [], "edges": []}')
    with pytest.raises(InputError, match="above the limit"):
        read_graph(tmp_path / "a.json")


def test_writing_makes_folders_and_replaces_the_file(tmp_path):
    path = tmp_path / "new" / "a.txt"
    write_atomically(path, b"old")
    write_atomically(path, "né\n")
    assert path.read_bytes() == b"n\xc3\xa9\n"
    assert list(path.parent.iterdir()) == [path]


def test_a_failed_write_leaves_only_the_old_file(tmp_path, monkeypatch):
    def fail(self, target):
        raise OSError("disk full")

    path = tmp_path / "a.txt"
    path.write_text("old")
    monkeypatch.setattr(Path, "replace", fail)
    with pytest.raises(OSError, match="disk full"):
        write_atomically(path, "new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]
