from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from survnet.problems.star.heuristics.chains import (
    cycles_and_paths,
    decompose,
    schmidt_chains,
    shorten,
)
from tests.support.designs import seeded


def links(*chains):
    return sorted(tuple(sorted(link)) for chain in chains for link in pairwise(chain))


def random_block(seed):
    rng, graph = seeded(seed), nx.cycle_graph(3 + seed % 7)
    for _ in range(seed % 9):
        u, v = rng.choice(len(graph), 2, replace=False).tolist()
        nx.add_path(graph, [u, *range(len(graph), len(graph) + rng.integers(5)), v])
    return graph, rng.permutation(np.array(graph.edges))


def test_example_3_1_of_the_paper():
    chains = shorten([[1, 2, 4, 3, 1], [1, 5, 6, 7, 8, 9, 4], [6, 10, 4]])
    assert chains == [[1, 2, 4, 3, 1], [1, 5, 6, 10, 4], [6, 7, 8, 9, 4]]
    cycles, paths = cycles_and_paths(chains)
    # The paper takes 1-3-4, which is as short as 1-2-4.
    middle = paths[0][1]
    assert middle in (2, 3)
    assert [set(path) for path in paths] == [{1, middle, 4}, {6, 10, 4}]
    assert [set(cycle) for cycle in cycles] == [
        {1, 2, 3, 4},
        {1, middle, 4, 10, 6, 5},
        {4, 9, 8, 7, 6, 10},
    ]


def test_a_long_first_cycle_is_shortened_too():
    cycle, ear = shorten([[0, 1, 2, 3, 4, 5, 6, 0], [1, 7, 6]])
    assert (set(cycle), set(ear)) == ({0, 1, 7, 6}, {1, 2, 3, 4, 5, 6})


@pytest.mark.parametrize("seed", range(40))
def test_chains_are_an_open_ear_decomposition_before_and_after_shortening(seed):
    graph, backbone = random_block(seed)
    for cycle, *ears in schmidt_chains(backbone), shorten(schmidt_chains(backbone)):
        assert links(cycle, *ears) == links(*graph.edges)
        assert cycle[0] == cycle[-1]
        seen = set(cycle)
        assert len(seen) == len(cycle) - 1
        for ear in ears:
            assert len(set(ear)) == len(ear)
            assert seen & set(ear) == {ear[0], ear[-1]}
            seen.update(ear)


@pytest.mark.parametrize("seed", range(40))
def test_cycles_cover_the_backbone_and_hold_their_paths(seed):
    graph, backbone = random_block(seed)
    cycles, paths = decompose(backbone)
    assert len(cycles) == len(backbone) - len(graph) + 1
    assert set(links(*cycles)) == set(links(*graph.edges))
    assert all(cycle[0] == cycle[-1] and len(set(cycle)) == len(cycle) - 1 for cycle in cycles)
    for k, path in enumerate(paths, 1):
        assert set(links(path)) == set(links(cycles[k])) & set(links(*cycles[:k]))
