"""Every method against enumeration, and the paper's theorems on random graphs."""

import math
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.core.definition import Design
from survnet.errors import InvalidDesignError
from survnet.lab.studies.snd.generators import grid
from survnet.lab.studies.snd.grid import ABLATIONS, HIERARCHY, WITNESSES
from survnet.lab.studies.snd.witnesses import witness
from survnet.mip.search import Search, Settings
from survnet.problems.snd.best import BEST
from survnet.problems.snd.bounds import branching
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.instance import KINDS
from survnet.problems.snd.model.orientation import orient
from survnet.problems.snd.preprocessing.reductions import reduce
from tests.support.designs import (
    assert_every_method_finds,
    check,
    draw_link_values,
    draw_node_values,
    methods_and_engines,
    read,
    seeded,
    solve,
    with_shuffled_names,
)

COSTS = [range(1, 20), [0, 0, 1, 3], [0.1, 1 / 3, 0.7, 2.25]]
NEEDS = {"mixed": [0, 1, 2, 2], "few": [0, 0, 1, 2], "tree": [0, 1], "all": [2], "double": [0, 2]}


def small_graph(needs, seed, n=6, m=9):
    rng = seeded(needs, seed)
    graph = draw_link_values(nx.gnm_random_graph(n, m, rng), rng, "cost", COSTS[seed % 3])
    draw_node_values(graph, rng, "requirement", NEEDS[needs])
    return with_shuffled_names(draw_node_values(graph, rng, "prize", [0, 2, 9, 30]), rng)


def survives(kind, graph, links, root):
    """Straight from the definition: try every failure."""
    links = list(links)
    needs = dict(graph.nodes(data="requirement"))
    if kind == "2rpcsn":
        needs = {v: max(needs[v], 1) for link in links for v in link}
    pairs = [(u, v, min(needs[u], needs[v])) for u, v in combinations(needs, 2)]
    if kind in ("2rsn", "2rpcsn"):
        pairs = [(root, v, needs[v]) for v in needs if v != root]

    def joins(links, paths, failed=None):
        part = {v: {v} for v in graph}
        for u, v in links:
            if failed not in (u, v):
                merged = part[u] | part[v]
                part.update(dict.fromkeys(merged, merged))
        return all(v in part[u] for u, v, need in pairs if need >= paths and failed not in (u, v))

    return (
        joins(links, 1)
        and all(joins(links[:k] + links[k + 1 :], 2) for k in range(len(links)))
        and (kind == "2econ" or all(joins(links, 2, failed) for failed in graph))
    )


def brute_force(kind, graph):
    root = max(graph, key=lambda v: graph.nodes[v]["requirement"])

    def objective(links):
        prizes = sum(graph.nodes[v].get("prize", 0) for v in {root}.union(*links))
        return sum(graph.edges[link]["cost"] for link in links) - prizes * (kind == "2rpcsn")

    subsets = (each for k in range(graph.size() + 1) for each in combinations(graph.edges, k))
    for links in sorted(subsets, key=objective):
        is_feasible = survives(kind, graph, links, root)
        try:
            check(kind, graph, Design(list(links)))
        except InvalidDesignError:
            assert not is_feasible
        else:
            assert is_feasible
            return objective(links)
    return math.inf


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("needs", NEEDS)
def test_methods_equal_brute_force(needs, seed):
    """`best` solves every graph. The others take turns, so that on each engine every method meets
    each problem with each kind of needs, and with each kind of costs."""
    graph = small_graph(needs, seed, m=8 + seed % 2)
    for kind in KINDS:
        optimum = brute_force(kind, graph)
        expected = ("optimal", pytest.approx(optimum, rel=1e-9, abs=1e-12))
        if math.isinf(optimum):
            expected = ("infeasible", None)
        first_turn = list(NEEDS).index(needs)
        for turn, (method, engine) in enumerate(methods_and_engines(kind), first_turn):
            if method == "best" or turn % len(COSTS) == seed:
                result = solve(kind, graph, method, Settings(engine))
                assert (result.status, result.objective) == expected, f"{kind}, {method}, {engine}"


def test_the_four_optima_can_all_differ():
    graph = nx.Graph()
    graph.add_nodes_from("rabcde", requirement=2, prize=3)
    graph.add_edges_from(["ra", "ab", "br", "rc", "cd", "dr", "de", "ef", "fd"], cost=1)
    graph.add_edges_from([("c", "e", {"cost": 4}), ("a", "c", {"cost": 9})])
    graph.nodes["f"]["requirement"] = 0
    optima = [brute_force(kind, graph) for kind in KINDS]
    assert len(set(optima)) == 4
    for kind, optimum in zip(KINDS, optima, strict=True):
        assert_every_method_finds(optimum, kind, graph)


@pytest.mark.parametrize("needs", NEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_reductions_keep_the_optimum_when_the_heuristic_is_poor(kind, needs, monkeypatch):
    monkeypatch.setattr("survnet.problems.snd.heuristics.rounding.improve", lambda *_, **__: None)
    monkeypatch.setattr(Builder, "lengths", lambda self, share: self.random.random(len(share)))
    for seed in range(3):
        graph = small_graph(needs, seed, n=14, m=34)
        best = solve(kind, graph, "best", Settings())
        flow = solve(kind, graph, "uflow", Settings("gurobi"))
        assert (best.status, best.objective) == (flow.status, pytest.approx(flow.objective))


class IdleBuilder(Builder):
    def build(self, *_, **__):
        return np.empty(0, np.int64), np.inf


@pytest.mark.parametrize("kind", KINDS)
def test_the_cases_of_the_path_bound_lose_no_optimum(kind, monkeypatch):
    """The heuristic stays one step short of the optimum, so a wrong case would prove that."""
    monkeypatch.setattr(branching, "MIN_ARCS", 2)
    monkeypatch.setattr(branching, "STEPS", 40)
    monkeypatch.setattr(branching, "SPLITTING_STEPS", 10)
    monkeypatch.setattr("survnet.problems.snd.best.ARCS_PER_PATH", 0)
    monkeypatch.setattr("survnet.problems.snd.best.Builder", IdleBuilder)
    monkeypatch.setattr("survnet.problems.snd.heuristics.rounding.improve", lambda *_, **__: None)
    cases = 0
    for seed in range(8):
        graph = small_graph("mixed", seed, n=14, m=28)
        flow = solve(kind, graph, "uflow", Settings("gurobi"))
        if flow.status == "optimal":
            instance = reduce(read(kind, graph))
            search = Search(Settings(), instance.cost_step())
            search.offer(np.arange(instance.m), flow.objective + (search.step or 1))
            BEST.solve(instance, search)
            assert (search.closed, search.objective) == (True, pytest.approx(flow.objective))
            cases += search.statistics.counts.get("path_cases", 0)
    assert cases > 0


@pytest.mark.parametrize("kind", KINDS[:3])
def test_any_feasible_network_has_a_feasible_orientation(kind):
    """Theorems 3 to 5."""
    oriented = 0
    for seed in range(60):
        graph = small_graph("mixed", seed, n=9, m=12 + seed % 5)
        instance = read(kind, graph)
        root = instance.root
        if not (nx.is_connected(graph) and survives(kind, graph, graph.edges, list(graph)[root])):
            continue
        oriented += 1
        arcs = orient(instance, np.arange(instance.m))
        tails, heads = instance.ends.ravel()[arcs], instance.ends.ravel()[arcs ^ 1]
        directed = nx.DiGraph(zip(tails.tolist(), heads.tolist(), strict=True))
        assert len(nx.descendants(directed, root)) == len(graph) - 1
        cycles = [cycle for cycle in nx.simple_cycles(directed) if root in cycle]
        returning = nx.ancestors(directed, root) if kind == "2econ" else set().union(*cycles)
        assert set(instance.protected.tolist()) <= returning
        if kind == "2ncon":
            assert directed.in_degree(root) == min(1, len(instance.protected))
    assert oriented >= 15


def lp_bounds(graph):
    results = [solve("2ncon", graph, f"{model}-lp", Settings()) for model in HIERARCHY]
    return [round(result.statistics.counts["lp_bound"], 3) for result in results]


def test_the_hierarchy_holds_and_every_other_step_is_strict():
    graphs = [witness(name) for name in WITNESSES]
    graphs += [small_graph(needs, 0, m=13) for needs in NEEDS]
    strict = set()
    for graph in graphs:
        bounds = lp_bounds(graph)
        assert bounds == sorted(bounds)
        assert bounds[-1] <= survnet.solve("2ncon", graph).objective
        strict |= {HIERARCHY[k + 1] for k, (a, b) in enumerate(pairwise(bounds)) if b > a}
    assert strict == {"ucut-plus", "mflow", "dflow", "dcut-plus"}


def path(*needs, cost=5):
    graph = nx.path_graph("abcd"[: len(needs)])
    nx.set_edge_attributes(graph, cost, "cost")
    nx.set_node_attributes(graph, dict(zip(graph, needs, strict=True)), "requirement")
    return graph


def test_edge_cases():
    for kind in KINDS[:3]:
        assert_every_method_finds(0, kind, path(0, 0))
        assert_every_method_finds(0, kind, path(2))
        assert_every_method_finds(10, kind, path(2, 0, 1, 0))
    poor = path(2, 1)
    nx.set_node_attributes(poor, 4, "prize")
    assert_every_method_finds(-4, "2rpcsn", poor)
    assert survnet.solve("2rpcsn", poor).edges == []


def test_infeasibility_names_a_customer():
    assert "customer 'c' cannot be served" in survnet.solve("2rsn", path(2, 1, 2), root="a").reason
    assert survnet.solve("2ncon", path(2, 1, 0), root="c").status == "infeasible"
    with pytest.raises(survnet.InputError, match="node 'b': requirement is 3"):
        survnet.solve("2ncon", path(1, 3))


def test_the_heuristic_alone_gives_checked_networks():
    for seed in range(10):
        graph = small_graph("mixed", seed, n=20, m=90)
        for kind in KINDS:
            instance, search = read(kind, graph), Search(Settings(seed=seed))
            builder = Builder(instance, search)
            links = builder.three_steps(
                builder.lengths(np.zeros(instance.m)), builder.all_customers
            )
            edges = [(instance.nodes[u], instance.nodes[v]) for u, v in instance.ends[links]]
            assert check(kind, graph, Design(edges)) == pytest.approx(search.objective)


def test_each_ablation_changes_the_search_and_not_the_optimum():
    graph = grid(6, "wide", seed=1)
    paper = solve("2ncon", graph, "paper", Settings())
    for method in ABLATIONS:
        ablation = solve("2ncon", graph, method, Settings())
        assert (ablation.status, ablation.objective) == ("optimal", paper.objective)
        assert ablation.statistics.cuts != paper.statistics.cuts
