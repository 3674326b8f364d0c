"""Random 2-vertex-connected graphs around a random spanning tree: groups A1 to R2."""

import math

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.graph.arrays import Ints
from survnet.graph.blocks import is_one_block
from survnet.lab.generators.matrices import augmentation_graph, spanning_tree, symmetric
from survnet.lab.studies.augment.generators.krz_groups import GROUPS
from survnet.runtime.jit import kernel


def random_augmentation(group: str, seed: int) -> nx.Graph:
    """A graph of one of `GROUPS`, such as "B1", with `cost` and `existing` on every link.

    Nodes count from 1. The existing links are the minimum spanning tree of weights that are
    drawn independently of the costs.
    """
    if group not in GROUPS:
        raise InputError(f"unknown group {group!r}; choose from {', '.join(GROUPS)}")
    n, density, min_cost, max_cost = GROUPS[group]
    rng = np.random.default_rng(seed)
    ends = _draw_without_leaves(n, density, rng)
    while not is_one_block(n, ends):
        ends = _draw_without_leaves(n, density, rng)
    links = np.zeros((n, n), bool)
    links[ends[:, 0], ends[:, 1]] = links[ends[:, 1], ends[:, 0]] = True
    costs = symmetric(rng.integers(min_cost, max_cost, (n, n), endpoint=True))
    tree = spanning_tree(np.where(links, symmetric(rng.random((n, n))), np.inf))
    return augmentation_graph(range(1, n + 1), costs, links, tree)


@kernel
def _draw_without_leaves(n: int, density: float, rng: np.random.Generator) -> Ints:
    """G(n, p), drawn again until every degree is at least 2.

    Sparse groups need thousands of draws. So a draw jumps from link to link by geometric gaps,
    and is abandoned at the first node whose degree is below 2.
    """
    ends = np.empty((n * (n - 1) // 2, 2), np.int64)
    degree = np.zeros(n, np.int64)
    log_absent = math.log(1 - density)
    count = 0
    u = 0  # nodes before u have all their links, and at least two each
    while u < n:
        v = u
        while True:
            v += 1 + int(math.log(1 - rng.random()) / log_absent)
            if v >= n:
                break
            ends[count] = u, v
            degree[u] += 1
            degree[v] += 1
            count += 1
        if degree[u] >= 2:
            u += 1
        else:
            degree[:] = 0
            count = 0
            u = 0
    return ends[:count]
