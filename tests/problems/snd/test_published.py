"""Other people's optima."""

import csv

import pytest

import survnet


def optima(folder, key="instance"):
    with (folder / "optima.csv").open() as file:
        return {row[key]: float(row["optimum"]) for row in csv.DictReader(file)}


@pytest.mark.parametrize("name", ["b02", "b15", "b18", "c06", "c10"])
def test_steiner_trees(data_dir, name):
    result = survnet.solve("2ncon", survnet.read_graph(data_dir / f"steinlib/{name}.stp"))
    assert (result.status, result.objective) == ("optimal", optima(data_dir / "steinlib")[name])


def test_every_prize_collecting_tree_without_a_root(data_dir):
    for name, optimum in optima(data_dir / "pcstp").items():
        result = survnet.solve("2rpcsn", survnet.read_graph(data_dir / f"pcstp/{name}.stp"))
        assert (result.status, result.details["cost_plus_lost_prizes"]) == ("optimal", optimum), (
            name
        )


@pytest.mark.parametrize("name", ["i101M2.stp", "i104M3.stp"])
def test_prize_collecting_trees_at_the_root_of_their_file(data_dir, name):
    result = survnet.solve("2rpcsn", survnet.read_graph(data_dir / "cologne" / name))
    optimum = pytest.approx(optima(data_dir / "cologne", "file")[name], rel=1e-9)
    assert (result.status, result.details["cost_plus_lost_prizes"]) == ("optimal", optimum)


def test_a_spanning_network_that_is_cheaper_than_the_best_tour(data_dir):
    result = survnet.solve("2ncon", survnet.read_graph(data_dir / "tsplib/pr76.tsp"), engine="scip")
    assert (result.status, result.objective) == ("optimal", 106_492)
