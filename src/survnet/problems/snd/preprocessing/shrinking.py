"""Reductions that contract nodes and links. They are valid for requirements of 1 and of 2.

Each takes a feasible instance and returns one with the same optimum. Each network of the result
maps back to a network with the same objective.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from survnet.graph.arrays import NO_NODE, Bools, Ints, components
from survnet.graph.chains import chain_ends, chain_of_links
from survnet.problems.snd.instance import SndInstance, origin_of


def with_chains_joined(instance: SndInstance) -> SndInstance:
    """Replace each chain of Steiner nodes of degree 2 by one link.

    A minimal network contains all of a chain or none of it. Two paths that share an inner node of
    the chain share a link as well, so node-disjointness is preserved.
    """
    is_passage = _has_degree(instance, 2) & (instance.requirement == 0)
    if not is_passage.any():
        return instance
    chain = chain_of_links(instance.ends, is_passage)
    chains, ends = chain_ends(instance.ends, is_passage, chain)
    members = _grouping(chain, instance.m)[chains]
    origin = origin_of(instance)
    origin = replace(origin, of_link=members @ origin.of_link)
    joined = replace(instance, ends=ends, cost=members @ instance.cost, origin=origin)
    return joined.keeping(ends[:, 0] != ends[:, 1])


def without_redundant_parallel_links(instance: SndInstance) -> SndInstance:
    """Keep only the cheapest of the links between two nodes, or the cheapest two.

    Two disjoint paths use at most two parallel links. If nodes can fail, they use two only if each
    is an entire path from the root to a protected customer. Otherwise the cheapest link can replace
    any other.
    """
    pairs = np.sort(instance.ends, axis=1)
    pair = pairs[:, 0] * instance.n + pairs[:, 1]
    order = np.lexsort((instance.cost, pair))
    rank = np.empty(instance.m, np.int64)
    rank[order] = np.arange(instance.m) - np.searchsorted(pair[order], pair[order])
    is_entire_path = (pairs == instance.root).any(axis=1) & (instance.requirement[pairs] == 2).any(
        1
    )
    may_need_two = is_entire_path | (not instance.nodes_fail)
    return instance.keeping(rank < 1 + may_need_two)


def with_customer_chains_shortened(instance: SndInstance) -> SndInstance:
    """Contract the links between customers of degree 2, except the most expensive of each chain.

    This needs an instance without prizes. A network omits at most one link of such a chain, or it
    would miss a customer. If it omits an inner link, it may as well omit the most expensive one. It
    omits none if a customer of the chain needs two paths, and then all inner links are contracted.
    Contracting a link between two nodes of degree 2 preserves connectivity.
    """
    is_passage = _has_degree(instance, 2) & (instance.requirement > 0)
    inner = np.flatnonzero(is_passage[instance.ends].all(axis=1))
    if len(inner) == 0:
        return instance
    inner = inner[np.argsort(-instance.cost[inner], kind="stable")]
    chain = chain_of_links(instance.ends, is_passage)[inner]
    protects = np.isin(chain, chain[(instance.requirement[instance.ends[inner]] == 2).any(axis=1)])
    _, most_expensive = np.unique(chain, return_index=True)
    return _contracting(instance, np.delete(inner, most_expensive[~protects[most_expensive]]))


def with_leaves_merged(instance: SndInstance) -> SndInstance:
    """With prizes, merge each leaf into its neighbour, whose prize rises by max(0, p_v - c_e).

    The leaf v needs only one path, or it would have been removed, and lies on no other path. So it
    is served exactly if its neighbour is in the network and its prize exceeds its link's cost.
    """
    is_leaf = _has_degree(instance, 1)
    links, side = np.nonzero(is_leaf[instance.ends])
    leaf, neighbour = instance.ends[links, side], instance.ends[links, 1 - side]
    gain = instance.prize[leaf] - instance.cost[links]
    is_profitable = gain > 0
    prize = np.where(is_leaf, 0, instance.prize)
    prize += np.bincount(neighbour[is_profitable], gain[is_profitable], instance.n)
    # A node that does not need two paths is a customer exactly if it has a prize.
    requirement = np.where(instance.requirement == 2, 2, prize > 0)
    requirement[instance.root] = 0

    origin = origin_of(instance)
    gained = origin.of_link[links[is_profitable]] + origin.of_node[leaf[is_profitable]]
    of_node = origin.of_node + _grouping(neighbour[is_profitable], instance.n) @ gained
    merged = replace(
        instance, prize=prize, requirement=requirement, origin=replace(origin, of_node=of_node)
    )
    return merged.keeping(np.asarray(~is_leaf[instance.ends].any(axis=1)))


def with_blocks_at_root(instance: SndInstance, entry: Ints, need: Ints) -> SndInstance:
    """Without prizes, split the graph at its cut vertices, and attach every block to the root.

    All paths into a block come through one node, its entry. So a customer has its paths exactly if
    it has as many to the entry, and the entry as many to the root. The entry becomes a customer of
    its own block with the highest requirement behind it, and the root takes its place in the block
    behind. Where nodes fail, a block that moves has no protected customer.

    Args:
        entry: For each link, the entry of its block.
        need: For each node, the highest requirement of itself and the nodes behind it.
    """
    ends = np.where(instance.ends == entry[:, None], instance.root, instance.ends)
    return replace(instance, ends=ends, requirement=need, origin=origin_of(instance))


def with_bridges_contracted(instance: SndInstance) -> SndInstance:
    """Without prizes, the links from the root to customers of degree 1 become one link.

    Every network contains them all. After `with_blocks_at_root`, every bridge is such a link.
    """
    is_leaf = _has_degree(instance, 1) & (instance.requirement > 0)
    is_bridge = is_leaf[instance.ends].any(axis=1) & (instance.ends == instance.root).any(axis=1)
    return _contracting(instance, np.flatnonzero(is_bridge)) if is_bridge.sum() > 1 else instance


def without_isolated_nodes(instance: SndInstance) -> SndInstance:
    """Renumber the root and the nodes that have links. No network reaches the others."""
    stays = ~_has_degree(instance, 0)
    if stays.all():
        return instance
    number = np.cumsum(stays) - 1
    origin = origin_of(instance)
    return replace(
        instance,
        nodes=[instance.nodes[v] for v in np.flatnonzero(stays).tolist()],
        ends=number[instance.ends],
        requirement=instance.requirement[stays],
        prize=instance.prize[stays],
        root=int(number[instance.root]),
        origin=replace(origin, of_node=origin.of_node[stays]),
    )


def _contracting(instance: SndInstance, links: Ints) -> SndInstance:
    """Contract links that contain no cycle, in an instance without prizes.

    To preserve the objective, their cost moves to one new link from the root to a new customer,
    which takes a node index that the contraction has freed.
    """
    if len(links) == 0:
        return instance
    group = components(instance.n, instance.ends[links], NO_NODE)
    root, freed = int(group[instance.root]), instance.n - 1  # there are fewer groups than nodes
    requirement = np.zeros(instance.n, np.int64)
    np.maximum.at(requirement, group, instance.requirement)
    requirement[[root, freed]] = 0, 1
    others = np.delete(np.arange(instance.m), links)
    new_link = np.full(instance.m, len(others))
    new_link[others] = np.arange(len(others))
    members = _grouping(new_link, len(others) + 1)
    origin = origin_of(instance)
    return replace(
        instance,
        ends=np.vstack([group[instance.ends[others]], [root, freed]]),
        cost=members @ instance.cost,
        requirement=requirement,
        root=root,
        origin=replace(origin, of_link=members @ origin.of_link),
    )


def _has_degree(instance: SndInstance, degree: int) -> Bools:
    """The nodes of this degree, other than the root."""
    has_degree: Bools = np.bincount(instance.ends.ravel(), minlength=instance.n) == degree
    has_degree[instance.root] = False
    return has_degree


def _grouping(group: Ints, count: int) -> sparse.csr_array:
    """The matrix that adds up the rows of each group."""
    entries = np.ones(len(group)), (group, np.arange(len(group)))
    return sparse.csr_array(entries, shape=(count, len(group)))
