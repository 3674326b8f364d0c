"""Parallel ducts and `keep_existing`, against every subset of a small multigraph's links.

The brute force tries failures one by one, and uses nothing of survnet.
"""

import math
from itertools import combinations, permutations, product

import networkx as nx
import pytest

import survnet
from survnet.core.definition import Design
from survnet.core.pipeline import judge
from survnet.errors import InvalidDesignError
from survnet.mip.search import Settings
from tests.support.designs import a_root, methods_and_engines, seeded, solve
from tests.support.multigraphs import (
    has_two_paths,
    price,
    random_ducts,
    reach,
    subsets,
    survives_sites,
)

STEINER = ("2econ", "2ncon", "2rsn", "2rpcsn")
STARS = ("star", "ring-star", "free-ring-star")


def steiner_value(kind, graph, links, keep):
    needs = dict(graph.nodes(data="requirement", default=2))
    root = max(needs, key=needs.get)
    prizes = 0
    if kind == "2rpcsn":
        needs = {v: max(1, needs[v]) for v in {root, *(v for e in links for v in e[:2])}}
        prizes = sum(graph.nodes[v].get("prize", 0) for v in needs)
    protected = [v for v in needs if needs[v] == 2]
    pairs = combinations(protected, 2) if kind == "2ncon" else product([root], protected)
    if not {v for v in needs if needs[v]} <= reach(links, root):
        return math.inf
    if not all(s == t or has_two_paths(links, s, t, kind != "2econ") for s, t in pairs):
        return math.inf
    return price(graph, links, keep) - prizes


def branch_value(problem, graph, links):
    if problem == "gmbv":
        is_valid = len(links) == len(graph) - 1 and reach(links, 0) == set(graph)
    else:
        is_valid = all(reach(set(links) - {cut}, 0) == set(graph) for cut in (None, *links))
    ends = [v for link in links for v in link[:2]]
    return sum(ends.count(v) > 2 for v in graph) if is_valid else math.inf


def augment_value(graph, links):
    existing = [e for e in graph.edges if graph.edges[e]["existing"]]
    is_valid = survives_sites([*links, *existing], set(graph))
    return price(graph, links, True) if is_valid else math.inf


def rings_value(graph, links, keep, limit):
    if not survives_sites(links, set(graph)):
        return math.inf
    length = {e: graph.edges[e].get("length", graph.edges[e]["cost"]) for e in links}
    shortest = {}
    for e in sorted(links, key=length.get, reverse=True):
        shortest[e[0], e[1]] = shortest[e[1], e[0]] = length[e]
    for e in links:
        ways = (way for via in subsets(set(graph) - {*e[:2]}) if via for way in permutations(via))
        steps = (nx.utils.pairwise((e[0], *way, e[1])) for way in ways)
        if min(sum(shortest.get(s, math.inf) for s in way) for way in steps) + length[e] > limit:
            return math.inf
    return price(graph, links, keep)


def star_value(problem, graph, links, keep, alpha):
    ends = [v for link in links for v in link[:2]]
    hubs = set(ends)
    if len(hubs) < 3 or not survives_sites(links, hubs):
        return math.inf
    if problem != "star" and any(ends.count(v) != 2 for v in hubs):
        return math.inf
    if problem == "ring-star" and 0 not in hubs:
        return math.inf

    def access(link):
        if alpha is None:
            return price(graph, [link], keep, "access_cost")
        return (10 - alpha) * price(graph, [link], keep)

    cost = (alpha or 1) * price(graph, links, keep)
    for v in set(graph) - hubs:
        offers = [access(e) for e in graph.edges(v, keys=True) if e[1] in hubs]
        cost += min(offers, default=math.inf)
    return cost + sum(graph.nodes[v]["hub_cost"] for v in hubs)


def case(problem, keep, seed):
    """A graph, the parameters, and the value of a set of ducts as the whole network."""
    rng = seeded(problem, keep, seed)
    parameters = {} if keep or problem == "augment" else {"keep_existing": False}
    if problem in STEINER:
        graph = random_ducts(rng, int(rng.integers(2, 6)), 8)
        for _, data in graph.nodes(data=True) if seed % 3 else ():
            data.update(requirement=int(rng.integers(3)), prize=int(rng.integers(15)))
        parameters |= a_root(problem, graph)
        return graph, parameters, lambda links: steiner_value(problem, graph, links, keep)
    if problem in ("gmbv", "2ecmbv"):
        graph = random_ducts(rng, int(rng.integers(2, 7)), 9)
        return graph, parameters, lambda links: branch_value(problem, graph, links)
    graph = random_ducts(rng, 4 + seed % 2, 6)
    for u, v in nx.utils.pairwise(rng.permutation(len(graph)).tolist()[:4], cyclic=True):
        graph.add_edge(u, v, cost=int(rng.integers(1, 12)), existing=bool(rng.random() < 0.3))
    if problem == "augment":
        return graph, parameters, lambda links: augment_value(graph, links)
    if problem == "rings":
        for u, v, data in graph.edges(data=True) if keep or seed % 2 else ():
            data["length"] = 1 + (3 * (u + v) + seed) % 9 + (0 if data["existing"] else 1) * keep
        limit = parameters["max_ring"] = int(rng.integers(14, 30))
        return graph, parameters, lambda links: rings_value(graph, links, keep, limit)
    alpha = 3 if seed % 3 == 0 else None
    for *_, data in graph.edges(data=True):
        data["access_cost"] = int(rng.integers(1, 12))
    for _, data in graph.nodes(data=True):
        data["hub_cost"] = int(rng.integers(6))
    parameters |= {"alpha": alpha} if alpha else {}
    return graph, parameters, lambda links: star_value(problem, graph, links, keep, alpha)


CASES = [(problem, False) for problem in ("gmbv", "2ecmbv", "augment")]
CASES += product((*STEINER, *STARS, "rings"), (False, True))
SEEDS = 8


@pytest.mark.parametrize(("problem", "keep"), CASES)
def test_solving_agrees_with_brute_force(problem, keep):
    methods = [pair for pair in methods_and_engines(problem) if pair[0] != "best"]
    for seed in range(SEEDS):
        graph, parameters, value = case(problem, keep, seed)
        optimum = min(map(value, subsets(graph.edges)))
        expected = ("infeasible", None) if optimum == math.inf else ("optimal", optimum)
        # The other methods take turns, but for those of 2ecmbv, which see parallel links.
        others = methods if problem == "2ecmbv" else [methods[seed % len(methods)]]
        for method, engine in [("best", "scip"), *others]:
            result = solve(problem, graph, method, Settings(engine), **parameters)
            assert (result.status, result.objective) == expected, (seed, method, engine)
            if result.objective is not None:
                built = zip(result.edges, result.details["ducts"], strict=True)
                existing = [graph.edges[(*pair, key)]["existing"] for pair, key in built]
                assert not (any(existing) and (keep or problem == "augment"))


@pytest.mark.parametrize(("problem", "keep"), [each for each in CASES if each[0] not in STARS])
def test_checking_agrees_with_brute_force(problem, keep):
    """What is built is valid if some of the existing links complete it, at the best such value."""
    for seed in range(4):
        graph, parameters, value = case(problem, keep, seed)
        are_free = keep or problem == "augment"
        free = [e for e in graph.edges if are_free and graph.edges[e]["existing"]]
        designs = list(subsets(e for e in graph.edges if e not in free))
        for built in designs[:: -1 - len(designs) // 40]:
            expected = min(value((*built, *kept)) for kept in subsets(free))
            design = Design([e[:2] for e in built], {"ducts": [e[2] for e in built]})
            try:
                found = judge(problem, graph, design, parameters)
            except InvalidDesignError:
                found = math.inf
            assert found == expected, (seed, built)


def test_two_ducts_to_one_branch_vertex_do_not_force_a_second():
    """Without ducts, five nodes between two others would make both of those branch vertices."""
    graph = nx.MultiGraph(nx.complete_bipartite_graph(2, 5))
    graph.add_edges_from((0, v) for v in range(2, 7))
    assert survnet.solve("2ecmbv", graph, engine="scip").objective == 1


def test_rings_refuses_to_weigh_cost_against_length_but_checks_either_duct():
    graph = nx.MultiGraph()
    graph.add_edges_from(["ab", "bc", "ca"], cost=1, length=5)
    graph.add_edge("a", "b", cost=4, length=1)
    with pytest.raises(survnet.InputError, match=r"'a'-'b', one is cheaper .* one is shorter"):
        survnet.solve("rings", graph, max_ring=12)
    edges = [("a", "b"), ("b", "c"), ("c", "a")]
    assert judge("rings", graph, Design(edges, {"ducts": [1, 0, 0]}), {"max_ring": 12}) == 6
    with pytest.raises(InvalidDesignError, match="length 15"):
        judge("rings", graph, Design(edges, {"ducts": [0, 0, 0]}), {"max_ring": 12})


@pytest.mark.parametrize(("max_ring", "cost"), [(12, 6), (30, 3), (math.inf, 3)])
def test_rings_takes_the_only_duct_that_fits_or_the_cheapest_if_all_do(max_ring, cost):
    graph = nx.MultiGraph()
    graph.add_edges_from(["bc", "ca"], cost=1, length=5)
    graph.add_edge("a", "b", cost=1, length=20)
    graph.add_edge("a", "b", cost=4, length=1)
    assert survnet.solve("rings", graph, max_ring=max_ring).objective == cost


def test_a_kept_link_keeps_its_length():
    graph = nx.Graph()
    graph.add_edges_from(["ab", "bc"], cost=5, existing=True)
    graph.add_edge("c", "a", cost=2)
    result = survnet.solve("rings", graph, max_ring=12, keep_existing=True)
    assert (result.objective, result.edges) == (2, [("a", "c")])
    assert survnet.solve("rings", graph, max_ring=11, keep_existing=True).status == "infeasible"
    del graph["a"]["b"]["cost"]
    with pytest.raises(survnet.InputError, match="'a'-'b': length is missing"):
        survnet.solve("rings", graph, max_ring=12, keep_existing=True)


def test_a_fault_in_a_duct_that_no_design_needs_is_reported():
    graph = nx.MultiGraph()
    graph.add_edges_from(["ab", "bc", "ca"], cost=1)
    graph.add_edge("a", "b", cost="high")
    with pytest.raises(survnet.InputError, match="'a'-'b': cost is 'high'"):
        survnet.solve("2ncon", graph)


@pytest.mark.parametrize("problem", ["2econ", "2ncon", "2rsn", "augment"])
@pytest.mark.parametrize("keep", [False, True])
def test_best_effort_changes_nothing_where_all_can_be_protected(problem, keep):
    for seed in range(SEEDS):
        graph, parameters, _ = case(problem, keep, seed)
        strict = survnet.solve(problem, graph, engine="scip", **parameters)
        result = survnet.solve(problem, graph, engine="scip", best_effort=True, **parameters)
        assert result.status == "optimal"
        assert set(result.details["exposed"]) <= set(graph)
        assert bool(result.details["exposed"]) == (strict.objective is None)
        assert strict.objective in (None, result.objective)
