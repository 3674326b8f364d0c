"""The model, and every class of inequalities behind one interface."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.cuts import weak_cuts
from survnet.mip.model import Model, Separator
from survnet.mip.rows import Rows
from survnet.problems.rings.chains import chain_rows, new_memory
from survnet.problems.rings.connectivity import (
    Found,
    node_partitions,
    plain_cuts,
    ring_cuts,
    weighted_partition,
)
from survnet.problems.rings.detours import LEAST_COEFFICIENT, blocking_rows, metric_rows
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.preprocessing import on_short_rings
from survnet.problems.rings.subsets import subset_row
from survnet.problems.rings.web import Web, new_web

MOST_ROWS = 60  # of one class in one round
MOST_ENTRIES = 10_000_000  # in those rows, which are dense


def degree_model(instance: RingsInstance) -> Model:
    """The paper's first LP."""

    def decode(point: Floats) -> tuple[Ints, float]:
        return instance.priced(on_short_rings(instance, np.flatnonzero(point > 0.5)))

    terms = [(instance.ends, np.arange(instance.m)[:, None], 1)]
    degrees = Rows.of_entries("degree", (instance.n, instance.m), terms, lower=2)
    return Model.binary(instance.cost, [degrees], decode)


class Separation:
    """Each class is the method of its name. All work on the graph of the links last `enter`ed.

    Args:
        least_degree: Node-partition inequalities are tried at nodes of a higher degree.
    """

    def __init__(self, whole: RingsInstance, least_degree: float) -> None:
        self.whole, self.least_degree, self.memory = whole, least_degree, new_memory(whole.n)
        self.links: Ints | None = None
        self._sides: Bools | None = None

    def enter(self, links: Ints) -> None:
        if links is not self.links:
            self.links, self.graph = links, self.whole.keeping(links)
            self.__dict__.pop("_web", None)

    def dense(self, kinds: Sequence[str], x: Floats, enough: float) -> Iterator[tuple[str, Found]]:
        """Go through the classes until there are `enough` rows."""
        self.x, self._sides = np.maximum(x, 0), None
        for kind in kinds:
            rows, lower = getattr(self, kind)()
            if len(lower):
                yield kind, (rows, lower)
            if (enough := enough - len(lower)) <= 0:
                return

    def separator(self, kinds: Sequence[str], enough: float = np.inf) -> Separator:
        def separate(point: Floats, live: Ints) -> list[Rows]:
            self.enter(live)
            return [
                Rows.of_dense(kind, rows, live, len(point), lower)
                for kind, (rows, lower) in self.dense(kinds, point[live], enough)
            ]

        return separate

    def weighted_partition(self) -> Found:
        graph = self.graph
        share = np.maximum(1 - graph.length / (graph.limit or 1), LEAST_COEFFICIENT)
        return weighted_partition(graph.n, graph.ends, share, self.x)

    def subset(self) -> Found:
        return subset_row(self._web, self.x, np.lexsort((-self.graph.cost, self.x)))

    def cut(self) -> Found:
        return plain_cuts(self._tree_cuts(), self.graph.ends, self.x, self._most_rows)

    def ring_cut(self) -> Found:
        return ring_cuts(self._tree_cuts(), *self._metric, self.x, self._most_rows)

    def node_partition(self) -> Found:
        return node_partitions(
            self.graph.n, self.graph.ends, self.x, self.least_degree, self._most_rows
        )

    def metric(self) -> Found:
        return metric_rows(self.graph.n, *self._metric, self.x, self._most_rows)

    def blocking(self) -> Found:
        order = np.lexsort((self.graph.cost, -self.x))
        return blocking_rows(self.graph.n, *self._metric, self.x, order, self._most_rows)

    def long_chain(self) -> Found:
        ends, _, distance, limit = self._metric
        return chain_rows(ends, distance, limit, self.x, *self.memory, self._most_rows)

    @property
    def _most_rows(self) -> int:
        return max(1, min(MOST_ROWS, MOST_ENTRIES // max(self.graph.m, 1)))

    @property
    def _metric(self) -> tuple[Ints, Floats, Floats, float]:
        # Distances in the whole graph are lower bounds on those among fewer links.
        return self.graph.ends, self.graph.length, self.whole.distance, self.graph.limit

    @cached_property
    def _web(self) -> Web:
        return new_web(self.graph, np.empty(0, np.int64))

    def _tree_cuts(self) -> Bools:
        if self._sides is None:
            self._sides = weak_cuts(self.graph.n, self.graph.ends, self.x, 3.0)
        return self._sides
