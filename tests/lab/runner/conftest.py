import pytest

from survnet.lab.runner import isolation


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _forking(monkeypatch):
    """Only a forked child sees a test's patches."""
    monkeypatch.setattr(isolation, "START_METHOD", "fork")
