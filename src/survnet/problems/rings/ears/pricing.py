"""The search for ears of negative reduced cost d, as `Prizes` defines it.

The *balance* of a path is its partial reduced cost: its weight, less the prizes of its nodes after
the first, and less those of the sets that it meets and that do not hold its first node z. If
closing at z pays, the balance starts at κ_z < 0, and an ear that ends elsewhere gives that back.
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.problems.rings.ears.columns import END, MAX_EAR_NODES, Ears
from survnet.problems.rings.ears.paths import (
    LENGTH_CLASSES,
    EarGraph,
    Path,
    closes_a_ring,
    is_dominated,
    length_class,
)
from survnet.problems.rings.ears.prizes import Prizes
from survnet.problems.rings.ears.rows import ANY_NODE
from survnet.problems.rings.ears.tails import (
    TAIL_CLASSES,
    admit_earlier_tails,
    admit_own_tails,
    record_tail,
)
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel

EARS_PER_START = 3  # the best are returned; more would make the master LP slower
EXACT = 0
"""The `coarseness` of an exact search."""


class _Arcs(NamedTuple):
    """The arcs v → u that leave each node, in the slots of `EarGraph.links_at`.

    Attributes:
        min_change: A path can end or go on at u only if its balance at v is below minus this. The
            arcs of a node are sorted by it.
        sets: From first_set[slot] to last_set[slot], the sets that hold u and not v.
    """

    head: Ints
    min_change: Floats
    first_set: Ints
    last_set: Ints
    sets: Ints


@kernel
def price_ears(
    graph: EarGraph, prizes: Prizes, coarseness: int, uses_tails: bool, max_steps: int
) -> tuple[Ears, Floats, int]:
    """Lower π until no ear has d(P) < 0, and return some ears that had, with those values.

    The last result is the number of steps that were left. If it is negative, the search was cut
    short and proves nothing. Nor does a heuristic one. That drops a path if another from the same
    start came to the same node with a lower balance, and was at most `coarseness` classes longer.

    A depth-first search from each node takes each deficit off the prizes of the ear's inner
    nodes, which lowers no ear's d. It leaves out most paths. Suppose that at the end some ear has
    d < 0, and of those with the least d take one, P, with the fewest links. Split P at an inner
    node into a head and a tail. The tail is a shorter ear, so d(tail) > d(P). Each set that pays
    P is met by the head or pays the tail, so d(P) ≥ balance(head) + d(tail). Hence every head has a
    negative balance, and had one under the earlier prizes. Nor is a head `is_dominated`, or ended
    by the bounds of `tails` in both directions. So the search came to P, and left it with d ≥ 0.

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
        to_beat=np.empty((n, LENGTH_CLASSES + 1)),
        reached=np.empty(n),
        queue=np.empty(n + 1, np.int64),
        is_queued=np.empty(n, np.bool_),
    )
    tails = np.full((n if uses_tails else 0, n, TAIL_CLASSES), np.inf)
    ears = np.full((n * EARS_PER_START, MAX_EAR_NODES), END, np.int16)
    values = np.zeros(len(ears))
    for start in range(n):
        own = slice(start * EARS_PER_START, (start + 1) * EARS_PER_START)
        _begin(path, start, graph, prizes)
        if uses_tails:
            admit_earlier_tails(path, graph, prizes, tails)
        found = (ears[own], values[own], first_prize)
        max_steps = _search(path, graph, arcs, prizes, coarseness, tails, found, max_steps)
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
    head, first_set, last_set = np.empty((3, len(neighbour)), np.int64)
    min_change = np.empty(len(neighbour))
    sets = np.empty(room + 1, np.int64)
    last_member = np.full(len(prizes.of_set), -1, np.int64)
    count = 0
    for v in range(n):
        for place in range(first_place[v], first_place[v + 1]):
            last_member[holder[place] - n] = v
        for slot in range(first_slot[v], first_slot[v + 1]):
            u, first = neighbour[slot], count
            change = graph.weight[v, u] - max(prizes.of_node[u], 0.0)  # an end has no prize
            for place in range(first_place[u], first_place[u + 1]):
                s = sets[count] = holder[place] - n
                is_entered = last_member[s] != v
                change -= is_entered * prizes.of_set[s]
                count += is_entered
            k = slot  # an insertion sort, as the links come nearly in order
            while k > first_slot[v] and min_change[k - 1] > change:
                head[k], min_change[k] = head[k - 1], min_change[k - 1]
                first_set[k], last_set[k] = first_set[k - 1], last_set[k - 1]
                k -= 1
            head[k], min_change[k], first_set[k], last_set[k] = u, change, first, count
    return _Arcs(head, min_change, first_set, last_set, sets)


@inner_kernel
def _begin(path: Path, start: int, graph: EarGraph, prizes: Prizes) -> None:
    """Make the path this one node."""
    n = len(path.holds)
    first_place, holder, _ = prizes.incidence
    path.node[0] = start
    path.balance[0] = min(prizes.of_closing[start, ANY_NODE], 0.0)
    path.slot[0] = graph.links_at.start[start] - 1
    path.visits[:] = 0
    for place in range(first_place[start], first_place[start + 1]):
        path.visits[holder[place] - n] = 1
    for v in range(n):
        if graph.distance[start, v] < np.inf:
            path.to_beat[v, :] = 0.0
            path.lost_at_end[v] = -path.balance[0]
            for place in range(first_place[v], first_place[v + 1]):
                if path.visits[holder[place] - n] == 0:
                    path.lost_at_end[v] += prizes.of_set[holder[place] - n]
    path.lost_at_end[start] = max(prizes.of_closing[start, ANY_NODE], 0.0)


@inner_kernel
def _search(
    path: Path,
    graph: EarGraph,
    arcs: _Arcs,
    prizes: Prizes,
    coarseness: int,
    tails: Floats,
    found: tuple[Ears, Floats, Floats],
    steps_left: int,
) -> int:
    """Search the ears from the path's first node, and return the steps that are left."""
    first_slot = graph.links_at.start
    head, min_change, first_set, last_set, sets = arcs
    node, balance, length, visits = path.node, path.balance, path.length, path.visits
    prize = prizes.of_node
    start = node[0]
    to_start = graph.distance[start]
    depth = 0
    while True:
        v = node[depth]
        slot = path.slot[depth] + 1
        if slot == first_slot[v + 1] or balance[depth] + min_change[slot] >= 0:
            if depth == 0:
                return steps_left
            path.holds[v] = False
            depth -= 1
            for place in range(first_set[path.slot[depth]], last_set[path.slot[depth]]):
                visits[sets[place]] -= 1
            if depth == 0 and len(tails) > 0:
                admit_own_tails(path, graph, tails)
            continue
        path.slot[depth] = slot
        u = head[slot]
        farther = length[depth] + graph.length[v, u]
        if path.holds[u] or farther + to_start[u] > graph.limit or (u == start and depth < 2):
            continue
        steps_left -= 1
        if steps_left < 0 or depth + 2 > MAX_EAR_NODES:
            return -1

        with_sets = balance[depth] + graph.weight[v, u]
        for place in range(first_set[slot], last_set[slot]):
            with_sets -= (visits[sets[place]] == 0) * prizes.of_set[sets[place]]
        reduced_cost = with_sets + path.lost_at_end[u]  # an ear enters no set that holds its end
        if u == start and reduced_cost < 0:
            for w in node[1 : depth + 1]:
                reduced_cost += prizes.of_closing[start, w]
        own_class = length_class(graph, farther)
        balance_to_beat = path.to_beat[u, own_class]
        goes_on = u != start and u != graph.root and with_sets - prize[u] < balance_to_beat
        may_end = reduced_cost < 0 and depth > 0
        if not (goes_on or may_end) or is_dominated(graph, path, depth, u):
            continue

        node[depth + 1] = u
        if may_end:
            if not closes_a_ring(graph, path, u, farther):
                continue
            _keep_if_good(node[: depth + 2], reduced_cost, prize, found)
            _lower_prizes(path, depth, -reduced_cost, prizes)
            with_sets -= reduced_cost
        if not goes_on or with_sets - prize[u] >= balance_to_beat:
            continue

        depth += 1
        balance[depth] = with_sets - prize[u]
        length[depth] = farther
        path.slot[depth] = first_slot[u] - 1
        path.holds[u] = True
        for place in range(first_set[slot], last_set[slot]):
            visits[sets[place]] += 1
        if len(tails) > 0:
            record_tail(tails[start, u], own_class, with_sets)
        if coarseness != EXACT:
            for other in range(max(own_class + 1 - coarseness, 0), LENGTH_CLASSES + 1):
                path.to_beat[u, other] = min(path.to_beat[u, other], balance[depth])


@inner_kernel
def _lower_prizes(path: Path, depth: int, deficit: float, prizes: Prizes) -> None:
    """Take the deficit off the inner nodes. Their own multipliers stay positive if they can."""
    positive = 0.0
    for v in path.node[1 : depth + 1]:
        positive += max(prizes.own[v], 0.0)
    share = deficit / positive if deficit < positive else 1.0
    rest = max(deficit - positive, 0.0) / depth
    total = 0.0
    for place in range(1, depth + 1):
        v = path.node[place]
        fall = share * max(prizes.own[v], 0.0) + rest
        prizes.of_node[v] -= fall
        prizes.own[v] -= fall
        total += fall
        path.balance[place] += total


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
