"""The results of Chapter 4, each as a check of one graph.

A check yields one text for each case that meets its hypotheses: what contradicts the result, or
an empty text if the case agrees with it.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations

from survnet.lab.studies.gmbv.polyhedra.polytope import Face, Inequality, TreePolytope, x, y, z


def connected_vertex_is_used(polytope: TreePolytope) -> Iterator[str]:
    """Lemma 4.4.1, part 1."""
    for v in sorted(polytope.graph.connected_at()):
        yield "" if polytope.values(y(v)).any() else f"no tree contains {v}"


def other_vertex_is_unused(polytope: TreePolytope) -> Iterator[str]:
    """Lemma 4.4.1, part 2."""
    graph = polytope.graph
    for v in sorted(set(graph.vertices) - graph.connected_at()):
        yield f"a tree contains {v}" if polytope.values(y(v)).any() else ""


def edge_is_used(polytope: TreePolytope) -> Iterator[str]:
    """Lemma 4.4.2."""
    graph = polytope.graph
    for u, cluster in graph.cluster_of.items():
        connected = graph.without(*set(cluster) - {u}).connected_at()
        for v in sorted(graph.neighbours[u] & connected):
            yield "" if polytope.values(x(u, v)).any() else f"no tree contains {u}–{v}"


def vertex_must_branch(polytope: TreePolytope) -> Iterator[str]:
    """Lemma 4.4.3: z_v ≥ y_v."""
    graph = polytope.graph
    for v, cluster in graph.cluster_of.items():
        choices = (each for each in graph.choices(cluster) if graph.neighbours[v] & set(each))
        if min(map(graph.components, choices)) >= 3:
            yield check_valid(polytope, Inequality({z(v): 1, y(v): -1}))


def vertex_can_be_leaf(polytope: TreePolytope) -> Iterator[str]:
    """Lemma 4.4.4."""
    for v in sorted(set(polytope.graph.vertices) - polytope.graph.generalized_cut_vertices):
        yield "" if (polytope.degrees(v) == 1).any() else f"{v} is a leaf of no tree"


def vertex_can_be_inner(polytope: TreePolytope) -> Iterator[str]:
    """Lemma 4.4.5."""
    if not polytope.graph.generalized_cut_vertices:
        for v in polytope.graph.vertices:
            yield "" if (polytope.degrees(v) >= 2).any() else f"no tree has two edges at {v}"


def only_branch_vertices_count(polytope: TreePolytope) -> Iterator[str]:
    """(4.9): 2 z_v ≤ x(δ(v)) − y_v, where z marks exactly the branch vertices."""
    for v in polytope.graph.vertices:
        holds = 2 * polytope.values(z(v)) <= polytope.degrees(v) - polytope.values(y(v))
        yield "" if holds.all() else f"a tree violates (4.9) at {v}"


def one_edge_to_a_cluster(polytope: TreePolytope) -> Iterator[str]:
    """(4.10): x(E({v} : V_i)) ≤ y_v."""
    graph = polytope.graph
    for v in graph.removable:
        for cluster in graph.clusters:
            if v not in cluster and (ends := sorted(graph.neighbours[v] & set(cluster))):
                yield check_valid(polytope, Inequality({y(v): 1} | {x(u, v): -1 for u in ends}))


def selected_vertex_has_an_edge(polytope: TreePolytope) -> Iterator[str]:
    """(4.11): x(δ(v)) ≥ y_v."""
    for v, around in polytope.graph.neighbours.items():
        yield check_valid(polytope, Inequality({x(u, v): 1 for u in sorted(around)} | {y(v): -1}))


def degree_inequalities_are_valid(polytope: TreePolytope) -> Iterator[str]:
    """Proposition 4.5.7."""
    for v, around in polytope.graph.neighbours.items():
        for size in range(3, len(around) + 1):
            for ends in combinations(sorted(around), size):
                yield check_valid(polytope, degree_inequality(v, ends))


def dimension(polytope: TreePolytope) -> Iterator[str]:
    """Proposition 4.5.2: dim P(G) = m + 2n − k − 1."""
    graph = polytope.graph
    claimed = len(graph.edges) + 2 * len(graph.vertices) - len(graph.clusters) - 1
    found = polytope.dimension
    yield "" if found == claimed else f"P(G) has dimension {found}, not {claimed}"


def restriction_bounds_dimension(polytope: TreePolytope) -> Iterator[str]:
    """Lemma 4.5.1."""
    for v, _, inequality, face, restricted in _restrictions(polytope):
        found, claimed = face.dimension, restricted.dimension + polytope.rank_at(face, v)
        failure = f"v = {v}: the face of {inequality} has dimension {found}, below {claimed}"
        yield "" if found >= claimed else failure


def facets_lift(polytope: TreePolytope) -> Iterator[str]:
    """Lemma 4.5.3, where G − v also satisfies (A1) and (A2), as its proof assumes."""
    for v, smaller, inequality, face, restricted in _restrictions(polytope):
        if (
            smaller.graph.remainders
            and face.dimension < polytope.dimension
            and polytope.rank_at(face, v) == len(polytope.graph.neighbours[v]) + 2
            and smaller.is_facet(restricted)
        ):
            yield check_facet(polytope, inequality)


def y_lower_bound(polytope: TreePolytope) -> Iterator[str]:
    """Proposition 4.5.4, part 1: y_v ≥ 0."""
    return (check_no_facet(polytope, Inequality({y(v): 1})) for v in polytope.graph.vertices)


def y_upper_bound(polytope: TreePolytope) -> Iterator[str]:
    """Proposition 4.5.4, part 2: y_v ≤ 1."""
    return (check_no_facet(polytope, Inequality({y(v): -1}, -1)) for v in polytope.graph.vertices)


def z_upper_bound(polytope: TreePolytope) -> Iterator[str]:
    """Proposition 4.5.5: z_v ≤ 1."""
    for v in polytope.graph.vertices:
        if any(v in remainder for remainder in polytope.graph.remainders):
            yield check_facet(polytope, Inequality({z(v): -1}, -1))


def z_lower_bound(polytope: TreePolytope) -> Iterator[str]:
    """Proposition 4.5.6: z_v ≥ 0."""
    graph = polytope.graph
    for v, around in graph.neighbours.items():
        if (
            any(around | {v} <= remainder for remainder in graph.remainders)
            and any(around.issuperset(cluster) for cluster in graph.clusters)
            and not graph.without(*graph.cluster_of[v]).generalized_cut_vertices
        ):
            yield check_facet(polytope, Inequality({z(v): 1}))


def degree_inequality(v: int, ends: Iterable[int]) -> Inequality:
    """(4.13): x(H) − 2 y_v ≤ (|H| − 2) z_v, where H joins v to `ends`."""
    edges = {x(u, v): -1 for u in ends}
    return Inequality({y(v): 2, z(v): len(edges) - 2} | edges)


def check_valid(polytope: TreePolytope, inequality: Inequality) -> str:
    return "" if polytope.face(inequality) else f"{inequality} is not valid"


def check_facet(polytope: TreePolytope, inequality: Inequality) -> str:
    face = polytope.face(inequality)
    if face is None:
        return f"{inequality} is not valid"
    found, claimed = face.dimension, polytope.dimension - 1
    failure = f"the face of {inequality} has dimension {found}, not {claimed}"
    return "" if found == claimed else failure


def check_no_facet(polytope: TreePolytope, inequality: Inequality) -> str:
    return f"{inequality} defines a facet" if polytope.is_facet(polytope.face(inequality)) else ""


def _restrictions(
    polytope: TreePolytope,
) -> Iterator[tuple[int, TreePolytope, Inequality, Face, Face]]:
    """Each v ∈ V ∖ W and P(G − v), with some valid inequalities and their faces in both polytopes.

    The inequalities are 0 ≥ 0, and z_u ≥ 0 and (4.5) at the first and the last vertex u.
    """
    graph = polytope.graph
    inequalities = [Inequality({})]
    for u in (min(graph.vertices), max(graph.vertices)):
        inequalities += [Inequality({z(u): 1}), degree_inequality(u, sorted(graph.neighbours[u]))]
    faces = [(each, polytope.face(each)) for each in inequalities]
    for v in graph.removable:
        smaller = TreePolytope(graph.without(v))
        for inequality, face in faces:
            if face and (restricted := smaller.face(inequality)):
                yield v, smaller, inequality, face, restricted
