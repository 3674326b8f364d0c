"""Every class of inequalities behind one interface.

To add a class, give `Separation` a method. In paper.py or best.py, put its name in `CLASSES`, and
add the option `<name>_inequalities`.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from survnet.core.options import Options
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.cuts import cuts_below
from survnet.mip.model import Separator
from survnet.mip.rows import Rows
from survnet.problems.rings.cuts.blocking import blocking_inequalities
from survnet.problems.rings.cuts.connectivity import cut_inequalities, ring_cut_inequalities
from survnet.problems.rings.cuts.long_chain import empty_set_cache, long_chain_inequalities
from survnet.problems.rings.cuts.metric import metric_inequalities
from survnet.problems.rings.cuts.partitions import (
    node_partition_inequalities,
    weighted_partition_inequality,
)
from survnet.problems.rings.cuts.rows import DenseRows
from survnet.problems.rings.cuts.subset import subset_inequality, subsets_of_metric_rows
from survnet.problems.rings.feasibility import Subgraph, new_subgraph
from survnet.problems.rings.instance import RingsInstance

MAX_ROWS = 60  # of one class in one round; more take longer to find than they save
MAX_ENTRIES = 10_000_000  # in those rows, which are dense: 80 MB


def switched_on(classes: Sequence[str], options: Options) -> list[str]:
    """Those of these classes that the options ask for, in the same order."""
    return [name for name in classes if options[f"{name}_inequalities"]]


class Separation:
    """Each class of inequalities is the method of its name.

    They work on `graph`, which has only the links that are not fixed at zero. Distances are those
    of the whole instance, which are lower bounds on the distances in `graph`.
    """

    def __init__(self, instance: RingsInstance) -> None:
        self.instance = instance
        self._tested_sets = empty_set_cache(instance.n)
        self._links: Ints | None = None
        self._subgraph: Subgraph | None = None  # of `graph`, made when first needed
        self._sides: Bools | None = None  # of the current point, found when first needed
        self._metric_rows: DenseRows | None = None  # likewise

    def restrict_to(self, links: Ints) -> None:
        """From now on, points and rows span these links only."""
        if links is not self._links:
            self._links = links
            self._subgraph = None
            self.graph = self.instance.keeping(links)
            self.max_rows = max(1, min(MAX_ROWS, MAX_ENTRIES // max(len(links), 1)))

    def violated(
        self, classes: Sequence[str], point: Floats, enough: float = np.inf
    ) -> Iterator[tuple[str, DenseRows]]:
        """Go through the classes in order, until there are `enough` rows."""
        x = np.maximum(point, 0)
        self._sides = None
        self._metric_rows = None
        found = 0
        for name in classes:
            rows, lower = getattr(self, name)(x)
            if len(rows) > 0:
                yield name, (rows, lower)
            found += len(rows)
            if found >= enough:
                return

    def separator(self, classes: Sequence[str], enough: float = np.inf) -> Separator:
        """`violated`, in the form that a `Model` takes."""

        def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
            self.restrict_to(unfixed_columns)
            return [
                Rows.of_dense(name, rows, unfixed_columns, len(point), lower)
                for name, (rows, lower) in self.violated(classes, point[unfixed_columns], enough)
            ]

        return separate

    def subset(self, x: Floats) -> DenseRows:
        by_rising_x = np.lexsort((-self.graph.cost, x))  # of equals, the most expensive first
        return subset_inequality(self._spare_subgraph(), x, by_rising_x)

    def metric_subset(self, x: Floats) -> DenseRows:
        metric_rows, _ = self.metric(x)
        rows = subsets_of_metric_rows(self._spare_subgraph(), x, metric_rows)
        # The links of one chain often give the same S.
        one_of_each = list({row.tobytes(): place for place, row in enumerate(rows)}.values())
        return rows[one_of_each], np.ones(len(one_of_each))

    def cut(self, x: Floats) -> DenseRows:
        return cut_inequalities(self._cuts_below_three(x), self.graph.ends, x, self.max_rows)

    def ring_cut(self, x: Floats) -> DenseRows:
        sides = self._cuts_below_three(x)
        return ring_cut_inequalities(sides, *self._geometry(), x, self.max_rows)

    def node_partition(self, x: Floats) -> DenseRows:
        graph = self.graph
        return node_partition_inequalities(graph.n, graph.ends, x, self.max_rows)

    def weighted_partition(self, x: Floats) -> DenseRows:
        graph = self.graph
        return weighted_partition_inequality(graph.n, graph.ends, graph.length, graph.limit, x)

    def metric(self, x: Floats) -> DenseRows:
        if self._metric_rows is None:
            n = self.graph.n
            self._metric_rows = metric_inequalities(n, *self._geometry(), x, self.max_rows)
        return self._metric_rows

    def blocking(self, x: Floats) -> DenseRows:
        by_falling_x = np.lexsort((self.graph.cost, -x))  # of equals, the cheapest first
        return blocking_inequalities(
            self.graph.n, *self._geometry(), x, by_falling_x, self.max_rows
        )

    def long_chain(self, x: Floats) -> DenseRows:
        ends, _, distance, limit = self._geometry()
        return long_chain_inequalities(ends, distance, limit, x, self._tested_sets, self.max_rows)

    def _spare_subgraph(self) -> Subgraph:
        if self._subgraph is None:
            self._subgraph = new_subgraph(self.graph, np.empty(0, np.int64))
        return self._subgraph

    def _geometry(self) -> tuple[Ints, Floats, Floats, float]:
        """The kernels' arguments `ends`, `length`, `distance` and `limit`."""
        return self.graph.ends, self.graph.length, self.instance.distance, self.graph.limit

    def _cuts_below_three(self, x: Floats) -> Bools:
        """The cuts of a Gomory-Hu tree that could violate (3) or (4), as in section 7.3."""
        if self._sides is None:
            self._sides = cuts_below(self.graph.n, self.graph.ends, x, 3.0)
        return self._sides
