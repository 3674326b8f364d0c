"""Other people's optima."""

import csv

import pytest

import survnet


def optima(folder):
    with (folder / "optima.csv").open() as file:
        return {row["instance"]: float(row["optimum"]) for row in csv.DictReader(file)}


@pytest.mark.parametrize("name", ["b02", "b15", "b18", "c06", "c10"])
def test_steiner_trees(data_dir, name):
    result = survnet.solve("2ncon", survnet.read_graph(data_dir / f"steinlib/{name}.stp"))
    assert (result.status, result.objective) == ("optimal", optima(data_dir / "steinlib")[name])


@pytest.mark.parametrize("name", ["K100", "K100.1", "P100.1"])
def test_prize_collecting_trees_at_their_best_root(data_dir, name):
    graph = survnet.read_graph(data_dir / f"pcstp/{name}.stp")
    prizes = {node: prize for node, prize in graph.nodes(data="prize") if prize}
    least = min(survnet.solve("2rpcsn", graph, root=root).objective for root in prizes)
    assert least + sum(prizes.values()) == optima(data_dir / "pcstp")[name]


def test_a_spanning_network_that_is_cheaper_than_the_best_tour(data_dir):
    result = survnet.solve("2ncon", survnet.read_graph(data_dir / "tsplib/pr76.tsp"), engine="scip")
    assert (result.status, result.objective) == ("optimal", 106_492)
