"""`best` and `paper` stay exact under every option, and every option changes some search.

The thresholds of size are lowered, so that small instances reach the steps for large ones. Where
enumeration is out of reach, another method gives the optimum.
"""

import networkx as nx
import pytest

from survnet.core.methods import method_options
from survnet.core.registry import find_problem
from survnet.lab.generators.ordinary import mesh, spokes, street_map
from survnet.lab.studies.augment.generators.tsplib import points_augmentation
from survnet.lab.studies.ecmbv.generators import non_hamiltonian
from survnet.lab.studies.gmbv.generators import clustered
from survnet.lab.studies.rings.generators import random_sites
from survnet.lab.studies.snd.generators import grid
from survnet.mip.search import Settings
from tests.problems.augment import cases as augment
from tests.problems.ecmbv import cases as ecmbv
from tests.problems.gmbv import cases as gmbv
from tests.problems.rings import cases as rings
from tests.problems.snd import cases as snd
from tests.problems.star import cases as star
from tests.support.designs import (
    draw_link_values,
    draw_node_values,
    seeded,
    solve,
)
from tests.support.switches import Case, options_without_effect, proven


@pytest.fixture
def lower(monkeypatch):
    def set_constants(module, **values):
        for name, value in values.items():
            monkeypatch.setattr(f"survnet.problems.{module}.{name}", value)

    return set_constants


def off(*names):
    return dict.fromkeys(names, False)


def by_model(problem, graph, method="textbook-cuts", **parameters):
    result = solve(problem, graph, method, Settings(), **parameters)
    assert result.status == "optimal"
    return Case(problem, graph, result.objective, parameters)


def non_metric(seed, n):
    rng = seeded("switches", seed)
    graph = draw_link_values(nx.complete_graph(n), rng, "cost", range(1, 40))
    return draw_link_values(graph, rng, "access_cost", range(1, 40))


def odd_cube():
    """A Steiner tree problem with a gap: every second corner of a hypercube is a terminal."""
    graph = nx.hypercube_graph(4)
    nx.set_node_attributes(graph, {corner: sum(corner) % 2 for corner in graph}, "requirement")
    return draw_link_values(graph, seeded("cube"), "cost", range(100, 110))


def streets(nodes, seed):
    return nx.Graph(street_map(nodes, seed).edges)


def star_cases(*larger):
    small = [("star", "theta", 7), ("star", "two-clusters", 1), ("ring-star", "very-sparse", 1)]
    cases = [Case(name, star.small_graph(*c), star.optimum_of(name, *c)) for name, *c in small]
    return cases + [by_model("star", graph) for graph in larger]


def augment_cases(*larger):
    graphs = [augment.small_graph(shape, "whole", 1) for shape in ("star", "forest")]
    cases = [Case("augment", graph, augment.brute_force(graph)) for graph in graphs]
    return cases + [by_model("augment", graph) for graph in larger]


def snd_cases(*larger):
    small = [("2ncon", snd.small_graph("all", 0)), ("2rpcsn", snd.small_graph("mixed", 1))]
    cases = [Case(kind, graph, snd.brute_force(kind, graph)) for kind, graph in small]
    return cases + [by_model(kind, graph) for kind, graph in larger]


def snd_cases_that_reduce():
    """Chains of links become single links, some of which are then parallel."""
    rng = seeded("chains")
    graph = draw_link_values(ecmbv.eared_graph(rng, 4), rng, "cost", range(1, 20))
    draw_node_values(graph, rng, "requirement", [0, 0, 2])
    return [Case("2ncon", graph, snd.brute_force("2ncon", graph))]


def gmbv_cases(*larger):
    small = [clustered(6, 12, 3, 0), gmbv.sparse_graph(seeded("switches"), 13, 4)]
    cases = [Case("gmbv", graph, gmbv.brute_force(graph)) for graph in small]
    return cases + [by_model("gmbv", graph) for graph in larger]


def ecmbv_cases(*larger):
    small = [nx.complete_bipartite_graph(3, 5), ecmbv.eared_graph(seeded("switches"), 8)]
    cases = [Case("2ecmbv", graph, ecmbv.brute_force(graph)) for graph in small]
    return cases + [by_model("2ecmbv", graph) for graph in larger]


def rings_cases(*larger):
    cases = []
    for graph, networks in map(rings.case, (1, 6)):
        limit, optimum = rings.binding_limits(networks)[0]
        cases.append(Case("rings", graph, optimum, {"max_ring": limit}))
    return cases + [by_model("rings", graph, max_ring=limit) for graph, limit in larger]


def test_star_best(lower, monkeypatch):
    monkeypatch.setattr("survnet.mip.tree.first_order_relaxation.ITERATIONS", 20)  # so it branches
    lower("star.best", MAX_SIMPLEX_NODES=0, NEIGHBOURS=2)
    # The root ends at once, and leaves the work to the tree.
    lower(
        "star.first_order_root",
        ITERATIONS=10,
        root_has_tailed_off=lambda values, _, share, bound: share * len(values) > 0.05,
    )
    base = off("iterated_local_search", "descent", "rounding")
    assert not options_without_effect("best", star_cases(non_metric(7, 13)), **base)


def test_star_paper():
    needs_a_time_limit = {"grasp_share"}
    assert (
        options_without_effect("paper", star_cases(non_metric(0, 12)), grasp=False)
        == needs_a_time_limit
    )


def test_augment_best(lower):
    lower("augment.best", LARGE_TREE=0)
    cases = augment_cases(
        points_augmentation(40, 10, 30, 0), points_augmentation(60, 3, 40, 0), spokes(14, 2, hubs=2)
    )
    assert not options_without_effect("best", cases, core_size=1, **off("rounding", "completion"))


def test_augment_paper(lower):
    lower("augment.paper", WEAK=(2, 2), STRONG=(5, 5))
    cases = augment_cases(points_augmentation(40, 0, 20, 0))
    base = off("memetic", "primal_heuristic")
    ends_without_a_proof = {"node_limit"}  # augment/test_paper.py has it
    assert options_without_effect("paper", cases, **base) == ends_without_a_proof


def test_snd_best(lower):
    lower("snd.best", ARCS_PER_PATH=0)
    lower(
        "snd.bounds.branching", MIN_ARCS=2, PDHG_ITERATIONS=10, SPLITTING_ITERATIONS=2, MAX_NODES=4
    )
    lower("snd.bounds.branching", MIN_PDHG_ITERATIONS=10, ROOT_ROUNDS=2, CHILD_ROUNDS=1)
    base = off("rounding", "local_search", "tour_heuristic", "tree_decomposition")
    cases = snd_cases(
        ("2ncon", mesh(20, 4)),
        ("2ncon", mesh(25, 3, 8, 8)),
        ("2ncon", snd.small_graph("all", 7, n=12, m=24)),
        ("2rsn", snd.small_graph("mixed", 6, n=14, m=26)),
        ("2rpcsn", snd.small_graph("mixed", 3, n=14, m=26)),
        ("2rsn", mesh(18, 0, 5, 6)),
    )
    cases.append(by_model("2econ", odd_cube(), method="dcut"))
    tested_below = {"first_order_lp", "distance_tests", "recombination", "gap_branching"}
    tested_below |= {"first_order_tree", "working_set", "support_search"}
    assert options_without_effect("best", cases, **base) <= tested_below


def test_snd_best_solves_a_root_with_many_paths_by_the_first_order_method(lower):
    lower("snd.best", MIN_FIRST_ORDER_PATHS=0)
    case, base = by_model("2ncon", mesh(25, 3, 8, 8)), off("rounding", "local_search")
    assert proven(case, "best", base) != proven(case, "best", base | off("first_order_lp"))


@pytest.mark.parametrize("option", ["first_order_tree", "working_set"])
def test_snd_best_solves_a_large_core_model_by_the_first_order_method(lower, option):
    lower("snd.core_search", MIN_FIRST_ORDER_COLUMNS=0)
    case = by_model("2ncon", mesh(25, 3, 8, 8))
    base = off("rounding", "local_search", "support_search", "connectivity_cuts")
    assert proven(case, "best", base) != proven(case, "best", base | off(option))


def test_snd_best_searches_the_support_of_a_fractional_point():
    case, base = by_model("2ncon", mesh(25, 3, 8, 8)), off("rounding", "local_search")
    base |= off("zero_half_cuts", "connectivity_cuts")
    assert proven(case, "best", base) != proven(case, "best", base | off("support_search"))


def test_snd_best_removes_a_long_link_by_the_distance_tests():
    graph = odd_cube()
    graph.add_edge((0, 0, 0, 0), (1, 1, 1, 1), cost=900)
    case, base = by_model("2econ", graph, method="dcut"), off("arc_test")
    assert proven(case, "best", base) != proven(case, "best", base | off("distance_tests"))


def test_snd_best_recombines_trees():
    case = by_model("2econ", mesh(80, 5, 25, 0), method="dcut")
    base = off("local_search", "distance_tests", "arc_test")
    assert proven(case, "best", base) != proven(case, "best", base | off("recombination"))


def test_snd_best_branches_at_the_gaps_of_a_tree(lower):
    lower("snd.trees.cut_model", MIN_FIRST_ORDER_TERMINALS=0)
    case = by_model("2econ", odd_cube(), method="dcut")
    base = off("tree_decomposition", "dynamic_programming", "path_bound")
    assert proven(case, "best", base) != proven(case, "best", base | off("gap_branching"))


def test_snd_paper():
    cases = snd_cases(
        ("2rsn", mesh(18, 0, 5, 6)), ("2rsn", mesh(18, 1, 5, 6)), ("2ncon", street_map(36, 1, 5, 6))
    )
    cases.append(by_model("2ncon", grid(6, "wide", 4), method="dcut"))
    assert not options_without_effect("paper", cases, primal_heuristic=False)


def test_gmbv_best(lower):
    lower("gmbv.best", MANY_CLUSTERS=0, FIRST_STAGES=1, STAGES_PER_CALL=1)
    plain = [gmbv.sparse_graph(seeded("switches", seed), 40, 22) for seed in (2, 23)]
    cases = gmbv_cases(streets(40, 3), clustered(10, 24, 3, 4), *plain)
    base = off("construction", "annealing", "belief_propagation", "hamiltonian_search")
    base |= off("rounding", "rotations", "diving")
    tested_below = {"enumeration", "annealing", "rins", "compact_child_cuts"}
    assert options_without_effect("best", cases, **base) <= tested_below


def test_gmbv_best_with_many_clusters_anneals(lower):
    lower("gmbv.best", MANY_CLUSTERS=0)
    case, base = by_model("gmbv", clustered(10, 24, 3, 4)), off("belief_propagation")
    assert proven(case, "best", base) != proven(case, "best", base | off("annealing"))


def test_gmbv_best_with_few_clusters():
    case = gmbv_cases()[0]
    assert proven(case, "best", {}) != proven(case, "best", off("enumeration"))


def test_gmbv_best_with_the_steps_for_large_graphs_and_high_degrees(lower):
    lower("gmbv.plain", MANY_NODES=0)
    lower("gmbv.model.arborescence", MIN_HUB_DEGREE=4, MIN_HUB_FACTOR=1)
    case = by_model("gmbv", gmbv.sparse_graph(seeded("switches", 23), 40, 22))
    base = off("construction", "hamiltonian_search", "rounding", "rotations", "diving")
    for name in ("rins", "compact_child_cuts"):
        assert proven(case, "best", base) != proven(case, "best", base | off(name))


def test_gmbv_paper():
    cases = gmbv_cases(*(clustered(12, 30, 3, seed) for seed in (1, 2, 3)))
    assert not options_without_effect("paper", cases)


def test_ecmbv_best():
    cases = ecmbv_cases(non_hamiltonian(7, 8, 2, False, 7), streets(30, 9))
    base = off("hamiltonian_search", "reverse_delete", "fixed_y_search")
    assert not options_without_effect("best", cases, **base)


def test_ecmbv_paper():
    assert not options_without_effect("paper", ecmbv_cases(streets(30, 1), streets(30, 11)))


def test_rings_best(lower):
    lower("rings.best", MAX_NODES_WITHOUT_EARS=0, FIRST_TREE_NODES=0, FIRST_LINKS_PER_NODE=2)
    lower("rings.ears.relaxation", MIN_TAIL_STEPS=0)
    cases = rings_cases(
        (random_sites(8, 8), 460),
        (random_sites(9, 3), 420),
        (random_sites(9, 2), 330),
        (random_sites(8, 3), 331),
    )
    base = off("annealing", "rounding")
    tested_below = {"ear_bound"}
    assert options_without_effect("best", cases, **base) <= tested_below


def test_rings_best_with_the_bound_for_large_networks(lower):
    lower("rings.best", MAX_DENSE_NODES=0)
    base = off("annealing", "rounding")
    for case in rings_cases():
        assert proven(case, "best", base) != proven(case, "best", base | off("ear_bound"))


def test_rings_paper():
    cases = rings_cases((random_sites(8, 6), 420))
    assert not options_without_effect("paper", cases, **off("tabu_search", "rounding"))


OTHER_METHODS = [
    pytest.param(cases, name, id=f"{problem}-{name}")
    for problem, cases in {
        "star": lambda: star_cases()[:2],
        "augment": augment_cases,
        "2ncon": snd_cases_that_reduce,
        "gmbv": gmbv_cases,
        "2ecmbv": ecmbv_cases,
        "rings": rings_cases,
    }.items()
    for name, method in find_problem(problem).methods.items()
    if method.exact and not name.startswith(("best", "paper-"))
]


@pytest.mark.parametrize(("cases", "method"), OTHER_METHODS)
def test_a_method_is_exact_after_each_preprocessing_that_it_offers(cases, method):
    for case in cases():
        option = method_options(find_problem(case.problem), method)["preprocessing"]
        for name in set(option.choices) - {option.default}:
            proven(case, method, {"preprocessing": name})
