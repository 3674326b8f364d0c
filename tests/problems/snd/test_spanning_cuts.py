"""The link cuts on a shrunk graph, against the enumeration of all sets."""

from itertools import product

import networkx as nx
import numpy as np

from survnet.problems.snd.cuts.spanning import spanning_cuts
from survnet.tolerances import VIOLATION
from tests.support.designs import read

N = 8


def test_a_cut_is_found_exactly_if_one_is_violated():
    graph = nx.complete_graph(N)
    nx.set_edge_attributes(graph, 1, "cost")
    instance = read("2econ", graph)
    sides = np.array(list(product([0, 1], repeat=N))[1:-1])
    all_cuts = sides[:, instance.ends[:, 0]] != sides[:, instance.ends[:, 1]]
    random = np.random.default_rng(0)
    outcomes = set()
    for _ in range(60):
        # The mean of two sets of cycles that differ little has degree 2, and many links at 1.
        order, z = random.permutation(N), np.zeros((N, N))
        for split in random.choice([0, 3, 4], 2):
            for cycle in np.split(order, [split]):
                z[cycle, np.roll(cycle, 1)] += 0.5
        point = (z + z.T)[*instance.ends.T]
        cuts = spanning_cuts(instance, point, np.arange(instance.m), VIOLATION)
        assert bool(cuts) == ((all_cuts @ point).min() < 2)
        assert (cuts.violation(point) > 0).all()
        assert all((all_cuts == row).all(axis=1).any() for row in cuts.matrix.toarray())
        outcomes.add(bool(cuts))
    assert outcomes == {False, True}
