"""Every problem on two small networks. As a script, it never tires of plain Python."""

import json
import logging
import math

import networkx as nx
import numpy as np

import survnet
from survnet.runtime import cold_start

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


def answers(seeds=(1, 2), **options):
    found = {}
    for problem, parameters in PARAMETERS.items():
        for seed in seeds:
            result = survnet.solve(
                problem, network(seed), engine="scip", seed=seed, **parameters, **options
            )
            found[f"{problem} {seed}"] = repr((result.status, result.objective, result.edges))
    return found


if __name__ == "__main__":
    logging.disable(logging.WARNING)  # of the attributes that each problem ignores
    cold_start.PLAIN_SECONDS = math.inf
    print(json.dumps(answers()))
