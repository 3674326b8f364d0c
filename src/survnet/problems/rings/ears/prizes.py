"""The multipliers of the rows on nodes, as the prizes of a prize-collecting path problem."""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Adjacency, Floats, Ints, adjacency
from survnet.problems.rings.ears.rows import NO_PART, Closing, Parts
from survnet.runtime.jit import inner_kernel, kernel


class Prizes(NamedTuple):
    """With a weight w ≥ 0 on links, the reduced cost of an ear P is

        d(P) = w(P) - π(inner nodes of P) - μ(sets that P enters),

    plus κ[z, ANY_NODE] and κ[z, v] ≥ 0 for each inner node v, if P is closed at z.

    Attributes:
        of_node, of_set, of_closing: π, μ ≥ 0, and κ. The sets have two nodes or more.
        own: The part of π that is the multiplier of the node's own row. The pricing lowers it.
        incidence: A bipartite graph, in which node v is next to n + s if set s holds it.
    """

    of_node: Floats
    own: Floats
    of_set: Floats
    of_closing: Floats
    incidence: Adjacency


@kernel
def prizes_of(
    parts: Parts, closing: Closing, through: Ints, multipliers: Floats, root: int
) -> Prizes:
    """The first rows are the nodes' own. A set that is a part in several rows is listed once."""
    n = parts.shape[1]
    of_node, own = np.zeros(n), np.zeros(n)
    of_closing = np.zeros((n, n + 1))
    for i in range(n - 1):
        v = i if i < root else i + 1
        of_node[v] = own[v] = multipliers[i]
    room = np.count_nonzero(multipliers[n - 1 :]) * n
    pairs = np.empty((room, 2), np.int64)
    of_set = np.empty(room // 2)
    row_of, size_of, older = np.empty((3, room // 2), np.int64)
    newest = np.full(n, -1, np.int64)  # with `older`, the sets of which each node is the first
    size, set_of = np.empty((2, n), np.int64)  # of each part of one row
    set_count = pair_count = 0
    for i in range(n - 1, len(parts)):
        multiplier = multipliers[i]
        if multiplier == 0:
            continue
        size[:] = 0
        set_of[:] = -1
        for v in range(n):
            if closing[i, v] != 0:
                of_closing[v, through[i]] -= multiplier * closing[i, v]
            if parts[i, v] != NO_PART:
                size[parts[i, v]] += 1
        first_new_set = set_count
        for v in range(n):
            part = parts[i, v]
            if part == NO_PART:
                continue
            if size[part] == 1:
                of_node[v] += multiplier
                continue
            if set_of[part] < 0:
                s = newest[v]
                while s >= 0 and not (
                    size_of[s] == size[part] and _is_same(parts, i, row_of[s], v)
                ):
                    s = older[s]
                if s < 0:
                    s = set_count
                    set_count += 1
                    of_set[s], row_of[s], size_of[s], older[s] = 0.0, i, size[part], newest[v]
                    newest[v] = s
                of_set[s] += multiplier
                set_of[part] = s
            if set_of[part] >= first_new_set:
                pairs[pair_count, 0], pairs[pair_count, 1] = v, n + set_of[part]
                pair_count += 1
    incidence = adjacency(n + set_count, pairs[:pair_count])
    return Prizes(of_node, own, of_set[:set_count], of_closing, incidence)


@inner_kernel
def _is_same(parts: Parts, i: int, j: int, first: int) -> bool:
    """Whether rows i and j have the same part that begins with this node."""
    for v in range(first, parts.shape[1]):
        if (parts[i, v] == parts[i, first]) != (parts[j, v] == parts[j, first]):
            return False
    return True
