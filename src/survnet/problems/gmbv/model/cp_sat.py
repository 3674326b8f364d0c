"""The arborescence of `model.sat` for CP-SAT. A depth for each cluster excludes the cycles."""

from collections import defaultdict
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar

from survnet.graph.arrays import Ints
from survnet.mip.engines.cp_sat import solve_cp_sat
from survnet.mip.search import Search
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.model.rooting import Rooting, rooting
from survnet.runtime.deadline import checkpoint


def solve_cp_model(instance: GmbvInstance, search: Search) -> None:
    """Minimise the sum of z_i over the clusters i, where for each node v

    x(δ⁻(v)) + r_v = y_v,
    ¬z_h(v) → x(δ⁺(v)) ≤ 1 + r_v, or if v must branch, y_v → z_h(v).
    """
    model: Any = CpModel()
    directions = rooting(instance)
    chosen = _chosen_nodes(model, instance)
    is_root = _root_at_first_chosen(model, chosen, directions.possible_roots(instance).tolist())
    arcs = _acyclic_arcs(model, instance, chosen, directions)

    arcs_in = defaultdict(list)
    arcs_out = defaultdict(list)
    tails, heads = instance.tails.tolist(), instance.heads.tolist()
    for arc, is_used in arcs.items():
        arcs_in[heads[arc]].append(is_used)
        arcs_out[tails[arc]].append(is_used)

    branches = [model.new_bool_var("") for _ in range(instance.k)]
    for v, i in enumerate(instance.cluster.tolist()):
        checkpoint()
        root = [is_root[v]] if v in is_root else []
        model.add_exactly_one(*arcs_in[v], *root, ~chosen[v])
        if instance.must_branch[v]:
            model.add_implication(chosen[v], branches[i])
        elif len(arcs_out[v]) > 1:
            model.add(sum(arcs_out[v]) <= 1 + sum(root)).only_enforce_if(~branches[i])
    model.minimize(sum(branches))

    def decode(values: Ints) -> tuple[Ints, float]:
        links = [arc // 2 for arc, is_used in arcs.items() if values[is_used.index]]
        return instance.priced(np.array(links))

    # The LP bound is too weak to be worth its time.
    solve_cp_sat(model, search, decode, linearization_level=0)


def _chosen_nodes(model: Any, instance: GmbvInstance) -> list[IntVar]:
    """The variables y, with y(V_i) = 1 for each cluster i. (4.3)."""
    chosen = []
    members = defaultdict(list)
    for i in instance.cluster.tolist():
        checkpoint()
        is_chosen = model.new_bool_var("")
        chosen.append(is_chosen)
        members[i].append(is_chosen)
    for variables in members.values():
        checkpoint()
        model.add_exactly_one(variables)
    return chosen


def _root_at_first_chosen(model: Any, chosen: list[IntVar], order: list[int]) -> dict[int, IntVar]:
    """The variables r, with r_v + none_after = none_before and none_after → ¬y_v along `order`."""
    is_root = {}
    none_before = model.new_constant(1)
    for v in order:
        checkpoint()
        is_root[v] = model.new_bool_var("")
        none_after = model.new_bool_var("")
        model.add_exactly_one(is_root[v], none_after, ~none_before)
        model.add_implication(none_after, ~chosen[v])
        none_before = none_after
    model.add_exactly_one(is_root.values())
    return is_root


def _acyclic_arcs(
    model: Any, instance: GmbvInstance, chosen: list[IntVar], directions: Rooting
) -> dict[int, IntVar]:
    """The variables x, with x_uv → y_u, x_uv + x_vu ≤ 1 and x_uv → depth_h(v) > depth_h(u).

    A bridge is on no cycle, and needs no depths.
    """
    cluster = instance.cluster.tolist()
    tails, heads = instance.tails.tolist(), instance.heads.tolist()
    depth = [model.new_int_var(0, instance.k - 1, "") for _ in range(instance.k)]
    arcs: dict[int, IntVar] = {}
    for arc in np.flatnonzero(directions.usable).tolist():
        checkpoint()
        u, v = tails[arc], heads[arc]
        arcs[arc] = model.new_bool_var("")
        model.add_implication(arcs[arc], chosen[u])
        reverse = arc ^ 1  # 2e and 2e + 1 differ in their last bit
        if reverse in arcs:
            model.add_at_most_one(arcs[arc], arcs[reverse])
        if directions.on_cycle[arc // 2]:
            model.add(depth[cluster[v]] > depth[cluster[u]]).only_enforce_if(arcs[arc])
    return arcs
