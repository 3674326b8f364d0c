import copy
import math
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.lab.generators.families import find_generator
from survnet.lab.studies import load_studies


@pytest.fixture
def graph():
    """A triangle of hubs (3 links at 2) and one terminal (access at 1): the optimum is 7."""
    graph = nx.complete_graph("abcd")
    for u, v, data in graph.edges(data=True):
        data.update(cost=50 if "d" in (u, v) else 2, access_cost=1)
    return graph


def test_solve_returns_a_result_and_leaves_the_graph_alone(graph):
    graph.add_edge("a", "a", cost=0)
    before = copy.deepcopy(graph)
    result = survnet.solve("star", graph)
    assert isinstance(result, survnet.Result)
    assert (result.status, result.objective, result.bound) == ("optimal", 7, 7)
    assert result.edges == [("a", "b"), ("a", "c"), ("b", "c")]
    assert nx.utils.graphs_equal(graph, before)


def test_none_means_not_given_and_numpy_numbers_count(graph):
    absent = dict.fromkeys(["alpha", "root", "max_ring", "time_limit"])
    assert survnet.solve("star", graph, seed=np.int64(3), **absent).objective == 7


def test_parameters_reach_the_problem(graph):
    assert survnet.solve("ring-star", graph, root="d").objective == 103


def test_without_time_the_answer_is_still_valid(graph):
    result = survnet.solve("star", graph, time_limit=0)
    assert result.status != "infeasible"
    assert result.bound is None or result.bound <= 7
    assert result.objective is None or result.objective >= 7


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"problem": "tsp"}, "unknown problem 'tsp'; choose from star"),
        ({"problem": ["star"]}, "problem must be a name"),
        ({"graph": "valley.json"}, "expected a networkx.Graph"),
        ({"method": "fast"}, "no method 'fast'"),
        ({"engine": "cplex"}, "cplex"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": math.nan}, "time limit"),
        ({"time_limit": "60"}, "time limit"),
        ({"threads": 0}, "threads"),
        ({"threads": 1.5}, "threads"),
        ({"threads": True}, "threads"),
        ({"gap": 5}, "gap must be a fraction"),
        ({"seed": -1}, "seed"),
        ({"seed": 2**31}, "seed"),
        ({"max_ring": 4}, "does not take the option 'max_ring'"),
    ],
)
def test_a_wrong_option_is_named(graph, options, cause):
    with pytest.raises(survnet.InputError, match=cause):
        survnet.solve(**{"problem": "star", "graph": graph} | options)


def test_the_public_names_exist_and_no_others():
    assert all(hasattr(survnet, name) for name in dir(survnet))
    assert not hasattr(survnet, "prepare")


def test_the_command_loads_nothing_heavy_before_it_runs():
    script = "import sys, survnet.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "networkx", "numba"} & set(loaded)


@pytest.mark.parametrize("study", ["star", "augment", "snd", "gmbv", "2ecmbv", "rings"])
def test_the_same_seed_gives_the_same_search_and_no_time_still_gives_a_valid_answer(study):
    problem, parameters, generator = load_studies()[study].scaling
    nodes = {"snd": 400, "gmbv": 300, "rings": 14}.get(study, 36)
    graph = find_generator(generator)(nodes=nodes, seed=3)
    one, other = (survnet.solve(problem, graph, engine="scip", **parameters) for _ in range(2))
    assert one.status == "optimal"
    assert (one.edges, one.statistics.nodes) == (other.edges, other.statistics.nodes)
    rushed = survnet.solve(problem, graph, engine="scip", time_limit=0, **parameters)
    assert (rushed.bound or 0) <= one.objective <= (rushed.objective or one.objective)
