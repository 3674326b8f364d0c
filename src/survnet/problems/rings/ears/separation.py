"""The rows that the LP over ears violates."""

import math

import numpy as np

from survnet.core.options import Options
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.search import Search
from survnet.problems.rings.cuts.rows import DenseRows
from survnet.problems.rings.cuts.separation import Separation, switched_on
from survnet.problems.rings.ears.columns import END, Ears, link_values
from survnet.problems.rings.ears.entering import MIN_VIOLATION, unentered_sets
from survnet.problems.rings.ears.joining import Partitions, joining, weakest_partitions
from survnet.problems.rings.ears.master import Cuts
from survnet.problems.rings.instance import RingsInstance
from survnet.tolerances import DEEP_VIOLATION

# The most rows of each kind in one round, for each node. Each row slows the master LP down.
SETS_PER_NODE = 0.5
PARTITIONS_PER_NODE = 0.15
LINK_ROWS_PER_NODE = 0.3

CLASSES = ("blocking", "ring_cut")
SET_SIZES = (10, 25, 80)  # in a large network, one set of up to each size is grown from each node
NEAR_NODES = 60  # in a larger network, only so many nodes round z are partitioned
MAX_FAILING = 40  # and so many nodes, drawn at random, are tried as z in one round
MIN_CLOSED = 0.25  # a node is tried as z if closed ears of so much weight hang on it


class EarSeparation:
    def __init__(
        self, instance: RingsInstance, root: int, search: Search, options: Options
    ) -> None:
        self.options = options
        self.instance = instance
        self.root = root
        self.counts = search.statistics.cuts
        self.rng = np.random.default_rng(search.settings.seed)
        self.of_links = Separation(instance)

    def violated(self, ears: Ears, y: Floats, links: Ints | None) -> Cuts:
        """Rows that hold for the designs among these links. Without links, none is a row on x."""
        sets, partitions, rows, sides = Cuts.none(self.instance)
        if self.options["entering_inequalities"]:
            sets = self._sets(ears, y)
        if self.options["joining_inequalities"]:
            partitions = self._partitions(ears, y)
        if links is not None:
            classes = CLASSES if len(sets) + len(partitions) else (*CLASSES, "node_partition")
            rows, sides = self._on_links(ears, y, links, switched_on(classes, self.options))
        sides = np.concatenate((np.ones(len(sets)), partitions.max(axis=1), sides))
        return Cuts(sets, partitions, rows, sides)

    def _sets(self, ears: Ears, y: Floats) -> Bools:
        n = self.instance.n
        sizes = SET_SIZES if n > NEAR_NODES else (n,)
        found = (unentered_sets(n, self.root, ears, y, size) for size in sizes)
        sets, left_sides = map(np.concatenate, zip(*found, strict=True))
        violated = np.argsort(left_sides)[: np.count_nonzero(left_sides < 1)]
        distinct = list({sets[k].tobytes(): k for k in violated}.values())
        sets = sets[distinct[: math.ceil(SETS_PER_NODE * n)]]
        self.counts["entering"] += len(sets)
        return sets

    def _partitions(self, ears: Ears, y: Floats) -> Partitions:
        n = self.instance.n
        last_node = ears[np.arange(len(ears)), (ears != END).sum(axis=1) - 1]
        closed = np.bincount(last_node, y * (last_node == ears[:, 0]), n)
        failing = np.flatnonzero(closed > MIN_CLOSED)
        if n <= NEAR_NODES or len(failing) == 0:
            partitions = weakest_partitions(n, ears, y, failing)
        else:
            failing = self.rng.permutation(failing)[:MAX_FAILING]
            partitions = np.array([self._partition_near(z, ears, y) for z in failing.tolist()])
        sides = partitions.max(axis=1)
        violation = sides - joining(ears, partitions) @ y
        violated = np.flatnonzero(violation > MIN_VIOLATION)
        deepest = violated[np.argsort(-violation[violated] / np.sqrt(sides[violated]))]
        partitions = partitions[deepest[: math.ceil(PARTITIONS_PER_NODE * n)]]
        self.counts["joining"] += len(partitions)
        return partitions

    def _partition_near(self, z: int, ears: Ears, y: Floats) -> Partitions:
        """The weakest partition of V - z among those that keep all far nodes in one part."""
        distance = self.instance.distance[z].copy()
        distance[z] = -1.0
        far = NEAR_NODES - 1
        number = np.full(len(distance), far, np.int16)
        number[np.argsort(distance)[:far]] = np.arange(far)
        renumbered = np.where(ears == END, ears, number[ears])
        is_near = ((renumbered != END) & (renumbered != far)).any(axis=1)
        partitions = weakest_partitions(NEAR_NODES, renumbered[is_near], y[is_near], np.arange(1))
        return partitions[0].take(number)

    def _on_links(self, ears: Ears, y: Floats, links: Ints, classes: list[str]) -> DenseRows:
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
        return rows, sides[deepest]
