"""The parts of `best` that its local search would hide on small graphs."""

import math
from itertools import cycle, product

import networkx as nx
import numpy as np
import pytest

from survnet.graph.arrays import NO_NODE
from survnet.mip.search import Search, Settings
from survnet.mip.tree import first_order_relaxation
from survnet.problems.star import best, first_order_root
from survnet.problems.star.cuts.assignment_cuts import AssignmentSeparator, support_of
from survnet.problems.star.cuts.assignment_flows import violated_sets
from survnet.problems.star.cuts.assignment_rows import Cuts, cut_rows, weighted_sum
from survnet.problems.star.heuristics.construction import backbone_on, ring_links
from survnet.problems.star.heuristics.ear_rounding import adapt_to_lp_solution
from survnet.problems.star.heuristics.ring_search import RingSearch
from survnet.problems.star.heuristics.warm_start import WarmStart
from survnet.problems.star.instance import read_ring_star, read_star
from survnet.problems.star.model import StarColumns
from survnet.problems.star.preprocessing import preprocess
from tests.problems.star.cases import CASES, PROBLEMS, optimum_of, poor_start, small_graph
from tests.support.designs import (
    ENGINES,
    draw_link_values,
    draw_node_values,
    euclidean_graph,
    random_graph,
    seeded,
    solve,
)


@pytest.fixture
def unaided(monkeypatch):
    """No good first solution, and no rounding."""
    monkeypatch.setattr(WarmStart, "from_scratch", poor_start)
    monkeypatch.setattr(WarmStart, "from_lp", lambda *_: None)
    # Without a design to compare with, an infeasible root runs to this limit.
    monkeypatch.setattr(first_order_root, "MAX_ROOT_ROUNDS", 10)


def assert_best_equals_brute_force(problem, cases, **options):
    for case, engine in zip(cases, cycle(ENGINES)):
        result = solve(problem, small_graph(*case), "best", Settings(engine, options=options))
        assert result.status in ("optimal", "infeasible")
        found = math.inf if result.objective is None else result.objective
        assert found == pytest.approx(optimum_of(problem, *case)), case


@pytest.mark.usefixtures("unaided")
@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_simplex_root_and_the_engine_alone_equal_brute_force(problem):
    assert_best_equals_brute_force(problem, CASES[PROBLEMS.index(problem) :: 3])


@pytest.mark.usefixtures("unaided")
@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_first_order_root_and_its_tree_alone_equal_brute_force(problem, monkeypatch):
    monkeypatch.setattr(best, "MAX_SIMPLEX_NODES", 0)
    monkeypatch.setattr(first_order_root, "root_has_tailed_off", lambda *_, bound: True)
    monkeypatch.setattr(first_order_relaxation, "MAX_ROUNDS_FACTOR", 1)
    assert_best_equals_brute_force(problem, CASES[PROBLEMS.index(problem) % 2 :: 2])


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_steps_for_larger_networks_equal_brute_force(problem, monkeypatch):
    monkeypatch.setattr(best, "MAX_SIMPLEX_NODES", 0)
    monkeypatch.setattr(first_order_root, "MAX_ROOT_ROUNDS", 30)
    assert_best_equals_brute_force(problem, CASES[PROBLEMS.index(problem) :: 3])


@pytest.mark.parametrize("seed", range(3))
def test_the_tree_and_the_engine_agree_beyond_brute_force(seed, monkeypatch):
    graph = euclidean_graph(seeded("tree", seed), 18)
    by_engine = solve("star", graph, "best", Settings(), alpha=5)
    monkeypatch.setattr(WarmStart, "from_scratch", poor_start)
    monkeypatch.setattr(WarmStart, "from_lp", lambda *_: None)
    monkeypatch.setattr(best, "MAX_SIMPLEX_NODES", 0)
    by_tree = solve("star", graph, "best", Settings(), alpha=5)
    assert (by_tree.status, by_tree.objective) == ("optimal", by_engine.objective)
    assert by_tree.statistics.nodes > 0


@pytest.mark.parametrize("seed", range(8))
def test_best_and_paper_agree_beyond_brute_force(seed):
    rng = seeded("medium", seed)
    graph = random_graph(rng, 14, 0.5 if seed % 2 else 1.0)
    draw_link_values(graph, rng, "cost", range(40))
    draw_link_values(graph, rng, "access_cost", range(60))
    draw_node_values(graph, rng, "hub_cost", range(10))
    ours, theirs = (solve("star", graph, method, Settings()) for method in ("best", "paper"))
    assert (ours.status, ours.objective) == ("optimal", theirs.objective)


def test_cuts_of_a_random_point_are_violated_by_it_and_by_no_design():
    rng = seeded("cuts")
    instance = preprocess(read_star(euclidean_graph(rng, 9), alpha=5))
    columns = StarColumns(instance)
    rings = [rng.permutation(9)[: rng.integers(3, 10)] for _ in range(200)]
    designs = [columns.encode(np.c_[ring, np.roll(ring, 1)]) for ring in rings]
    bowtie = columns.encode(np.array([[0, 1], [1, 2], [2, 0], [0, 3], [3, 4], [4, 0]]))
    apart = columns.encode(np.array([[0, 1], [1, 2], [2, 0], [5, 3], [3, 4], [4, 5]]))
    kinds = set()
    for seed in range(9):
        for point in bowtie, apart, 0.8 * apart + 0.2 * designs[seed]:
            for rows in filter(
                None, AssignmentSeparator(columns, seed)(point, np.arange(len(point)))
            ):
                kinds.add(rows.kind)
                assert (rows.violation(point) > 0).all()
                assert all((rows.violation(design) < 1e-9).all() for design in designs)
    assert kinds == {"connectivity", "node_cut"}


@pytest.mark.parametrize("alpha", [3, 7, 9])
def test_the_ring_search_finds_small_optima(alpha):
    graph = euclidean_graph(seeded("ring", alpha), 16)
    search = Search(Settings())
    RingSearch(preprocess(read_ring_star(graph, alpha, root=0)), search).improve(
        np.arange(16), 500, np.inf
    )
    assert search.objective == solve("ring-star", graph, "paper", Settings(), alpha=alpha).objective


def test_a_round_that_is_cut_short_still_has_a_violated_row(monkeypatch):
    monkeypatch.setattr("survnet.problems.star.cuts.assignment_cuts.MAX_NONZEROS", 1)
    columns = StarColumns(preprocess(read_star(euclidean_graph(seeded("short"), 9), alpha=5)))
    triangles = [[0, 1, 2], [2, 3, 4], [4, 5, 6], [6, 7, 8]]
    point = columns.encode(np.vstack([np.c_[nodes, np.roll(nodes, 1)] for nodes in triangles]))
    (rows,) = filter(None, AssignmentSeparator(columns, 0)(point, np.arange(len(point))))
    assert (rows.violation(point) >= 1).all()


def test_rows_and_prices_of_cuts_are_their_definition():
    rng, n = seeded("rows"), 8
    graph = draw_link_values(random_graph(rng, n, 0.7), rng, "cost", range(1, 9))
    columns = StarColumns(read_star(graph, alpha=5))
    i, r = rng.integers(n, size=(2, 30))
    u = rng.choice([NO_NODE, 0, 5], 30)
    cuts = Cuts((rng.random((30, n)) < 0.5) & (np.arange(n) != u[:, None]), i, r, u)
    expected = np.zeros((30, columns.width + 1))  # the last takes the arcs that are missing
    for row, side, i, r, u in zip(expected, *cuts, strict=True):
        paths = 2 if u == NO_NODE else 1
        row[columns.x_across(side, u)] = 1
        row[columns.y_of[i, side]] -= paths
        row[columns.y_of[r, side | (np.arange(n) == u)]] += paths
    rows = cut_rows("cuts", columns, cuts, np.arange(columns.width), 10**6)
    assert (rows.matrix.toarray() == expected[:, :-1]).all()
    weights = rng.random(30)
    assert weighted_sum(columns, cuts, weights) == pytest.approx(weights @ expected[:, :-1])


@pytest.mark.parametrize("u", [NO_NODE, 2])
def test_flows_find_the_most_violated_sets(u):
    rng, n = seeded("flows", u), 6
    columns = StarColumns(read_star(euclidean_graph(rng, n), alpha=5))
    point = rng.random(columns.width) ** 6
    y = point[columns.y_of] / point[columns.y_of].sum(axis=1, keepdims=True)

    def violation(side, i, r):
        served = y[i, side].sum() - y[r, side | (np.arange(n) == u)].sum()
        return (2 if u == NO_NODE else 1) * served - point[columns.x_across(side, u)].sum()

    sets = [np.array(side) for side in product([False, True], repeat=n) if u < 0 or not side[u]]
    pairs = np.array(list(product(range(n), repeat=2)))
    support = support_of(columns, point, np.arange(columns.width))
    sides, found = violated_sets(support, pairs, u, 1e-6)
    assert found.any()
    for side, amount, pair in zip(sides, found, pairs, strict=True):
        assert amount == pytest.approx(max(0, *(violation(s, *pair) for s in sets)), abs=1e-6)
        assert amount == 0 or amount == pytest.approx(violation(side, *pair))


def test_following_an_integer_point_gives_its_backbone():
    columns = StarColumns(read_star(euclidean_graph(seeded("follow"), 6), alpha=5))
    theta = sorted(map(list, nx.complete_bipartite_graph(2, 3).edges))
    x_matrix = columns.link_matrix(columns.encode(np.array(theta)))
    for start in ring_links(np.arange(5)), backbone_on(columns.instance, np.arange(6) < 5):
        assert sorted(adapt_to_lp_solution(6, start, x_matrix).tolist()) == theta
    assert backbone_on(columns.instance, np.arange(6) < 2) is None
