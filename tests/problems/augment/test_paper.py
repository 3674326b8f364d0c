"""The options of `paper` that the study's tests of gaps need."""

import pytest

from survnet.lab.studies.augment.generators.tsplib import points_augmentation
from survnet.mip.search import Settings
from tests.support.designs import ENGINES, solve

GRAPH = points_augmentation(150, 1, 10, 0)


def solved(engine="scip", **options):
    settings = Settings(engine, options={"initialisation": "brief"} | options)
    return solve("augment", GRAPH, "paper-no-heuristic-no-engine-cuts", settings)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_node_limit_ends_the_search_with_a_valid_bound(engine):
    unlimited, limited = solved(engine), solved(engine, node_limit=1)
    assert (unlimited.status, limited.status) == ("optimal", "feasible")
    assert limited.bound <= unlimited.objective <= limited.objective
    assert limited.statistics.nodes <= 1
    assert limited.statistics.counts["node_limit_reached"] == 1
    assert limited.reason == "the node limit was reached"


def test_a_node_limit_that_is_not_reached_leaves_the_search_as_it_is():
    unlimited, limited = solved(), solved(node_limit=10_000)
    assert limited.status == "optimal"
    assert limited.statistics.nodes == unlimited.statistics.nodes > 1
    assert limited.statistics.lp_iterations == unlimited.statistics.lp_iterations
    assert "node_limit_reached" not in limited.statistics.counts


def test_the_brief_start_makes_fewer_solutions_than_the_weak_one():
    brief, weak = (
        solved(initialisation=name, node_limit=1).statistics.counts for name in ("brief", "weak")
    )
    assert brief["memetic_solutions"] < weak["memetic_solutions"]
    assert brief["memetic_objective"] >= weak["memetic_objective"]
