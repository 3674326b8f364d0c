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
    return [[links[0][0], *(v for _, v in links)] for links in chains]


def shorten(chains: list[Chain]) -> list[Chain]:
    """Reroute chains, the longest first, along later chains that cut a stretch of them short.

    The stretch becomes a chain of its own, straight after the one that it left, because any
    later chain may end on it. Each step shortens a chain and keeps those before it, so this ends.
    """
    chains = list(chains)
    while True:
        longest_first = sorted(range(len(chains)), key=lambda k: -len(chains[k]))
        pairs = ((i, j) for i in longest_first for j in range(i + 1, len(chains)))
        for k, later in pairs:
            checkpoint()
            if rerouted := _reroute(chains[k], chains[later]):
                del chains[later]
                chains[k : k + 1] = rerouted
                break
        else:
            return chains


def _reroute(chain: Chain, shortcut: Chain) -> list[Chain]:
    """`chain` along `shortcut`, and the stretch left out; nothing if that is no shorter."""
    if len(shortcut) >= len(chain) or shortcut[0] not in chain or shortcut[-1] not in chain:
        return []
    if chain[0] == chain[-1]:
        first = chain.index(shortcut[0])
        chain = chain[first:-1] + chain[: first + 1]
        if 2 * chain.index(shortcut[-1]) < len(chain) - 1:
            chain = chain[::-1]
    i, j = chain.index(shortcut[0]), chain.index(shortcut[-1])
    if i > j:
        i, j, shortcut = j, i, shortcut[::-1]
    if len(shortcut) > j - i:
        return []
    return [chain[:i] + shortcut + chain[j + 1 :], chain[i : j + 1]]


def cycles_and_paths(chains: list[Chain]) -> tuple[list[Chain], list[Chain]]:
    """Close each chain after the first by a path with the fewest links of the earlier chains."""
    earlier = nx.Graph(pairwise(chains[0]))
    cycles, paths = [chains[0]], []
    for chain in chains[1:]:
        checkpoint()
        path = nx.shortest_path(earlier, chain[-1], chain[0])
        cycles.append(chain + path[1:])
        paths.append(path)
        nx.add_path(earlier, chain)
    return cycles, paths
