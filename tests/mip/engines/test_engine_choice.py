"""Which engine runs, and the errors where the one that is asked for cannot."""

import numpy as np
import pytest

from survnet.errors import EngineError, InputError
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines import choose_engine, licence
from survnet.mip.rows import Rows
from survnet.mip.search import Search, Settings
from tests.support.models import model_of


@pytest.fixture
def bundled_licence():
    pytest.importorskip("gurobipy")
    if licence.gurobi_licence().unrestricted:
        pytest.skip("needs Gurobi's bundled licence")


def test_gurobis_size_limit(bundled_licence):
    """The error names the limit and the way out."""
    model = model_of(np.ones(2001), [Rows.of("one", np.ones((1, 2001)), lower=1)])
    with pytest.raises(EngineError, match=r"2,001 variables.*2,000.*use the engine scip"):
        branch_and_cut(model, Search(Settings("gurobi")))


def test_auto_avoids_the_bundled_licence(bundled_licence):
    """Gurobi then runs only when asked for."""
    assert choose_engine("auto") == "scip"
    assert choose_engine("gurobi") == "gurobi"


def test_engines_that_are_not_there(monkeypatch):
    """An unknown name is bad input; a missing gurobipy is an error only if it was asked for."""
    with pytest.raises(InputError, match="cplex"):
        choose_engine("cplex")
    monkeypatch.setattr(licence, "find_spec", lambda name: None)
    monkeypatch.setattr("survnet.mip.engines.gurobi_licence", licence.gurobi_licence.__wrapped__)
    assert choose_engine("auto") == "scip"
    with pytest.raises(EngineError, match="not installed"):
        choose_engine("gurobi")
