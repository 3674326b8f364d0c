"""The compact models: DFLOW (1) to (7), MFLOW (26) to (33), and the undirected UFLOW."""

from itertools import product

import numpy as np

from survnet.errors import InputError
from survnet.graph.arrays import Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.layout import Layout

MOST_FLOW_COLUMNS = 3_000_000

Commodity = tuple[int, int, int]
"""A source, a sink and an amount."""


class _Flows:
    """Commodity k has the columns `of[k]`, one for each arc."""

    def __init__(self, instance: SndInstance, ways: int, commodities: list[Commodity]) -> None:
        count = 2 * instance.m * len(commodities)
        if count > MOST_FLOW_COLUMNS:
            raise InputError(f"this flow model would have {count:,} columns; use the method best")
        if (rows := instance.n * len(commodities)) > MOST_FLOW_COLUMNS:
            raise InputError(f"this flow model would have {rows:,} rows; use the method best")
        self.instance, self.commodities = instance, commodities
        self.layout = Layout(instance, ways, count)
        self.of: Ints = self.layout.width - count + np.arange(count)
        self.of = self.of.reshape(len(commodities), 2 * instance.m)
        self.tails, self.heads = instance.ends.ravel(), instance.ends[:, ::-1].ravel()
        self.rows = [self._conservation(k) for k in range(len(commodities))]

    def _served(self, k: int) -> int:
        """The column of the commodity's customer."""
        source, sink, _ = self.commodities[k]
        return self.layout.first_node + (source if sink == self.instance.root else sink)

    def _conservation(self, k: int) -> Rows:
        source, sink, amount = self.commodities[k]
        terms = [(self.heads, self.of[k], 1), (self.tails, self.of[k], -1)]
        demand = [source, sink], self._served(k), [amount, -amount]
        return Rows.of_entries("flow", (self.instance.n, self.layout.width), [*terms, demand], 0, 0)

    def fit(self, capacity: Ints, *flows: Ints) -> None:
        row = np.arange(len(capacity))
        terms = [(row, capacity, -1), *((row, columns, 1) for columns in flows)]
        self.rows.append(Rows.of_entries("capacity", (len(row), self.layout.width), terms, upper=0))

    def fit_undirected(self, k: int) -> None:
        self.fit(np.arange(self.instance.m), self.of[k, ::2], self.of[k, 1::2])

    def keep_apart(self, *together: int) -> None:
        """At most one unit of these commodities passes through any node."""
        n = self.instance.n
        terms = [(np.arange(n), self._served(together[0]), -1)]
        terms += [(self.heads, self.of[k], 1) for k in together]
        rows = Rows.of_entries("disjoint", (n, self.layout.width), terms, upper=0)
        self.rows.append(rows.take(np.setdiff1d(np.arange(n), self.commodities[together[0]][:2])))

    def model(self) -> Model:
        return self.layout.model(self.rows)


def dflow_model(instance: SndInstance) -> Model:
    directed = _directed(instance)
    flows = _Flows(instance, 2, directed)
    for k, (source, sink, _) in enumerate(directed):
        flows.fit(np.arange(2 * instance.m), flows.of[k])
        if sink == instance.root and instance.nodes_fail:
            flows.keep_apart(k, directed.index((sink, source, 1)))
    flows.rows += [flows.layout.one_way(np.arange(instance.m)), *flows.layout.into_root()]
    return flows.model()


def uflow_model(instance: SndInstance) -> Model:
    single = [(instance.root, v, 1) for v in np.flatnonzero(instance.need == 1).tolist()]
    flows = _Flows(instance, 1, single + _doubled(instance))
    for k, (_, _, amount) in enumerate(flows.commodities):
        flows.fit_undirected(k)
        if amount == 2 and instance.nodes_fail:
            flows.keep_apart(k)
    return flows.model()


def mflow_model(instance: SndInstance) -> Model:
    """(28) ties each pair of commodities, so its rows grow with the square of the customers."""
    directed = _directed(instance)
    if instance.m * len(directed) ** 2 > MOST_FLOW_COLUMNS:
        raise InputError("MFLOW would have too many rows for this graph; use the method best")
    flows = _Flows(instance, 1, directed + _doubled(instance))
    for one, other in product(range(len(directed)), repeat=2):
        flows.fit(np.arange(instance.m), flows.of[one, ::2], flows.of[other, 1::2])
    for k in range(len(directed), len(flows.commodities)):
        flows.fit_undirected(k)
        flows.keep_apart(k)
    return flows.model()


def _directed(instance: SndInstance) -> list[Commodity]:
    out = [(instance.root, v, 1) for v in instance.customers.tolist()]
    return out + [(v, instance.root, 1) for v in instance.protected.tolist()]


def _doubled(instance: SndInstance) -> list[Commodity]:
    """Two units to each customer: from the root or, in 2ncon, from the one before in a cycle."""
    protected = instance.protected.tolist()
    if not (instance.root_fails and protected):
        return [(instance.root, v, 2) for v in protected]
    cycle = [instance.root, *protected]
    return [(cycle[k - 1], v, 2) for k, v in enumerate(cycle)]
