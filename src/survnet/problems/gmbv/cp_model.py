"""The clustered problem as a CP-SAT model of an arborescence."""

from collections import defaultdict
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel

from survnet.graph.arrays import Ints
from survnet.mip.cp_sat import solve_cp_sat
from survnet.mip.search import Search
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.rooting import rooting
from survnet.runtime.deadline import checkpoint


def solve_cp_model(instance: GmbvInstance, search: Search) -> None:
    model: Any = CpModel()
    tree, cluster = rooting(instance), instance.cluster.tolist()
    chosen, members = [], defaultdict(list)
    for number in cluster:
        checkpoint()
        chosen.append(model.new_bool_var(""))
        members[number].append(chosen[-1])
    for group in members.values():
        checkpoint()
        model.add_exactly_one(group)

    is_root, none_before = {}, model.new_constant(1)
    for v in tree.possible_roots(instance).tolist():
        checkpoint()
        is_root[v], none_after = model.new_bool_var(""), model.new_bool_var("")
        model.add_exactly_one(is_root[v], none_after, ~none_before)
        model.add_implication(none_after, ~chosen[v])
        none_before = none_after
    model.add_exactly_one(is_root.values())

    depth = [model.new_int_var(0, instance.k - 1, "") for _ in range(instance.k)]
    into, out, arcs = defaultdict(list), defaultdict(list), {}
    for arc in np.flatnonzero(tree.usable).tolist():
        checkpoint()
        u, v = instance.ends[arc // 2, :: 1 - 2 * (arc % 2)].tolist()
        used = arcs[arc] = model.new_bool_var("")
        into[v].append(used)
        out[u].append(used)
        model.add_implication(used, chosen[u])
        if arc ^ 1 in arcs:
            model.add_at_most_one(used, arcs[arc ^ 1])
        if tree.on_cycle[arc // 2]:
            model.add(depth[cluster[v]] > depth[cluster[u]]).only_enforce_if(used)

    branches = [model.new_bool_var("") for _ in range(instance.k)]
    for v in range(instance.n):
        checkpoint()
        root = [is_root[v]] if v in is_root else []
        model.add_exactly_one(*into[v], *root, ~chosen[v])
        switch = branches[cluster[v]]
        if instance.must_branch[v]:
            model.add_implication(chosen[v], switch)
        elif len(out[v]) > 1:
            model.add(sum(out[v]) <= 1 + sum(root)).only_enforce_if(~switch)
    model.minimize(sum(branches))

    def decode(values: Ints) -> tuple[Ints, float]:
        return instance.priced(np.array([arc // 2 for arc, x in arcs.items() if values[x.index]]))

    solve_cp_sat(model, search, decode, linearization_level=0)
