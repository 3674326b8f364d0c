"""The clustered problem as a SAT formula of an arborescence. Long cycles are excluded lazily."""

from collections import defaultdict
from itertools import islice

import networkx as nx
import numpy as np

from survnet.graph.arrays import Bools, Ints
from survnet.graph.distinct import distinct
from survnet.mip.sat import Clause, Formula, minimise
from survnet.mip.search import Search
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.rooting import rooting
from survnet.runtime.deadline import checkpoint

SHORT_CYCLE = 12
MOST_SHORT_CYCLES = 2000
SPARSE = 1.5  # links for each node; with more, even short cycles are too many
MOST_CYCLE_WORK = 1_000_000  # independent cycles times links; networkx passes over all for each


def solve_clauses(instance: GmbvInstance, search: Search) -> None:
    tree = _Arborescence(instance)
    minimise(tree.formula, tree.switches, search, tree.judge)


class _Arborescence:
    """Only one node of a cluster is chosen, so one switch serves all of them."""

    def __init__(self, instance: GmbvInstance) -> None:
        self.instance, self.formula = instance, Formula()
        formula, tree, cluster = self.formula, rooting(instance), instance.cluster.tolist()
        self.chosen = chosen = [formula.new() for _ in cluster]
        members = defaultdict(list)
        for v, number in enumerate(cluster):
            members[number].append(chosen[v])
        for group in members.values():
            checkpoint()
            formula.exactly_one(*group)
        self.is_root = self._first_chosen(tree.possible_roots(instance).tolist())

        self.usable = np.flatnonzero(tree.usable)
        self.pairs = np.c_[instance.ends, instance.ends[:, ::-1]].reshape(-1, 2)[self.usable]
        self.arcs = {pair: formula.new() for pair in zip(*self.pairs.T.tolist(), strict=True)}
        self.tails, children = defaultdict(list), defaultdict(list)
        for (u, v), arc in self.arcs.items():
            checkpoint()
            self.tails[v].append(u)
            children[u].append(arc)
            formula.add(-arc, chosen[u])
            if u < v and (v, u) in self.arcs:
                formula.add(-arc, -self.arcs[v, u])

        self.switches = [formula.new() for _ in range(instance.k)]
        for v, number in enumerate(cluster):
            checkpoint()
            root, switch = self.is_root.get(v, []), self.switches[number]
            formula.exactly_one(*(self.arcs[u, v] for u in self.tails[v]), *root, -chosen[v])
            if instance.must_branch[v]:
                formula.add(-chosen[v], switch)
            formula.at_most(1, children[v], switch, *root)
            if root:
                formula.at_most(2, children[v], switch)
        if instance.m <= SPARSE * instance.n:
            self._exclude_short_cycles(instance.ends[tree.on_cycle])

    def judge(self, values: Bools) -> list[Clause] | tuple[Ints, float]:
        used = values[list(self.arcs.values())]
        clauses = []
        for cycle in nx.simple_cycles(nx.DiGraph(self.pairs[used].tolist())):
            checkpoint()
            inside = set(cycle)
            entries = [self.arcs[u, v] for v in cycle for u in self.tails[v] if u not in inside]
            entries += [root for v in cycle for root in self.is_root.get(v, [])]
            clauses += self._not_round(cycle) + [[-self.chosen[v], *entries] for v in cycle]
        return clauses or self.instance.priced(self.usable[used] // 2)

    def _exclude_short_cycles(self, ends: Ints) -> None:
        if (len(ends) - len(distinct(ends))) * len(ends) > MOST_CYCLE_WORK:
            return
        cycles = nx.simple_cycles(nx.Graph(ends.tolist()), SHORT_CYCLE)
        for cycle in islice(cycles, MOST_SHORT_CYCLES):
            checkpoint()
            self.formula.clauses += self._not_round(cycle)

    def _first_chosen(self, order: list[int]) -> dict[int, list[int]]:
        formula, is_root = self.formula, {}
        formula.add(none_before := formula.new())
        for v in order:
            checkpoint()
            is_root[v], none_after = [formula.new()], formula.new()
            formula.exactly_one(*is_root[v], none_after, -none_before)
            formula.add(-none_after, -self.chosen[v])
            none_before = none_after
        formula.add(-none_before)
        return is_root

    def _not_round(self, cycle: list[int]) -> list[Clause]:
        rounds = (list(nx.utils.pairwise(way, cyclic=True)) for way in (cycle, cycle[::-1]))
        return [[-self.arcs[arc] for arc in way] for way in rounds if self.arcs.keys() >= set(way)]
