"""The LP over ears against enumeration: its rows, its pricing, its bounds and its tree."""

from functools import partial

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.lab.studies.rings.generators import random_sites
from survnet.mip.search import Search, Settings
from survnet.mip.tree.branch_and_bound import BranchAndBound
from survnet.problems.rings import best
from survnet.problems.rings.ears import joining, relaxation
from survnet.problems.rings.ears.bound import Pricer
from survnet.problems.rings.ears.columns import END, MAX_EAR_NODES, is_closed, sums_over_links
from survnet.problems.rings.ears.pricing import EXACT
from survnet.problems.rings.ears.rows import ANY_NODE, EarRows
from survnet.problems.rings.ears.separation import EarSeparation
from survnet.problems.rings.ears.tree import EarNodeRelaxation
from survnet.problems.rings.heuristics.upper_bounds import Heuristics
from survnet.problems.rings.instance import read
from survnet.problems.rings.preprocessing import restrict_to_short_rings
from tests.problems.rings.cases import binding_limits, case
from tests.support.designs import seeded

ROOT = 0


def short_rings(instance, links):
    for ring in nx.simple_cycles(nx.Graph(links)):
        if instance.length[instance.link_between[ring, np.roll(ring, 1)]].sum() <= instance.limit:
            yield ring


def as_array(paths):
    return np.array([[*path, *[END] * (MAX_EAR_NODES - len(path))] for path in paths], np.int16)


def all_ears(instance):
    paths = {
        tuple((ring * 2)[first : first + links + 1])
        for ring in short_rings(instance, instance.ends.tolist())
        for first in range(len(ring))
        for links in range(1, len(ring) + 1)
    }
    return as_array(path for path in sorted(paths) if ROOT not in path[1:-1])


def ears_of_design(instance, links):
    """The decomposition that the package describes."""
    rings = list(short_rings(instance, links))
    ears = []

    def component_at(z):
        built = nx.empty_graph([z])
        ring = next(ring for ring in rings if z in ring)
        while ring:
            rings.remove(ring)
            old = [place for place, v in enumerate(ring) if v in built]
            for first, last in zip(old, [*old[1:], old[0] + len(ring)], strict=True):
                ear = (ring * 2)[first : last + 1]
                if not built.has_edge(*ear[:2]):
                    ears.append(ear)
                    nx.add_path(built, ear)
            touching = (r for r in rings if any(map(built.has_edge, r, r[1:] + r[:1])))
            ring = next(touching, None)
        new = set(built) - reached
        reached.update(new)
        return new

    def components_at(z):
        while any(z in ring for ring in rings):
            yield component_at(z)

    def descend(components):
        for new in components:
            for z in new:
                descend(components_at(z))

    reached = {ROOT}
    descend(list(components_at(ROOT)))
    return as_array(ears)


def necklaces(rng):
    """Each link of a two-connected graph becomes a triangle, or two, so components abound."""
    base = nx.empty_graph(2)
    while not nx.is_biconnected(base):
        base = nx.gnm_random_graph(5, int(rng.integers(5, 8)), int(rng.integers(2**31)))
    graph = nx.Graph()
    for u, v in base.edges:
        nx.add_cycle(graph, [u, v, (u, v)] if rng.random() < 0.7 else [u, (u, v), (v, u)])
        if (v, u) in graph:
            nx.add_cycle(graph, [v, (u, v), (v, u)])
    graph = nx.relabel_nodes(
        graph, dict(zip(graph, rng.permutation(len(graph)).tolist(), strict=True))
    )
    return nx.compose(nx.empty_graph(len(graph)), graph)


def some_cuts(instance, ears, rng, search):
    """The rows that a random point violates."""
    closed = ears[is_closed(ears)]
    chosen = np.concatenate((rng.choice(ears, 3), rng.choice(closed, 3)))
    y = rng.uniform(0.3, 0.7, 6)
    return EarSeparation(instance, ROOT, search, best.BEST.defaults).violated(
        chosen, y, np.arange(instance.m)
    )


def test_no_row_cuts_off_the_ears_of_a_design():
    search = Search(Settings())
    for seed in range(9):
        (graph, networks), rng = case(seed), seeded("ear rows", seed)
        limit, _ = binding_limits(networks)[0]
        instance = restrict_to_short_rings(read(graph, limit))
        ears = all_ears(instance)
        batches = [some_cuts(instance, ears, rng, search) for _ in range(6)]
        for links in [links for ring, _, links in networks if ring <= limit][:6]:
            design = ears_of_design(instance, links)
            for cuts in batches:
                left_sides = cuts.matrix(design, instance.link_between).sum(axis=1)
                assert (left_sides >= cuts.sides - 1e-9).all()
    assert min(search.statistics.cuts[kind] for kind in ("entering", "joining")) > 10


def test_no_joining_inequality_cuts_off_a_design_with_many_components():
    tight = {True: 0, False: 0}
    for seed in range(25):
        rng = seeded("necklaces", seed)
        graph = necklaces(rng)
        nx.set_edge_attributes(graph, 1, "cost")
        instance = read(graph, 3)
        design = ears_of_design(instance, instance.ends.tolist())
        # The design's own partitions are the weakest. Other ears make each Z larger.
        others = all_ears(instance)
        ears = np.concatenate((design, others))
        y = np.r_[np.ones(len(design)), 0.05 * (rng.random(len(others)) < 0.3)]
        rows = joining.joining_candidates(instance.n, instance.m, ROOT, ears, y)
        slack = rows.matrix(design, instance.link_between).sum(axis=1) - rows.sides
        assert (slack >= 0).all()
        for is_of_one_node in rows.through[slack == 0] == ANY_NODE:
            tight[is_of_one_node] += 1
    assert min(tight.values()) > 10


@pytest.mark.parametrize("seed", range(6))
def test_the_pricing_misses_no_ear(seed):
    rng = seeded("pricing", seed)
    graph = random_sites(8, seed)
    graph.remove_edges_from([(1, 2), (3, 4), (5, 6), (7, 8), (1, 3), (2, 4), (5, 7)])
    if seed % 2:
        nx.set_edge_attributes(graph, {e: int(rng.integers(200)) for e in graph.edges}, "length")
    instance = restrict_to_short_rings(read(graph, 750))
    n, ears = instance.n, all_ears(instance)
    cost = sums_over_links(ears, instance.link_between, instance.cost[None])[0]
    pricer = Pricer(instance, ROOT, np.ones(instance.m, bool), 0.0)
    for _ in range(20):
        closing = np.eye(n)[rng.integers(n, size=2)] * [[1], [-1]]
        cuts, _ = EarRows.stack(
            EarRows.of_sets(np.eye(n, dtype=bool)[1:], instance.m),
            EarRows.of_closed_ears(closing, instance.m, np.zeros(2)),
            some_cuts(instance, ears, rng, Search(Settings())),
        )
        direction = np.r_[rng.uniform(0, 3, n - 1), rng.random(len(cuts.sides) - n + 1) ** 2]
        # Under these multipliers just the best ear has a negative reduced cost, by a little.
        earned = direction @ cuts.matrix(ears, instance.link_between)
        multipliers = direction * 1.001 / (earned / cost).max()
        least = (cost - multipliers @ cuts.matrix(ears, instance.link_between)).min()
        for uses_tails in (False, True):
            priced = pricer.price(cuts, multipliers, EXACT, uses_tails, 10**6)
            assert priced.bound <= multipliers @ cuts.sides + least + 1e-9


@pytest.fixture
def poor_designs(monkeypatch, no_local_search):
    """Only integral points become designs, so that a bound which is too high shows."""
    round_up = best.RingCallbacks.round_up

    def keep_integral(callbacks, links, point):
        if np.allclose(point, point.round(), atol=1e-4):
            round_up(callbacks, links, point.round())

    def all_links(heuristics):
        heuristics.search.offer(*heuristics.instance.with_cost(np.arange(heuristics.instance.m)))

    monkeypatch.setattr(Heuristics, "construct", all_links)
    monkeypatch.setattr(best.RingCallbacks, "round_up", keep_integral)


def ears_only(instance, search):
    heuristics = Heuristics(instance, search)
    heuristics.construct()
    callbacks = best.RingCallbacks(best.Separation(instance), heuristics, best.BEST.defaults)
    rounding = partial(callbacks.round_up, np.arange(instance.m))
    ears = EarNodeRelaxation(relaxation.EarLP(instance, search, best.BEST.defaults), rounding)
    BranchAndBound(ears, ears.root(), search).run()


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.usefixtures("poor_designs")
def test_the_tree_over_ears_equals_brute_force(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(relaxation, "MAX_ROUNDS", 30)
        monkeypatch.setattr(relaxation, "HEURISTIC_PRICINGS", {24: 0, 3: 0})
        monkeypatch.setattr(relaxation, "MIN_TAIL_STEPS", 0)
    graph, networks = case(seed)
    for limit, optimum in binding_limits(networks):
        search = searched(graph, limit, ears_only)
        assert search.closed
        assert search.objective == pytest.approx(optimum)


def searched(graph, limit, method):
    instance = restrict_to_short_rings(read(graph, limit))
    search = Search(Settings(), instance.cost_step())
    method(instance, search)
    return search


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.usefixtures("poor_designs")
def test_both_lps_over_ears_agree_with_the_tree_over_links(seed, monkeypatch):
    graph = random_sites(11, seed)
    limit = survnet.solve("rings", graph, max_ring=0).details["smallest_max_ring"] + 20
    optimum = survnet.solve("rings", graph, max_ring=limit, engine="scip").objective
    monkeypatch.setattr(joining, "NEAR_NODES", 8 + 4 * seed)
    monkeypatch.setattr(best, "MAX_NODES_WITHOUT_EARS", 0)
    monkeypatch.setattr(best, "FIRST_TREE_NODES", 0)
    search = searched(graph, limit, best.BEST.solve)
    assert (search.closed, search.objective) == (True, optimum)
    assert search.statistics.cuts["entering"] > 0

    def by_first_order(instance, search):
        Heuristics(instance, search).construct()
        assert best._bound_by_ears(instance, search, best.BEST.defaults)

    assert 0.7 * optimum < searched(graph, limit, by_first_order).bound <= optimum
