"""The LP relaxations of DCUT and DFLOW for 2NCON on a complete graph, with every row written out.

They follow §4 of the paper, and share no code with our solvers' models. The root is node 0.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, permutations, product

import highspy
import numpy as np

from survnet.mip.engines.highs_calls import new_highs

ROOT = 0

Edge = tuple[int, int]
Requirements = tuple[int, ...]


class Relaxation:
    """The arc variables x with x_uv + x_vu ≤ 1, which is (5) and (9), and x(δ⁻(r)) = 1, (7)."""

    def __init__(self, requirements: Requirements) -> None:
        self.nodes = range(len(requirements))
        self.customers = {v for v in self.nodes if v != ROOT and requirements[v]}
        self.protected = {v for v in self.customers if requirements[v] == 2}
        self.arcs = [(u, v) for u, v in permutations(self.nodes, 2)]
        self._lp = new_highs({}, seed=0)
        self.x = self.add_arc_variables()
        for u, v in combinations(self.nodes, 2):
            self.add_row([self.x[u, v], self.x[v, u]], upper=1)
        self.add_row([self.x[arc] for arc in self.entering({ROOT})], lower=1, upper=1)

    def entering(self, nodes: Iterable[int], without: int | None = None) -> list[Edge]:
        """δ⁻(S), in the graph less the node `without`."""
        inside = sorted(nodes)
        return [(u, v) for u in self.nodes if u not in inside and u != without for v in inside]

    def leaving(self, nodes: Iterable[int], without: int | None = None) -> list[Edge]:
        """δ⁺(S), in the graph less the node `without`."""
        return [(v, u) for u, v in self.entering(nodes, without)]

    def add_arc_variables(self) -> dict[Edge, int]:
        """A column from 0 to 1 for each arc."""
        first, count = self._lp.getNumCol(), len(self.arcs)
        self._lp.addVars(count, np.zeros(count), np.ones(count))
        return {arc: first + place for place, arc in enumerate(self.arcs)}

    def add_row(
        self,
        added: Sequence[int],
        subtracted: Sequence[int] = (),
        lower: float = -highspy.kHighsInf,
        upper: float = highspy.kHighsInf,
    ) -> None:
        """Bound a signed sum of columns. A column that is listed twice counts twice."""
        entries = Counter(added)
        entries.subtract(subtracted)
        columns, values = np.array(list(entries), np.int32), np.array(list(entries.values()), float)
        self._lp.addRow(lower, upper, len(entries), columns, values)

    def minimum(self, coefficients: Mapping[Edge, int]) -> float:
        """Minimise Σ a_uv (x_uv + x_vu), for coefficients on the edges (u, v) with u < v."""
        costs = np.array([coefficients[min(arc), max(arc)] for arc in self.arcs], float)
        self._lp.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        self._lp.run()
        status = self._lp.getModelStatus()
        if status != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS ended a relaxation with the status {status.name}.")
        return self._lp.getObjectiveValue()


def dcut(requirements: Requirements) -> Relaxation:
    """For sets without the root r, and G_w the graph less a node w ≠ r:

    x(δ⁻(S)) ≥ 1                       if S holds a customer,                           (10)
    x(δ⁺(S)) ≥ 1                       if S holds a node of requirement 2,              (11)
    x(δ⁻(S₁)) + x(δ⁺(S₂)) ≥ 1 in G_w   if S₁ and S₂ share a node of requirement 2.      (12)
    """
    lp = Relaxation(requirements)
    others = set(lp.nodes) - {ROOT}
    for nodes in subsets(others):
        if nodes & lp.customers:
            lp.add_row([lp.x[arc] for arc in lp.entering(nodes)], lower=1)
        if nodes & lp.protected:
            lp.add_row([lp.x[arc] for arc in lp.leaving(nodes)], lower=1)
    for w in others:
        for first, second in product(subsets(others - {w}), repeat=2):
            if first & second & lp.protected:
                arcs = lp.entering(first, without=w) + lp.leaving(second, without=w)
                lp.add_row([lp.x[arc] for arc in arcs], lower=1)
    return lp


def dflow(requirements: Requirements) -> Relaxation:
    """A unit flow from the root to each customer v, and one back if v has requirement 2.

    By (3), the two flows of v together send at most one unit into any other node.
    """
    lp = Relaxation(requirements)
    forward = {v: _unit_flow(lp, ROOT, v) for v in lp.customers}
    for v in lp.protected:
        flows = [forward[v], _unit_flow(lp, v, ROOT)]
        for w in set(lp.nodes) - {ROOT, v}:
            lp.add_row([flow[arc] for flow in flows for arc in lp.entering({w})], upper=1)
    return lp


def subsets(nodes: Iterable[int]) -> Iterator[set[int]]:
    """Generate the nonempty subsets."""
    listed = sorted(nodes)
    return (set(each) for size in range(len(listed)) for each in combinations(listed, size + 1))


def _unit_flow(lp: Relaxation, source: int, sink: int) -> dict[Edge, int]:
    """Columns f with flow conservation, (2), and f ≤ x, (4)."""
    flow = lp.add_arc_variables()
    for v in lp.nodes:
        excess = (v == sink) - (v == source)
        inflow, outflow = ([flow[arc] for arc in side({v})] for side in (lp.entering, lp.leaving))
        lp.add_row(inflow, outflow, lower=excess, upper=excess)
    for arc in lp.arcs:
        lp.add_row([flow[arc]], [lp.x[arc]], upper=0)
    return flow
