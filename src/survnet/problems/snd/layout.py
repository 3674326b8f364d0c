"""The columns that all models share: links or arcs, then one for each node, then any others."""

from dataclasses import dataclass, replace

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.orientation import orient
from survnet.tolerances import FEASIBILITY


@dataclass(frozen=True)
class Layout:
    """`ways` is 2 where link e is the arcs 2e and 2e + 1, and 1 where it is the column e."""

    instance: SndInstance
    ways: int
    flows: int = 0

    @property
    def first_node(self) -> int:
        return self.ways * self.instance.m

    @property
    def width(self) -> int:
        return self.first_node + self.instance.n + self.flows

    @property
    def node_columns(self) -> Ints:
        return self.first_node + np.arange(self.instance.n)

    @property
    def demand_columns(self) -> Ints | None:
        return self.node_columns if self.instance.collects_prizes else None

    def link_values(self, point: Floats) -> Floats:
        return point[: self.first_node].reshape(-1, self.ways).sum(axis=1)

    def model(self, rows: list[Rows], steiner_columns: bool = False, within: bool = True) -> Model:
        """A node's column says whether it is in the network. Without a use, it is fixed at 0.

        Without `within`, a prize-collecting model must separate `violated_within`.
        """
        instance, nodes = self.instance, self.node_columns
        cost = np.r_[np.repeat(instance.cost, self.ways), -instance.prize, np.zeros(self.flows)]
        model = Model.binary(cost, [*rows], self.decode)
        if not instance.collects_prizes:
            model = model.fixing(nodes[instance.customers], 1)
        elif within:
            model.rows.append(self.within(instance.customers))
        unused = (instance.need == 0) & (np.arange(instance.n) != instance.root)
        model = model.fixing(nodes[instance.root], 1).fixing(
            nodes[unused & (not steiner_columns)], 0
        )
        return replace(model, integer=np.arange(self.width) < self.width - self.flows)

    def decode(self, point: Floats) -> tuple[Ints, float]:
        return self.instance.priced(np.flatnonzero(self.link_values(point) > 0.5))

    def encode(self, links: Ints, model: Model) -> Floats:
        point = model.lower.clip(0)
        point[orient(self.instance, links) if self.ways == 2 else links] = 1
        touched = self.node_columns[self.instance.ends[links]]
        point[touched] = model.upper[touched]
        return point

    def within(self, nodes: Ints) -> Rows:
        """(15): a link at one of these nodes puts it in the network."""
        return self._within(*np.nonzero(np.isin(self.instance.ends, nodes)))

    def violated_within(self, point: Floats) -> Rows:
        """The rows (15) of the customers that `point` violates."""
        value = self.link_values(point)
        used = np.flatnonzero(value > FEASIBILITY)
        ends = self.instance.ends[used]
        excess = value[used, None] - point[self.first_node + ends]
        place, side = np.nonzero((excess > FEASIBILITY) & (self.instance.need[ends] > 0))
        return self._within(used[place], side)

    def _within(self, link: Ints, side: Ints) -> Rows:
        row, node = np.arange(len(link)), self.first_node + self.instance.ends[link, side]
        terms = [(row, self.ways * link + way, 1) for way in range(self.ways)]
        return Rows.of_entries("within", (len(row), self.width), [*terms, (row, node, -1)], upper=0)

    def one_way(self, links: Ints) -> Rows:
        """(9): a link has one direction."""
        terms = [(np.arange(len(links)), 2 * links + way, 1) for way in range(2)]
        return Rows.of_entries("one_way", (len(links), self.width), terms, upper=1)

    def degrees(self, kind: str, nodes: Ints, at: Ints, paths: Ints | int = 1) -> Rows:
        """The columns c with at[c] = v add up to `paths` where node v is in the network."""
        row = np.full(self.instance.n, -1)
        row[nodes] = np.arange(len(nodes))
        column = np.nonzero(row[at] >= 0)
        terms = [(row[at[column]], column[0], 1), (row[nodes], self.first_node + nodes, -paths)]
        return Rows.of_entries(kind, (len(nodes), self.width), terms, lower=0)

    def into_root(self) -> list[Rows]:
        """(7): in 2ncon one arc enters the root, or none if no path has to return."""
        instance = self.instance
        entering = np.flatnonzero(instance.ends[:, ::-1].ravel() == instance.root)
        count = min(1, len(instance.protected))
        rows = Rows.of_entries("root", (1, self.width), [(0, entering, 1)], count, count)
        return [rows] if instance.root_fails else []
