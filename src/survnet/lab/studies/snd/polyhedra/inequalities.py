"""The undirected inequalities of §5.4 on complete graphs. z_uv stands for x_uv + x_vu."""

import random
from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement
from typing import NamedTuple

from survnet.graph.partitions import all_partitions
from survnet.lab.studies.snd.polyhedra.relaxations import ROOT, Edge, Requirements, subsets

SEED = 2010
FAMILIES = 12  # of Prodon inequalities, for each choice of requirements
FAMILY_SIZES = (2, 5)


class Inequality(NamedTuple):
    """Σ `coefficients`[u, v] z_uv ≥ `at_least`, over the edges (u, v) with u < v."""

    requirements: Requirements
    coefficients: dict[Edge, int]
    at_least: int
    sets: str


def all_requirements(max_nodes: int) -> list[Requirements]:
    """List the requirements up to symmetry. The root and one other node always have 2."""
    return [
        (2, 2, *others)
        for n in range(3, max_nodes + 1)
        for others in combinations_with_replacement((2, 1, 0), n - 2)
    ]


def partition_inequalities(requirements: Requirements) -> Iterator[Inequality]:
    """For parts that each hold a customer:

    z(δ(W₁, ..., W_p)) ≥ p        if two of the parts hold a node of requirement 2,
    z(δ(W₁, ..., W_p)) ≥ p − 1    otherwise.
    """
    for parts in _partitions(requirements, range(len(requirements))):
        highest = [max(requirements[v] for v in part) for part in parts]
        if min(highest) > 0:
            at_least = len(parts) if highest.count(2) >= 2 else len(parts) - 1
            yield _on_partition(requirements, parts, at_least)


def node_partition_inequalities(
    requirements: Requirements, removed: int = ROOT
) -> Iterator[Inequality]:
    """(36): z(δ(W₁, ..., W_p)) ≥ p − 1 in G − v, if each part holds a node of requirement 2."""
    for parts in _partitions(requirements, [v for v in range(len(requirements)) if v != removed]):
        if all(any(requirements[v] == 2 for v in part) for part in parts):
            yield _on_partition(requirements, parts, len(parts) - 1)


def prodon_inequalities(requirements: Requirements) -> Iterator[Inequality]:
    """Σ max(σ_uv, σ_vu) z_uv ≥ |F|, where σ_uv counts the sets of F that hold u and not v.

    Each set of the family F holds a customer, and misses a node of requirement 2.
    """
    nodes = range(len(requirements))
    customers, protected = ({v for v in nodes if requirements[v] >= least} for least in (1, 2))
    candidates = [each for each in subsets(nodes) if each & customers and protected - each]
    generator = random.Random(f"{SEED} {requirements}")
    for _ in range(FAMILIES):
        family = generator.choices(candidates, k=generator.randint(*FAMILY_SIZES))
        coefficients = {
            (u, v): max(sum(a in s and b not in s for s in family) for a, b in ((u, v), (v, u)))
            for u, v in combinations(nodes, 2)
        }
        yield Inequality(requirements, coefficients, len(family), f"F = {_listed(family)}")


def odd_hole_inequalities(k: int) -> Iterator[Inequality]:
    """z(H) + 2 z(the other edges between parts) ≥ 2(k − 1), for an odd k.

    There are parts T₁, ..., T_k with customers, and nodes s₁, ..., s_k of requirement 0. H joins
    each s_i to s_{i+1}, T_i and T_{i+1}, cyclically. Each T_i but T₁ is one node of requirement 1.
    T₁ is a triangle with the root and one more node of requirement 2. The cycle between these two
    then needs no edge of the inequality, which makes it tight.
    """
    triangle = (ROOT, 1, 2)
    customer_parts = [set(triangle), *({i + 2} for i in range(1, k))]
    steiner = range(k + 2, 2 * k + 2)
    coefficients = dict.fromkeys(combinations(range(2 * k + 2), 2), 2)
    coefficients |= dict.fromkeys(combinations(triangle, 2), 0)
    for i, s in enumerate(steiner):
        following = (i + 1) % k
        for v in {steiner[following], *customer_parts[i], *customer_parts[following]}:
            coefficients[min(s, v), max(s, v)] = 1
    sets = f"T = {_listed(customer_parts)}, s = {', '.join(map(str, steiner))}"
    for third in (0, 1):
        yield Inequality((2, 2, third, *[1] * (k - 1), *[0] * k), coefficients, 2 * (k - 1), sets)


def _partitions(requirements: Requirements, nodes: Sequence[int]) -> list[list[set[int]]]:
    """The partitions into p ≥ 2 parts, up to exchanging non-root nodes of equal requirement."""
    distinct: dict[object, list[set[int]]] = {}
    for labels in all_partitions(len(nodes))[1:].tolist():
        parts: list[set[int]] = [set() for _ in range(max(labels) + 1)]
        for v, label in zip(nodes, labels, strict=True):
            parts[label].add(v)
        kinds = (tuple(sorted((requirements[v], v == ROOT) for v in part)) for part in parts)
        distinct.setdefault(tuple(sorted(kinds)), parts)
    return list(distinct.values())


def _on_partition(
    requirements: Requirements, parts: Sequence[set[int]], at_least: int
) -> Inequality:
    label = {v: place for place, part in enumerate(parts) for v in part}
    coefficients = {
        (u, v): int(u in label and v in label and label[u] != label[v])
        for u, v in combinations(range(len(requirements)), 2)
    }
    return Inequality(requirements, coefficients, at_least, f"parts {_listed(parts)}")


def _listed(node_sets: Sequence[set[int]]) -> str:
    return ", ".join("{" + ", ".join(map(str, sorted(nodes))) + "}" for nodes in node_sets)
