"""Awkward numbers against exact enumeration, invariants on larger graphs, and stopping early."""

import math
from itertools import count

import networkx as nx
import numpy as np
import pytest

from survnet.core.definition import Design
from survnet.errors import InputError, InvalidDesignError
from survnet.formulations import orientation_cuts
from survnet.lab.generators.shapes import network
from survnet.lab.studies.snd.generators import grid
from survnet.mip.search import Search, Settings
from survnet.problems.snd import best
from survnet.problems.snd.bounds import branching
from survnet.problems.snd.bounds.ascent import dual_ascent
from survnet.problems.snd.bounds.path_bound import PathBound
from survnet.problems.snd.bounds.splitting import iterate_by_splitting, suits_splitting
from survnet.problems.snd.first_answer import first_answer
from survnet.problems.snd.instance import KINDS, describe
from survnet.problems.snd.model.flows import dflow_model
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.model.ucut import ucut_model
from survnet.problems.snd.preprocessing.reductions import reduce
from survnet.runtime.deadline import ABANDONED, STOPPED, Abandoned, Deadline
from tests.problems.snd.test_methods import NEEDS, small_graph, survives
from tests.support import awkward_amounts as awkward
from tests.support.designs import (
    check,
    draw_node_values,
    methods_and_engines,
    read,
    seeded,
    solve,
    with_shuffled_names,
)

SEEDS = range(1)


def awkward_graph(numbers, seed, n=6, m=9):
    """Prizes are of the same kind as costs, so the two often cancel."""
    rng = seeded(numbers, seed)
    graph = nx.gnm_random_graph(n, m, rng)
    draw_node_values(graph, rng, "requirement", list(NEEDS.values())[rng.integers(len(NEEDS))])
    awkward.draw_amounts(graph.edges.values(), rng, "cost", numbers)
    awkward.draw_amounts(graph.nodes.values(), rng, "prize", numbers)
    return graph


def exact_optimum(kind, graph, root=None):
    """The optimum as a fraction, or inf, and the size of its terms."""
    if root is None:
        root = max(graph, key=lambda v: graph.nodes[v]["requirement"])
    prize = {v: awkward.exact(p) * (kind == "2rpcsn") for v, p in graph.nodes(data="prize")}
    subsets = [((), 0)]
    for u, v, cost in graph.edges(data="cost"):
        amount = awkward.exact(cost)
        subsets += [((*links, (u, v)), paid + amount) for links, paid in subsets]
    priced = [(paid, sum(prize[v] for v in {root}.union(*links)), links) for links, paid in subsets]
    for paid, won, links in sorted(priced, key=lambda each: each[0] - each[1]):
        if survives(kind, graph, links, root):
            return paid - won, paid + won
    return math.inf, 0


@pytest.mark.parametrize("numbers", awkward.KINDS)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_awkward_numbers_give_the_exact_optimum(kind, numbers, seed):
    """The methods but `best` take turns, so each meets every kind of numbers on both engines."""
    graph = awkward_graph(numbers, (kind, seed), m=8)
    optimum, size = exact_optimum(kind, graph)
    for method, engine in methods_and_engines(kind):
        is_its_turn = (engine == "gurobi") == (KINDS.index(kind) % 2 == 1)
        if is_its_turn or method in ("best", "mflow"):  # MFLOW is for 2ncon alone
            result = solve(kind, graph, method, Settings(engine))
            awkward.assert_proves(result, optimum, numbers, size)


@pytest.mark.parametrize("numbers", awkward.KINDS)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_own_bounds_hold_on_amounts_as_they_were_read(kind, numbers, seed):
    """The first answer, the ascent and the path bound, with no help from the pipeline."""
    graph = awkward_graph(numbers, (kind, seed, "bounds"), m=8)
    optimum, instance = exact_optimum(kind, graph)[0], read(kind, graph)
    first = first_answer(instance)
    assert (first.design is None) == (optimum == math.inf)
    if first.design is None:
        return
    size = instance.cost.sum() + instance.prize.sum()
    assert check(kind, graph, first.design) == pytest.approx(first.cost, abs=1e-14 * size)
    bounds = [first.bound]
    if len(instance.customers):
        layout, paths = (
            Layout(instance, directed=True),
            PathBound(instance, np.arange(2 * instance.m)),
        )
        bounds.append(dual_ascent(layout, layout.model([])).proof.bound)
        paths.iterate(300)
        bounds.append(paths.tighten(Search(Settings())))
    assert max(bounds) <= float(optimum)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_names_and_units_change_nothing(kind, seed):
    graph = small_graph("mixed", 3 * seed, n=25, m=75)
    reference = solve(kind, graph, "ucut", Settings("gurobi"))
    for factor, method in [(1, "paper"), (1e-9 / 3, "best"), (10**11, "best")]:
        twin = with_shuffled_names(graph, seeded(factor, seed))
        for data in twin.edges.values():
            data["cost"] *= factor
        for data in twin.nodes.values():
            data["prize"] *= factor
        root = {"root": f"n{reference.details['root']}"} if "root" in reference.details else {}
        result = solve(kind, twin, method, Settings("scip"), **root)
        assert result.status == reference.status
        if result.status == "optimal":
            assert result.objective / factor == pytest.approx(reference.objective, abs=1e-9)


@pytest.mark.parametrize("needs", ["mixed", "all"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_separation_for_dense_graphs_loses_no_optimum(kind, needs, monkeypatch, seed):
    monkeypatch.setattr(orientation_cuts, "DENSE", 0)
    monkeypatch.setattr(best, "MAX_LINKING_ROWS", 0)
    monkeypatch.setattr("survnet.problems.snd.heuristics.rounding.improve", lambda *_, **__: None)
    graph = small_graph(needs, 3 * seed, n=9, m=18)
    flow = solve(kind, graph, "uflow", Settings())
    for method in ("best", "paper", "ucut"):
        assert solve(kind, graph, method, Settings()).objective == flow.objective


@pytest.mark.parametrize(("shape", "nodes"), [("clustered", 80), ("planar", 1500)])
@pytest.mark.parametrize("study", ["snd", "spanning"])
def test_the_first_answer_is_sparse_and_near_its_bound(study, shape, nodes):
    graph = network(study, shape, nodes, seed=1)
    for kind in KINDS:
        first = first_answer(read(kind, graph))
        assert check(kind, graph, first.design) == pytest.approx(first.cost)
        assert first.bound <= first.cost
        assert len(first.design.edges) < 1.3 * nodes
        if study == "spanning" and kind != "2rpcsn":
            assert first.cost < 2 * first.bound


def test_the_first_answer_finds_the_only_dear_links_that_serve():
    graph = nx.disjoint_union(nx.complete_graph(20), nx.complete_graph(20))
    nx.set_edge_attributes(graph, 1, "cost")
    graph.add_edges_from([(5, 25), (5, 26)], cost=1000)
    assert first_answer(read("2ncon", graph)).design is None
    assert check("2econ", graph, first_answer(read("2econ", graph)).design) > 2000
    graph.add_edge(6, 27, cost=10**15)
    assert check("2ncon", graph, first_answer(read("2ncon", graph)).design) > 10**15


class StoppingSearch(Search):
    """Its time is up, in kernels too, from a given look at the clock on."""

    def __init__(self, step, looks, cells):
        super().__init__(Settings(), step)
        self.deadline, self.looks, self.cells = Deadline(), looks, cells

    @property
    def remaining(self):
        self.looks -= 1
        for cell in self.cells if self.looks < 0 else ():
            self.deadline.cells[cell] = 1
        return super().remaining


@pytest.mark.parametrize("cells", [[STOPPED], [STOPPED, ABANDONED]])
@pytest.mark.parametrize(("kind", "needs"), [("2ncon", "all"), *((k, "mixed") for k in KINDS)])
def test_a_search_is_valid_wherever_it_is_stopped(kind, needs, cells, monkeypatch):
    monkeypatch.setattr(branching, "MIN_ARCS", 40)
    monkeypatch.setattr(best, "ARCS_PER_PATH", 0)
    monkeypatch.setattr(best, "SWEEPS", 0)
    monkeypatch.setattr("survnet.problems.snd.heuristics.rounding.SWEEPS", 0)
    graph = small_graph(needs, 0, n=14, m=55)
    optimum, instance = solve(kind, graph, "ucut", Settings()).objective, reduce(read(kind, graph))
    for power in count():
        search = StoppingSearch(instance.cost_step(), 2**power - 1, cells)
        try:
            with search.deadline.governing_this_thread():
                best.BEST.solve(instance, search)
        except Abandoned:
            assert ABANDONED in cells
        assert search.bound <= optimum <= search.objective
        assert check(kind, graph, describe(instance, search.best)) == search.objective
        if search.looks >= 0:
            assert search.closed
            break


def test_a_separator_still_rejects_an_infeasible_network_when_time_is_up():
    bowtie = nx.Graph(["ab", "bc", "ca", "cd", "de", "ec", "ad"])
    nx.set_edge_attributes(bowtie, 1, "cost")
    instance = read("2ncon", bowtie)
    model, deadline = ucut_model(instance), Deadline()
    without_ad = (instance.ends != [0, 3]).any(axis=1)
    point = np.r_[without_ad, np.ones(instance.n)]
    deadline.cells[STOPPED] = 1
    with deadline.governing_this_thread():
        assert any(model.lazy(point, model.live_columns()))


def test_a_flow_model_with_too_many_rows_is_refused():
    graph = nx.empty_graph(2000)
    graph.add_edge(0, 1, cost=1)
    nx.set_node_attributes(graph, 1, "prize")
    with pytest.raises(InputError, match="more than 3,000,000 rows"):
        dflow_model(read("2rpcsn", graph))


@pytest.mark.parametrize(
    ("kind", "links", "message"),
    [
        ("2econ", "ab bc ca cd de ef fd", "link 'c'-'d' separates node 'd' from node 'a'"),
        ("2rsn", "ab bc ca cd de ef fc", "node 'c' separates node 'd' from node 'a'"),
        ("2ncon", "ab bc ca ad de ef fa", "node 'a' separates node 'd' from node 'b'"),
    ],
)
def test_the_checker_names_the_failure(kind, links, message):
    graph = nx.complete_graph("abcdef")
    nx.set_edge_attributes(graph, 1, "cost")
    with pytest.raises(InvalidDesignError, match=message):
        check(kind, graph, Design([tuple(link) for link in links.split()]))


def test_two_paths_are_never_parted_at_their_own_customer():
    graph = nx.complete_graph(3)
    nx.set_edge_attributes(graph, 0, "cost")
    paths = PathBound(read("2ncon", graph), np.arange(6))
    paths.flow[0, paths.ends[:, 1] == paths.paths[0, 0]] = 1  # as round a cycle that is free
    assert branching._children(paths) == []


@pytest.mark.parametrize("kind", KINDS[:3])
def test_splitting_brings_the_path_bound_to_the_lp_and_no_further(kind):
    graph = grid(6, "wide", seed=KINDS.index(kind))
    instance = read(kind, graph)
    paths = PathBound(instance, np.arange(2 * instance.m))
    assert suits_splitting(paths)
    for _ in range(4):
        iterate_by_splitting(paths, 50)
    lp_bound = solve(kind, graph, "dcut-lp", Settings()).statistics.counts["lp_bound"]
    assert 0.97 * lp_bound < paths.tighten(Search(Settings())) <= lp_bound
