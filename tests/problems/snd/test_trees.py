"""Each step of the Steiner tree solver against enumeration, on graphs with many ties."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from survnet.mip.search import Settings
from survnet.problems.snd.trees import dynamic_programming
from survnet.problems.snd.trees import solve as tree_solver
from survnet.problems.snd.trees.ascent import tree_ascent
from survnet.problems.snd.trees.distance_tests import reduced
from survnet.problems.snd.trees.heuristics import improved, shortest_path_tree
from survnet.problems.snd.trees.problem import TreeProblem
from tests.support.designs import seeded, solve

COSTS = {"wide": range(1, 30), "ties": [1, 2], "free": [0, 0, 1, 2, 3], "narrow": range(10, 14)}
SEEDS = range(25)


def random_problem(costs, seed):
    """Connected, and on odd seeds with no link between terminals, which leaves the bounds a gap."""
    rng = seeded(costs, seed)
    n = int(rng.integers(8, 24))
    is_terminal = np.arange(n) < rng.integers(2, 8)
    pairs = {(int(rng.integers(v + 1, n)), v) for v in range(n - 1)}
    pairs |= {
        (max(pair), min(pair)) for pair in nx.gnm_random_graph(n, (1 + seed % 3) * n, rng).edges
    }
    ends = np.array([(v, u) for v, u in sorted(pairs) if not (seed % 2 and is_terminal[v])])
    if not nx.is_connected(nx.Graph([*ends.tolist(), *((v, v) for v in range(n))])):
        ends = np.array(sorted(pairs))
    return ends, rng.choice(COSTS[costs], len(ends)).astype(float), is_terminal


def optimum(ends, cost, is_terminal):
    """By the plain recursion over all sets of terminals, with nothing pruned."""
    n = len(is_terminal)
    graph = nx.empty_graph(n)
    graph.add_weighted_edges_from((u, v, c) for (u, v), c in zip(ends.tolist(), cost, strict=True))
    distance = floyd_warshall(nx.to_scipy_sparse_array(graph, dtype=float)) if len(ends) else None
    root, *leaves = np.flatnonzero(is_terminal).tolist()
    if not leaves:
        return 0
    cheapest = {frozenset([z]): distance[z] for z in leaves}
    for size in range(2, len(leaves) + 1):
        for members in map(frozenset, combinations(leaves, size)):
            parts = [part for part in cheapest if part < members]
            forked = np.min([cheapest[part] + cheapest[members - part] for part in parts], axis=0)
            cheapest[members] = (distance + forked).min(axis=1)
    return cheapest[frozenset(leaves)][root]


def cost_of(links, ends, cost, is_terminal):
    """Infinite unless the links connect the terminals."""
    network = nx.Graph(ends[links].tolist())
    network.add_nodes_from(np.flatnonzero(is_terminal).tolist())
    return cost[np.unique(links)].sum() if nx.is_connected(network) else math.inf


@pytest.mark.parametrize("costs", COSTS)
def test_distance_tests_keep_the_optimum_and_the_way_back(costs):
    links_before = links_after = 0
    for seed in SEEDS:
        given = random_problem(costs, seed)
        left = reduced(TreeProblem.of(*given))
        assert left.offset + optimum(left.ends, left.cost, left.is_terminal) == optimum(*given)
        tree = np.empty(0, np.int64)
        if left.m:
            tree = dynamic_programming.cheapest_tree(
                tree_ascent(left, left.terminals), 1e6, 10**9
            ).tree
        assert cost_of(left.original_links(tree), *given) == optimum(*given)
        links_before += len(given[1])
        links_after += left.m
    assert links_after < links_before


@pytest.mark.parametrize("costs", COSTS)
def test_bounds_and_heuristics_enclose_the_optimum(costs):
    for seed in SEEDS:
        given = random_problem(costs, seed)
        problem, optimal_cost, rng = TreeProblem.of(*given), optimum(*given), seeded(seed)
        ascent = tree_ascent(problem, rng.permutation(problem.terminals))
        near = problem.keeping(~ascent.eliminated_links(optimal_cost))
        assert ascent.bound <= optimal_cost == optimum(near.ends, near.cost, near.is_terminal)

        exact = dynamic_programming.cheapest_tree(ascent, optimal_cost, 10**9)
        assert exact.bound == cost_of(problem.original_links(exact.tree), *given) == optimal_cost
        assert dynamic_programming.cheapest_tree(ascent, optimal_cost - 1, 10**9) == (
            optimal_cost,
            None,
        )
        assert (
            dynamic_programming.cheapest_tree(ascent, optimal_cost + 5, max_work=5000).bound
            <= optimal_cost
        )

        first = shortest_path_tree(problem, rng.random(2 * problem.m), ascent.root)
        better = improved(problem, first, rng)
        paid = [cost_of(problem.original_links(tree), *given) for tree in (better, first)]
        assert optimal_cost <= paid[0] <= paid[1] < math.inf


@pytest.mark.parametrize("unit", [1, 0.01, math.pi])
@pytest.mark.parametrize("last_step", ["dynamic_programming", "cuts"])
def test_best_proves_the_optimum_by_either_last_step(last_step, unit, monkeypatch):
    """The heuristics are held back, and the shrinking ends early, so the last step has work."""
    monkeypatch.setattr(tree_solver, "MAX_FAILURES", 0)
    monkeypatch.setattr(tree_solver, "_guided_tree", lambda ascent, *_: np.arange(ascent.problem.m))
    if last_step == "cuts":
        monkeypatch.setattr(dynamic_programming, "MAX_TERMINALS", 0)
    reached = 0
    for seed in range(1, 24, 2):
        ends, cost, is_terminal = given = random_problem("narrow", seed)
        graph = nx.Graph()
        graph.add_nodes_from((v, {"requirement": int(need)}) for v, need in enumerate(is_terminal))
        for (u, v), integer_cost in zip(ends.tolist(), cost.tolist(), strict=True):
            graph.add_edge(u, v, cost=integer_cost * unit)
        result = solve("2ncon", graph, "best", Settings("scip"))
        assert result.status == "optimal"
        assert result.objective == pytest.approx(optimum(*given) * unit, rel=1e-12)
        reached += "tree_links_left" in result.statistics.counts
    assert reached
