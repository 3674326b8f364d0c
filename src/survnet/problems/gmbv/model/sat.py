"""The clustered problem as a SAT formula of an arborescence. Long cycles are excluded lazily."""

from collections import defaultdict
from itertools import islice

import networkx as nx
import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import Bools, Ints
from survnet.graph.distinct import distinct
from survnet.mip.engines.cadical import Clause, Formula
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.model.rooting import rooting
from survnet.runtime.deadline import checkpoint

# Short cycles are excluded in advance, which saves calls of the solver but enlarges the formula.
SHORT_CYCLE = 12  # links
MAX_SHORT_CYCLES = 2000
SPARSE = 1.5  # links per node; with more, even short cycles are too many
MAX_CYCLE_WORK = 1_000_000  # independent cycles times links; networkx passes over all for each


class ArborescenceFormula:
    """The clauses, and their variables. A negative number is a negated variable.

    Attributes:
        chosen: y_v, node v is in the tree.
        is_root: r_v, node v is the root. A list of that one variable, and empty if v cannot be.
        arcs: x_uv, node u is the parent of v.
        branches: z_i, the chosen node of cluster i may branch.
    """

    def __init__(self, instance: GmbvInstance) -> None:
        self.instance = instance
        self.formula = Formula()
        directions = rooting(instance)

        self.chosen = [self.formula.new() for _ in range(instance.n)]
        self._choose_one_node_of_each_cluster()

        self.is_root: dict[int, list[int]] = defaultdict(list)
        self._root_at_first_chosen(directions.possible_roots(instance).tolist())

        self.arc_links = np.flatnonzero(directions.usable) // 2
        self.arc_ends = np.c_[instance.tails, instance.heads][directions.usable]
        self.arcs = {(u, v): self.formula.new() for u, v in self.arc_ends.tolist()}
        self.possible_parents: dict[int, list[int]] = defaultdict(list)
        self.arcs_out: dict[int, list[int]] = defaultdict(list)
        self._add_arcs()

        self.branches = [self.formula.new() for _ in range(instance.k)]
        for v in range(instance.n):
            checkpoint()
            self._give_one_parent(v)
            self._limit_children(v)

        if instance.m <= SPARSE * instance.n:
            self._exclude_short_cycles(instance.ends[directions.on_cycle])

    def check_assignment(self, values: Bools) -> list[Clause] | tuple[Ints, float]:
        """Clauses against each cycle of an assignment. If it has none, its tree and cost."""
        is_used = values[list(self.arcs.values())]
        clauses = []
        for cycle in nx.simple_cycles(nx.DiGraph(self.arc_ends[is_used].tolist())):
            checkpoint()
            clauses += self._cycle_clauses(cycle)
            clauses += self._entry_clauses(cycle)
        if clauses:
            return clauses
        return self.instance.priced(self.arc_links[is_used])

    def split_variables(self) -> list[int]:
        """The y_v that are not fixed, by decreasing degree, as cases for the parallel workers."""
        instance = self.instance
        nodes = np.argsort(-degrees(instance.n, instance.ends), kind="stable")
        has_alternatives = np.bincount(instance.cluster)[instance.cluster] > 1
        return [self.chosen[v] for v in nodes[has_alternatives[nodes]]]

    def _choose_one_node_of_each_cluster(self) -> None:
        """y(V_i) = 1 for each cluster i. (4.3)."""
        members = defaultdict(list)
        for v, i in enumerate(self.instance.cluster.tolist()):
            members[i].append(self.chosen[v])
        for variables in members.values():
            checkpoint()
            self.formula.exactly_one(*variables)

    def _root_at_first_chosen(self, order: list[int]) -> None:
        """r_v + none_after = none_before, and none_after → ¬y_v, along the order.

        The chain says that no node so far is chosen. It starts true and ends false.
        """
        formula = self.formula
        none_before = formula.new()
        formula.add(none_before)
        for v in order:
            checkpoint()
            is_root = formula.new()
            none_after = formula.new()
            formula.exactly_one(is_root, none_after, -none_before)
            formula.add(-none_after, -self.chosen[v])
            self.is_root[v] = [is_root]
            none_before = none_after
        formula.add(-none_before)

    def _add_arcs(self) -> None:
        """x_uv → y_u, and ¬x_uv ∨ ¬x_vu: a parent is chosen, and a link points one way."""
        for (u, v), arc in self.arcs.items():
            checkpoint()
            self.possible_parents[v].append(u)
            self.arcs_out[u].append(arc)
            self.formula.add(-arc, self.chosen[u])
            if u < v and (v, u) in self.arcs:
                self.formula.add(-arc, -self.arcs[v, u])

    def _give_one_parent(self, v: int) -> None:
        """x(δ⁻(v)) + r_v = y_v: a chosen node has one parent, or is the root."""
        arcs_in = [self.arcs[u, v] for u in self.possible_parents[v]]
        self.formula.exactly_one(*arcs_in, *self.is_root[v], -self.chosen[v])

    def _limit_children(self, v: int) -> None:
        """¬z_h(v) → x(δ⁺(v)) ≤ 1 + r_v. And y_v → z_h(v), if v must branch."""
        branches_here = self.branches[self.instance.cluster[v]]
        if self.instance.must_branch[v]:
            self.formula.add(-self.chosen[v], branches_here)
        # The literals after the arcs are the exceptions to the limit.
        self.formula.at_most(1, self.arcs_out[v], branches_here, *self.is_root[v])
        if self.is_root[v]:
            self.formula.at_most(2, self.arcs_out[v], branches_here)

    def _exclude_short_cycles(self, ends: Ints) -> None:
        independent_cycles = len(ends) - len(distinct(ends))  # or nearly so
        if independent_cycles * len(ends) > MAX_CYCLE_WORK:
            return
        cycles = nx.simple_cycles(nx.Graph(ends.tolist()), SHORT_CYCLE)
        for cycle in islice(cycles, MAX_SHORT_CYCLES):
            checkpoint()
            self.formula.clauses += self._cycle_clauses(cycle)

    def _cycle_clauses(self, cycle: list[int]) -> list[Clause]:
        """x(C) ≤ |C| - 1, for each direction of the cycle whose arcs are all usable."""
        clauses = []
        for nodes in (cycle, cycle[::-1]):
            pairs = list(nx.utils.pairwise(nodes, cyclic=True))
            if all(pair in self.arcs for pair in pairs):
                clauses.append([-self.arcs[pair] for pair in pairs])
        return clauses

    def _entry_clauses(self, nodes: list[int]) -> list[Clause]:
        """x(δ⁻(S)) + r(S) ≥ y_v for each v in S: the tree enters S, or starts there."""
        inside = set(nodes)
        entries = []
        for v in nodes:
            entries += [self.arcs[u, v] for u in self.possible_parents[v] if u not in inside]
        for v in nodes:
            entries += self.is_root[v]
        return [[-self.chosen[v], *entries] for v in nodes]
