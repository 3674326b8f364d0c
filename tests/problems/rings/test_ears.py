"""The LP over ears against enumeration: its rows, its pricing, its bounds and its tree."""

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.lab.studies.rings.generators import random_sites
from survnet.mip.search import Search, Settings
from survnet.problems.rings import best
from survnet.problems.rings.ears import relaxation, separation
from survnet.problems.rings.ears.bound import Pricer
from survnet.problems.rings.ears.columns import END, MAX_EAR_NODES, sums_over_links
from survnet.problems.rings.ears.master import Cuts
from survnet.problems.rings.ears.separation import EarSeparation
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
    rings = list(short_rings(instance, links))
    built = nx.empty_graph([ROOT])
    ears = []
    while rings:
        ring = next(ring for ring in rings if any(v in built for v in ring))
        rings.remove(ring)
        old = [place for place, v in enumerate(ring) if v in built]
        for first, last in zip(old, [*old[1:], old[0] + len(ring)], strict=True):
            ear = (ring * 2)[first : last + 1]
            if not built.has_edge(*ear[:2]):
                ears.append(ear)
                nx.add_path(built, ear)
    return as_array(ears)


def some_cuts(instance, ears, rng, search):
    """The rows that a random point violates."""
    chosen = ears[rng.integers(len(ears), size=5)]
    y = rng.uniform(0.3, 0.7, 5)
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
        sets, partitions, rows, sides = some_cuts(instance, ears, rng, Search(Settings()))
        sets = np.concatenate((np.eye(n, dtype=bool)[1:], sets))
        cuts = Cuts(sets, partitions, rows, np.concatenate((np.ones(n - 1), sides)))
        direction = np.concatenate((rng.uniform(-1, 3, n - 1), rng.random(len(sides)) ** 2))
        # Under these multipliers just the best ear has a negative reduced cost, by a little.
        earned = direction @ cuts.matrix(ears, instance.link_between)
        multipliers = direction * 1.001 / (earned / cost).max()
        least = (cost - multipliers @ cuts.matrix(ears, instance.link_between)).min()
        priced = pricer.price(cuts, multipliers, False, 10**6)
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
    best._search_ears(np.arange(instance.m), callbacks)


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.usefixtures("poor_designs")
def test_the_tree_over_ears_equals_brute_force(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(relaxation, "MAX_ROUNDS", 30)
        monkeypatch.setattr(relaxation, "HEURISTIC_PRICING_STEPS", 0)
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
    monkeypatch.setattr(separation, "NEAR_NODES", 8 + 4 * seed)
    monkeypatch.setattr(best, "MAX_NODES_WITHOUT_EARS", 0)
    monkeypatch.setattr(best, "FIRST_TREE_NODES", 0)
    search = searched(graph, limit, best.BEST.solve)
    assert (search.closed, search.objective) == (True, optimum)
    assert search.statistics.cuts["entering"] > 0

    def by_first_order(instance, search):
        Heuristics(instance, search).construct()
        assert best._bound_by_ears(instance, search, best.BEST.defaults)

    assert 0.7 * optimum < searched(graph, limit, by_first_order).bound <= optimum
