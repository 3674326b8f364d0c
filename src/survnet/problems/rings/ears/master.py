"""The restricted master problem: the LP over ears, on some of its columns and rows.

    min  Σ c(P) y_P
         y(ears that enter S) ≥ 1     for each node but the root, and for some larger sets
         joining inequalities         for some partitions
         a·x ≥ b                      for some rows on links

Here y ≥ 0, and x_e = y(ears with link e). The rows of the single nodes come first.
"""

import copy
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from survnet.graph.arrays import Bools, Floats
from survnet.mip.lp.elastic_lp import ElasticLP
from survnet.mip.rows import PackedRows
from survnet.problems.rings.ears.columns import Ears, link_values, single_links, sums_over_links
from survnet.problems.rings.ears.first_order_master import FirstOrderMasterLP
from survnet.problems.rings.ears.rows import EarRows
from survnet.problems.rings.instance import RingsInstance
from survnet.tolerances import SUPPORT

# The first penalties for violating a row, in `cost_unit`s. Low ones stabilise the multipliers, but
# take more rounds to grow to their final size.
NODE_PENALTY = 1.0
CUT_PENALTY = 0.3
PERTURBATION = 2e-5  # far above the LP's tolerances, and too small to make a point look fractional

LP = TypeVar("LP", ElasticLP, FirstOrderMasterLP)


@dataclass(frozen=True, slots=True)
class StoredMaster:
    """A `Master` without its LP, and the multipliers from which to solve that again."""

    ears: Ears
    cuts: EarRows  # whose `on_links` is left empty
    on_links: PackedRows
    is_permanent: Bools
    multipliers: Floats

    @property
    def bytes(self) -> int:
        return sum(array.nbytes for array in (self.ears, *self.cuts)) + self.on_links.bytes


class Master(Generic[LP]):
    """Keeps ears and rows in step with an LP.

    Attributes:
        cost_unit: The LP's costs are in this unit, so that they are about 1.
        is_permanent: Of each of `cuts`. The rows of the nodes and the branchings are never dropped.
        place: Of each of `cuts` among the LP's rows.
    """

    def __init__(
        self, instance: RingsInstance, cost_unit: float, stored: StoredMaster, lp: LP
    ) -> None:
        self.instance = instance
        self.cost_unit = cost_unit
        self.lp: LP = lp
        self.ears = stored.ears[:0]
        self.cuts = stored.cuts._replace(on_links=stored.on_links.unpack())
        self.is_permanent = stored.is_permanent
        self.place = np.arange(len(self.cuts.sides))
        start = stored.multipliers / cost_unit
        penalty = np.maximum(NODE_PENALTY * stored.is_permanent, np.abs(start) + CUT_PENALTY)
        sides = np.where(stored.is_permanent, self.cuts.sides, _perturbed(self.cuts.sides))
        lp.add_rows(np.empty((len(start), 0)), sides, penalty, start)
        self.add_ears(stored.ears)

    def copy(self: "Master[ElasticLP]") -> "Master[ElasticLP]":
        twin = copy.copy(self)  # no array is ever changed in place
        twin.lp = self.lp.copy()
        return twin

    def stored(self) -> StoredMaster:
        cuts, packed = self.cuts._replace(on_links=np.empty(0)), PackedRows.of(self.cuts.on_links)
        return StoredMaster(self.ears, cuts, packed, self.is_permanent, self.multipliers())

    def add_ears(self, ears: Ears) -> None:
        matrix = np.empty((len(self.place), len(ears)))
        matrix[self.place] = self.cuts.matrix(ears, self.instance.link_between)
        self.lp.add_columns(self._sums(ears, self.instance.cost) / self.cost_unit, matrix)
        self.ears = np.concatenate((self.ears, ears))

    def add_cuts(self, cuts: EarRows, is_permanent: bool = False) -> None:
        zeros = np.zeros(len(cuts.sides))
        penalty = zeros + (NODE_PENALTY if is_permanent else CUT_PENALTY)
        matrix = cuts.matrix(self.ears, self.instance.link_between)
        sides = cuts.sides if is_permanent else _perturbed(cuts.sides)
        self.lp.add_rows(matrix, sides, penalty, zeros)
        self.cuts, order = EarRows.stack(self.cuts, cuts)
        new = np.arange(len(self.place), len(order))
        self.place = np.concatenate((self.place, new))[order]
        self.is_permanent = np.concatenate((self.is_permanent, np.full(len(new), is_permanent)))[
            order
        ]

    def forbid(self: "Master[ElasticLP]", links: Bools) -> None:
        """Fix the ears with any of these links at zero."""
        self.lp.forbid(self._sums(self.ears, links.astype(float)) > 0)

    def purge(self, spare_ears: int, max_slack: float) -> None:
        """Drop the cuts with more slack, and all but so many of the ears outside the basis."""
        reduced_cost = self.lp.reduced_costs()
        is_expensive = np.ones(len(self.ears), bool)
        in_use = np.count_nonzero(reduced_cost <= 0)
        is_expensive[np.argsort(reduced_cost)[: in_use + spare_ears]] = False
        is_slack = self.lp.surplus() > max_slack
        is_slack[self.place[self.is_permanent]] = False
        kept_ears, kept_rows = self.lp.drop(is_expensive, is_slack)
        self.ears = self.ears[kept_ears]
        kept = kept_rows[self.place]
        self.cuts = self.cuts.keeping(kept)
        self.is_permanent = self.is_permanent[kept]
        self.place = (kept_rows.cumsum() - 1)[self.place[kept]]

    def multipliers(self) -> Floats:
        """The multipliers of `cuts`."""
        return np.maximum(self.lp.multipliers()[self.place], 0.0) * self.cost_unit

    def value(self) -> float:
        """The LP's value, which more ears may lower."""
        return float(self.multipliers() @ self.cuts.sides)

    def support(self) -> tuple[Ears, Floats]:
        """The ears with y > 0, and their y."""
        y = self.lp.point()
        return self.ears[y > SUPPORT], y[y > SUPPORT]

    def link_values(self) -> Floats:
        return link_values(*self.support(), self.instance.link_between, self.instance.m)

    def _sums(self, ears: Ears, of_link: Floats) -> Floats:
        return sums_over_links(ears, self.instance.link_between, of_link[None])[0]


def _perturbed(sides: Floats) -> Floats:
    """The LP has many optimal multipliers. With its cuts a little weaker, it takes those that are
    least on the cuts, which are the quickest to price. Bounds come from the true sides."""
    return sides - PERTURBATION * (1 + np.abs(sides))


def node_rows_only(instance: RingsInstance, root: int) -> StoredMaster:
    """The first master: no ear, and no row but those of the nodes."""
    n = instance.n
    return StoredMaster(
        ears=single_links(instance.ends[:0]),
        cuts=EarRows.of_sets(np.eye(n, dtype=bool)[np.arange(n) != root], instance.m),
        on_links=PackedRows.of(np.empty((0, instance.m))),
        is_permanent=np.ones(n - 1, bool),
        multipliers=np.zeros(n - 1),
    )
