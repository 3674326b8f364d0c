"""The builder of all compact flow models, the textbook's and those of Chimani et al. (2010)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from survnet.errors import InputError
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows, Terms
from survnet.runtime.deadline import checkpoint

MAX_COLUMNS = 3_000_000  # and rows: a guard against running out of memory


def check_model_size(count: int, unit: str = "columns") -> None:
    """Refuse a flow model with `count` columns, or rows, if that is too many."""
    if count > MAX_COLUMNS:
        raise InputError(
            f"the flow model would have more than {MAX_COLUMNS:,} {unit}; use the method best"
        )


class _PendingRows(NamedTuple):
    """Rows that wait for the model's final width."""

    kind: str
    size: int
    terms: Terms
    lower: ArrayLike
    upper: ArrayLike


class FlowModel:
    """A model that grows from `base` by one commodity at a time.

    A flow f is given as its columns, one for each arc. Link e is arc 2e forwards and arc 2e + 1
    backwards, so f[0::2] and f[1::2] are its two directions on every link.

    Attributes:
        link_columns: The column of `base` that holds x_e, for each link.
        tails, heads, links: The node that each arc leaves, the one it enters, and its link.
    """

    def __init__(self, base: Model, n: int, ends: Ints, link_columns: Ints) -> None:
        self.base = base
        self.n = n
        self.ends = ends
        self.link_columns = link_columns
        self.tails = ends.ravel()
        self.heads = ends[:, ::-1].ravel()
        self.links = np.arange(len(self.tails)) // 2
        self.width = base.width
        self._is_integer = [base.integer]
        self._pending: list[_PendingRows] = []

    def expect(self, commodities: int) -> None:
        """Refuse a model that is too large before any of its commodities is built."""
        check_model_size(self.width + commodities * len(self.tails))
        # With fewer arcs than nodes, the rows take most of the memory.
        check_model_size(commodities * self.n, "rows")

    def reserve(self, count: int, integer: bool = False) -> Ints:
        """New columns from 0 to 1, at no cost."""
        checkpoint()
        check_model_size(self.width + count)
        columns = np.arange(self.width, self.width + count)
        self.width += count
        self._is_integer.append(np.full(count, integer))
        return columns

    def add(
        self,
        count: int,
        terms: Terms,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        kind: str = "flow",
    ) -> None:
        """Add `count` rows, from (row, column, coefficient) terms as in `Rows.of_entries`."""
        self._pending.append(_PendingRows(kind, count, terms, lower, upper))

    def conserved_flow(
        self,
        supply: Floats | float = 0.0,
        more: Terms | None = None,
        load: float = 1,
        integer: bool = False,
    ) -> Ints:
        """A new flow f with load · (f(δ⁺(v)) - f(δ⁻(v))) + more_v = supply_v at each node v.

        So a value of 1 on an arc stands for `load` units. The rows of `more` are nodes.
        """
        flow = self.reserve(len(self.tails), integer)
        outflow = (self.tails, flow, load)
        inflow = (self.heads, flow, -load)
        self.add(self.n, [outflow, inflow, *(more or [])], lower=supply, upper=supply)
        return flow

    def flow_if_served(self, source: int, sink: int, amount: int, served_column: int) -> Ints:
        """A new flow of amount · y from `source` to `sink`, where y is `served_column`."""
        return self.conserved_flow(more=[([source, sink], served_column, [-amount, amount])])

    def limit_by(self, capacity_columns: Ints, *flows: Ints) -> None:
        """Add f1[i] + f2[i] + ... ≤ x[i] for each place i, where x is `capacity_columns`."""
        rows = np.arange(len(capacity_columns))
        terms = [(rows, flow, 1) for flow in flows]
        self.add(len(rows), [*terms, (rows, capacity_columns, -1)], upper=0, kind="capacity")

    def limit_by_links(self, flow: Ints) -> None:
        """Add f_uv + f_vu ≤ x_e for each link e = uv."""
        self.limit_by(self.link_columns, flow[0::2], flow[1::2])

    def keep_node_disjoint(
        self, flows: Sequence[Ints], terminals: Sequence[int], served_column: int
    ) -> None:
        """Add f1(δ⁻(w)) + f2(δ⁻(w)) + ... ≤ y at each node w except the `terminals`."""
        inner_nodes = np.setdiff1d(np.arange(self.n), terminals)
        row_of_node = np.full(self.n, -1)
        row_of_node[inner_nodes] = np.arange(len(inner_nodes))
        arcs = np.flatnonzero(row_of_node[self.heads] >= 0)
        inflows = [(row_of_node[self.heads[arcs]], flow[arcs], 1) for flow in flows]
        served = (row_of_node[inner_nodes], served_column, -1)
        self.add(len(inner_nodes), [*inflows, served], upper=0, kind="disjoint")

    def commodity(
        self,
        supply: Floats | float = 0.0,
        more: Terms | None = None,
        load: float = 1,
        integer: bool = False,
    ) -> Ints:
        """A `conserved_flow` that uses only links that are built: f_uv + f_vu ≤ x_e."""
        flow = self.conserved_flow(supply, more, load, integer)
        self.limit_by_links(flow)
        return flow

    def two_paths(self, source: int, sink: int, shared: bool) -> None:
        """Require two link-disjoint paths: a commodity of two units.

        Unless nodes may be `shared`, f(δ⁻(w)) ≤ 1 at each node w except the sink.
        """
        supply = np.zeros(self.n)
        supply[source] += 2
        supply[sink] -= 2
        flow = self.commodity(supply)
        if not shared:
            max_inflow = np.ones(self.n)
            max_inflow[sink] = 2
            self.add(self.n, [(self.heads, flow, 1)], upper=max_inflow, kind="disjoint")

    def two_connected(self) -> None:
        """Even's test: nodes 0 and 1 each have two node-disjoint paths to every other node.

        A cut vertex would separate some node from one of the two, since it cannot be both.
        """
        self.expect(2 * self.n - 3)
        for source in (0, 1):
            for sink in range(source + 1, self.n):
                self.two_paths(source, sink, shared=False)

    def finish(self) -> Model:
        """The whole model: the rows added here in their order, and then those of `base`."""
        base = self.base
        rows = [
            Rows.of_entries(kind, (size, self.width), terms, lower, upper)
            for kind, size, terms, lower, upper in self._pending
        ]
        for base_rows in base.rows:
            widened = base_rows.matrix.copy()
            widened.resize(len(base_rows), self.width)
            rows.append(replace(base_rows, matrix=widened))
        new_columns = self.width - base.width
        return Model(
            cost=np.concatenate([base.cost, np.zeros(new_columns)]),
            lower=np.concatenate([base.lower, np.zeros(new_columns)]),
            upper=np.concatenate([base.upper, np.ones(new_columns)]),
            integer=np.concatenate(self._is_integer),
            rows=rows,
            decode=lambda point: base.decode(point[: base.width]),
            offset=base.offset,
        )
