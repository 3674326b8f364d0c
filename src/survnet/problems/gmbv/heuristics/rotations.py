"""Simulated annealing for plain MBV, by Pósa's rotations at a root that wanders over the tree.

A rotation adds a link from the root u to a node w, and removes the link from w to its parent d,
which is on the cycle. Only u gains a link and only d loses one, so the change of energy is known at
once. Then d becomes the root. The energy of a node of degree 3 + j that need not branch is

    1 − (1 − third_link) · decay^j,

so it already falls on the way down to degree 3. A link of the tree lowers the energy by a multiple
of its value in an LP solution, which fades during the run.
"""

from typing import NamedTuple

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import NO_NODE, Adjacency, Bools, Floats, Ints, adjacency
from survnet.problems.gmbv.heuristics.tree_moves import is_accepted
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel

STAGE_STEPS = 1024  # at one temperature
GUIDANCE = (0.15, -0.05)  # the multiple of x at the start and at the end, where it is positive
# The probabilities that the root moves on from a leaf, whose rotations cost nothing, and that it
# moves back to the node that it came from.
LEAVING_A_LEAF = 0.2
TURNING_BACK = 0.125


class Schedule(NamedTuple):
    """The energy's shape, and the inverse of the temperature at the start and at the end."""

    third_link: float
    decay: float
    first_beta: float
    last_beta: float


def anneal_tree(
    instance: GmbvInstance,
    tree: Ints,
    x: Floats,
    schedule: Schedule,
    steps: int,
    random: np.random.Generator,
) -> Ints:
    """The best spanning tree of a run from `tree`, with about this many steps for each node."""
    n, ends = instance.n, instance.ends
    energy = 1 - (1 - schedule.third_link) * schedule.decay ** np.arange(n)
    stages = n * steps // STAGE_STEPS + 1
    parent, parent_link = _rooted(adjacency(n, ends[tree]), tree)
    links = _anneal(
        adjacency(n, ends),
        instance.must_branch,
        parent,
        parent_link,
        degrees(n, ends[tree]),
        np.diff(np.r_[0, 0, 0, energy]),
        x,
        np.linspace(schedule.first_beta, schedule.last_beta, stages),
        np.linspace(*GUIDANCE, stages).clip(0),
        random,
    )
    return links[links != NO_NODE]


@kernel
def _rooted(tree: Adjacency, links: Ints) -> tuple[Ints, Ints]:
    """Each node's parent and the link to it, with node 0 as the root."""
    start, neighbour, edge = tree
    parent = np.full(len(start) - 1, NO_NODE)
    parent_link = parent.copy()
    waiting = [0]
    while waiting:
        u = waiting.pop()
        for slot in range(start[u], start[u + 1]):
            w = neighbour[slot]
            if w != parent[u]:
                parent[w], parent_link[w] = u, links[edge[slot]]
                waiting.append(w)
    return parent, parent_link


@kernel
def _anneal(
    graph: Adjacency,
    must_branch: Bools,
    parent: Ints,
    parent_link: Ints,
    degree: Ints,
    next_link_cost: Floats,
    x: Floats,
    betas: Floats,
    guidance: Floats,
    random: np.random.Generator,
) -> Ints:
    """The parent links of the best tree at the end of a stage. Of equal ones, it is the last.

    A step draws a neighbour w of the root. If w is a child, the root may move there.
    """
    start, neighbour, edge = graph
    best = parent_link.copy()
    excess = 0  # branch vertices, beyond those of `best`
    root, previous = 0, NO_NODE
    copied_at = 0
    for stage in range(len(betas)):
        if time_is_up():
            break
        for _ in range(STAGE_STEPS):
            choices = start[root + 1] - start[root]
            # The draw's integer part picks w, and its fractional part decides on acceptance.
            draw = random.random() * choices
            slot = start[root] + int(draw)
            uniform = draw - int(draw)
            w = neighbour[slot]
            detached = parent[w]
            if detached == root:
                probability = TURNING_BACK if w == previous else 1.0
                if degree[root] == 1:
                    probability = LEAVING_A_LEAF
                if choices == 1 or uniform < probability:
                    _make_root(parent, parent_link, w)
                    previous, root = root, w
                continue
            change = guidance[stage] * (x[parent_link[w]] - x[edge[slot]])
            change += 0.0 if must_branch[root] else next_link_cost[degree[root]]
            change -= 0.0 if must_branch[detached] else next_link_cost[degree[detached] - 1]
            if is_accepted(betas[stage] * change, uniform):
                degree[root] += 1
                degree[detached] -= 1
                excess += 1 if degree[root] == 3 and not must_branch[root] else 0
                excess -= 1 if degree[detached] == 2 and not must_branch[detached] else 0
                parent[w], parent_link[w] = root, edge[slot]
                _make_root(parent, parent_link, detached)
                root, previous = detached, NO_NODE
        # On a large graph, copying every equal tree would take longer than the steps.
        if excess < 0 or (excess == 0 and (stage - copied_at) * STAGE_STEPS > len(parent)):
            best, excess, copied_at = parent_link.copy(), 0, stage
    return best


@inner_kernel
def _make_root(parent: Ints, parent_link: Ints, v: int) -> None:
    """Reverse the path from v to the root."""
    below = link_below = NO_NODE
    while v != NO_NODE:
        above, link_above = parent[v], parent_link[v]
        parent[v], parent_link[v] = below, link_below
        below, link_below, v = v, link_above, above
