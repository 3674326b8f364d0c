"""A best-effort problem as ordinary instances that share no link."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from survnet.core.best_effort.exposure import Exposure
from survnet.core.definition import Design
from survnet.graph.arrays import Floats, Ints
from survnet.graph.distinct import distinct
from survnet.mip.numerics.objective_step import cost_step
from survnet.runtime.deadline import checkpoint


@dataclass(frozen=True)
class Part:
    """A feasible instance, whose nodes are named by their positions in the full network.

    `links` are the positions in the full network of the links that it may build.
    """

    instance: Any
    links: Ints


@dataclass(frozen=True)
class Split:
    """A design is the `forced` links and a design of each part. A solution is an array of links.

    Attributes:
        ends, cost: The links that may be built.
        parts: They are put in order of size, the smallest first.
        details: What every design says besides its exposure, such as the root.
        warning: What the user should know before relying on the design.
    """

    nodes: list[Hashable]
    ends: Ints
    cost: Floats
    forced: list[int]
    parts: list[Part]
    exposure: Exposure
    details: dict[str, Any] = field(default_factory=dict)
    warning: str | None = None

    def __post_init__(self) -> None:
        self.parts.sort(key=lambda part: len(part.links))

    def links_of(self, part: Part, design: Design) -> Ints:
        """The positions in the full network of the links of a part's design."""
        codes = self._codes(self.ends[part.links])
        order = np.argsort(codes)
        wanted = self._codes(np.array(design.edges, np.int64).reshape(-1, 2))
        return part.links[order[np.searchsorted(codes[order], wanted)]]

    def _codes(self, ends: Ints) -> Ints:
        """One number for each pair of nodes."""
        return np.asarray(ends.min(axis=1) * len(self.nodes) + ends.max(axis=1))

    def total(self, links: Ints | list[int]) -> float:
        return math.fsum(self.cost[links].tolist())

    def describe(self, links: Ints) -> Design:
        edges = [(self.nodes[u], self.nodes[v]) for u, v in sorted(self.ends[links].tolist())]
        return Design(edges, self.details | self.exposure.details())

    def cost_step(self) -> float:
        return cost_step(self.cost)

    def sizes(self) -> dict[str, int]:
        return {"nodes": len(self.nodes), "links": len(self.cost), "parts": len(self.parts)}


def links_by_part(part_of_link: Ints) -> Iterator[Ints]:
    """The links of each part, in their own order."""
    order = np.argsort(part_of_link, kind="stable")
    starts = np.flatnonzero(np.diff(part_of_link[order], prepend=-1)).tolist()
    for start, end in zip(starts, [*starts[1:], len(order)], strict=False):
        checkpoint()
        yield order[start:end]


def renumbered(ends: Ints) -> tuple[Ints, Ints]:
    """The nodes that these links touch, and the links as pairs of positions among them."""
    nodes = distinct(ends)
    return nodes, np.searchsorted(nodes, ends)
