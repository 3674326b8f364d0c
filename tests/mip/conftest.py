from types import SimpleNamespace

import pytest


@pytest.fixture
def clock(monkeypatch):
    """The search's clock, which moves only when a test changes `now`."""
    state = SimpleNamespace(now=0.0)
    monkeypatch.setattr("survnet.mip.search.own_clock", lambda: lambda: state.now)
    return state
