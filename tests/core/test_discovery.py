"""A method is found by its module's `METHODS`, with no registry to edit."""

import sys

import pytest

from survnet.core.discovery import find_methods

HEAD = "from survnet.core.definition import Method\n"


@pytest.fixture
def package(tmp_path, monkeypatch):
    folder = tmp_path / "made_up"
    folder.mkdir()
    (folder / "__init__.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    yield folder
    for name in [name for name in sys.modules if name.startswith("made_up")]:
        del sys.modules[name]


def test_methods_are_found_for_their_problems_and_other_modules_stay_unread(package):
    (package / "all.py").write_text(HEAD + "METHODS = {'any': Method(print)}")
    (package / "one.py").write_text(HEAD + "METHODS = {'ring': Method(print, problems=('ring',))}")
    (package / "slow.py").write_text("raise AssertionError('imported')")
    assert list(find_methods("made_up", "star")) == ["any"]
    assert list(find_methods("made_up", "ring")) == ["any", "ring"]


def test_a_name_that_is_taken_is_refused(package):
    for module in ("first", "second"):
        (package / f"{module}.py").write_text(HEAD + "METHODS = {'best': Method(print)}")
    with pytest.raises(RuntimeError, match=r"second\.py: star has a method 'best' already"):
        find_methods("made_up", "star")
