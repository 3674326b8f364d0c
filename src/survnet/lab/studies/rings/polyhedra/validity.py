"""Whether the paper's inequalities hold at every feasible point."""

import random
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from survnet.graph.partitions import all_partitions
from survnet.lab.report.claims.claim_tests import by_enumeration
from survnet.lab.report.claims.verdicts import ENUMERATION, Claim, ClaimTest
from survnet.lab.studies.rings.polyhedra.graphs import SEED, SMALL_GRAPHS
from survnet.lab.studies.rings.polyhedra.inequalities import Inequality, cuts, node_cuts, node_set
from survnet.lab.studies.rings.polyhedra.instance import Instance, Integers, members
from survnet.lab.studies.rings.polyhedra.quantifiers import exists, for_all

REMOVED = -1  # the label of the node z, which lies in no part
POTENTIALS_PER_EDGE = 3


class Rows(NamedTuple):
    """Inequalities `coefficients` · x ≥ `at_least` on one instance, and what defines each."""

    instance: Instance
    coefficients: Integers
    at_least: Integers
    sets: Callable[[int], str]

    def violations(self, points: Integers) -> list[tuple[int, int]]:
        """Each violated row, with the first of the points that it cuts off."""
        is_violated = self.coefficients @ points.T < self.at_least[:, None]
        rows = np.flatnonzero(is_violated.any(axis=1)).tolist()
        return [(row, int(is_violated[row].argmax())) for row in rows]

    def describe(self, row: int, point: Integers) -> str:
        edges = int(point @ (1 << np.arange(len(point))))
        return f"{self.instance}; {self.sets(row)}: it cuts off {self.instance.name(edges)}"


def valid_inequalities(instances: Sequence[Instance], ring_cuts: Sequence[Inequality]) -> Claim:
    metric = [metric_rows(instance) for instance in instances]
    tests = [
        is_valid("Inequality (3): every cut has x(δ(W)) ≥ 2.", map(cut_rows, instances)),
        for_all(
            "Proposition 2: x(S) + 2 x(δ(W) − S) ≥ 3 is valid if S is an independent set of the "
            "ring-cut graph of W.",
            ring_cuts,
            lambda each: each.is_valid,
        ),
        is_valid(
            "Inequality (5): for every node z, every cut of G − z has x(δ(W)) ≥ 1.",
            map(node_cut_rows, instances),
        ),
        is_valid(
            "§6: for every partition of V − z into p ≥ 2 parts, at least p − 1 chosen edges join "
            "different parts.",
            map(node_partition_rows, instances),
        ),
        is_valid(
            "Inequality (8): for every partition of V into p ≥ 2 parts, Σ (K − d_e) x_e ≥ "
            "(p − 1) K, summed over the edges between parts, if every chosen edge lies on a ring.",
            map(weighted_partition_rows, instances),
        ),
        is_valid(
            "Inequality (6): for an edge e = {i, j} and potentials with α_i − α_j > K − d(i, j), "
            "Σ v_f x_f ≥ x_e with the v_f of (7), if every chosen edge lies on a ring.",
            metric,
        ),
        _cuts_off_covering_points(metric),
    ]
    return Claim(
        "polytope-valid-inequalities",
        "The cut, ring-cut, node-cut, node-partition, weighted partition and metric inequalities "
        "are valid.",
        "§3 to §6, Proposition 2, §7.4, §7.6",
        tests,
        f"{ENUMERATION} The potentials of (6) are a seeded sample. We take (8), like (6), to be "
        "about networks whose edges all lie on rings, since an edge longer than K has a negative "
        "coefficient in it.",
    )


def is_valid(rule: str, families: Iterable[Rows]) -> ClaimTest:
    """No row cuts off a point of D(G, K).

    A row with no negative coefficient need only hold at the minimal points. It is then valid for
    P(G, K) as well.
    """
    count, against = 0, []
    for rows in families:
        instance = rows.instance
        points = instance.minimal_points if rows.coefficients.min() >= 0 else instance.designs
        count += len(rows.at_least)
        against += [rows.describe(row, points[point]) for row, point in rows.violations(points)]
    return by_enumeration(SMALL_GRAPHS, rule, count, against)


def cut_rows(instance: Instance) -> Rows:
    """x(δ(W)) ≥ 2, which is (3)."""
    return _covering_rows(instance, [cut.edges for cut in cuts(instance)], 2)


def node_cut_rows(instance: Instance) -> Rows:
    """x(δ(W)) ≥ 1 in G − z, which is (5)."""
    return _covering_rows(instance, sorted(node_cuts(instance)), 1)


def node_partition_rows(instance: Instance) -> Rows:
    """x(δ(W₁, ..., W_p)) ≥ p − 1 in G − z."""
    of_others = _partitions(instance.n - 1)
    labels = np.vstack([np.insert(of_others, z, REMOVED, axis=1) for z in range(instance.n)])
    crossing = _crossing(instance, labels)
    return Rows(instance, crossing, labels.max(axis=1), lambda row: _parts(labels[row]))


def weighted_partition_rows(instance: Instance) -> Rows:
    """Σ (K − d_e) x_e ≥ (p − 1) K, summed over δ(W₁, ..., W_p), which is (8)."""
    labels = _partitions(instance.n)
    coefficients = _crossing(instance, labels) * (instance.limit - np.array(instance.lengths))
    at_least = labels.max(axis=1) * instance.limit
    return Rows(instance, coefficients, at_least, lambda row: _parts(labels[row]))


def metric_rows(instance: Instance) -> Rows:
    """Σ v_f x_f − x_e ≥ 0, which is (6), times the denominator of (7):

        v_f = min(1, max(0, (|α_l − α_k| − d(k, l)) / (α_i − α_j + d(i, j) − K))),  f = {k, l}.

    The lengths are metric, so the distance between the ends of an edge is its length. The
    potentials are distances from j in a seeded subgraph, which makes many of the v_f zero.
    """
    generator = random.Random(f"{SEED} {instance}")
    tails, heads = np.transpose(instance.edges)
    chosen = list(range(instance.m)) * POTENTIALS_PER_EDGE
    coefficients, potentials = [], []
    for e in chosen:
        difference = max(instance.limit - instance.lengths[e], 0) + generator.randint(1, 2)
        subgraph = members(generator.getrandbits(instance.m) & ~(1 << e))
        potential = _distances(instance, subgraph, heads[e], cap=difference)
        potential[tails[e]] = difference
        denominator = difference + instance.lengths[e] - instance.limit
        row = (abs(potential[tails] - potential[heads]) - instance.lengths).clip(0, denominator)
        row[e] = -denominator
        coefficients.append(row)
        potentials.append(potential.tolist())

    def sets(row: int) -> str:
        return "e = {}–{}, α = {}".format(*instance.edges[chosen[row]], potentials[row])

    return Rows(instance, np.array(coefficients), np.zeros(len(chosen), np.int64), sets)


def _distances(instance: Instance, subgraph: Sequence[int], source: int, cap: int) -> Integers:
    """The lengths of shortest paths on these edges, or `cap` if that is less (Bellman and Ford)."""
    distance = [cap] * instance.n
    distance[source] = 0
    before = None
    while distance != before:
        before = list(distance)
        for e in subgraph:
            (u, v), length = instance.edges[e], instance.lengths[e]
            distance[u] = min(distance[u], distance[v] + length)
            distance[v] = min(distance[v], distance[u] + length)
    return np.array(distance)


def _cuts_off_covering_points(metric: Sequence[Rows]) -> ClaimTest:
    full = [rows for rows in metric if rows.instance.is_full_dimensional]
    witnesses = [
        rows.describe(row, rows.instance.polytope.points[point])
        for rows in full
        for row, point in rows.violations(rows.instance.polytope.points)
    ]
    rule = "§7.4: some metric inequality cuts off a point of the set covering polytope P(G, K)."
    return exists(rule, sum(len(rows.at_least) for rows in full), witnesses)


def _covering_rows(instance: Instance, edge_sets: Sequence[int], at_least: int) -> Rows:
    def sets(row: int) -> str:
        return f"x({instance.name(edge_sets[row])}) ≥ {at_least}"

    return Rows(instance, instance.vectors(edge_sets), np.full(len(edge_sets), at_least), sets)


@cache
def _partitions(count: int) -> Integers:
    """The partitions into p ≥ 2 parts, as labels from 0 to p − 1."""
    return all_partitions(count)[1:]


def _crossing(instance: Instance, labels: Integers) -> Integers:
    tails, heads = (labels[:, ends] for ends in np.transpose(instance.edges))
    return ((tails != heads) & (tails != REMOVED) & (heads != REMOVED)).astype(np.int64)


def _parts(labels: Integers) -> str:
    parts = (np.flatnonzero(labels == label).tolist() for label in range(labels.max() + 1))
    return f"parts {', '.join(map(node_set, parts))}"
