"""Improve the multipliers of a path bound by `electrical_flows`."""

import numpy as np

from survnet.graph.arrays import Floats
from survnet.problems.snd.bounds.distances import distances_from
from survnet.problems.snd.bounds.electrical_flows import (
    Links,
    electrical_steps,
    factorised,
    in_lanes,
)
from survnet.problems.snd.bounds.path_bound import PathBound

# A link's conductance is (IDLE + BUSY · z_e) / (its cost + MIN_COST), with a mean cost of 1. So
# flows change quickly where they are, and shares elsewhere. Chosen by trial on the paper's grids.
IDLE = 0.1
BUSY = 3.0
MIN_COST = 0.1
# The nodes at one number of links from the root separate the graph. With up to so many times √n of
# them, as on a map, the Laplacian has a sparse factor.
WIDEST_LEVEL = 8


def suits_splitting(paths: PathBound) -> bool:
    """Whether there are no prizes, and the graph is narrow."""
    instance = paths.instance
    hops = distances_from(paths.out, np.ones(2 * instance.m), np.array([instance.root]))
    widest = np.bincount(hops[np.isfinite(hops)].astype(np.int64)).max()
    return not instance.collects_prizes and bool(widest <= WIDEST_LEVEL * np.sqrt(instance.n))


def iterate_by_splitting(paths: PathBound, steps: int) -> None:
    """Go on from the flows and potentials of `paths`, and leave all its variables updated."""
    instance, path_count = paths.instance, len(paths.paths)
    open_links, link = np.unique(paths.arcs // 2, return_inverse=True)
    column = 2 * link + paths.arcs % 2  # of each open arc, among the arcs of the open links
    ends = instance.ends[open_links]
    x = np.nan_to_num(paths.x).clip(0, 1).reshape(-1, 2)[open_links].astype(np.float32)
    cost = instance.cost[open_links] / paths.unit
    conductance = ((IDLE + BUSY * x.sum(axis=1)) / (cost + MIN_COST)).astype(np.float32)
    laplacian = factorised(instance.n, ends, conductance.astype(float), instance.root)

    def both_ways(matrix: Floats) -> tuple[Floats, Floats]:
        full = np.zeros((path_count, 2 * len(ends)), np.float32)
        full[:, column] = matrix
        return full[:, ::2], full[:, 1::2]

    along, against = map(in_lanes, both_ways(paths.usable))
    potential = in_lanes(paths.potential)
    rise = potential[ends[:, 1]] - potential[ends[:, 0]]
    state = in_lanes(np.subtract(*both_ways(paths.flow))) + conductance[:, None] * rise
    price = (cost * conductance).astype(np.float32)
    links = Links(laplacian.place[ends], conductance, price, along, against, state, x)
    potential[laplacian.place] = potential.copy()
    electrical_steps(links, laplacian, laplacian.place[paths.paths[:, 1:]], potential, steps)

    sign = (1 - 2 * (paths.arcs % 2)).astype(np.float32)
    on_arcs = np.ascontiguousarray(state[link, :path_count].T * sign).clip(0) * paths.usable
    capacity = x.ravel()[column]
    paths.x[paths.arcs] = capacity
    paths.flow = np.minimum(on_arcs, capacity)
    paths.share = (on_arcs - paths.flow) / conductance[link]
    paths.potential = np.ascontiguousarray(potential[laplacian.place, :path_count].T)
    paths.toll[:] = 0
    np.maximum.at(paths.toll, paths.arcs // 2, paths.share.sum(axis=0, dtype=float) - cost[link])
