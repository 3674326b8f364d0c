"""The results of §5.2.1 and §5.3 in our words, and the graphs on which each is tested."""

from collections.abc import Iterable

from survnet.lab.report.claims.small_graphs import SmallGraphs
from survnet.lab.report.claims.verdicts import ENUMERATION, Claim
from survnet.lab.studies.ecmbv.polyhedra import results
from survnet.lab.studies.ecmbv.polyhedra.graphs import (
    Graph,
    atlas,
    attached_to_clique,
    chains_of_triangles,
    joined_cliques,
    random_graph,
)
from survnet.lab.studies.ecmbv.polyhedra.polytope import SubgraphPolytope

ASSUMPTIONS = (
    "As §5.3 assumes, every graph is 3-edge-connected, and the set BR(G) of vertices that always "
    "branch is empty."
)


class GraphFamily(SmallGraphs[SubgraphPolytope]):
    polytope = SubgraphPolytope


def claims() -> list[Claim]:
    graphs = atlas(7)
    small = [graph for graph in graphs if len(graph.vertices) <= 6 or len(graph.edges) <= 12]
    sizes = "with up to 6 vertices, or with 7 vertices and up to 12 edges"
    feasible = GraphFamily(
        f"All 2-edge-connected graphs {sizes}",
        (graph for graph in small if graph.is_edge_connected(2)),
    )
    larger = [*chains_of_triangles(), *(random_graph(8, seed) for seed in range(5))]
    assumed = _under_assumptions(
        f"All graphs that meet the assumptions of §5.3 {sizes}, and {len(larger)} constructed or "
        "random ones with 8 vertices",
        [*small, *larger],
    )
    return [
        _forced_branches(feasible),
        _dimension(feasible),
        _bounds(assumed),
        _cuts(assumed),
        _degrees(assumed),
        _cycles(assumed, filter(results.has_cycle_facet_degrees, graphs)),
    ]


def _under_assumptions(description: str, graphs: Iterable[Graph]) -> GraphFamily:
    return GraphFamily(description, (graph for graph in graphs if graph.meets_assumptions))


def _forced_branches(family: GraphFamily) -> Claim:
    tests = [
        family.test(
            results.free_if_rest_has_no_bridge,
            "Lemma 5.2.1: if G − v is 2-edge-connected, v does not branch in some solution.",
        ),
        family.test(
            results.free_if_bridges_form_a_path,
            "Lemma 5.2.2: if G − v is connected and has bridges, but no piece meets more than two "
            "of them, v does not branch in some solution.",
        ),
        family.test(
            results.branches_if_bridges_fork,
            "Lemma 5.2.3: if G − v is connected and some piece meets three bridges or more, "
            "y_v = 1 in every solution.",
        ),
        family.test(
            results.end_piece_is_joined,
            "(5.6): x(δ(v) ∩ δ(C)) ≥ 1 is valid for each piece C of G − v that meets exactly one "
            "bridge.",
        ),
        family.test(
            results.branching_edge_forces_branch,
            "Lemma 5.2.4: y_v ≥ x_e is valid for each e in δ_b(v), the edges from v to the pieces "
            "that meet two bridges or more.",
        ),
        family.test(
            results.free_unless_listed,
            "Lemma 5.2.5: a vertex does not branch in some solution unless it is in BR(G), which "
            "consists of the cut vertices and those of Lemma 5.2.3.",
        ),
        family.test(
            results.cut_vertex_degree,
            "§5.4: x(δ(v)) ≥ 2c is valid if G − v has c ≥ 2 components.",
        ),
    ]
    return Claim(
        "polytope-forced-branches",
        "The components and bridges of G − v tell whether v must branch, and which edges make it.",
        "§5.2.1, Lemmas 5.2.1 to 5.2.5; §5.4",
        tests,
        f"{ENUMERATION} A piece of G − v is a component that remains once its bridges are deleted.",
    )


def _dimension(family: GraphFamily) -> Claim:
    tests = [
        family.test(
            results.affine_hull,
            "Proposition 5.3.1: the affine hull of P(G) is given by x_e = 1 for e in ES(G), the "
            "edges without which G is not 2-edge-connected, and y_v = 1 for v in BR(G).",
        ),
        family.test(
            results.dimension,
            "Corollary 5.3.2: P(G) has dimension |V| + |E| − |ES(G)| − |BR(G)|.",
        ),
        family.test(
            results.full_if_nothing_is_forced,
            "Corollary 5.3.3, “if”: P(G) has full dimension if ES(G) and BR(G) are empty.",
        ),
        family.test(
            results.full_only_if_nothing_is_forced,
            "Corollary 5.3.3, “only if”: P(G) lacks full dimension if ES(G) or BR(G) is not empty.",
        ),
    ]
    return Claim(
        "polytope-dimension",
        "The only equations of the 2ECMBV polytope fix the essential edges and the vertices that "
        "always branch.",
        "§5.3, Proposition 5.3.1 and Corollaries 5.3.2 and 5.3.3",
        tests,
        f"{ENUMERATION} P(G) is that of (5.2) to (5.5), so y_v may be 1 at any vertex.",
    )


def _bounds(family: GraphFamily) -> Claim:
    tests = [
        family.test(
            results.x_upper_bound,
            "Proposition 5.3.4: x_e ≤ 1 defines a facet if e = uv is in neither δ_b(u) nor δ_b(v).",
        ),
        family.test(
            results.x_lower_bound,
            "Proposition 5.3.5: x_e ≥ 0 defines a facet if G − e is 3-edge-connected and "
            "BR(G − e) is empty.",
        ),
        family.test(results.y_upper_bound, "Proposition 5.3.6: y_v ≤ 1 defines a facet."),
        family.test(results.y_lower_bound, "Proposition 5.3.7: y_v ≥ 0 defines no facet."),
    ]
    return Claim(
        "polytope-bounds",
        "Under stated conditions the bounds on x define facets. So does y_v ≤ 1, but not y_v ≥ 0.",
        "§5.3, Propositions 5.3.4 to 5.3.7",
        tests,
        f"{ENUMERATION} {ASSUMPTIONS}",
    )


def _cuts(family: GraphFamily) -> Claim:
    cliques = _under_assumptions(
        "All graphs that meet the assumptions of §5.3 and consist of two copies of K₄ with 3 or 4 "
        "edges between them",
        [*joined_cliques(3), *joined_cliques(4)],
    )
    tests = [
        family.test(
            results.vertex_cuts,
            "Proposition 5.3.8, for W = {v}: x(δ(v)) ≥ 2 defines a facet if G − v is "
            "3-edge-connected and BR(G − v) is empty.",
        ),
        cliques.test(
            results.larger_cuts,
            "Proposition 5.3.8, for larger sides: x(δ(W)) ≥ 2 defines a facet if G[W] and "
            "G[V ∖ W] are 3-edge-connected and BR of both is empty.",
        ),
    ]
    return Claim(
        "polytope-cuts",
        "A cut inequality defines a facet if both of its sides are well enough connected.",
        "§5.3, Proposition 5.3.8",
        tests,
        f"{ENUMERATION} {ASSUMPTIONS} We count a single vertex as 3-edge-connected, as the "
        "definition in §5.1 does.",
    )


def _degrees(family: GraphFamily) -> Claim:
    tests = [
        family.test(
            results.degree_constraints,
            "Proposition 5.3.9: x(δ(v)) − 2 ≤ (d(v) − 2) y_v defines a facet if G − v is "
            "2-edge-connected and no edge uv is in δ_b(u).",
        ),
        family.test(
            results.degree_inequalities_are_valid,
            "Proposition 5.3.10: x(S) − 2 ≤ (|S| − 2) y_v is valid for each S ⊆ δ(v) with |S| ≥ 3.",
        ),
        family.test(
            results.degree_inequalities_are_facets,
            "Proposition 5.3.11: x(S) − 2 ≤ (|S| − 2) y_v, for S ⊆ δ(v) with |S| ≥ 3, defines a "
            "facet if G − v is 2-edge-connected and no edge uv of S is in δ_b(u).",
        ),
    ]
    return Claim(
        "polytope-degree-inequalities",
        "The degree inequalities are valid, and under stated conditions define facets.",
        "§5.3, Propositions 5.3.9 to 5.3.11",
        tests,
        f"{ENUMERATION} {ASSUMPTIONS}",
    )


def _cycles(family: GraphFamily, shapes: Iterable[Graph]) -> Claim:
    attached = _under_assumptions(
        "Every possible G[S] with up to 6 vertices, and the disconnected one with 7, each joined "
        "to a K₄ by the fewest edges that the hypotheses allow, in one to three random ways",
        (
            attached_to_clique(inner, seed)
            for inner in shapes
            if len(inner.vertices) <= 6 or len(inner.components()) > 1
            for seed in range(3 if len(inner.vertices) <= 5 else 1)
        ),
    )
    tests = [
        family.test(
            results.cycle_inequalities_are_valid,
            "Proposition 5.3.12: y(S) ≥ x(T) − |S| + 1 is valid if S is a proper subset of V and "
            "T ⊆ E(S) has two or three edges at each vertex of S.",
        ),
        attached.test(
            results.cycle_facet,
            "Proposition 5.3.13: y(S) ≥ x(E(S)) − |S| + 1 defines a facet if two vertices have "
            "degree 3 in G[S] and at least two edges to V ∖ S, the others have degree 2 and at "
            "least three such edges, G[V ∖ S] is 3-edge-connected, and BR(G[V ∖ S]) is empty.",
        ),
        attached.test(
            results.chorded_cycle_facet,
            "Proposition 5.3.13, in the case that its proof treats: the same, if G[S] is also a "
            "cycle with one chord.",
        ),
    ]
    return Claim(
        "polytope-cycle-inequalities",
        "The thesis's new inequalities (5.8) are valid, and under five conditions define facets.",
        "§5.3, Propositions 5.3.12 and 5.3.13",
        tests,
        f"{ENUMERATION} {ASSUMPTIONS} The proof of Proposition 5.3.13 takes G[S] to be a cycle "
        "with a chord between its two vertices of degree 3, which the five hypotheses do not "
        "imply. They also allow G[S] = K₂,₃, where no tight point has y_w = 1 at a vertex w of "
        "degree 2, so the face is no facet. It is not enough to read the two vertices as adjacent: "
        "two triangles joined by an edge fail too. With the further hypothesis that G[S] is a "
        "cycle with one chord, the proposition holds on all enumerated graphs. The inequalities "
        "are valid in either case, so the branch-and-cut is not affected.",
    )
