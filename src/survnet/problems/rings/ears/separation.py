"""The rows that the LP over ears violates."""

import math

import numpy as np

from survnet.core.options import Options
from survnet.graph.arrays import Floats, Ints
from survnet.mip.search import Search
from survnet.problems.rings.cuts.separation import Separation, switched_on
from survnet.problems.rings.ears.columns import Ears, link_values
from survnet.problems.rings.ears.entering import MIN_VIOLATION, unentered_sets
from survnet.problems.rings.ears.joining import joining_candidates
from survnet.problems.rings.ears.rows import EarRows
from survnet.problems.rings.instance import RingsInstance
from survnet.tolerances import DEEP_VIOLATION

# The most rows of each kind in one round, for each node. Each row slows the master LP down.
SETS_PER_NODE = 0.5
PARTITIONS_PER_NODE = 0.4
LINK_ROWS_PER_NODE = 0.3

CLASSES = ("blocking", "ring_cut")
SET_SIZES = (10, 25, 80)  # in a large network, one set of up to each size is grown from each node
MIN_LARGE_NODES = 60


class EarSeparation:
    def __init__(
        self, instance: RingsInstance, root: int, search: Search, options: Options
    ) -> None:
        self.options = options
        self.instance = instance
        self.root = root
        self.counts = search.statistics.cuts
        self.of_links = Separation(instance)

    def violated(self, ears: Ears, y: Floats, links: Ints | None) -> EarRows:
        """Rows that hold for the designs among these links. Without links, none is a row on x."""
        found = [EarRows.of_links(self.instance.n, np.empty((0, self.instance.m)), np.empty(0))]
        if self.options["entering_inequalities"]:
            found.append(self._entering(ears, y))
        if self.options["joining_inequalities"]:
            found.append(self._joining(ears, y))
        if links is not None:
            has_rows = any(len(rows.sides) for rows in found)
            classes = CLASSES if has_rows else (*CLASSES, "node_partition")
            found.append(self._on_links(ears, y, links, switched_on(classes, self.options)))
        return EarRows.stack(*found)[0]

    def _entering(self, ears: Ears, y: Floats) -> EarRows:
        n = self.instance.n
        sizes = SET_SIZES if n > MIN_LARGE_NODES else (n,)
        found = (unentered_sets(n, self.root, ears, y, size) for size in sizes)
        sets, left_sides = map(np.concatenate, zip(*found, strict=True))
        violated = np.argsort(left_sides)[: np.count_nonzero(left_sides < 1)]
        distinct = list({sets[k].tobytes(): k for k in violated}.values())
        sets = sets[distinct[: math.ceil(SETS_PER_NODE * n)]]
        self.counts["entering"] += len(sets)
        return EarRows.of_sets(sets, self.instance.m)

    def _joining(self, ears: Ears, y: Floats) -> EarRows:
        instance = self.instance
        rows = joining_candidates(instance.n, instance.m, self.root, ears, y)
        violation = rows.sides - (rows.matrix(ears, instance.link_between) * y).sum(axis=1)
        is_kept = violation > MIN_VIOLATION
        is_kept[np.argsort(-violation)[math.ceil(PARTITIONS_PER_NODE * instance.n) :]] = False
        self.counts["joining"] += int(is_kept.sum())
        return rows.keeping(is_kept)

    def _on_links(self, ears: Ears, y: Floats, links: Ints, classes: list[str]) -> EarRows:
        """The deepest inequalities of these classes, and of x_e ≤ 1."""
        instance = self.instance
        x = link_values(ears, y, instance.link_between, instance.m)[links]
        over = np.flatnonzero(x > 1 + DEEP_VIOLATION)
        found = [(-1.0 * (over[:, None] == np.arange(len(links))), np.full(len(over), -1.0))]
        self.of_links.restrict_to(links)
        for name, batch in self.of_links.violated(classes, x):
            self.counts[name] += len(batch[1])
            found.append(batch)
        cuts, sides = map(np.concatenate, zip(*found, strict=True))
        # As in `exchange_cuts`, cuts of equal depth are taken for copies.
        depth = (sides - cuts @ x) / (1 + (cuts**2).sum(axis=1)) ** 0.25
        _, deepest = np.unique(-depth.astype(np.float32), return_index=True)
        deepest = deepest[: math.ceil(LINK_ROWS_PER_NODE * instance.n)]
        rows = np.zeros((len(deepest), instance.m))
        rows[:, links] = cuts[deepest]
        return EarRows.of_links(instance.n, rows, sides[deepest])
