"""The results of Chapter 5, each as a check of one graph.

A check yields one text for each case that meets its hypotheses: what contradicts the result, or
an empty text if the case agrees with it.
"""

from collections.abc import Collection, Iterable, Iterator
from itertools import combinations
from typing import TypeVar

import numpy as np

from survnet.lab.studies.ecmbv.polyhedra.graphs import Edge, Graph
from survnet.lab.studies.ecmbv.polyhedra.polytope import Inequality, SubgraphPolytope

Item = TypeVar("Item")


def free_if_rest_has_no_bridge(polytope: SubgraphPolytope) -> Iterator[str]:
    """Lemma 5.2.1."""
    graph = polytope.graph
    return _need_not_branch(polytope, (v for v in graph.vertices if len(graph.pieces[v]) == 1))


def free_if_bridges_form_a_path(polytope: SubgraphPolytope) -> Iterator[str]:
    """Lemma 5.2.2."""
    return _need_not_branch(polytope, _with_max_bridges(polytope.graph, range(1, 3)))


def branches_if_bridges_fork(polytope: SubgraphPolytope) -> Iterator[str]:
    """Lemma 5.2.3: y_v ≥ 1."""
    for v in _with_max_bridges(polytope.graph, range(3, len(polytope.graph.vertices))):
        yield check_valid(polytope, Inequality(0, (), {v: 1}, 1))


def branching_edge_forces_branch(polytope: SubgraphPolytope) -> Iterator[str]:
    """Lemma 5.2.4: y_v ≥ x_e."""
    for v in polytope.graph.vertices:
        for edge in polytope.graph.branching_edges(v):
            yield check_valid(polytope, Inequality(-1, (edge,), {v: 1}, 0))


def free_unless_listed(polytope: SubgraphPolytope) -> Iterator[str]:
    """Lemma 5.2.5."""
    graph = polytope.graph
    return _need_not_branch(polytope, sorted(set(graph.vertices) - graph.branch_vertices))


def end_piece_is_joined(polytope: SubgraphPolytope) -> Iterator[str]:
    """(5.6): x(δ(v) ∩ δ(C)) ≥ 1."""
    for pieces in polytope.graph.pieces.values():
        for edges, bridges in pieces:
            if bridges == 1:
                yield check_valid(polytope, Inequality(1, tuple(edges), {}, 1))


def cut_vertex_degree(polytope: SubgraphPolytope) -> Iterator[str]:
    """§5.4: x(δ(v)) ≥ 2 c_v."""
    graph = polytope.graph
    for v in sorted(graph.cut_vertices):
        count = len(graph.without(v).components())
        yield check_valid(polytope, Inequality(1, tuple(graph.cut([v])), {}, 2 * count))


def affine_hull(polytope: SubgraphPolytope) -> Iterator[str]:
    """Proposition 5.3.1. P(G) lies in the stated affine space, and has the same dimension."""
    graph = polytope.graph
    ones = graph.mask(graph.essential_edges)
    ones += sum(polytope.y_bits[v] for v in graph.branch_vertices)
    if (polytope.points & ones != ones).any():
        yield "some x_e with e ∈ ES(G), or some y_v with v ∈ BR(G), can be 0"
    else:
        yield from dimension(polytope)


def dimension(polytope: SubgraphPolytope) -> Iterator[str]:
    """Corollary 5.3.2: dim P(G) = |V| + |E| − |ES(G)| − |BR(G)|."""
    graph = polytope.graph
    claimed = polytope.size - len(graph.essential_edges) - len(graph.branch_vertices)
    found = polytope.dimension
    yield "" if found == claimed else f"P(G) has dimension {found}, not {claimed}"


def full_if_nothing_is_forced(polytope: SubgraphPolytope) -> Iterator[str]:
    """Corollary 5.3.3, "if"."""
    if not polytope.graph.essential_edges and not polytope.graph.branch_vertices:
        yield from dimension(polytope)


def full_only_if_nothing_is_forced(polytope: SubgraphPolytope) -> Iterator[str]:
    """Corollary 5.3.3, "only if", by its contrapositive."""
    if polytope.graph.essential_edges or polytope.graph.branch_vertices:
        yield "P(G) has full dimension" if polytope.dimension == polytope.size else ""


def x_upper_bound(polytope: SubgraphPolytope) -> Iterator[str]:
    """Proposition 5.3.4: x_e ≤ 1."""
    graph = polytope.graph
    for edge in graph.edges:
        if not any(edge in graph.branching_edges(end) for end in edge):
            yield check_facet(polytope, Inequality(-1, (edge,), {}, -1))


def x_lower_bound(polytope: SubgraphPolytope) -> Iterator[str]:
    """Proposition 5.3.5: x_e ≥ 0."""
    for edge in polytope.graph.edges:
        if polytope.graph.without_edges(edge).meets_assumptions:
            yield check_facet(polytope, Inequality(1, (edge,), {}, 0))


def y_upper_bound(polytope: SubgraphPolytope) -> Iterator[str]:
    """Proposition 5.3.6: y_v ≤ 1."""
    for v in polytope.graph.vertices:
        yield check_facet(polytope, Inequality(0, (), {v: -1}, -1))


def y_lower_bound(polytope: SubgraphPolytope) -> Iterator[str]:
    """Proposition 5.3.7: y_v ≥ 0, which defines no facet."""
    for v in polytope.graph.vertices:
        is_facet = polytope.face_dimension(Inequality(0, (), {v: 1}, 0)) == polytope.dimension - 1
        yield f"y({v}) ≥ 0 defines a facet" if is_facet else ""


def vertex_cuts(polytope: SubgraphPolytope) -> Iterator[str]:
    """Proposition 5.3.8, where one side is a single vertex."""
    return _cuts(polytope, ((v,) for v in polytope.graph.vertices))


def larger_cuts(polytope: SubgraphPolytope) -> Iterator[str]:
    """Proposition 5.3.8, otherwise. A 3-edge-connected side then has four vertices or more."""
    first, *others = polytope.graph.vertices
    sides = _subsets(others, range(3, len(others) - 3))
    return _cuts(polytope, ((first, *side) for side in sides))


def degree_constraints(polytope: SubgraphPolytope) -> Iterator[str]:
    """Proposition 5.3.9."""
    graph = polytope.graph
    for v in graph.vertices:
        if (edges := _edges_for_degree_facets(graph, v)) == graph.cut([v]):
            yield check_facet(polytope, degree_inequality(v, edges))


def degree_inequalities_are_valid(polytope: SubgraphPolytope) -> Iterator[str]:
    """Proposition 5.3.10."""
    graph = polytope.graph
    for v in graph.vertices:
        for edges in _subsets(graph.cut([v]), range(3, len(graph.vertices))):
            yield check_valid(polytope, degree_inequality(v, edges))


def degree_inequalities_are_facets(polytope: SubgraphPolytope) -> Iterator[str]:
    """Proposition 5.3.11."""
    graph = polytope.graph
    for v in graph.vertices:
        for edges in _subsets(_edges_for_degree_facets(graph, v), range(3, len(graph.vertices))):
            yield check_facet(polytope, degree_inequality(v, edges))


def cycle_inequalities_are_valid(polytope: SubgraphPolytope) -> Iterator[str]:
    """Proposition 5.3.12."""
    graph = polytope.graph
    for side in _subsets(graph.vertices, range(3, len(graph.vertices))):
        inner = graph.induced(side)
        masks = np.arange(1 << len(inner.edges))
        for star in inner.stars.values():
            masks = masks[np.bitwise_count(masks & star) // 2 == 1]
        for mask in masks.tolist():
            edges = [edge for place, edge in enumerate(inner.edges) if mask >> place & 1]
            yield check_valid(polytope, cycle_inequality(side, edges))


def cycle_facet(polytope: SubgraphPolytope) -> Iterator[str]:
    """Proposition 5.3.13, where S lacks only the last four vertices, as in `attached_to_clique`.

    Given the first two hypotheses, the last two say that each vertex of S has degree five or more.
    """
    graph = polytope.graph
    side = graph.vertices[:-4]
    inner = graph.induced(side)
    if (
        has_cycle_facet_degrees(inner)
        and graph.without(*side).meets_assumptions
        and all(len(graph.cut([v])) >= 5 for v in side)
    ):
        failure = check_facet(polytope, cycle_inequality(side, inner.edges))
        yield failure and f"with S = {{{', '.join(map(str, side))}}}, {failure}"


def chorded_cycle_facet(polytope: SubgraphPolytope) -> Iterator[str]:
    """Proposition 5.3.13, where G[S] is also a cycle with one chord, as its proof assumes."""
    inner = polytope.graph.induced(polytope.graph.vertices[:-4])
    if _of_degree(inner, 3) in inner.edges and inner.is_edge_connected(2):
        yield from cycle_facet(polytope)


def has_cycle_facet_degrees(inner: Graph) -> bool:
    """Hypotheses 1 and 2 of Proposition 5.3.13: two vertices have degree 3, and the others 2."""
    return len(_of_degree(inner, 3)) == 2 == len(inner.vertices) - len(_of_degree(inner, 2))


def degree_inequality(v: int, edges: Collection[Edge]) -> Inequality:
    """(5.7): x(S) − 2 ≤ (|S| − 2) y_v. With S = δ(v) it is (5.3)."""
    return Inequality(-1, tuple(edges), {v: len(edges) - 2}, -2)


def cycle_inequality(side: Collection[int], edges: Collection[Edge]) -> Inequality:
    """(5.8): y(S) ≥ x(T) − |S| + 1. With T = E(S) it is (5.9)."""
    return Inequality(-1, tuple(edges), dict.fromkeys(side, 1), 1 - len(side))


def check_valid(polytope: SubgraphPolytope, inequality: Inequality) -> str:
    return "" if polytope.is_valid(inequality) else f"{inequality} is not valid"


def check_facet(polytope: SubgraphPolytope, inequality: Inequality) -> str:
    found, claimed = polytope.face_dimension(inequality), polytope.dimension - 1
    if found is None:
        return f"{inequality} is not valid"
    size = "is empty, so it has dimension −1" if found < 0 else f"has dimension {found}"
    failure = f"the face of {inequality} {size}, not {claimed}"
    return "" if found == claimed else failure


def _cuts(polytope: SubgraphPolytope, sides: Iterable[tuple[int, ...]]) -> Iterator[str]:
    """(5.2): x(δ(W)) ≥ 2."""
    graph = polytope.graph
    for side in sides:
        if graph.induced(side).meets_assumptions and graph.without(*side).meets_assumptions:
            yield check_facet(polytope, Inequality(1, tuple(graph.cut(side)), {}, 2))


def _edges_for_degree_facets(graph: Graph, v: int) -> list[Edge]:
    """The edges uv outside δ_b(u), or none if G − v is not 2-edge-connected."""
    if not graph.without(v).is_edge_connected(2):
        return []
    return [edge for edge in graph.cut([v]) if edge not in graph.branching_edges(sum(edge) - v)]


def _need_not_branch(polytope: SubgraphPolytope, vertices: Iterable[int]) -> Iterator[str]:
    for v in vertices:
        yield f"{v} always branches" if (polytope.points & polytope.y_bits[v]).all() else ""


def _with_max_bridges(graph: Graph, counts: range) -> list[int]:
    """Each v that is no cut vertex, if the most bridges at one of its pieces is in `counts`."""
    max_bridges = {v: max(bridges for _, bridges in pieces) for v, pieces in graph.pieces.items()}
    return [v for v in graph.vertices if v not in graph.cut_vertices and max_bridges[v] in counts]


def _of_degree(graph: Graph, degree: int) -> tuple[int, ...]:
    return tuple(v for v, star in graph.stars.items() if star.bit_count() == degree)


def _subsets(items: Collection[Item], sizes: range) -> Iterator[tuple[Item, ...]]:
    return (subset for size in sizes for subset in combinations(items, size))
