"""The parts of `best` that its local search would hide on small graphs."""

import math
from itertools import cycle

import numpy as np
import pytest

from survnet.mip.search import Search, Settings
from survnet.problems.star import best
from survnet.problems.star.cuts.assignment_cuts import AssignmentSeparator
from survnet.problems.star.heuristics.ring_search import RingSearch
from survnet.problems.star.heuristics.warm_start import WarmStart
from survnet.problems.star.instance import read_ring_star, read_star
from survnet.problems.star.model import StarColumns
from survnet.problems.star.preprocessing import preprocess
from tests.problems.star.cases import CASES, PROBLEMS, optimum_of, small_graph
from tests.problems.support import (
    ENGINES,
    draw_link_values,
    draw_node_values,
    euclidean_graph,
    random_graph,
    seeded,
    solve,
)


def poor_start(self):
    if not self.instance.ring:
        self.grasp.fallback(self.search)


@pytest.fixture(params=[0, best.MOST_SIMPLEX_NODES], ids=["first-order", "simplex"])
def unaided(monkeypatch, request):
    """No good first solution, and always split by the anchor's hub."""
    monkeypatch.setattr(WarmStart, "from_scratch", poor_start)
    monkeypatch.setattr(WarmStart, "from_lp", lambda *_: None)
    monkeypatch.setattr(best, "SPLIT_ABOVE", 0)
    monkeypatch.setattr(best, "MOST_SIMPLEX_NODES", request.param)
    # Without a design to compare with, an infeasible case runs to this limit.
    monkeypatch.setattr("survnet.mip.root_lp.MOST_FIRST_ORDER_ROUNDS", 15)


@pytest.mark.usefixtures("unaided")
@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_split_alone_equals_brute_force(problem):
    for case, engine in zip(CASES, cycle(ENGINES)):
        result = solve(problem, small_graph(*case), "best", Settings(engine))
        assert result.status in ("optimal", "infeasible")
        found = math.inf if result.objective is None else result.objective
        assert found == pytest.approx(optimum_of(problem, *case)), case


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
    for anchor in range(9):
        for point in bowtie, apart, 0.8 * apart + 0.2 * designs[anchor]:
            for rows in filter(
                None, AssignmentSeparator(columns, anchor)(point, np.arange(len(point)))
            ):
                kinds.add(rows.kind)
                assert (rows.violation(point) > 0).all()
                assert all((rows.violation(design) < 1e-9).all() for design in designs)
    assert kinds == {"connectivity", "node_cut"}


@pytest.mark.parametrize("alpha", [3, 7, 9])
def test_the_ring_search_finds_small_optima(alpha):
    graph = euclidean_graph(seeded("ring", alpha), 16)
    search = Search(Settings())
    RingSearch(preprocess(read_ring_star(graph, alpha)), search).improve(np.arange(16), 500, np.inf)
    assert search.objective == solve("ring-star", graph, "paper", Settings(), alpha=alpha).objective


def test_a_round_that_is_cut_short_still_has_a_violated_row(monkeypatch):
    monkeypatch.setattr("survnet.problems.star.cuts.assignment_cuts.MOST_ENTRIES", 1)
    columns = StarColumns(preprocess(read_star(euclidean_graph(seeded("short"), 9), alpha=5)))
    triangles = [[0, 1, 2], [2, 3, 4], [4, 5, 6], [6, 7, 8]]
    point = columns.encode(np.vstack([np.c_[nodes, np.roll(nodes, 1)] for nodes in triangles]))
    (rows,) = filter(None, AssignmentSeparator(columns, 0)(point, np.arange(len(point))))
    assert (rows.violation(point) >= 1).all()


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_steps_for_larger_networks_equal_brute_force(problem, monkeypatch):
    monkeypatch.setattr(best, "MOST_SIMPLEX_NODES", 0)
    for case in CASES:
        graph = small_graph(*case)
        result = solve(problem, graph, "best", Settings("scip"))
        cost = math.inf if result.status == "infeasible" else result.objective
        assert result.status in ("optimal", "infeasible")
        assert cost == pytest.approx(optimum_of(problem, *case))
