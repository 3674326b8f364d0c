"""Separation of the assignment cuts (A1) and (A2), which `assignment_rows` defines."""

import numpy as np
from scipy import sparse

from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints
from survnet.mip.rows import Rows
from survnet.problems.star.cuts.assignment_flows import Support, violated_sets
from survnet.problems.star.cuts.assignment_rows import Cuts, concatenate_cuts, cut_rows
from survnet.problems.star.instance import StarInstance
from survnet.problems.star.model import StarColumns, linking_rows
from survnet.runtime.parallel_loop import parallel_map, shares_of
from survnet.tolerances import DEEP_VIOLATION, INEXACT_VIOLATION, SUPPORT

# A cut can contain half of all links, so a round is limited by its nonzeros. These take 64 MB.
MAX_NONZEROS = 4_000_000
REGIONS = 5  # odd, so that repeatedly moving to the opposite region visits all regions
CUTS_PER_SET = 3  # more cuts on one set S would be nearly parallel
# (A2) is separated only if at most so many cuts (A1) per node are violated. The limit is not 0,
# because a first-order solution always violates some.
FEW_CUTS = 0.1
FEW_DEEP_CUTS = 0.005  # the same where the shallow ones are not counted


class AssignmentSeparator:
    """Separates (6), (7), (A1) and (A2). Exact at integer points, and heuristic at others.

    It is not exact without `connectivity`, which is (A1), or without `node_cuts`, which is (A2).
    For `inexact` points, it skips the cuts whose violation may be noise.
    """

    def __init__(
        self,
        columns: StarColumns,
        seed: int,
        connectivity: bool = True,
        node_cuts: bool = True,
        inexact: bool = False,
    ) -> None:
        self._min_violation = 2 * INEXACT_VIOLATION if inexact else DEEP_VIOLATION
        self._few_cuts = FEW_DEEP_CUTS if inexact else FEW_CUTS
        self._connectivity = connectivity
        self._node_cuts = node_cuts
        self.columns = columns
        self._random = np.random.default_rng(seed)
        self._tour = _nearest_neighbour_order(columns.instance)

    def __call__(self, point: Floats, unfixed_columns: Ints) -> list[Rows]:
        positive = unfixed_columns[point[unfixed_columns] > SUPPORT]
        found = [linking_rows(self.columns, violated_linking_pairs(self.columns, point, positive))]
        support = support_of(self.columns, point, positive)
        for kind, cuts in self.violated_cuts(support, point[self.columns.h]).items():
            found.append(cut_rows(kind, self.columns, cuts, unfixed_columns, MAX_NONZEROS))
        return found

    def violated_cuts(self, support: Support, h: Floats) -> dict[str, Cuts]:
        """(A1) and, if few of those are violated, (A2), by their kinds in the statistics."""
        found = {}
        if self._connectivity:
            found["connectivity"] = self.connectivity_cuts(support, h)
        cut_count = sum(len(cuts.i) for cuts in found.values())
        if self._node_cuts and cut_count <= self._few_cuts * len(h):
            found["node_cut"] = self.node_failure_cuts(support, h)
        return {kind: cuts for kind, cuts in found.items() if len(cuts.i) > 0}

    def connectivity_cuts(self, support: Support, h: Floats) -> Cuts:
        """Separate (A1): x(δ(S)) ≥ 2 (y_i(S) − y_r(S)), the most violated first.

        Every i is tried with one r: the depot, or else the highest h in the opposite region.
        These pairs connect all nodes, so that is exact at integer points.
        """
        depot = self.columns.instance.depot
        i = np.roll(self._tour, self._random.integers(len(h)))
        if depot is None:
            regions = np.array_split(i, REGIONS if len(h) >= REGIONS else 3)
            hubs = [region[h[region].argmax()] for region in regions]
            r = np.repeat(np.roll(hubs, len(regions) // 2), [len(region) for region in regions])
        else:
            r = np.full(len(h), depot)
        pairs = np.c_[i, r]
        found = parallel_map(
            lambda share: violated_sets(support, pairs[share], NO_NODE, self._min_violation),
            shares_of(len(pairs), len(pairs) * len(support.x)),
        )
        sides, violation = map(np.concatenate, zip(*found, strict=True))
        kept = _most_violated(sides, violation, h[i] > 1 - DEEP_VIOLATION)
        cuts = Cuts(sides, i, r, np.full(len(i), NO_NODE)).take(kept)
        return self._with_random_r(cuts, support) if depot is None else cuts

    def node_failure_cuts(self, support: Support, h: Floats) -> Cuts:
        """Separate (A2): x(δ(S) in G − u) ≥ y_i(S) − y_r(S + u).

        u is each node of degree above 2 h_u, as a cut vertex must be; i is each neighbour of u;
        and r is the other node with the highest h. That is exact at integer points
        that satisfy (A1).
        """
        n = len(h)
        if self.columns.instance.ring:
            return concatenate_cuts(n, [])  # a connected ring has no cut vertex
        links = support.links
        degree = np.bincount(links.ravel(), np.repeat(support.x, 2), n)
        first, second = np.argsort(-h, kind="stable")[:2]
        found = []
        for u in np.flatnonzero(degree > 2 * h + self._min_violation).tolist():
            i = links[:, ::-1][links == u]
            r = np.full(len(i), second if u == first else first)
            sides, violation = violated_sets(support, np.c_[i, r], u, self._min_violation)
            if violation.any():
                kept = _most_violated(sides, violation, h[i] > 1 - DEEP_VIOLATION)
                found.append(Cuts(sides, i, r, np.full(len(i), u)).take(kept))
        return concatenate_cuts(n, found)

    def _with_random_r(self, cuts: Cuts, support: Support) -> Cuts:
        """Replace each cut's r by a random node among those with the least y_r(S).

        If many cuts shared their r, the LP could satisfy them all by assigning r to hubs in S.
        """
        n = len(self._tour)
        y = sparse.csr_array((support.y, support.hubs, support.start), (n, n))
        served_inside = (y @ cuts.sides.T).T
        noise = DEEP_VIOLATION / 2 * self._random.random(served_inside.shape)
        return cuts._replace(r=(served_inside + noise).argmin(axis=1))


def support_of(columns: StarColumns, point: Floats, positive: Ints) -> Support:
    """The support of a point. Its y is rescaled to satisfy (4), which an inexact point may not."""
    n = columns.instance.n
    is_link = columns.is_link(positive)
    links, arcs = positive[is_link], positive[~is_link]
    arcs = arcs[np.argsort(columns.ends[arcs, 0], kind="stable")]
    nodes = columns.ends[arcs, 0]
    y = point[arcs] / np.bincount(nodes, point[arcs], n)[nodes]
    start = np.searchsorted(nodes, np.arange(n + 1))
    return Support(columns.ends[links], point[links], start, columns.ends[arcs, 1], y)


def linked_pairs(columns: StarColumns, among: Ints) -> Ints:
    """The distinct pairs (i, j) whose row (6) or (7) has a link or an arc of `among`."""
    n = columns.instance.n
    forward = columns.ends[among[among >= n]] @ [n, 1]
    backward = columns.ends[among[columns.is_link(among)]] @ [1, n]
    return np.column_stack(np.divmod(np.unique(np.r_[forward, backward]), n))


def violated_linking_pairs(columns: StarColumns, point: Floats, positive: Ints) -> Ints:
    """Separate (6) and (7): x_ij + y_ij ≤ h_j. Exact, by a look at the `positive` columns."""
    pairs = linked_pairs(columns, positive)
    i, j = pairs.T
    x, y = columns.x_of[i, j], columns.y_of[i, j]
    left_side = np.where(x >= 0, point[x], 0) + np.where(y >= 0, point[y], 0)
    return pairs[left_side > point[columns.h[j]] + DEEP_VIOLATION]


def _most_violated(sides: Bools, violation: Floats, is_hub: Bools) -> Ints:
    """The cuts by decreasing violation: for each S, one whose i is a hub, and a few more."""
    violated = np.flatnonzero(violation)
    violated = violated[np.argsort(-violation[violated], kind="stable")]
    kept = []
    counts: dict[tuple[bytes, bool], int] = {}
    for cut, side in zip(violated.tolist(), np.packbits(sides[violated], axis=1), strict=True):
        key = side.tobytes(), bool(is_hub[cut])
        counts[key] = counts.get(key, 0) + 1
        if counts[key] <= (1 if is_hub[cut] else CUTS_PER_SET):
            kept.append(cut)
    return np.array(kept, np.int64)


def _nearest_neighbour_order(instance: StarInstance) -> Ints:
    """A nearest-neighbour tour of all nodes. Its segments serve as the regions."""
    order = np.zeros(instance.n, np.int64)
    left = np.arange(1, instance.n)
    for place in range(1, instance.n):
        nearest = instance.link[order[place - 1], left].argmin()
        order[place] = left[nearest]
        left = np.delete(left, nearest)
    return order
