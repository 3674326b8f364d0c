"""Random networks of three shapes for any study, to test whether a solve keeps its time limit."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

from survnet.graph.arrays import Floats
from survnet.graph.geometry import add_candidates, link_distances
from survnet.lab.generators.roots import with_root

SPACING = 25  # between neighbouring sites, so that rings of length 300 exist
TOWNS = np.array([[0, 0], [0, 80], [80, 0], [80, 80]])
TOWN_RADIUS = 4
SITES_IN_A_CLUSTER = 3
MAX_PRIZE = 4 * SPACING


def network(study: str, shape: str, nodes: int, seed: int) -> nx.Graph:
    """Random sites, with distances as costs and with what the study's problems read.

    Args:
        shape: `complete` spreads the sites evenly and links all pairs. `clustered` puts them in
            four towns and links all pairs. `planar` spreads them and takes the Delaunay links.
    """
    rng = np.random.default_rng(seed)
    if shape == "clustered":
        points = TOWNS[rng.integers(len(TOWNS), size=nodes)]
        points = points + rng.normal(0, TOWN_RADIUS, (nodes, 2))
    else:
        points = rng.uniform(0, SPACING * math.sqrt(nodes), (nodes, 2))
    graph: nx.Graph = nx.Graph()
    graph.add_nodes_from((v, {"pos": point}) for v, point in enumerate(points.tolist()))
    if shape == "planar":
        links = delaunay_links(points)
        costs = link_distances(graph, links)
        graph.add_edges_from((u, v, {"cost": c}) for (u, v), c in zip(links, costs, strict=True))
    else:
        add_candidates(graph)

    if study == "augment":
        # The minimum spanning tree of points lies among their Delaunay links.
        mesh = graph.edge_subgraph(delaunay_links(points))
        for u, v in nx.minimum_spanning_edges(mesh, weight="cost", data=False):
            graph.edges[u, v]["existing"] = True
    elif study == "snd":
        for data in graph.nodes.values():
            data["requirement"] = int(rng.integers(3))
            data["prize"] = int(rng.integers(MAX_PRIZE)) if data["requirement"] else 0
    elif study == "gmbv":
        for v, data in graph.nodes.items():
            # Clusters that lie far apart on a planar graph would often leave no tree.
            data["cluster"] = v if shape == "planar" else v // SITES_IN_A_CLUSTER
    return with_root(graph)


def delaunay_links(points: Floats) -> list[tuple[int, int]]:
    triangles = np.sort(Delaunay(points).simplices).tolist()
    return sorted({link for triangle in triangles for link in combinations(triangle, 2)})
