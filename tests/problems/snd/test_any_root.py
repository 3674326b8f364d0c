"""2rpcsn without a root, against every subset of links at every root, and every rooted solve."""

import math
from itertools import combinations

import networkx as nx
import pytest

import survnet
from survnet.core.definition import Design
from survnet.core.pipeline import judge
from survnet.errors import InvalidDesignError
from survnet.lab.generators.ordinary import mesh, street_map
from survnet.mip.search import Search, Watch
from tests.problems.snd.cases import awkward_graph, exact_optimum
from tests.support import awkward_amounts as awkward
from tests.support.designs import ENGINES, methods_and_engines, seeded, with_shuffled_names
from tests.support.multigraphs import has_two_paths, price, random_ducts, reach, subsets


def solve(graph, engine="scip", **options):
    """A method with an engine of its own ignores the one that is named."""
    return survnet.solve("2rpcsn", graph, engine=engine if engine in ENGINES else "scip", **options)


def value(graph, links):
    """The objective of these ducts as the whole network, if some root makes it valid."""
    prize = dict(graph.nodes(data="prize"))
    if not links:
        return -max(prize.values())
    inside = {v for link in links for v in link[:2]}
    protected = [v for v in inside if graph.nodes[v]["requirement"] == 2]
    is_valid = reach(links, min(inside)) == inside and any(
        all(v == root or has_two_paths(links, root, v, True) for v in protected) for root in inside
    )
    return price(graph, links, True) - sum(prize[v] for v in inside) if is_valid else math.inf


def with_needs(graph, rng):
    for data in graph.nodes.values():
        data["requirement"] = int(rng.choice(3, p=[0.2, 0.2, 0.6]))
        data["prize"] = int(rng.integers(25)) if rng.random() < 0.8 else 0
    return graph


def small_case(seed):
    rng = seeded("any root", seed)
    return with_needs(random_ducts(rng, int(rng.integers(2, 7)), 8), rng)


def cactus(rng, rings, chords):
    """Cheap rings that hang on each other, so that the best root is often a cut vertex."""
    graph = nx.empty_graph(1)
    for _ in range(rings):
        new = range(len(graph), len(graph) + int(rng.integers(2, 4)))
        nx.add_cycle(graph, [int(rng.integers(len(graph))), *new])
    unit = [1, 0.25, 2**0.5][rng.integers(3)]
    for *_, data in graph.edges(data=True):
        data["cost"] = unit * int(rng.integers(8))
    for u, v in rng.permutation(list(nx.non_edges(graph)))[:chords].tolist():
        graph.add_edge(u, v, cost=unit * int(rng.integers(10, 40)))
    return with_shuffled_names(with_needs(graph, rng), rng)


def best_of_rooted_solves(graph):
    return min(solve(graph, root=root).objective for root in graph)


def test_the_optimum_with_ducts_and_kept_links_is_that_of_brute_force():
    methods = methods_and_engines("2rpcsn")
    for seed in range(3 * len(methods)):
        graph = small_case(seed)
        optimum = min(value(graph, links) for links in subsets(graph.edges))
        for method, engine in [("best", "scip"), methods[seed % len(methods)]]:
            result = solve(graph, method=method, engine=engine)
            assert (result.status, result.objective) == ("optimal", optimum), (seed, method)
        assert solve(graph, root=result.details["root"]).objective == optimum, seed
        stopped = solve(graph, time_limit=0)
        assert stopped.bound <= optimum <= stopped.objective, seed


def test_the_checker_accepts_a_design_that_some_root_makes_valid():
    for seed in range(8):
        graph = small_case(seed)
        free = [link for link in graph.edges if graph.edges[link]["existing"]]
        designs = list(subsets(link for link in graph.edges if link not in free))
        for built in designs[:: 1 + len(designs) // 40]:
            expected = min(value(graph, (*built, *kept)) for kept in subsets(free))
            design = Design([link[:2] for link in built], {"ducts": [link[2] for link in built]})
            try:
                found = judge("2rpcsn", graph, design, {})
            except InvalidDesignError:
                found = math.inf
            assert found == expected, (seed, built)


@pytest.mark.parametrize(("method", "engine"), methods_and_engines("2rpcsn"))
def test_the_best_root_may_be_a_site_without_a_prize_or_a_need(method, engine):
    """Three rings in a row. A root between two of them serves both, and no root serves all."""
    graph = nx.Graph()
    for ring in ("abx", "xcy", "yde"):
        nx.add_cycle(graph, ring, cost=1)
    graph.add_nodes_from("abc", requirement=2, prize=10)
    graph.add_nodes_from("de", requirement=2, prize=20)
    result = solve(graph, method=method, engine=engine)
    assert (result.status, result.objective, result.details["root"]) == ("optimal", -44, "y")
    assert result.details["cost_plus_lost_prizes"] == 6 + 20
    assert judge("2rpcsn", graph, Design(result.edges), {}) == -44


def test_the_optimum_is_the_best_of_all_rooted_solves():
    graphs = [cactus(seeded("cactus", seed), 4, seed % 6) for seed in range(8)]
    graphs += [mesh(12, 1, 3, 6, prizes=True), street_map(25, 1, 10, 0, prizes=True)]
    for graph in graphs:
        graph.graph.clear()
        result, optimum = solve(graph), best_of_rooted_solves(graph)
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
        assert max(bound for _, bound, _ in result.statistics.timeline) <= optimum + 1e-9
        assert solve(graph, method="dcut-lp").bound <= optimum + 1e-9
        early = solve(graph, gap=0.2)
        assert early.gap <= 0.2
        assert early.bound <= optimum + 1e-9


def test_a_stop_at_any_point_leaves_a_valid_bound(monkeypatch):
    graph = cactus(seeded("stop"), 6, 3)
    optimum = best_of_rooted_solves(graph)
    raise_bound = Search.raise_bound

    def counting(search, bound):
        raise_bound(search, bound)
        watch.stopped = next(countdown, None) is None

    monkeypatch.setattr(Search, "raise_bound", counting)
    statuses = set()
    for calls in range(0, 90, 3):
        watch, countdown = Watch(), iter(range(calls))
        result = solve(graph, _watch=watch)
        assert result.bound - 1e-9 <= optimum <= result.objective + 1e-9, calls
        statuses.add(result.status)
    assert statuses == {"feasible", "optimal"}


def test_one_site_alone_may_be_the_best_network():
    graph = nx.Graph()
    graph.add_edges_from(combinations("abc", 2), cost=100)
    nx.set_node_attributes(graph, {"a": 1, "b": 7, "c": 2}, "prize")
    result = solve(graph)
    assert (result.objective, result.edges, result.details["root"]) == (-7, [], "b")
    assert "cost plus prizes left out 3 " in result.summary()
    assert judge("2rpcsn", graph, Design([]), {}) == -7
    assert judge("2rpcsn", graph, Design([]), {"root": "c"}) == -2


@pytest.mark.parametrize("numbers", awkward.KINDS)
def test_awkward_numbers_give_the_exact_optimum(numbers):
    for seed in range(3):
        graph = awkward_graph(numbers, ("any root", seed), m=8)
        optimum, size = min(exact_optimum("2rpcsn", graph, root) for root in graph)
        awkward.assert_proves(solve(graph), optimum, numbers, size)
