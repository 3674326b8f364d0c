"""The orienting procedure: Definition 1 and Theorems 3 to 5 of the paper."""

import networkx as nx
import numpy as np

from survnet.graph.arrays import Ints
from survnet.problems.snd.instance import SndInstance
from survnet.runtime.deadline import checkpoint


def orient(instance: SndInstance, links: Ints) -> Ints:
    """One arc for each link of a feasible network, such that the directed network is feasible.

    The root then reaches every node (P1) and each protected customer reaches the root (P2). Where
    nodes fail, the two paths share no node (P3), and one arc of each block enters the root (P4).
    """
    pairs = instance.ends[links].tolist()
    network: nx.Graph = nx.Graph(pairs)
    root = instance.root
    network.add_node(root)
    # Away from the root, as in the proof of Theorem 4. The blocks are reoriented below.
    preorder = {v: number for number, v in enumerate(nx.dfs_preorder_nodes(network, root))}
    arcs = {(u, v) if preorder[u] < preorder[v] else (v, u) for u, v in pairs}
    if instance.nodes_fail:
        protected = set(instance.protected.tolist())
        for block in nx.biconnected_components(network):
            if root in block and protected.intersection(block):
                ears = _along_ears(network.subgraph(block), root)
                arcs -= {(v, u) for u, v in ears}
                arcs |= ears
    else:
        # Theorem 1 (Robbins): down the search tree, and up along every other link.
        tree = set(nx.dfs_edges(network, root))
        arcs = tree | {(v, u) for u, v in arcs - tree}
    runs_along = np.array([(u, v) in arcs for u, v in pairs], bool)
    return np.where(runs_along, 2 * links, 2 * links + 1)


def _along_ears(block: nx.Graph, root: int) -> set[tuple[int, int]]:
    """Definition 1: direct a cycle through the root, and then one ear after another.

    Invariant: every arc but the one into the root runs forwards in `order`, the paper's labels.
    """
    order = [root]
    arcs: set[tuple[int, int]] = set()
    for chain in nx.chain_decomposition(block, root):
        checkpoint()
        ear = [chain[0][0], *(v for _, v in chain)]
        if order.index(ear[0]) > order.index(ear[-1]):
            ear.reverse()
        after = order.index(ear[0]) + 1
        order[after:after] = ear[1:-1]
        arcs |= set(nx.utils.pairwise(ear))
    return arcs
