"""Split a backbone into cycles and paths, as in section 3.1 of Kurdyk, Rossi and Toubaline.

A chain is a list of nodes. A cycle repeats its first node at the end.
"""

from itertools import pairwise

import networkx as nx

from survnet.graph.arrays import Ints
from survnet.runtime.deadline import checkpoint

Chain = list[int]


def decompose(backbone: Ints) -> tuple[list[Chain], list[Chain]]:
    """Cycles that cover a 2-vertex-connected backbone, and the paths in which they overlap."""
    return cycles_and_paths(shorten(schmidt_chains(backbone)))


def schmidt_chains(backbone: Ints) -> list[Chain]:
    """Schmidt's chain decomposition: a cycle, then paths that each join two earlier nodes."""
    chains = nx.chain_decomposition(nx.Graph(backbone.tolist()))
    paths = []
    for links in chains:
        first_node = links[0][0]
        paths.append([first_node] + [head for _, head in links])
    return paths


def shorten(chains: list[Chain]) -> list[Chain]:
    """Reroute chains, the longest first, along later chains that are shortcuts for a subpath.

    The subpath becomes a chain of its own, directly after the one that it left, because any later
    chain may end on it. Each step shortens a chain and keeps those before it, so this terminates.
    """
    chains = list(chains)
    while _shorten_one(chains):
        pass
    return chains


def _shorten_one(chains: list[Chain]) -> bool:
    """Reroute, in place, the longest chain that has a shortcut, and say whether one had."""
    for long in sorted(range(len(chains)), key=lambda position: -len(chains[position])):
        for later in range(long + 1, len(chains)):
            checkpoint()
            rerouted = _reroute(chains[long], chains[later])
            if rerouted:
                del chains[later]
                chains[long : long + 1] = rerouted
                return True
    return False


def _reroute(chain: Chain, shortcut: Chain) -> list[Chain]:
    """`chain` along `shortcut`, and the subpath left out; nothing if that is no shorter."""
    if len(shortcut) >= len(chain) or shortcut[0] not in chain or shortcut[-1] not in chain:
        return []
    if chain[0] == chain[-1]:
        # Start the cycle at the shortcut, and run so that the longer way round is left out.
        first = chain.index(shortcut[0])
        chain = chain[first:-1] + chain[: first + 1]
        if 2 * chain.index(shortcut[-1]) < len(chain) - 1:
            chain = chain[::-1]
    leaves, rejoins = chain.index(shortcut[0]), chain.index(shortcut[-1])
    if leaves > rejoins:
        leaves, rejoins = rejoins, leaves
        shortcut = shortcut[::-1]
    subpath = chain[leaves : rejoins + 1]
    if len(shortcut) >= len(subpath):
        return []
    return [chain[:leaves] + shortcut + chain[rejoins + 1 :], subpath]


def cycles_and_paths(chains: list[Chain]) -> tuple[list[Chain], list[Chain]]:
    """Close each chain after the first by a path with the fewest links of the earlier chains."""
    earlier = nx.Graph(pairwise(chains[0]))
    cycles = [chains[0]]
    paths = []
    for chain in chains[1:]:
        checkpoint()
        path = nx.shortest_path(earlier, chain[-1], chain[0])
        cycles.append(chain + path[1:])
        paths.append(path)
        nx.add_path(earlier, chain)
    return cycles, paths
