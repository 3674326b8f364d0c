"""The textbook models of bounded rings."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np

from survnet.formulations.textbook import FlowModel, chosen_graph, two_connectivity_cuts
from survnet.graph.arrays import Floats, Ints
from survnet.mip.costs import LARGEST_WHOLE
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.separation import degree_model
from survnet.runtime.deadline import checkpoint

BASE = 2**12  # HiGHS's tolerances hide no unit in a row of whole numbers below this
DIGITS = 4  # in that base, of lengths without fixed decimals


def cut_model(instance: RingsInstance) -> Model:
    """A link on no short ring needs one more link, of those that could share a ring with it."""
    ends, length, distance = instance.ends, instance.length, instance.distance

    def separate(point: Floats, live: Ints) -> list[Rows]:
        if cuts := two_connectivity_cuts(instance.n, ends, point, instance.m):
            return [cuts]
        graph, found = chosen_graph((), ends, point), []
        for e in np.flatnonzero(point > 0.5):
            checkpoint()
            (u, v), room = ends[e].tolist(), instance.limit - length[e]
            rest = nx.restricted_view(graph, [], [(u, v)])
            near = nx.single_source_dijkstra_path_length(
                rest, u, room, lambda a, b, _: length[instance.link_between[a, b]]
            )
            if v not in near:
                reach = np.array([near.get(w, np.inf) for w in range(instance.n)])
                ways = (reach[ends] + distance[v, ends[:, ::-1]]).min(axis=1) + length
                terms = [(0, np.flatnonzero((ways <= room) & (point < 0.5)), 1), (0, [e], -1)]
                found.append(Rows.of_entries("detour", (1, instance.m), terms, 0))
        return found

    return replace(degree_model(instance), lazy=separate)


def flow_model(instance: RingsInstance) -> Model:
    """Two-connectivity by flows, and for each link a whole path round it that is short enough."""
    model = FlowModel(degree_model(instance), instance.n, instance.ends, np.arange(instance.m))
    # Each link has a commodity, and so have the 2n - 3 pairs of `two_connected`.
    model.expect(instance.m + 2 * instance.n - 3)
    model.two_connected()
    length, limit = _whole_lengths(instance)
    carries = []
    for e, pair in enumerate(instance.ends):
        arcs = model.commodity(0, [(pair, e, [-1, 1])], integer=True)
        model.add(1, [(0, arcs[2 * e : 2 * e + 2], 1)], upper=0)
        carries.append(_limit_length(model, arcs, length[model.links], e, limit - length[e]))
    finished = model.finish()
    finished.upper[np.concatenate(carries)] = instance.n
    return finished


def _whole_lengths(instance: RingsInstance) -> tuple[Ints, int]:
    """Lengths that are not whole are rounded up, by far less than the limit's room for rounding."""
    length, limit = instance.length, instance.limit
    if (length == np.rint(length)).all() and limit < LARGEST_WHOLE:
        return length.astype(np.int64), math.floor(limit)
    units = BASE**DIGITS - 1
    return np.ceil(length / limit * units).astype(np.int64), units


def _limit_length(model: FlowModel, arcs: Ints, length: Ints, link: int, room: int) -> Ints:
    """Add length @ arcs <= room * x[link], and return the columns of its carries.

    Large numbers get a row for each digit, as in a sum on paper. In one row, the engine would
    let a ring pass that is a little too long.
    """
    digits = 1
    while BASE**digits <= max(room, length.max()):
        digits += 1
    carries, row = model.reserve(digits - 1, integer=True), np.arange(digits)
    place_value = BASE ** row[:, None]
    terms = [
        (row[:, None], arcs, length // place_value % BASE),
        (row[:, None], link, -(room // place_value % BASE)),
        (row[:-1], carries, -BASE),
        (row[1:], carries, 1),
    ]
    model.add(digits, terms, upper=0)
    return carries
