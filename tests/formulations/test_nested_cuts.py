import numpy as np

from survnet.formulations.orientation_flows import path_cuts
from survnet.graph.flows import FORWARD
from survnet.tolerances import CREEP


def test_nested_cuts_follow_each_other_along_a_path():
    edges = np.array([[0, 1], [1, 2], [2, 3], [3, 4]])
    x, unfixed, demand = np.zeros(8), np.ones(8, bool), np.ones(5)
    cuts = path_cuts(5, edges, x, unfixed, demand, 0, np.array([4]), FORWARD, 5, CREEP)
    assert {tuple(arcs) for _, arcs in cuts} == {(0,), (2,), (4,), (6,)}
