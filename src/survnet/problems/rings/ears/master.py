"""The restricted master problem: the LP over ears, on some of its columns and rows.

    min  Σ c(P) y_P
         y(ears with inner node v) = 1    for each node v but the root      multiplier π
         y(ears that enter S) ≥ 1         for some sets S                   μ
         joining inequalities             for some partitions               ν
         a·x ≥ b                          for some rows on links            λ

Here y ≥ 0, and x_e = y(ears with link e). An ear has the inner node v just if it enters {v}, so the
equations are held as the first sets.
"""

import copy
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.lp.elastic_lp import ElasticLP
from survnet.mip.rows import PackedRows
from survnet.problems.rings.ears.columns import (
    Ears,
    entering,
    link_values,
    single_links,
    sums_over_links,
)
from survnet.problems.rings.ears.first_order_master import FirstOrderMasterLP
from survnet.problems.rings.ears.joining import Partitions, joining
from survnet.problems.rings.instance import RingsInstance
from survnet.tolerances import SUPPORT

# The first penalties for violating a row, in `cost_unit`s. Low ones stabilise the multipliers, but
# take more rounds to grow to their final size.
NODE_PENALTY = 1.0
CUT_PENALTY = 0.3

Array = TypeVar("Array", Bools, Floats)
LP = TypeVar("LP", ElasticLP, FirstOrderMasterLP)


class Cuts(NamedTuple):
    """Rows of the three kinds. `sides` spans them all, in this order."""

    sets: Bools
    partitions: Partitions
    on_links: Floats
    sides: Floats

    @classmethod
    def none(cls, instance: RingsInstance) -> "Cuts":
        no_nodes = np.empty((0, instance.n), bool)
        return cls(no_nodes, no_nodes.astype(np.int16), np.empty((0, instance.m)), np.empty(0))

    def split(self, numbers: Array) -> tuple[Array, Array, Array]:
        """One number for each row, by kind."""
        first, second = len(self.sets), len(self.sets) + len(self.partitions)
        return numbers[:first], numbers[first:second], numbers[second:]

    def keeping(self, kept: Bools) -> "Cuts":
        sets, partitions, rows = self.split(kept)
        return Cuts(
            self.sets[sets], self.partitions[partitions], self.on_links[rows], self.sides[kept]
        )

    def kinds(self) -> Ints:
        """0, 1 or 2 for each row."""
        return np.arange(3).repeat([len(self.sets), len(self.partitions), len(self.on_links)])

    def matrix(self, ears: Ears, link_between: Ints) -> Floats:
        of_sets = entering(ears, self.sets.T.copy()).T
        of_links = sums_over_links(ears, link_between, self.on_links)
        return np.concatenate((of_sets, joining(ears, self.partitions), of_links))


@dataclass(frozen=True, slots=True)
class StoredMaster:
    """A `Master` without its LP, and the multipliers from which to solve that again."""

    ears: Ears
    sets: Bools
    partitions: Partitions
    on_links: PackedRows
    sides: Floats
    is_permanent: Bools
    multipliers: Floats

    @property
    def bytes(self) -> int:
        return self.ears.nbytes + self.sets.nbytes + self.partitions.nbytes + self.on_links.bytes


class Master(Generic[LP]):
    """Keeps ears and rows in step with an LP.

    Attributes:
        cost_unit: The LP's costs are in this unit, so that they are about 1.
        is_permanent: Of each of `cuts`. The equations and the branchings are never dropped.
        place: Of each of `cuts` among the LP's rows.
    """

    def __init__(
        self, instance: RingsInstance, cost_unit: float, stored: StoredMaster, lp: LP
    ) -> None:
        self.instance = instance
        self.cost_unit = cost_unit
        self.lp: LP = lp
        self.ears = stored.ears[:0]
        self.cuts = Cuts(stored.sets, stored.partitions, stored.on_links.unpack(), stored.sides)
        self.is_permanent = stored.is_permanent
        self.place = np.arange(len(stored.sides))
        start = stored.multipliers / cost_unit
        penalty = np.maximum(NODE_PENALTY * stored.is_permanent, np.abs(start) + CUT_PENALTY)
        low = np.where(self.place < instance.n - 1, -penalty, 0.0)
        lp.add_rows(np.empty((len(start), 0)), stored.sides, low, penalty, start)
        self.add_ears(stored.ears)

    def copy(self: "Master[ElasticLP]") -> "Master[ElasticLP]":
        twin = copy.copy(self)  # no array is ever changed in place
        twin.lp = self.lp.copy()
        return twin

    def stored(self) -> StoredMaster:
        sets, partitions, on_links, sides = self.cuts
        packed = PackedRows.of(on_links)
        return StoredMaster(
            self.ears, sets, partitions, packed, sides, self.is_permanent, self.multipliers()
        )

    def add_ears(self, ears: Ears) -> None:
        matrix = np.empty((len(self.place), len(ears)))
        matrix[self.place] = self.cuts.matrix(ears, self.instance.link_between)
        self.lp.add_columns(self._sums(ears, self.instance.cost) / self.cost_unit, matrix)
        self.ears = np.concatenate((self.ears, ears))

    def add_cuts(self, cuts: Cuts, is_permanent: bool = False) -> None:
        zeros = np.zeros(len(cuts.sides))
        penalty = zeros + (NODE_PENALTY if is_permanent else CUT_PENALTY)
        matrix = cuts.matrix(self.ears, self.instance.link_between)
        self.lp.add_rows(matrix, cuts.sides, zeros, penalty, zeros)
        order = np.argsort(np.concatenate((self.cuts.kinds(), cuts.kinds())), kind="stable")
        joined = Cuts._make(map(np.concatenate, zip(self.cuts, cuts, strict=True)))
        self.cuts = joined._replace(sides=joined.sides[order])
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
        """The multipliers of `cuts`. Only those of the equations may be negative."""
        multipliers = self.lp.multipliers()[self.place] * self.cost_unit
        of_inequalities = multipliers[self.instance.n - 1 :]
        np.maximum(of_inequalities, 0.0, out=of_inequalities)
        return multipliers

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


def equations_only(instance: RingsInstance, root: int) -> StoredMaster:
    """The first master: no ear, and no row but those of the nodes."""
    n = instance.n
    return StoredMaster(
        ears=single_links(instance.ends[:0]),
        sets=np.eye(n, dtype=bool)[np.arange(n) != root],
        partitions=np.empty((0, n), np.int16),
        on_links=PackedRows.of(np.empty((0, instance.m))),
        sides=np.ones(n - 1),
        is_permanent=np.ones(n - 1, bool),
        multipliers=np.zeros(n - 1),
    )
