"""Awkward numbers against exact enumeration, and invariance under renaming and rescaling."""

import pytest

from survnet.mip.search import Settings
from survnet.problems.snd.instance import KINDS
from tests.problems.snd.cases import awkward_graph, exact_optimum, small_graph
from tests.support import awkward_amounts as awkward
from tests.support.designs import (
    methods_and_engines,
    seeded,
    solve,
    with_shuffled_names,
)


@pytest.mark.parametrize("numbers", awkward.KINDS)
@pytest.mark.parametrize("kind", KINDS)
def test_awkward_numbers_give_the_exact_optimum(kind, numbers):
    """The methods but `best` take turns, so each meets every kind of numbers on both engines."""
    graph = awkward_graph(numbers, (kind, 0), m=8)
    optimum, size = exact_optimum(kind, graph)
    for method, engine in methods_and_engines(kind):
        is_its_turn = (engine == "gurobi") == (KINDS.index(kind) % 2 == 1)
        if is_its_turn or method in ("best", "mflow"):  # MFLOW is for 2ncon alone
            result = solve(kind, graph, method, Settings(engine))
            awkward.assert_proves(result, optimum, numbers, size)


@pytest.mark.parametrize("kind", KINDS)
def test_names_and_units_change_nothing(kind):
    graph = small_graph("mixed", 0, n=25, m=75)
    reference = solve(kind, graph, "ucut", Settings("gurobi"))
    for factor, method in [(1, "paper"), (1e-9 / 3, "best"), (10**11, "best")]:
        twin = with_shuffled_names(graph, seeded(factor, 0))
        for data in twin.edges.values():
            data["cost"] *= factor
        for data in twin.nodes.values():
            data["prize"] *= factor
        root = {"root": f"n{reference.details['root']}"} if "root" in reference.details else {}
        result = solve(kind, twin, method, Settings("scip"), **root)
        assert result.status == reference.status
        if result.status == "optimal":
            assert result.objective / factor == pytest.approx(reference.objective, abs=1e-9)
