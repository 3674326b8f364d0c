"""The paper's results on the dimension and the facets of P(G, K)."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from survnet.lab.report.claims.claim_tests import by_enumeration
from survnet.lab.report.claims.verdicts import ENUMERATION, Claim, ClaimTest
from survnet.lab.studies.rings.polyhedra.graphs import (
    FULL_DIMENSIONAL,
    JOINED_CLIQUES,
    SMALL_GRAPHS,
)
from survnet.lab.studies.rings.polyhedra.inequalities import (
    Inequality,
    lower_bounds,
    minimal_subsets,
    node_cuts,
    upper_bounds,
)
from survnet.lab.studies.rings.polyhedra.instance import Flags, Instance, singletons
from survnet.lab.studies.rings.polyhedra.quantifiers import (
    exists,
    for_all,
    is_necessary,
    is_sufficient,
)
from survnet.lab.studies.rings.polyhedra.validity import cut_rows, weighted_partition_rows

FULL_DIMENSION = "As in the paper, P(G, K) is assumed to have full dimension."


def dimension(instances: Sequence[Instance]) -> Claim:
    def survives_any_edge(instance: Instance) -> bool:
        return all(instance.survives(e) for e in singletons(instance.all_edges))

    full = [each for each in instances if each.is_full_dimensional]
    lower = [bound for each in full for bound in lower_bounds(each)]
    any_edge = "(G − e)_K is two-connected for every edge e"
    any_pair = "(G − {e, f})_K is two-connected for every other edge f"
    tests = [
        for_all(
            "Proposition 1: a 0/1 point has x(S) ≥ 1 for every S such that (G − S)_K is not "
            "two-connected exactly if it contains a two-connected network F with F = F_K.",
            instances,
            _is_formulated_by_subsets,
            SMALL_GRAPHS,
        ),
        for_all(
            f"Theorem 1.1, if: P(G, K) has dimension |E| if {any_edge}.",
            filter(survives_any_edge, instances),
            lambda each: each.is_full_dimensional,
            SMALL_GRAPHS,
        ),
        for_all(
            f"Theorem 1.1, only if: if P(G, K) has dimension |E|, then {any_edge}.",
            full,
            survives_any_edge,
            SMALL_GRAPHS,
        ),
        is_sufficient(f"Theorem 1.2, if: x_e ≥ 0 defines a facet if {any_pair}.", lower),
        is_necessary(f"Theorem 1.2, only if: if x_e ≥ 0 defines a facet, then {any_pair}.", lower),
        is_sufficient(
            "Theorem 1.3: x_e ≤ 1 defines a facet for every edge e.",
            (bound for each in full for bound in upper_bounds(each)),
        ),
    ]
    return Claim(
        "polytope-dimension",
        "The subset constraints formulate the problem, and removing one or two edges tells the "
        "polytope's dimension and its trivial facets.",
        "§2, Proposition 1, Theorem 1",
        tests,
        f"{ENUMERATION} As in the paper, every instance has a feasible solution.",
    )


def cut_facets(
    cuts: Sequence[Inequality],
    necessary: Sequence[Inequality],
    sufficient: Sequence[Inequality],
    others: Sequence[Inequality],
) -> Claim:
    """The results of §3 and §4.

    Args:
        necessary, sufficient: The ring-cut inequalities, with the conditions of Theorems 3 and 4.
        others: Further valid inequalities, for the lemmas.
    """
    conditions = (
        "the ring-cut graph of W has no isolated node and no bipartite component, and for each "
        "edge e outside the cut, some f and g in it make (C_{f,g} − e)_K two-connected"
    )
    ring_cut = "for an independent set S of the ring-cut graph, x(S) + 2 x(δ(W) − S) ≥ 3"
    triple = "some three edges T of S make (C_T)_K two-connected"
    tests = [
        _lemma_1([*cuts, *necessary, *others]),
        _lemma_2([*cuts, *others]),
        is_sufficient(f"Theorem 2, if: x(δ(W)) ≥ 2 defines a facet if {conditions}.", cuts),
        is_necessary(f"Theorem 2, only if: if x(δ(W)) ≥ 2 defines a facet, {conditions}.", cuts),
        _limit_spoils_a_facet(cuts),
        is_necessary(
            f"Theorem 3: {ring_cut} defines a facet only if {triple}, each edge of S is in such a "
            "T or has a neighbour in the ring-cut graph, and each other edge of the cut has a "
            "neighbour in S.",
            necessary,
        ),
        is_sufficient(
            f"Theorem 4: {ring_cut} defines a facet if the ring-cut graph's edges that leave S "
            f"connect that graph, {triple}, and for each edge e outside the cut, some f in S and g "
            "in δ(W) − S make (C_{f,g} − e)_K two-connected.",
            sufficient,
        ),
    ]
    return Claim(
        "polytope-cut-facets",
        "The ring-cut graph tells which cut constraints define facets, and gives necessary "
        "conditions and sufficient ones for ring-cut inequalities.",
        "§3 and §4, Lemmas 1 and 2, Theorems 2 to 4",
        tests,
        f"{ENUMERATION} {FULL_DIMENSION} Few ring-cut inequalities define facets on graphs this "
        "small. Only maximal sets S are tried, since they dominate the others.",
    )


def subset_facets(subsets: Sequence[Inequality], on_cliques: Sequence[Inequality]) -> Claim:
    """`on_cliques` adds cases for Proposition 3, since few small graphs have any."""
    hypothesis = "where (G − S)_K is not two-connected, x(S) ≥ 1 defines a facet"
    conditions = (
        "S is minimal, and for each edge f outside S, some e in S makes (G − (S + f − e))_K "
        "two-connected"
    )
    facets = [each for each in subsets if each.is_facet]
    tests = [
        is_sufficient(f"Theorem 5, if: {hypothesis} if {conditions}.", subsets),
        is_necessary(f"Theorem 5, only if: {hypothesis} only if {conditions}.", subsets),
        for_all(
            "Proposition 3: if x(S) ≥ 1 defines a facet of P(G, ∞), then S is a cut of some G − z.",
            (
                each
                for each in [*facets, *on_cliques]
                if each.instance.is_unrestricted and each.is_facet
            ),
            _is_node_cut,
            f"{FULL_DIMENSIONAL}; and two copies of K₄ that share a node and are joined by edges",
        ),
        exists(
            "§5: with a finite K, some subset inequality defines a facet and is no node-cut "
            "constraint.",
            len(facets),
            [each for each in facets if not _is_node_cut(each)],
        ),
    ]
    return Claim(
        "polytope-subset-facets",
        "Two conditions tell which subset inequalities define facets. Without a limit on the "
        "rings, these are all node-cut constraints.",
        "§5, Theorem 5, Proposition 3",
        tests,
        f"{ENUMERATION} {FULL_DIMENSION} Every minimal set S is tried, and a sample of the others.",
    )


def node_partition_facets(inequalities: Sequence[Inequality]) -> Claim:
    rule = (
        "Theorem 6: x(δ(W₁, ..., W_p)) ≥ p − 1 in G − z defines a facet if shrinking the parts "
        "leaves G_K − z two-connected, each (G(W_i + z) − e)_K is two-connected, and each edge "
        "between two parts lies on a feasible triangle with z and, for each edge f at z, on a ring "
        "through z that avoids f and enters each part at most once."
    )
    return Claim(
        "polytope-node-partition-facets",
        "Three conditions suffice for a node-partition inequality to define a facet.",
        "§6, Theorem 6",
        [is_sufficient(rule, inequalities, JOINED_CLIQUES)],
        f"{ENUMERATION} {FULL_DIMENSION} The conditions need at least 3p + 1 nodes, so the graphs "
        "are constructed, and only one has three parts. For p = 2, we count two adjacent nodes as "
        "two-connected.",
    )


def separated_facets(subsets: Sequence[Inequality]) -> Claim:
    rule = (
        "Algorithm 2, line 18: the inequality x(S) ≥ 1 that it returns defines a facet. Its input "
        "is the 0/1 point of E − S, for a minimal S such that (G − S)_K is not two-connected, and "
        "satisfies all cut constraints and weighted partition inequalities."
    )
    returned = [
        each
        for _, group in groupby(subsets, key=lambda each: each.instance)
        for each in _returned_by_algorithm_2(list(group))
    ]
    return Claim(
        "polytope-separated-facets",
        "The subset inequalities that the separation heuristic returns always define facets.",
        "§7.4, Algorithm 2",
        [for_all(rule, returned, lambda each: each.is_facet)],
        f"{ENUMERATION} {FULL_DIMENSION} This is a remark of the paper, and none of its theorems. "
        "We try only inputs on which the order of the edges does not matter, and which satisfy the "
        "initial LP and the one class that §7.7 separates earlier. The algorithm makes S minimal, "
        "which is the first condition of Theorem 5, and does not check the second. The share of "
        "facets on these tiny graphs says nothing about that on graphs of the paper's sizes. "
        "With the second condition as a further hypothesis, the remark follows from Theorem 5. The "
        "inequalities are valid either way, so no optimum depends on it.",
    )


def _returned_by_algorithm_2(subsets: Sequence[Inequality]) -> list[Inequality]:
    """Select the inequalities of one instance that Algorithm 2 returns for some input.

    For the point of F = E − S with a minimal S, it skips its first phase, since F_K is not
    two-connected. Each edge of S makes F_K two-connected, so its second phase returns all of S.
    """
    instance = subsets[0].instance
    minimal = set(minimal_subsets(instance))
    earlier = [cut_rows(instance), weighted_partition_rows(instance)]
    return [
        each
        for each in subsets
        if each.support in minimal
        and all(
            (rows.coefficients @ (1 - each.coefficients) >= rows.at_least).all() for rows in earlier
        )
    ]


def _is_formulated_by_subsets(instance: Instance) -> bool:
    """The set F violates x(S) ≥ 1 if the complement of F contains S."""
    is_subset_constraint = ~instance.is_feasible[::-1]
    violates_one = _supersets(is_subset_constraint)[::-1]
    return np.array_equal(~violates_one, _supersets(instance.is_design))


def _supersets(is_listed: Flags) -> Flags:
    """For each edge set, whether it contains a listed one."""
    contains = is_listed.copy()
    for e in singletons(len(contains) - 1):
        halves = contains.reshape(-1, 2, e)
        halves[:, 1] |= halves[:, 0]
    return contains


def _is_node_cut(subset: Inequality) -> bool:
    return subset.support in node_cuts(subset.instance)


def _spared_edges(inequality: Inequality) -> Flags:
    """For each edge f, whether a_f = 0 and some point of the face has x_f = 0."""
    face = inequality.instance.polytope.points[inequality.slack == 0]
    return (inequality.coefficients == 0) & ~face.all(axis=0)


def _lemma_1(inequalities: Sequence[Inequality]) -> ClaimTest:
    return for_all(
        "Lemma 1: if a·x ≥ α defines a facet and a_f = 0, some 0/1 point of the facet has x_f = 0.",
        (each for each in inequalities if each.is_facet and not each.coefficients.all()),
        lambda each: np.array_equal(_spared_edges(each), each.coefficients == 0),
    )


def _lemma_2(inequalities: Sequence[Inequality]) -> ClaimTest:
    """Over the pairs of inequalities on one instance, with different coefficients."""
    rule = (
        "Lemma 2: if the face of a·x ≥ α lies in that of b·x ≥ β, a_f = 0, and some 0/1 point of "
        "the first face has x_f = 0, then b_f = 0."
    )
    faces: dict[Instance, list[tuple[Inequality, int]]] = {}
    for each in inequalities:
        points = int.from_bytes(np.packbits(each.slack == 0).tobytes(), "big")
        faces.setdefault(each.instance, []).append((each, points))
    pairs = [
        (a, b, spared)
        for group in faces.values()
        for a, inner in group
        if (spared := _spared_edges(a)).any()
        for b, outer in group
        if inner & outer == inner and a.support != b.support
    ]
    against = [f"{a}; against {b.sets}" for a, b, spared in pairs if b.coefficients[spared].any()]
    return by_enumeration(FULL_DIMENSIONAL, rule, len(pairs), against)


def _limit_spoils_a_facet(cuts: Sequence[Inequality]) -> ClaimTest:
    unrestricted = {
        (each.instance.edges, each.sets)
        for each in cuts
        if each.instance.is_unrestricted and each.is_facet
    }
    cases = [
        each
        for each in cuts
        if (each.instance.edges, each.sets) in unrestricted and not each.instance.is_unrestricted
    ]
    rule = "§3: some cut constraint defines a facet of P(G, ∞) and none of P(G, K)."
    return exists(rule, len(cases), [each for each in cases if not each.is_facet])
