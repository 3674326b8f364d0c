"""Rotations find paths and cycles on meshes, and never claim one that is not there."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import Delaunay

from survnet.graph.hamiltonian import hamiltonian_links


def assert_is_hamiltonian(n, ends, closed):
    links = hamiltonian_links(n, ends, closed=closed, seed=0)
    found = nx.MultiGraph(ends[links].tolist())
    assert len(found) == n
    assert len(set(links)) == n - 1 + closed
    assert nx.is_connected(found)
    assert max(degree for _, degree in found.degree) == 2


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("n", [3, 10, 500])
def test_a_mesh_with_parallel_links_is_hamiltonian(n, closed):
    triangles = Delaunay(np.random.default_rng(n).random((n, 2))).simplices.astype(np.int64)
    ends = np.r_[triangles[:, :2], triangles[:, 1:], triangles[:, ::2]]  # inner links twice
    assert_is_hamiltonian(n, ends, closed)


def test_the_petersen_graph_has_a_path_but_no_cycle():
    ends = np.array(nx.petersen_graph().edges)
    assert_is_hamiltonian(10, ends, closed=False)
    assert hamiltonian_links(10, ends, closed=True, seed=0) is None


@pytest.mark.parametrize("links", [[(0, 1), (0, 2), (0, 3)], [(0, 1), (2, 3)], [(0, 1), (1, 2)]])
def test_a_star_and_a_split_graph_have_no_path(links):
    assert hamiltonian_links(4, np.array(links), closed=False, seed=0) is None
