"""The compact models: DFLOW of section 4.1, and UFLOW and MFLOW of section 5.3.

A flow is given as its columns, one for each arc. Where the paper has a right side of 1, these
models have y_v for the commodity's customer v, which is fixed at 1 except in 2rpcsn.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from survnet.formulations.flows import FlowModel, check_model_size
from survnet.graph.arrays import Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.model.rows import (
    one_direction_rows,
    prize_collecting_rows,
    root_indegree_rows,
)


class Commodity(NamedTuple):
    """`amount` units from `source` to `sink`, if `customer` is in the network."""

    source: int
    sink: int
    amount: int
    customer: int


def dflow_model(instance: SndInstance) -> Model:
    """DFLOW: a unit flow f from the root to each customer, and one back if it needs two paths.

    (2)  f(δ⁻(w)) - f(δ⁺(w)) = y_v at the sink, -y_v at the source, and 0 elsewhere
    (3)  f^(r,v)(δ⁻(w)) + f^(v,r)(δ⁻(w)) ≤ y_v    for w ≠ r, v, unless in 2econ
    (4)  f_ij ≤ x_ij
    (5)  x_vw + x_wv ≤ 1
    (7)  x(δ⁻(r)) = 1    in 2ncon
    """
    layout = Layout(instance, directed=True)
    rows = [one_direction_rows(layout, np.arange(instance.m))]  # (5)
    rows += root_indegree_rows(layout)  # (7)
    commodities = _directed_commodities(instance)
    model, flows = _conserved_flows(layout, rows, commodities)  # (2)
    x = np.arange(2 * instance.m)
    y = layout.y
    forward_flow = {}
    for (source, sink, _, v), f in zip(commodities, flows, strict=True):
        model.limit_by(x, f)  # (4)
        if sink == v:
            forward_flow[v] = f
        elif instance.nodes_fail:
            model.keep_node_disjoint([f, forward_flow[v]], [source, sink], y[v])  # (3)
    return model.finish()


def uflow_model(instance: SndInstance) -> Model:
    """UFLOW, which the paper only cites: an undirected flow h of ρ_v units to each customer v.

        (30)  h(δ⁻(w)) - h(δ⁺(w)) = ρ_v y_v at the sink, -ρ_v y_v at the source, and 0 elsewhere
        (31)  h_ij + h_ji ≤ z_ij
        (32)  h(δ⁻(w)) ≤ y_v    at the inner nodes w of a flow of two units, unless in 2econ

    The numbers are those of the same rows in MFLOW.
    """
    layout = Layout(instance, directed=False)
    need_one_path = np.flatnonzero(instance.requirement == 1).tolist()
    commodities = [Commodity(instance.root, v, 1, customer=v) for v in need_one_path]
    commodities += _double_commodities(instance)
    model, flows = _conserved_flows(layout, [], commodities)  # (30)
    y = layout.y
    for (source, sink, amount, v), h in zip(commodities, flows, strict=True):
        model.limit_by_links(h)  # (31)
        if amount == 2 and instance.nodes_fail:
            model.keep_node_disjoint([h], [source, sink], y[v])  # (32)
    return model.finish()


def mflow_model(instance: SndInstance) -> Model:
    """MFLOW, for 2ncon: DFLOW's commodities as flows g, and flows h of two units in a cycle.

        (27), (30)  g and h are conserved
        (28)  g_ij + g'_ji ≤ z_ij    for any two of the flows g and g'
        (31)  h_ij + h_ji ≤ z_ij
        (32)  h(δ⁻(w)) ≤ 1    at the inner nodes w

    The paper's (31) bounds each direction alone. The bound is the same: opposite flows cancel.
    """
    layout = Layout(instance, directed=False)
    directed = _directed_commodities(instance)
    double = _double_commodities(instance)
    check_model_size(instance.m * len(directed) ** 2, "rows")  # those of (28)
    model, flows = _conserved_flows(layout, [], directed + double)  # (27), (30)
    z = np.arange(instance.m)
    y = layout.y
    for g, other_g in product(flows[: len(directed)], repeat=2):
        model.limit_by(z, g[0::2], other_g[1::2])  # (28)
    for (source, sink, _, v), h in zip(double, flows[len(directed) :], strict=True):
        model.limit_by_links(h)  # (31)
        model.keep_node_disjoint([h], [source, sink], y[v])  # (32)
    return model.finish()


def _conserved_flows(
    layout: Layout, rows: list[Rows], commodities: list[Commodity]
) -> tuple[FlowModel, list[Ints]]:
    """The model of `rows`, with (15) in 2rpcsn, and a conserved flow for each commodity."""
    instance = layout.instance
    base = layout.model(rows + prize_collecting_rows(layout))
    z = np.arange(instance.m)  # only the undirected models use these columns
    model = FlowModel(base, instance.n, instance.ends, link_columns=z)
    model.expect(len(commodities))
    y = layout.y
    flows = [
        model.flow_if_served(source, sink, amount, y[v]) for source, sink, amount, v in commodities
    ]
    return model, flows


def _directed_commodities(instance: SndInstance) -> list[Commodity]:
    """The paper's C: (r, v) for each customer, and then (v, r) for those that need two paths."""
    root = instance.root
    out = [Commodity(root, v, 1, customer=v) for v in instance.customers.tolist()]
    back = [Commodity(v, root, 1, customer=v) for v in instance.protected.tolist()]
    return out + back


def _double_commodities(instance: SndInstance) -> list[Commodity]:
    """Two units to each protected customer from the root or, in 2ncon, the paper's cyclic set D."""
    root = instance.root
    protected = instance.protected.tolist()
    if not (instance.root_fails and protected):
        return [Commodity(root, v, 2, customer=v) for v in protected]
    cycle = [root, *protected]
    return [Commodity(cycle[k - 1], v, 2, customer=v) for k, v in enumerate(cycle)]
