"""The textbook models of bounded rings."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np

from survnet.core.compact import CompactModel, Variables
from survnet.formulations.flows import FlowModel
from survnet.formulations.textbook import chosen_graph, textbook_methods, two_connectivity_cuts
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.numerics.objective_step import MAX_EXACT_INTEGER
from survnet.mip.rows import Rows
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.model import degree_model
from survnet.problems.rings.preprocessing import on_short_rings
from survnet.runtime.deadline import checkpoint

BASE = 2**12  # with integer coefficients below this, a violation of 1 exceeds HiGHS's tolerances
DIGITS = 4  # in that base, of lengths without fixed decimals: 48 bits, so that all are exact floats


def cut_model(instance: RingsInstance) -> Model:
    """The degree rows, and at integer points (3), (5) and then the rows of `_detour_rows`."""

    def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        cuts = two_connectivity_cuts(instance.n, instance.ends, point, instance.m)
        if len(cuts) > 0:
            return [cuts]
        return _detour_rows(instance, point)

    return replace(degree_model(instance), lazy=separate)


def _detour_rows(instance: RingsInstance, point: Floats) -> list[Rows]:
    """x(S) ≥ x_e, for each link e = uv that an integer point builds on no short ring.

    S is the links not built that could be the first such link on a short path from u to v.
    """
    ends, length = instance.ends, instance.length
    network = chosen_graph((), ends, point)

    def length_between(u: int, v: int, _attributes: object) -> float:
        return float(length[instance.link_between[u, v]])

    rows = []
    for e in np.flatnonzero(point > 0.5):
        checkpoint()
        u, v = ends[e].tolist()
        longest_path = instance.limit - length[e]
        rest = nx.restricted_view(network, [], [(u, v)])
        reached = nx.single_source_dijkstra_path_length(rest, u, longest_path, length_between)
        if v in reached:
            continue
        from_u = np.array([reached.get(w, np.inf) for w in range(instance.n)])  # over built links
        to_v = instance.distance[v]  # over any links
        forwards = from_u[ends[:, 0]] + to_v[ends[:, 1]]
        backwards = from_u[ends[:, 1]] + to_v[ends[:, 0]]
        path_through = np.minimum(forwards, backwards) + length
        detours = np.flatnonzero((path_through <= longest_path) & (point < 0.5))
        terms = [(0, detours, 1), (0, [e], -1)]
        rows.append(Rows.of_entries("detour", (1, instance.m), terms, lower=0))
    return rows


def flow_model(instance: RingsInstance) -> Model:
    """Two-connectivity by flows, and for each link e = uv a short path that avoids e.

    The path is an integer flow f of x_e from u to v, with f = 0 on e and Σ d_a f_a ≤ (K - d_e) x_e.
    """
    model = FlowModel(degree_model(instance), instance.n, instance.ends, np.arange(instance.m))
    # Each link has a commodity, and so have the 2n - 3 pairs of `two_connected`.
    model.expect(instance.m + 2 * instance.n - 3)
    model.two_connected()
    length, limit = _integer_lengths(instance)
    arc_length = length[model.links]
    carries = []
    for e, (u, v) in enumerate(instance.ends):
        flow = model.commodity(more=[([u, v], e, [-1, 1])], integer=True)
        flow_on_e = flow[2 * e : 2 * e + 2]
        model.add(1, [(0, flow_on_e, 1)], upper=0)
        carries.append(_limit_length(model, flow, arc_length, e, limit - length[e]))
    finished = model.finish()
    finished.upper[np.concatenate(carries)] = instance.n  # a path has fewer links than this
    return finished


def _integer_lengths(instance: RingsInstance) -> tuple[Ints, int]:
    """Fractional lengths are scaled and rounded up, by far less than the tolerance in the limit."""
    length, limit = instance.length, instance.limit
    if (length == np.rint(length)).all() and limit < MAX_EXACT_INTEGER:
        return length.astype(np.int64), math.floor(limit)
    units = BASE**DIGITS - 1
    return np.ceil(length / limit * units).astype(np.int64), units


def _limit_length(
    model: FlowModel, flow: Ints, arc_length: Ints, e: int, longest_path: int
) -> Ints:
    """Add Σ d_a f_a ≤ longest_path · x_e, and return the columns of its carries.

    Large numbers get a row for each digit, as in long addition. With a single row, the engine's
    tolerances would accept a ring that is slightly too long.
    """
    digits = 1
    while BASE**digits <= max(longest_path, arc_length.max()):
        digits += 1
    carries = model.reserve(digits - 1, integer=True)
    row = np.arange(digits)
    place_value = BASE ** row[:, None]
    path_digits = (row[:, None], flow, arc_length // place_value % BASE)
    limit_digits = (row[:, None], e, -(longest_path // place_value % BASE))
    carry_out = (row[:-1], carries, -BASE)
    carry_in = (row[1:], carries, 1)
    model.add(digits, [path_digits, limit_digits, carry_out, carry_in], upper=0)
    return carries


def compact_model(instance: RingsInstance) -> CompactModel:
    """`flow_model` is exact only on G_K, where no link is longer than K."""
    instance = instance.keeping(on_short_rings(instance, np.arange(instance.m)))
    model = flow_model(instance) if instance.m else degree_model(instance)
    return CompactModel(model, instance.nodes, [Variables.of_links(instance.ends)])


METHODS = textbook_methods(cut_model, flow_model)
