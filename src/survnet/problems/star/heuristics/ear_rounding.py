"""Algorithm 1 of Kurdyk, Rossi and Toubaline: round an LP point by growing ears."""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.graph.blocks import is_one_block
from survnet.problems.star.instance import StarInstance
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel

MIN_LINK_VALUE = 0.1  # a first-order LP solution has smaller values on links that it does not need


def round_by_ears(
    instance: StarInstance, h: Floats, x_matrix: Floats, threshold: float, rng: np.random.Generator
) -> Ints | None:
    """A backbone on the nodes with h >= threshold, or None if it would need a missing link.

    `x_matrix` is the symmetric matrix of link values. The depot is always a hub, and so are the
    three nodes with the highest values. A ring grows only by splitting links.
    """
    value = np.where(instance.may_be_hub(), h, -np.inf)
    if instance.depot is not None:
        value[instance.depot] = np.inf
    count = max(3, int((value >= threshold).sum()))
    hubs = rng.permutation(np.argsort(-value, kind="stable")[:count])
    link = instance.link[np.ix_(hubs, hubs)]
    exists = np.isfinite(link)
    # The paper's c′_ij = (1 − x_ij) c_ij.
    discounted = np.where(exists, link, 0) * np.clip(1 - x_matrix[np.ix_(hubs, hubs)], 0, 1)

    first = _most_expensive_triangle(np.where(exists, discounted, -np.inf))
    order = np.r_[first, np.setdiff1d(np.arange(len(hubs)), first)]
    # A missing link is allowed, since a later hub may split it, but costs more than any insertion.
    cost = np.where(exists, discounted, 4 * discounted.max() + 1)
    backbone = hubs[grow_by_ears(cost, order, instance.ring)]
    return backbone if np.isfinite(instance.cost(backbone)) else None


def adapt_to_lp_solution(n: int, backbone: Ints, x_matrix: Floats) -> Ints:
    """A backbone on the same hubs that is closer to an LP solution. This is not in the paper.

    All links of the solution's support between these hubs are added. Then redundant links are
    removed in order of increasing x. So an integer solution with these hubs gives its own backbone.
    """
    hubs = np.unique(backbone)
    used = hubs[np.argwhere(np.triu(x_matrix[np.ix_(hubs, hubs)] > MIN_LINK_VALUE))]
    links = np.unique(np.sort(np.r_[backbone, used]), axis=0)
    links = links[np.argsort(x_matrix[*links.T], kind="stable")]
    degree = np.bincount(links.ravel())
    kept = np.ones(len(links), bool)
    for link, (i, j) in enumerate(links.tolist()):
        if degree[i] > 2 and degree[j] > 2:
            checkpoint()
            kept[link] = False
            if is_one_block(n, links[kept]):
                degree[[i, j]] -= 1
            else:
                kept[link] = True
    return links[kept]


@kernel
def grow_by_ears(cost: Floats, order: Ints, ring: bool) -> Ints:
    """A 2-vertex-connected graph on `order`, from a triangle on its first three nodes.

    Each further node splits a link or, unless `ring`, forms an ear of two links, whichever is
    cheaper. Costs are finite. The links so far always have an open ear decomposition, and so are
    2-vertex-connected (Whitney).
    """
    ends = np.empty((2 * len(order), 2), np.int64)
    for corner in range(3):
        ends[corner, 0], ends[corner, 1] = order[corner], order[(corner + 1) % 3]
    size = 3
    for placed in range(3, len(order)):
        checkpoint()
        v = order[placed]

        # The link ij that is cheapest to replace by iv and vj.
        split = 0
        split_cost = np.inf
        for link in range(size):
            i, j = ends[link, 0], ends[link, 1]
            extra = cost[v, i] + cost[v, j] - cost[i, j]
            if extra < split_cost:
                split = link
                split_cost = extra

        # The cheapest ear i-v-j, through the two placed nodes nearest to v.
        i, j = order[0], order[1]
        for earlier in range(2, placed):
            if cost[v, j] < cost[v, i]:
                i, j = j, i
            if cost[v, order[earlier]] < cost[v, j]:
                j = order[earlier]

        if ring or split_cost <= cost[v, i] + cost[v, j]:
            j = ends[split, 1]
            ends[split, 1] = v
        else:
            ends[size, 0], ends[size, 1] = i, v
            size += 1
        ends[size, 0], ends[size, 1] = v, j
        size += 1
    return ends[:size]


@kernel
def _most_expensive_triangle(cost: Floats) -> Ints:
    """The u, v, w of greatest c′_uv + c′_uw + c′_vw, with which Algorithm 1 starts.

    Missing links cost -inf. Without any triangle, the first three nodes are returned.
    """
    n = len(cost)
    max_cost_at = np.full(n, -np.inf)
    for u in range(n):
        for v in range(n):
            max_cost_at[u] = max(max_cost_at[u], cost[u, v])
    triangle = np.arange(3)
    best = -np.inf
    for u in range(n):
        checkpoint()
        for v in range(u + 1, n):
            if cost[u, v] + max_cost_at[u] + max_cost_at[v] <= best:
                continue  # no third node can make this link's triangle the most expensive
            for w in range(v + 1, n):
                total = cost[u, v] + cost[u, w] + cost[v, w]
                if total > best:
                    best = total
                    triangle[0], triangle[1], triangle[2] = u, v, w
    return triangle
