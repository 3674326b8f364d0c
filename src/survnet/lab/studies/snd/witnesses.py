"""Small graphs on which one LP relaxation of 2NCON is strictly stronger than the one before it."""

import networkx as nx

# The requirement of each node, and then each link as its two nodes and its cost, a digit each.
GRAPHS = {
    "partition": ("12122", "014 024 032 046 124 136 144 234 242 344"),
    # An odd hole, on which directed Steiner trees beat all partition inequalities, and a triangle.
    "orientation": ("21100022", "031 131 141 241 251 051 341 451 351 061 071 671"),
    "root": ("222222", "056 031 046 124 152 131 144 232 256 342 353 456"),
    "node-partition": ("22222", "016 022 036 046 122 136 146 232 243 346"),
}


def witness(name: str) -> nx.Graph:
    needs, links = GRAPHS[name]
    graph: nx.Graph = nx.Graph()
    graph.add_nodes_from((v, {"requirement": int(need)}) for v, need in enumerate(needs))
    graph.add_edges_from((int(a[0]), int(a[1]), {"cost": int(a[2])}) for a in links.split())
    return graph
