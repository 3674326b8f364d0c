"""The search for ears of negative reduced cost.

The multipliers act as prizes, as in a prize-collecting path problem. With a weight w ≥ 0 on links,
a prize π on nodes and a prize μ ≥ 0 on sets, the reduced cost of an ear P is

    d(P) = w(P) - π(inner nodes of P) - μ(sets that P enters).

The *balance* of a path is its partial reduced cost: its weight, less the prizes of its nodes after
the first, and less those of the sets that it meets and that do not hold its first node.

A partition with the multiplier ν counts as one set for each part, which pays an ear that meets it
wherever that ends. Of the parts that a path meets, one does not pay. Usually that is the part of
its first node. If the first node is the partition's z, the balance starts at ν instead.
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Adjacency, Floats, Ints
from survnet.problems.rings.ears.columns import END, MAX_EAR_NODES, Ears
from survnet.problems.rings.ears.paths import EarGraph, Path, closes_a_ring, is_dominated
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel

EARS_PER_START = 3  # the best are returned; more would make the master LP slower
LENGTH_CLASSES = 12  # in which the heuristic compares paths; with more it is slower and better


class Prizes(NamedTuple):
    """The multipliers, as the search needs them.

    Attributes:
        of_node, of_set: π, and μ or ν.
        lost_if_ending: What an ear loses by ending in the set: μ for a set, and 0 for a part.
        of_failure: For each node, the sum of ν over the partitions whose z it is.
        incidence: A bipartite graph, in which node v is next to n + s if set s holds it.
    """

    of_node: Floats
    of_set: Floats
    lost_if_ending: Floats
    of_failure: Floats
    incidence: Adjacency


class _Arcs(NamedTuple):
    """For each slot of `EarGraph.links_at`, which is an arc v → u:

    Attributes:
        sets: From first_set[slot] to first_set[slot + 1], the sets that hold u and not v.
        min_change: A path can end or go on at u only if its balance at v is below minus this.
    """

    first_set: Ints
    sets: Ints
    min_change: Floats


@kernel
def price_ears(
    graph: EarGraph, prizes: Prizes, is_heuristic: bool, max_steps: int
) -> tuple[Ears, Floats, int]:
    """Lower π until no ear has d(P) < 0, and return some ears that had, with those values.

    The last result is the number of steps that were left. If it is negative, the search was cut
    short and proves nothing. Nor does a heuristic one, which drops a path if another from the same
    start came to the same node with a lower balance and was about as short.

    A depth-first search from each node takes each deficit off the prizes of the ear's inner
    nodes, which lowers no ear's d. It leaves out most paths. Suppose that at the end some ear has
    d < 0, and of those with the least d take one, P, with the fewest links. Split P at an inner
    node v into a head and a tail. The tail is a shorter ear, so d(tail) > d(P). Each set that pays
    P is met by the head or pays the tail, so d(P) ≥ balance(head) + d(tail) - of_failure[v]. Hence
    every head has a balance below of_failure[v], and had one under the earlier prizes. Nor is a
    head `is_dominated`. So the search came to P, and left it with d ≥ 0.

    The weights must be such that no ear of one link has d < 0.
    """
    n = len(prizes.of_node)
    first_prize = prizes.of_node.copy()
    arcs = _arcs(graph, prizes)
    path = Path(
        node=np.empty(MAX_EAR_NODES, np.int64),
        slot=np.empty(MAX_EAR_NODES, np.int64),
        balance=np.zeros(MAX_EAR_NODES),
        length=np.zeros(MAX_EAR_NODES),
        holds=np.zeros(n, np.bool_),
        visits=np.zeros(len(prizes.of_set), np.int64),
        lost_at_end=np.empty(n),
        min_balance=np.empty((n, LENGTH_CLASSES + 1)),
        reached=np.empty(n),
        queue=np.empty(n + 1, np.int64),
        is_queued=np.empty(n, np.bool_),
    )
    ears = np.full((n * EARS_PER_START, MAX_EAR_NODES), END, np.int16)
    values = np.zeros(len(ears))
    for start in range(n):
        own = slice(start * EARS_PER_START, (start + 1) * EARS_PER_START)
        _begin(path, start, graph, prizes)
        found = (ears[own], values[own], first_prize)
        max_steps = _search(path, graph, arcs, prizes, is_heuristic, found, max_steps)
        if max_steps < 0 or time_is_up():
            return ears, values, -1
    return ears, values, max_steps


@kernel
def _arcs(graph: EarGraph, prizes: Prizes) -> _Arcs:
    n = len(prizes.of_node)
    first_slot, neighbour, _ = graph.links_at
    first_place, holder, _ = prizes.incidence
    room = 0
    for u in neighbour:
        room += first_place[u + 1] - first_place[u]
    arcs = _Arcs(
        np.zeros(len(neighbour) + 1, np.int64), np.empty(room, np.int64), np.empty(len(neighbour))
    )
    last_member = np.full(len(prizes.of_set), -1, np.int64)
    count = 0
    for v in range(n):
        for place in range(first_place[v], first_place[v + 1]):
            last_member[holder[place] - n] = v
        for slot in range(first_slot[v], first_slot[v + 1]):
            u = neighbour[slot]
            gain = max(prizes.of_node[u] + prizes.of_failure[u], 0.0)  # an end has no prize
            for place in range(first_place[u], first_place[u + 1]):
                s = holder[place] - n
                if last_member[s] != v:
                    arcs.sets[count] = s
                    gain += prizes.of_set[s]
                    count += 1
            arcs.first_set[slot + 1] = count
            arcs.min_change[slot] = graph.weight[v, u] - gain
    return arcs


@inner_kernel
def _begin(path: Path, start: int, graph: EarGraph, prizes: Prizes) -> None:
    """Make the path this one node."""
    n = len(path.holds)
    first_place, holder, _ = prizes.incidence
    path.node[0] = start
    path.balance[0] = prizes.of_failure[start]
    path.slot[0] = graph.links_at.start[start] - 1
    path.visits[:] = 0
    for place in range(first_place[start], first_place[start + 1]):
        path.visits[holder[place] - n] = 1
    for v in range(n):
        if graph.distance[start, v] < np.inf:
            path.min_balance[v, :] = prizes.of_failure[v]
            path.lost_at_end[v] = 0.0
            for place in range(first_place[v], first_place[v + 1]):
                if path.visits[holder[place] - n] == 0:
                    path.lost_at_end[v] += prizes.lost_if_ending[holder[place] - n]


@inner_kernel
def _search(
    path: Path,
    graph: EarGraph,
    arcs: _Arcs,
    prizes: Prizes,
    is_heuristic: bool,
    found: tuple[Ears, Floats, Floats],
    steps_left: int,
) -> int:
    """Search the ears from the path's first node, and return the steps that are left."""
    first_slot, neighbour, _ = graph.links_at
    first_set, sets, min_change = arcs
    node, balance, length, visits = path.node, path.balance, path.length, path.visits
    prize = prizes.of_node
    start = node[0]
    to_start = graph.distance[start]
    divisor = graph.limit if graph.limit > 0 else 1.0
    depth = 0
    while True:
        v = node[depth]
        slot = path.slot[depth] + 1
        while slot < first_slot[v + 1] and balance[depth] + min_change[slot] >= 0:
            slot += 1
        if slot == first_slot[v + 1]:
            if depth == 0:
                return steps_left
            path.holds[v] = False
            depth -= 1
            for place in range(first_set[path.slot[depth]], first_set[path.slot[depth] + 1]):
                visits[sets[place]] -= 1
            continue
        path.slot[depth] = slot
        u = neighbour[slot]
        farther = length[depth] + graph.length[v, u]
        if path.holds[u] or farther + to_start[u] > graph.limit or (u == start and depth < 2):
            continue
        steps_left -= 1
        if steps_left < 0 or depth + 2 > MAX_EAR_NODES:
            return -1

        with_sets = balance[depth] + graph.weight[v, u]
        for place in range(first_set[slot], first_set[slot + 1]):
            if visits[sets[place]] == 0:
                with_sets -= prizes.of_set[sets[place]]
        reduced_cost = with_sets + path.lost_at_end[u]  # an ear enters no set that holds its end
        length_class = int(farther / divisor * LENGTH_CLASSES)
        balance_to_beat = path.min_balance[u, length_class]
        goes_on = u != start and u != graph.root and with_sets - prize[u] < balance_to_beat
        may_end = reduced_cost < 0 and depth > 0
        if not (goes_on or may_end) or is_dominated(graph, path, depth, u):
            continue

        node[depth + 1] = u
        if may_end:
            if not closes_a_ring(graph, path, u, farther):
                continue
            _keep_if_good(node[: depth + 2], reduced_cost, prize, found)
            for place in range(1, depth + 1):
                prize[node[place]] += reduced_cost / depth
                balance[place] -= reduced_cost * place / depth
            with_sets -= reduced_cost
        if not goes_on or with_sets - prize[u] >= balance_to_beat:
            continue

        depth += 1
        balance[depth] = with_sets - prize[u]
        length[depth] = farther
        path.slot[depth] = first_slot[u] - 1
        path.holds[u] = True
        for place in range(first_set[slot], first_set[slot + 1]):
            visits[sets[place]] += 1
        if is_heuristic:
            for longer in range(length_class, LENGTH_CLASSES + 1):
                path.min_balance[u, longer] = min(path.min_balance[u, longer], balance[depth])


@inner_kernel
def _keep_if_good(
    ear: Ints, reduced_cost: float, prize: Floats, found: tuple[Ears, Floats, Floats]
) -> None:
    """Put the ear in the place of the worst found, if it is better under the first prizes."""
    ears, values, first_prize = found
    for place in range(1, len(ear) - 1):
        reduced_cost -= first_prize[ear[place]] - prize[ear[place]]
    worst = 0
    for k in range(len(values)):
        if values[k] > values[worst]:
            worst = k
    if reduced_cost < values[worst]:
        values[worst] = reduced_cost
        for place in range(MAX_EAR_NODES):
            ears[worst, place] = ear[place] if place < len(ear) else END
