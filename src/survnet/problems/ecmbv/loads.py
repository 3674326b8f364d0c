"""A small relaxation that chooses the switches, and forgets connectivity and most links.

Take independent nodes of low degree. Each needs two links, and a neighbour without a switch takes
at most two in all. Nodes with the same neighbours are alike, so only their loads are counted.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import Floats, Ints, adjacency
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.problems.ecmbv.separators import LARGEST, Separator, as_sums
from survnet.runtime.deadline import checkpoint


def twin_classes(instance: EcmbvInstance) -> Counter[tuple[int, ...]]:
    """The neighbourhoods of an independent set of low-degree nodes, and how many have each."""
    (start, neighbour, _), degree = (
        adjacency(instance.n, instance.ends),
        degrees(instance.n, instance.ends),
    )
    blocked, classes = degree > LARGEST, Counter[tuple[int, ...]]()
    for v in np.argsort(degree, kind="stable"):
        checkpoint()
        if not blocked[v]:
            around = neighbour[start[v] : start[v + 1]]
            blocked[around] = True
            classes[tuple(sorted(around.tolist()))] += 1
    return classes


def load_model(
    instance: EcmbvInstance, classes: Counter[tuple[int, ...]], needs: dict[Separator, int]
) -> Model:
    """The columns are the switches, then the load of each class on each of its neighbours."""
    n, counts = instance.n, np.array(list(classes.values()))
    group = np.repeat(np.arange(len(classes)), [len(around) for around in classes])
    node = np.array([v for around in classes for v in around])
    nodes, load, width = np.arange(n), n + np.arange(len(node)), n + len(node)
    demand = [(group, load, 1), (group, node, counts[group])]
    sums, lower = as_sums(needs, 0)
    rows = [
        Rows.of_entries("demand", (len(classes), width), demand, lower=2 * counts),
        Rows.of_entries("room", (n, width), [(node, load, 1), (nodes, nodes, 2)], upper=2),
        Rows.of_sums("separator", sums, width, lower),
    ]

    def decode(point: Floats) -> tuple[Ints, float]:
        switches = np.flatnonzero(point[:n] > 0.5)
        return switches, len(switches)

    is_switch = np.arange(width) < n
    upper = np.r_[np.isin(nodes, np.concatenate([node, *sums])), np.minimum(2, counts[group])]
    forced = np.r_[instance.least_degree > 2, np.zeros(len(node))]
    model = Model(1.0 * is_switch, forced, np.maximum(upper, forced), is_switch, rows, decode)
    return replace(model, priority=1 * is_switch)
