"""Costs and lengths that floating point gets wrong, against enumeration in exact fractions."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.errors import InputError
from survnet.lab.studies.rings.generators import random_sites
from survnet.problems.rings.cuts.separation import Separation
from survnet.problems.rings.instance import read
from tests.problems.rings.cases import awkward_case, optimum_under
from tests.support.awkward_amounts import INEXACT_KINDS, KINDS, assert_every_method_proves
from tests.support.designs import seeded, with_shuffled_names

pytestmark = pytest.mark.usefixtures("no_local_search")

STEPS = {"tenths": Fraction(1, 10), "cents": Fraction(1, 100)}  # of other lengths, it is 1


def assert_exact_at_and_under(limit, graph, networks, cost_kind, length_kind):
    """A ring of exactly K is allowed, and one that is a step longer is not."""
    step = limit / 10**11 if length_kind in INEXACT_KINDS else STEPS.get(length_kind, 1)
    for k in (limit, limit - step) if limit else (limit,):
        optimum = optimum_under(k, networks)
        assert_every_method_proves(optimum, cost_kind, "rings", graph, max_ring=float(k))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", KINDS)
def test_awkward_costs(kind, seed):
    graph, networks = awkward_case(kind, "tenths", seed)
    limit = sorted(networks)[len(networks) // 2][0]
    optimum = optimum_under(limit, networks)
    assert_every_method_proves(optimum, kind, "rings", graph, max_ring=float(limit))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", KINDS)
def test_awkward_lengths_at_the_limit(kind, seed):
    graph, networks = awkward_case("tenths", kind, seed)
    limit, _ = min(networks, key=lambda network: network[::-1])  # what the cheapest one needs
    assert_exact_at_and_under(limit, graph, networks, "tenths", kind)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "zeros"])
def test_the_smallest_limit_that_is_named_works(kind):
    graph, networks = awkward_case("tenths", kind, 0)
    named = survnet.solve("rings", graph, max_ring=0).details["smallest_max_ring"]
    tolerance = 1e-13 if kind in INEXACT_KINDS else 0
    assert math.isclose(named, min(networks)[0], rel_tol=tolerance)
    assert survnet.solve("rings", graph, max_ring=named).status == "optimal"


@pytest.mark.parametrize(
    ("lengths", "limit", "status"),
    [
        ([0.1, 0.2, 0.4], 0.7, "optimal"),
        ([0.1, 0.2, 0.4], 0.699999, "infeasible"),
        ([0.1, 0.7, 0], 0.1 + 0.7, "optimal"),
        ([0.1 + 0.2, 0.1, 0.3], 0.7, "optimal"),
        ([1e15, 1e15, 1], 2e15, "infeasible"),
        ([1e15, 1e15, 1], 2e15 + 1, "optimal"),
        ([1e-9, 1e-9, 1e-9], 2.9e-9, "infeasible"),
        ([0, 0, 0], 0, "optimal"),
        ([1e15, 0.1, 2**0.5], math.inf, "optimal"),
    ],
)
def test_a_triangle_at_the_limit(lengths, limit, status):
    graph = nx.cycle_graph(3)
    for data, length in zip(graph.edges.values(), lengths, strict=True):
        data.update(cost=1, length=length)
    for method in ("best", "textbook-flows"):
        assert survnet.solve("rings", graph, max_ring=limit, method=method).status == status


def zero_and_decimal_lengths(unit):
    links = [
        *[(0, 9, 25, 0), (0, 1, 29, 0), (0, 10, 64, 1), (1, 3, 20, 0), (1, 4, 49, 1)],
        *[(1, 10, 50, 1), (3, 4, 35, 3), (3, 5, 39, 1), (3, 7, 41, 1), (4, 7, 11, 3)],
        *[(4, 10, 67, 0), (5, 11, 93, 2), (7, 9, 66, 3), (7, 10, 78, 1), (7, 12, 87, 2)],
        *[(9, 10, 43, 0), (9, 11, 77, 0), (9, 12, 94, 2), (10, 11, 57, 0), (10, 12, 58, 3)],
        (11, 12, 35, 0),
    ]
    graph = nx.empty_graph([0, 1, 3, 4, 5, 7, 9, 10, 11, 12])
    for u, v, cost, length in links:
        graph.add_edge(u, v, cost=cost, length=length / unit)
    return graph


@pytest.mark.parametrize("unit", [10, 7, math.pi])
def test_lengths_that_cancel_to_zero_in_a_residual_path(unit):
    """0.3 - 0.1 - 0.2 is below zero in doubles, which must not count as a negative cycle."""
    graph = zero_and_decimal_lengths(unit)
    assert_every_method_proves(Fraction(443), "tenths", "rings", graph, max_ring=7 / unit)
    instance, rng = read(graph, 7 / unit), seeded("cancel")
    separate = Separation(instance).separator(["metric"])
    for _ in range(100):
        point = rng.choice([0, 1e-7, 2e-7, 1 / 3, 0.5, 1], instance.m)
        for rows in separate(point, np.arange(instance.m)):
            assert (rows.violation(point) > 0).all()


@pytest.mark.parametrize("seed", range(2))
def test_names_units_and_methods_change_nothing(seed):
    graph = random_sites(12, seed)
    limit = survnet.solve("rings", graph, max_ring=0).details["smallest_max_ring"] + 30
    optimum = survnet.solve("rings", graph, max_ring=limit, method="paper").objective
    variants = [(1e-9, 1 / 3, "best"), (1e9, 1e-9, "best-engine"), (math.pi, 1e12, "best")]
    for cost_unit, length_unit, method in variants:
        other = with_shuffled_names(graph, seeded(seed, cost_unit))
        for data in other.edges.values():
            data.update(cost=data["cost"] * cost_unit, length=data["cost"] * length_unit)
        result = survnet.solve("rings", other, max_ring=limit * length_unit, method=method)
        assert result.status == "optimal"
        assert math.isclose(result.objective, optimum * cost_unit, rel_tol=1e-12)


def test_a_flow_model_that_is_too_large_is_refused():
    with pytest.raises(InputError, match="more than 3,000,000 columns"):
        survnet.solve("rings", random_sites(60, 0), max_ring=1000, method="textbook-flows")
