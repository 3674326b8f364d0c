"""Awkward costs, the first answer, stopping, and the limits on work and memory."""

import math

import networkx as nx
import pytest

from survnet.errors import InputError
from survnet.mip.search import Settings
from survnet.problems.augment import tree
from survnet.problems.augment.instance import read
from survnet.problems.augment.textbook import flow_model
from tests.problems.augment.cases import (
    SHAPES,
    brute_force,
    methods_in_turn,
    results,
    small_graph,
)
from tests.support.awkward_amounts import KINDS, assert_proves, draw_amounts, exact
from tests.support.designs import draw_link_values, seeded, solve, with_shuffled_names
from tests.support.early_answers import (
    Countdown,
    assert_first_answer_brackets,
    assert_stopping_is_sound,
    checked_first_answer,
)

pytestmark = pytest.mark.usefixtures("brief_memetic")


def medium_graph(shape):
    """A forest of 20 nodes would be too dense to need much."""
    n = 10 if shape == "forest" else 20
    return small_graph(shape, "whole", 0, n, candidates=90)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", SHAPES)
def test_awkward_costs_equal_exact_enumeration(shape, kind):
    graph = small_graph(shape, "whole", 1)
    draw_amounts(graph.edges.values(), seeded(shape, kind), "cost", kind)
    optimum = brute_force(graph, amount=exact)
    # The four shapes of one kind take all of the paper's variants between them.
    turn = list(KINDS).index(kind) * len(SHAPES) + SHAPES.index(shape)
    for result in results(graph, methods_in_turn(turn, variants=3)):
        assert_proves(result, optimum, kind)


@pytest.mark.parametrize("shape", SHAPES)
def test_names_units_and_engines_change_nothing(shape):
    graph = medium_graph(shape)
    optimum = solve("augment", graph, "best", Settings()).objective
    for factor, engine in (("1e-9", "scip"), ("0.01", "gurobi"), ("1e12", "scip")):
        twin = with_shuffled_names(graph, seeded(shape, factor))
        for data in twin.edges.values():
            data["cost"] = float(data["cost"] * exact(factor))
        result = solve("augment", twin, "best", Settings(engine))
        assert (result.status, result.objective) == ("optimal", float(optimum * exact(factor)))


@pytest.mark.parametrize("shape", SHAPES)
def test_the_first_answer_brackets_the_optimum(shape):
    for seed in range(12):
        graph = small_graph(shape, "whole", seed, candidates=5 + seed % 4)
        assert_first_answer_brackets(brute_force(graph), "augment", graph)


def test_the_first_answer_charges_each_leaf_its_cheapest_link():
    graph = nx.complete_graph(30)
    for u, v, data in graph.edges(data=True):
        data.update(existing=v == u + 1, cost=v - u)
    assert checked_first_answer("augment", graph).bound == 2 + 2


@pytest.mark.parametrize("shape", ["tree", "forest"])
def test_a_stopped_solve_is_sound(shape):
    graph = medium_graph(shape)
    optimum = solve("augment", graph, "best", Settings()).objective
    assert_stopping_is_sound(optimum, "augment", graph, ["best", "paper", "dcut"])


def test_a_stopped_lp_records_no_lp_bound():
    graph = medium_graph("tree")
    whole = solve("augment", graph, "dcut-lp", Settings()).statistics.counts["lp_bound"]
    results = [solve("augment", graph, "dcut-lp", Settings(watch=Countdown(k))) for k in range(25)]
    counts = [result.statistics.counts for result in results]
    assert any("lps" in each and "lp_bound" not in each for each in counts)
    assert all(each.get("lp_bound", whole) == whole for each in counts)


@pytest.mark.parametrize("shape", SHAPES)
def test_rounds_of_one_cut_reach_the_same_optimum(shape, monkeypatch):
    graph = medium_graph(shape)
    optimum = solve("augment", graph, "best", Settings()).objective
    monkeypatch.setattr("survnet.problems.augment.cuts.rows.MAX_COEFFICIENTS", 0)
    for method in ("best", "paper"):
        result = solve("augment", graph, method, Settings())
        assert (result.status, result.objective) == ("optimal", optimum)


def unbuilt_ladder(rungs):
    return draw_link_values(nx.ladder_graph(rungs), seeded("ladder"), "cost", range(1, 9))


def test_too_many_slots_leave_the_first_answer(caplog):
    graph = unbuilt_ladder(math.isqrt(tree.MAX_ENTRIES) // 2 + 2)
    nx.set_edge_attributes(graph, False, "existing")
    result = solve("augment", graph, "best", Settings())
    assert result.status == "feasible"
    assert 0 < result.bound < result.objective
    assert "would not fit in memory" in caplog.text


def test_a_large_flow_model_is_refused():
    with pytest.raises(InputError, match="more than 3,000,000 columns"):
        flow_model(read(unbuilt_ladder(500)))
