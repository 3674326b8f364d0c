"""Propositions 1 and 3 of Chimani et al., on the inequalities that DCUT and DFLOW imply.

An LP implies a·z ≥ b if the minimum of a·z over it is at least b. The LP of any graph is the face
of the complete graph's LP on which the missing arcs are 0. So the complete graph on n nodes covers
every graph on n nodes.
"""

from collections.abc import Callable, Iterable
from functools import cache

from survnet.lab.report.claims.claim_tests import by_enumeration
from survnet.lab.report.claims.verdicts import ENUMERATION, Claim, ClaimTest
from survnet.lab.studies.snd.polyhedra.inequalities import (
    Inequality,
    all_requirements,
    node_partition_inequalities,
    odd_hole_inequalities,
    partition_inequalities,
    prodon_inequalities,
)
from survnet.lab.studies.snd.polyhedra.relaxations import Relaxation, Requirements, dcut, dflow

Formulation = Callable[[Requirements], Relaxation]

MAX_NODES = 6  # each further node multiplies the rows (12) by about five
TOLERANCE = 1e-6  # absolute, and ten times the feasibility tolerance of HiGHS

SMALL_GRAPHS = (
    f"Complete graphs of 3 to {MAX_NODES} nodes, which cover their subgraphs, with all "
    "requirements and roots up to symmetry"
)
IN_FLOATING_POINT = (
    "Each left side is minimised over the LP for 2NCON, in floating point, and may fall short of "
    f"its right side by {TOLERANCE:f}."
)


def claims() -> list[Claim]:
    cut_model, flow_model = cache(dcut), cache(dflow)
    return [_proposition_1(cut_model, flow_model), _proposition_3(cut_model)]


def is_implied(
    rule: str,
    formulation: Formulation,
    inequalities: Iterable[Inequality],
    graphs: str = SMALL_GRAPHS,
) -> ClaimTest:
    listed = list(inequalities)
    against = [
        f"The complete graph with requirements {each.requirements} and root 0; {each.sets}: "
        f"the LP allows {minimum:g}, and the inequality asks for {each.at_least}"
        for each in listed
        if (minimum := formulation(each.requirements).minimum(each.coefficients))
        < each.at_least - TOLERANCE
    ]
    return by_enumeration(graphs, rule, len(listed), against)


def _proposition_1(cut_model: Formulation, flow_model: Formulation) -> Claim:
    tests = []
    # With k = 5 there are 12 nodes, and too many rows (12) to write out.
    for name, formulation, holes in (("DCUT", cut_model, [3]), ("DFLOW", flow_model, [3, 5])):
        implies = f"Proposition 1: the LP of {name} implies"
        tests += [
            is_implied(
                f"{implies} the partition inequalities: if each of p parts holds a customer, "
                "z(δ(W₁, ..., W_p)) is at least p − 1, and at least p if two parts hold nodes of "
                "requirement 2.",
                formulation,
                _on_small_graphs(partition_inequalities),
            ),
            is_implied(
                f"{implies} the Prodon inequalities Σ max(σ_uv, σ_vu) z_uv ≥ |F|. Each set of the "
                "family F holds a customer and misses a node of requirement 2, and σ_uv counts "
                "those that hold u and not v.",
                formulation,
                _on_small_graphs(prodon_inequalities),
            ),
            is_implied(
                f"{implies} the odd-hole inequalities z(H) + 2 z(other edges between parts) ≥ "
                "2(k − 1). For an odd k, H joins each node s_i of requirement 0 to s_{i+1} and to "
                "the parts T_i and T_{i+1}, which hold customers.",
                formulation,
                (each for k in holes for each in odd_hole_inequalities(k)),
                f"Complete graphs of 2k + 2 nodes, for k = {' and '.join(map(str, holes))}",
            ),
        ]
    return Claim(
        "polytope-implied-inequalities",
        "The LPs of DCUT and DFLOW imply the partition, Prodon and odd-hole inequalities.",
        "§5.4, Proposition 1",
        tests,
        f"{ENUMERATION} {IN_FLOATING_POINT} The paper names these classes without stating them, "
        "and we have not compared the forms in our rules with the theses that it cites. The Prodon "
        "families are a seeded sample. The odd-hole inequalities have the form for Steiner trees, "
        "with all nodes of requirement 2 in one part. The proposition's fourth class, the "
        "combinatorial-design inequalities, is not tested.",
    )


def _proposition_3(cut_model: Formulation) -> Claim:
    rule = (
        "Proposition 3: the LP of DCUT with root r implies z(δ(W₁, ..., W_p)) ≥ p − 1 in G − r, "
        "which is (36), if each part of V − r holds a node of requirement 2."
    )
    return Claim(
        "polytope-root-partitions",
        "The LP of DCUT implies the node-partition inequalities that remove the root.",
        "§5.4, Proposition 3",
        [is_implied(rule, cut_model, _on_small_graphs(node_partition_inequalities))],
        f"{ENUMERATION} {IN_FLOATING_POINT}",
    )


def _on_small_graphs(family: Callable[[Requirements], Iterable[Inequality]]) -> list[Inequality]:
    return [each for requirements in all_requirements(MAX_NODES) for each in family(requirements)]
