"""Each step of the Steiner tree solver against enumeration, on graphs with many ties."""

import math
from itertools import combinations, cycle

import networkx as nx
import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from survnet.mip.search import Settings
from survnet.problems.snd.bounds import branching
from survnet.problems.snd.trees import cut_model, dynamic_programming, flow_bound
from survnet.problems.snd.trees import solve as tree_solver
from survnet.problems.snd.trees.ascent import tree_ascent
from survnet.problems.snd.trees.distance_tests import reduced
from survnet.problems.snd.trees.heuristics import improved, shortest_path_tree
from survnet.problems.snd.trees.leaves import with_leaves_marked
from survnet.problems.snd.trees.problem import TreeProblem
from survnet.problems.snd.trees.rounding import Rounding
from survnet.problems.snd.trees.treewidth import cheapest_tree_by_width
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


@pytest.mark.parametrize("costs", COSTS)
def test_a_tree_decomposition_gives_the_optimum(costs):
    solved = 0
    for seed in SEEDS:
        given = random_problem(costs, seed)
        problem, optimal_cost = TreeProblem.of(*given).simplified(), optimum(*given)
        bound, tree = cheapest_tree_by_width(problem, optimal_cost + 9, 10**6)
        if tree is not None:
            solved += 1
            assert bound == cost_of(problem.original_links(tree), *given) == optimal_cost
            assert cheapest_tree_by_width(problem, optimal_cost - 1, 10**6) == (optimal_cost, None)
        assert bound <= optimal_cost
    assert solved > len(SEEDS) / 2


def with_groups(given):
    """The terminals become Steiner nodes, and each new terminal reaches three nodes at a price."""
    ends, cost, is_terminal = given
    rng, n, count = seeded(len(cost)), len(is_terminal), int(is_terminal.sum())
    members = [(v, n + k) for k in range(count) for v in rng.choice(n, 3, replace=False)]
    prices = 1000 + rng.integers(3, size=len(members))
    return np.r_[ends, members], np.r_[cost, prices], np.arange(n + count) >= n


@pytest.mark.parametrize("costs", COSTS)
def test_the_terminals_of_groups_are_leaves_and_keep_the_optimum(costs):
    for seed in SEEDS[:12]:
        given = with_groups(random_problem(costs, seed))
        problem, optimal_cost = with_leaves_marked(TreeProblem.of(*given)), optimum(*given)
        assert (problem.is_leaf == problem.is_terminal).all()
        ascent = tree_ascent(problem, problem.terminals)
        assert dynamic_programming.cheapest_tree(ascent, 1e6, 10**9).bound == optimal_cost
        left = reduced(problem)
        assert left.offset + optimum(left.ends, left.cost, left.is_terminal) == optimal_cost


def as_graph(given, unit):
    ends, cost, is_terminal = given
    graph = nx.Graph()
    graph.add_nodes_from((v, {"requirement": int(need)}) for v, need in enumerate(is_terminal))
    for (u, v), integer_cost in zip(ends.tolist(), cost.tolist(), strict=True):
        graph.add_edge(u, v, cost=integer_cost * unit)
    return graph


@pytest.fixture(params=["terminal sets", "tree decomposition", "paths", "simplex", "first order"])
def only_one_step(request, monkeypatch):
    """Settings that hold the heuristics back and end the reductions early, so the step has work."""
    step = request.param
    monkeypatch.setattr(tree_solver, "MAX_FAILURES", 0)
    monkeypatch.setattr(Rounding, "along_ascent", lambda *_: None)
    monkeypatch.setattr(flow_bound, "MIN_NODES_PER_TERMINAL", 0)
    monkeypatch.setattr(flow_bound, "MIN_ARCS", 2)
    monkeypatch.setattr(branching, "MIN_ARCS", 2)
    monkeypatch.setattr(cut_model, "MIN_FIRST_ORDER_TERMINALS", 0)
    options = {
        "dynamic_programming": step == "terminal sets",
        "tree_decomposition": step == "tree decomposition",
        "path_bound": step == "paths",
        "first_order_lp": step == "first order",
        "rounding": step == "paths",
    }
    return Settings("scip", options=options)


def test_best_proves_the_optimum_by_each_step(only_one_step):
    reached = 0
    for seed, unit in zip(range(1, 24, 2), cycle([1, 0.01, math.pi])):
        given = random_problem("narrow", seed)
        given = with_groups(given) if seed % 4 == 1 else given
        result = solve("2ncon", as_graph(given, unit), "best", only_one_step)
        assert result.status == "optimal"
        assert result.objective == pytest.approx(optimum(*given) * unit, rel=1e-12)
        reached += "tree_links_left" in result.statistics.counts
    assert reached


def with_prizes(seed, unit):
    """A graph with the root 0, and its optimum."""
    ends, cost, is_terminal = given = random_problem("narrow", seed)
    graph, customers = as_graph(given, unit), np.flatnonzero(is_terminal)[1:6].tolist()
    prize = {v: int(seeded(seed, v).integers(10, 40)) for v in customers}
    nx.set_node_attributes(graph, {v: p * unit for v, p in prize.items()}, "prize")
    return graph, unit * min(
        optimum(ends, cost, np.isin(np.arange(len(graph)), [0, *served]))
        - sum(prize[v] for v in served)
        for size in range(len(customers) + 1)
        for served in combinations(customers, size)
    )


def test_best_proves_a_prize_collecting_tree_by_each_step(only_one_step):
    reached = 0
    for seed, unit in zip(range(1, 18, 2), cycle([1, 0.01, math.pi])):
        graph, expected = with_prizes(seed, unit)
        result = solve("2rpcsn", graph, "best", only_one_step, root=0)
        assert result.status == "optimal"
        assert result.objective == pytest.approx(expected, abs=1e-9)
        reached += "tree_links_left" in result.statistics.counts
    assert reached


@pytest.mark.parametrize("only_one_step", ["paths", "simplex"], indirect=True)
def test_customers_behind_prohibitive_costs_do_not_round_the_optimum_away(only_one_step):
    for seed in range(1, 24, 2):
        graph, expected = with_prizes(seed, math.pi / 300)
        for far in ("far", "farther"):
            graph.add_node(far, prize=0.1)
            for v in (0, 1):
                graph.add_edge(far, v, cost=seeded(seed, far, v).uniform(1e14, 2e14))
        result = solve("2rpcsn", graph, "best", only_one_step, root=0)
        assert (result.status, result.objective) == ("optimal", pytest.approx(expected, abs=1e-9))
