import pytest

from survnet.problems.rings.heuristics.upper_bounds import Heuristics


@pytest.fixture
def no_local_search(monkeypatch):
    """Or it would find every small optimum, and hide a bound that is too high."""
    monkeypatch.setattr(Heuristics, "annealing", lambda *_, **__: None)
    monkeypatch.setattr(Heuristics, "tabu_search", lambda _: None)
