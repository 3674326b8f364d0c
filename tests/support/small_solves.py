"""Every problem on two small networks. As a script, it runs plain Python without a time limit."""

import json
import logging
import math

import networkx as nx
import numpy as np

import survnet
from survnet.runtime.compilation import cold_start

PARAMETERS = {
    "star": {"alpha": 5},
    "ring-star": {"alpha": 5, "root": 0},
    "free-ring-star": {"alpha": 7},
    "augment": {},
    "2econ": {},
    "2ncon": {},
    "2rsn": {"root": 0},
    "2rpcsn": {"root": 0},
    "rings": {"max_ring": 250},
    "2ecmbv": {},
    "gmbv": {},
}


def network(seed, node_count=11):
    """Random points, each linked to its four nearest. A spanning tree exists already."""
    random = np.random.default_rng(seed)
    points = random.uniform(0, 100, (node_count, 2))
    graph = nx.Graph()
    for v in range(node_count):
        requirement = 2 if v == 0 else int(random.integers(3))
        graph.add_node(v, requirement=requirement, prize=int(random.integers(90)), cluster=v // 2)
    for u, point in enumerate(points):
        distance = np.linalg.norm(points - point, axis=1)
        for v in np.argsort(distance)[1:5].tolist():
            graph.add_edge(u, v, cost=math.ceil(distance[v]), existing=False)
    for u, v in nx.minimum_spanning_tree(graph, weight="cost").edges:
        graph.edges[u, v]["existing"] = True
    return graph


def steiner_grid(seed):
    """One path for each terminal, which has a solver of its own. Ties resist its reductions."""
    random = np.random.default_rng(seed)
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 6))
    nx.set_edge_attributes(graph, {e: int(random.integers(4, 6)) for e in graph.edges}, "cost")
    terminals = random.permutation(len(graph))[:8]
    nx.set_node_attributes(graph, {v: int(v in terminals) for v in graph}, "requirement")
    return graph


def answer(problem, graph, seed):
    result = survnet.solve(problem, graph, engine="scip", seed=seed, **PARAMETERS[problem])
    return repr((result.status, result.objective, result.edges))


def answers(seeds=(1, 2)):
    found = {}
    for seed in seeds:
        for problem in PARAMETERS:
            found[f"{problem} {seed}"] = answer(problem, network(seed), seed)
        found[f"Steiner tree {seed}"] = answer("2econ", steiner_grid(seed), seed)
    return found


if __name__ == "__main__":
    logging.disable(logging.WARNING)  # of the attributes that each problem ignores
    cold_start.MAX_PLAIN_SECONDS = math.inf
    print(json.dumps(answers()))
