"""Small graphs on which one LP relaxation of 2NCON is strictly stronger than the one before it."""

from typing import NamedTuple

import networkx as nx

from survnet.lab.generators.roots import with_root


class Witness(NamedTuple):
    """The requirements of the nodes 0, 1, ..., and each link as (node, node, cost)."""

    requirements: list[int]
    links: list[tuple[int, int, int]]


GRAPHS = {
    "partition": Witness(
        [1, 2, 1, 2, 2],
        [(0, 1, 4), (0, 2, 4), (0, 3, 2), (0, 4, 6), (1, 2, 4), (1, 3, 6),
         (1, 4, 4), (2, 3, 4), (2, 4, 2), (3, 4, 4)],
    ),
    # An odd hole, on which directed Steiner trees beat all partition inequalities, and a triangle.
    "orientation": Witness(
        [2, 1, 1, 0, 0, 0, 2, 2],
        [(0, 3, 1), (1, 3, 1), (1, 4, 1), (2, 4, 1), (2, 5, 1), (0, 5, 1),
         (3, 4, 1), (4, 5, 1), (3, 5, 1), (0, 6, 1), (0, 7, 1), (6, 7, 1)],
    ),
    "root": Witness(
        [2, 2, 2, 2, 2, 2],
        [(0, 5, 6), (0, 3, 1), (0, 4, 6), (1, 2, 4), (1, 5, 2), (1, 3, 1),
         (1, 4, 4), (2, 3, 2), (2, 5, 6), (3, 4, 2), (3, 5, 3), (4, 5, 6)],
    ),
    "node-partition": Witness(
        [2, 2, 2, 2, 2],
        [(0, 1, 6), (0, 2, 2), (0, 3, 6), (0, 4, 6), (1, 2, 2), (1, 3, 6),
         (1, 4, 6), (2, 3, 2), (2, 4, 3), (3, 4, 6)],
    ),
}  # fmt: skip


def witness(name: str) -> nx.Graph:
    graph: nx.Graph = nx.Graph()
    for node, requirement in enumerate(GRAPHS[name].requirements):
        graph.add_node(node, requirement=requirement)
    graph.add_weighted_edges_from(GRAPHS[name].links, weight="cost")
    return with_root(graph)
