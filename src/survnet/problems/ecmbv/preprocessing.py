"""Essential links, cut vertices, and the further properties of section 5.2.1.

The tests that pass over the graph once for each node end when time is up. What they have fixed by
then holds.
"""

from dataclasses import replace

import numpy as np

from survnet.core.best_effort.exposure import spanning_exposure
from survnet.errors import InfeasibleError
from survnet.formulations.branch_vertices import block_counts, degrees
from survnet.graph.arrays import NO_NODE, Bools, Ints, components, spanning_forest
from survnet.graph.blocks import bridges
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.runtime.deadline import time_is_up

# Three forests preserve all cuts of two links. With more, the subgraph also tends to survive the
# loss of a node. Any number is correct, since the subgraph only serves to skip tests.
FORESTS = 5
# Nodes times links. Beyond this, a pass for each node would take the search's time.
MAX_WORK = 30_000_000
# With more links, just finding the forests takes seconds.
MAX_LINKS = 500_000


def unreduced(instance: EcmbvInstance) -> EcmbvInstance:
    """The instance itself, if it is feasible."""
    _require_two_edge_connected(instance)
    return instance


def fix_essentials(instance: EcmbvInstance) -> EcmbvInstance:
    """The preprocessing of section 5.4.

    x_e = 1 for each essential link e.
    x(δ(v)) ≥ 2 c_v, and so y_v = 1, for each cut vertex v that leaves c_v components.
    """
    _require_two_edge_connected(instance)
    n, ends = instance.n, instance.ends
    component_counts = np.maximum(block_counts(n, ends), 1)
    return replace(instance, essential=_essential_links(n, ends), min_degree=2 * component_counts)


def fix_by_bridge_trees(instance: EcmbvInstance) -> EcmbvInstance:
    """`fix_essentials`, and what section 5.2.1 says of each node v that is no cut vertex.

    The bridges of G - v join its 2-edge-connected components in a tree, the thesis's G/v.
    v needs a link into each leaf (5.6), so with three leaves it must branch (Lemma 5.2.3).
    A link from v into any other component is a third one (Lemma 5.2.4).
    """
    instance = fix_essentials(instance)
    n, ends = instance.n, instance.ends
    if _is_too_large(n, ends):
        return instance
    min_degree = instance.min_degree.copy()
    leaf_links: list[Ints] = []
    branching_links: list[tuple[int, int]] = []
    sparse_ends = ends[_sparse_subgraph(n, ends)]
    undecided = ~instance.must_branch & (degrees(n, ends) > 2)
    for v in np.flatnonzero(undecided).tolist():
        if time_is_up():
            break
        sparse_without_v = sparse_ends[(sparse_ends != v).all(axis=1)]
        if _is_bridgeless(n, sparse_without_v, max_components=2):  # v itself, and the rest
            continue
        is_at_v = (ends[:, 0] == v) | (ends[:, 1] == v)
        without_v = ends[~is_at_v]
        is_bridge = bridges(n, without_v)
        if not is_bridge.any():
            continue
        component = components(n, without_v[~is_bridge], NO_NODE)
        tree_degree = degrees(n, component[without_v[is_bridge]])
        leaves = np.flatnonzero(tree_degree == 1)

        links = np.flatnonzero(is_at_v)
        neighbours = ends[links].sum(axis=1) - v
        entered = component[neighbours]
        min_degree[v] = len(leaves)
        leaf_links += [links[entered == leaf] for leaf in leaves]
        branching_links += [(link, v) for link in links[tree_degree[entered] > 1].tolist()]
    return replace(
        instance, min_degree=min_degree, leaf_links=leaf_links, branching_links=branching_links
    )


def links_at_degree_two(n: int, ends: Ints) -> Bools:
    """The essential links that take no search to find: both links of a node that has only two."""
    has_two_links = degrees(n, ends) == 2
    at_such_a_node: Bools = has_two_links[ends[:, 0]] | has_two_links[ends[:, 1]]
    return at_such_a_node


def _require_two_edge_connected(instance: EcmbvInstance) -> None:
    """Remark 6: the instance is feasible if and only if G is connected and has no bridge."""
    nodes = instance.nodes
    component = components(instance.n, instance.ends, NO_NODE)
    if component.any():
        cut_off = nodes[component.argmax()]
        raise _infeasible(instance, f"no links connect node {nodes[0]!r} to node {cut_off!r}")
    is_bridge = bridges(instance.n, instance.ends)
    if is_bridge.any():
        u, v = instance.ends[is_bridge.argmax()]
        cause = f"the failure of link {nodes[u]!r}-{nodes[v]!r} splits the network"
        raise _infeasible(instance, cause)


def _infeasible(instance: EcmbvInstance, cause: str) -> InfeasibleError:
    return spanning_exposure(instance.nodes, instance.ends, nodes_fail=False).error(cause)


def _essential_links(n: int, ends: Ints) -> Bools:
    """ES(G) of Definition 5.2.2: the links in cuts of two links.

    Each such cut has a link in a spanning tree, whose loss makes the other one a bridge.
    """
    if _is_too_large(n, ends):
        return links_at_degree_two(n, ends)
    essential = np.zeros(len(ends), bool)
    all_links = np.arange(len(ends))
    sparse_links = _sparse_subgraph(n, ends)
    for link in np.flatnonzero(spanning_forest(n, ends, all_links)):
        if time_is_up():
            break
        if essential[link]:
            continue
        if _is_bridgeless(n, ends[sparse_links[sparse_links != link]], max_components=1):
            continue
        others = np.delete(all_links, link)
        partners = others[bridges(n, ends[others])]
        if len(partners) > 0:
            essential[link] = True
            essential[partners] = True
    return essential


def _is_too_large(n: int, ends: Ints) -> bool:
    sparse_link_count = min(len(ends), FORESTS * n)
    return n * sparse_link_count > MAX_WORK or len(ends) > MAX_LINKS


def _sparse_subgraph(n: int, ends: Ints) -> Ints:
    """The links of a few disjoint spanning forests. G survives any failure that they survive."""
    unused = np.random.default_rng(0).permutation(len(ends))
    for _ in range(FORESTS):
        in_forest = spanning_forest(n, ends, unused)
        unused = unused[~in_forest[unused]]
    return np.delete(np.arange(len(ends)), unused)


def _is_bridgeless(n: int, ends: Ints, max_components: int) -> bool:
    component_count = components(n, ends, NO_NODE).max() + 1
    return component_count <= max_components and not bridges(n, ends).any()
