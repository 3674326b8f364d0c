"""If every node needs two paths, a travelling salesman tour is feasible and often near-optimal."""

import numpy as np

from survnet.graph.arrays import Floats
from survnet.graph.tours import short_tour
from survnet.problems.snd.heuristics.builder import Builder

KICKS_PER_NODE = 10  # of chained Lin-Kernighan; this takes 0.1 s on 200 nodes
MAX_NODES = 3000  # the search holds a few matrices of n² numbers, 72 MB each at this size


def offer_tour(builder: Builder, rank: Floats | None = None) -> None:
    """Offer a short tour or, if it uses missing links, a network that is guided by its other links.

    The links of least `rank` are tried first; see `short_tour`.
    """
    instance = builder.instance
    n = instance.n
    if not 3 <= n <= MAX_NODES:
        return
    u, v = instance.ends.T
    link = np.full((n, n), -1)
    link[u, v] = link[v, u] = np.arange(instance.m)
    penalty = 2 * instance.cost.max()  # the cost of a missing link
    distance = np.r_[instance.cost, penalty][link]
    ranks = None if rank is None else np.r_[rank, rank.max() + penalty][link]
    order = short_tour(distance, KICKS_PER_NODE * n, builder.random, ranks)

    steps = link[order, np.roll(order, 1)]
    if (steps >= 0).all():
        builder.search.offer(*instance.evaluate(steps))
    else:
        on_tour = np.isin(np.arange(instance.m), steps)
        builder.build(builder.lengths(on_tour.astype(float)), builder.all_customers)
