from collections import Counter

import networkx as nx

from survnet.lab.studies.snd import generators as snd


def needs(graph):
    return Counter(need for _, need in graph.nodes(data="requirement"))


def test_grids_and_streets_have_the_papers_sizes():
    counts = needs(snd.grid(10, "wide", 1))
    assert (counts[1] in range(5, 14), counts[2] in range(3, 9)) == (True, True)
    assert needs(snd.grid(10, "narrow", 1, plus=True)) == {0: 80, 1: 10, 2: 10}
    graph = snd.streets(190, 377, 0)
    assert (len(graph), graph.size(), nx.is_planar(graph)) == (190, 377, True)


def test_derived_graphs(data_dir):
    assert needs(snd.pcst_plus(data_dir / "pcstp/K100.stp", 0)) == {0: 86, 1: 9, 2: 5}
    assert needs(snd.tsplib_plus(data_dir / "tsplib/kroA100.tsp", 0)) == {0: 65, 1: 25, 2: 10}
