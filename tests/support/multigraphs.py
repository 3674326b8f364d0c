"""Random multigraphs, and brute-force tests of their connectivity that use nothing of survnet."""

from itertools import combinations

import networkx as nx


def random_ducts(rng, n, m):
    """A random tree, then links of which half double an earlier one. About a third exist."""
    pairs = [(int(rng.integers(v)), v) for v in range(1, n)]
    while len(pairs) < m:
        fresh = tuple(rng.choice(n, 2, replace=False).tolist())
        pairs.append(pairs[rng.integers(len(pairs))] if rng.random() < 0.5 else fresh)
    graph = nx.empty_graph(n, nx.MultiGraph)
    for u, v in pairs:
        graph.add_edge(u, v, cost=int(rng.integers(1, 12)), existing=bool(rng.random() < 0.3))
    return graph


def subsets(items):
    items = list(items)
    return (chosen for k in range(len(items) + 1) for chosen in combinations(items, k))


def reach(links, start, without=None):
    reached, size = {start}, 0
    while len(reached) > size:
        size = len(reached)
        for u, v, _ in links:
            if without not in (u, v) and (u in reached or v in reached):
                reached |= {u, v}
    return reached


def has_two_paths(links, s, t, nodes_fail):
    if t not in reach(links, s):
        return False
    if any(t not in reach([e for e in links if e != cut], s) for cut in links):
        return False
    others = {v for link in links for v in link[:2]} - {s, t}
    return not nodes_fail or all(t in reach(links, s, v) for v in others)


def survives_sites(links, nodes):
    return all(reach(links, min(nodes - {v}), v) == nodes - {v} for v in nodes)


def price(graph, links, keep, name="cost"):
    return sum(0 if keep and graph.edges[e]["existing"] else graph.edges[e][name] for e in links)
