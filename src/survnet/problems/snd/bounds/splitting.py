"""Optimise the multipliers of a path bound with the kernels of `electrical_flows`."""

import numpy as np

from survnet.graph.arrays import Floats
from survnet.problems.snd.bounds.distances import distances_from
from survnet.problems.snd.bounds.electrical_flows import (
    Links,
    electrical_steps,
    factorise_laplacian,
    in_lanes,
)
from survnet.problems.snd.bounds.path_bound import PathBound

# The conductance of link e is (BASE_CONDUCTANCE + FLOW_CONDUCTANCE · z_e) / (c_e + COST_OFFSET),
# with costs scaled to a mean of 1. It acts as a step size: flows change quickly on the links that
# carry flow, and shares change quickly on the others.
BASE_CONDUCTANCE = 0.1
FLOW_CONDUCTANCE = 3.0
COST_OFFSET = 0.1  # keeps the conductance of a link of cost 0 finite
# Each level of a breadth-first search separates the graph. If no level has more than this many
# times √n nodes, as in a road network, the Laplacian has a sparse Cholesky factor.
MAX_LEVEL_WIDTH = 8


def suits_splitting(paths: PathBound) -> bool:
    """Whether there are no prizes, and the graph has small separators."""
    instance = paths.instance
    hops = distances_from(paths.out, np.ones(2 * instance.m), np.array([instance.root]))
    widest = np.bincount(hops[np.isfinite(hops)].astype(np.int64)).max()
    return not instance.collects_prizes and bool(widest <= MAX_LEVEL_WIDTH * np.sqrt(instance.n))


def iterate_by_splitting(paths: PathBound, steps: int) -> None:
    """Run `steps` iterations from the flows and potentials of `paths`, and update it in place."""
    instance, path_count = paths.instance, len(paths.paths)
    open_links, link = np.unique(paths.arcs // 2, return_inverse=True)
    column = 2 * link + paths.arcs % 2  # of each open arc, among the arcs of the open links
    ends = instance.ends[open_links]
    x = np.nan_to_num(paths.x).clip(0, 1).reshape(-1, 2)[open_links].astype(np.float32)
    cost = instance.cost[open_links] / paths.unit
    conductance = (BASE_CONDUCTANCE + FLOW_CONDUCTANCE * x.sum(axis=1)) / (cost + COST_OFFSET)
    conductance = conductance.astype(np.float32)
    laplacian = factorise_laplacian(instance.n, ends, conductance.astype(float), instance.root)

    def by_direction(matrix: Floats) -> tuple[Floats, Floats]:
        full = np.zeros((path_count, 2 * len(ends)), np.float32)
        full[:, column] = matrix
        return full[:, ::2], full[:, 1::2]

    along, against = map(in_lanes, by_direction(paths.usable))
    potential = in_lanes(paths.potential)
    potential_difference = potential[ends[:, 1]] - potential[ends[:, 0]]
    state = (
        in_lanes(np.subtract(*by_direction(paths.flow)))
        + conductance[:, None] * potential_difference
    )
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
