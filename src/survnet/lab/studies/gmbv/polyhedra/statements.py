"""The results of §4.3 to §4.5 in our words, and the graphs on which each is tested."""

from itertools import product

from survnet.lab.report.claims.small_graphs import SmallGraphs
from survnet.lab.report.claims.verdicts import ENUMERATION, Claim
from survnet.lab.studies.gmbv.polyhedra import results
from survnet.lab.studies.gmbv.polyhedra.graphs import (
    all_clustered_graphs,
    random_graph,
)
from survnet.lab.studies.gmbv.polyhedra.polytope import TreePolytope

ASSUMPTIONS = (
    "Every graph meets the assumptions of §4.5: each vertex has neighbours in three other "
    "clusters, there is no generalized cut vertex (A1), and vertices can be deleted one at a time, "
    "down to one in each cluster, without creating one (A2). As in (4.12), P(G) leaves out (4.9), "
    "so z_v may be 1 at any vertex."
)


class GraphFamily(SmallGraphs[TreePolytope]):
    polytope = TreePolytope


def claims() -> list[Claim]:
    small = [graph for graph in all_clustered_graphs(6, min_degree=3) if graph.meets_assumptions]
    sizes = product((7, 7, 8, 9), (4, 5, 6))
    larger = [random_graph(*size, seed) for seed, size in enumerate(sizes)]
    family = GraphFamily(
        f"All clustered graphs with up to 6 vertices that meet the assumptions of §4.5, and "
        f"{len(larger)} random ones with 7 to 9 vertices",
        [*small, *larger],
    )
    return [_trees(), _validity(family), _dimension(family), _lifting(family), _bounds(family)]


def _trees() -> Claim:
    graphs = list(all_clustered_graphs(5))
    description = "All clustered graphs with up to 5 vertices and at least 3 clusters"
    every = GraphFamily(description, graphs)
    connected = GraphFamily(
        f"{description} that are v-connected for every v",
        (graph for graph in graphs if graph.connected_at() == set(graph.vertices)),
    )
    tests = [
        every.test(
            results.connected_vertex_is_used,
            "Lemma 4.4.1 (1): if G is v-connected, some generalized spanning tree contains v.",
        ),
        every.test(
            results.other_vertex_is_unused,
            "Lemma 4.4.1 (2): if G is not v-connected, no tree contains v.",
        ),
        connected.test(
            results.edge_is_used,
            "Lemma 4.4.2: if G is still v-connected without the rest of u's cluster, some tree "
            "contains the edge uv.",
        ),
        connected.test(
            results.vertex_must_branch,
            "Lemma 4.4.3: z_v ≥ y_v is valid if every choice of one vertex from each other cluster "
            "that includes a neighbour of v induces three components or more.",
        ),
        connected.test(
            results.vertex_can_be_leaf,
            "Lemma 4.4.4: a vertex that is no generalized cut vertex is a leaf of some tree.",
        ),
        connected.test(
            results.vertex_can_be_inner,
            "Lemma 4.4.5: if G has no generalized cut vertex, each vertex has two edges or more in "
            "some tree.",
        ),
    ]
    return Claim(
        "polytope-trees",
        "v-connection and generalized cut vertices tell which vertices and edges a tree can use, "
        "and where it must branch.",
        "§4.4, Lemmas 4.4.1 to 4.4.5",
        tests,
        f"{ENUMERATION} We take at least three clusters, since §4.5 uses these lemmas only with "
        "four or more. Lemma 4.4.5 fails in the degenerate case of two clusters, where a tree is "
        "one edge.",
    )


def _validity(family: GraphFamily) -> Claim:
    tests = [
        family.test(
            results.only_branch_vertices_count,
            "(4.9): every tree satisfies 2 z_v ≤ x(δ(v)) − y_v if z marks exactly its branch "
            "vertices.",
        ),
        family.test(
            results.one_edge_to_a_cluster,
            "(4.10): x(E({v} : V_i)) ≤ y_v is valid if v is not alone in its cluster and V_i is "
            "another cluster.",
        ),
        family.test(results.selected_vertex_has_an_edge, "(4.11): x(δ(v)) ≥ y_v is valid."),
        family.test(
            results.degree_inequalities_are_valid,
            "Proposition 4.5.7: x(H) − 2 y_v ≤ (|H| − 2) z_v is valid for each H ⊆ δ(v) with "
            "|H| ≥ 3.",
        ),
    ]
    return Claim(
        "polytope-valid-inequalities",
        "The inequalities that the branch-and-cut adds to the formulation cut off no tree.",
        "§4.3, (4.9) to (4.11); §4.5, Proposition 4.5.7",
        tests,
        f"{ENUMERATION} {ASSUMPTIONS}",
    )


def _dimension(family: GraphFamily) -> Claim:
    rule = (
        "Proposition 4.5.2: with m edges, n vertices and k clusters, P(G) has dimension "
        "m + 2n − k − 1."
    )
    return Claim(
        "polytope-dimension",
        "The only equations of the GMBV polytope are x(E) = k − 1 and y(V_i) = 1 for each cluster.",
        "§4.5, Proposition 4.5.2",
        [family.test(results.dimension, rule)],
        f"{ENUMERATION} {ASSUMPTIONS}",
    )


def _lifting(family: GraphFamily) -> Claim:
    tests = [
        family.test(
            results.restriction_bounds_dimension,
            "Lemma 4.5.1: if v is not alone in its cluster, the dimension of a face is at least "
            "that of its v-restriction in P(G − v), plus the rank of its points with y_v = 1 in "
            "the coordinates y_v, z_v and δ(v).",
        ),
        family.test(
            results.facets_lift,
            "Lemma 4.5.3: a proper face is a facet if that rank is d(v) + 2, its v-restriction is "
            "a facet of P(G − v), and G − v satisfies (A1) and (A2).",
        ),
    ]
    return Claim(
        "polytope-lifting",
        "Dimensions and facets carry over from a graph with one vertex fewer.",
        "§4.5, Lemmas 4.5.1 and 4.5.3",
        tests,
        f"{ENUMERATION} The lemmas are about every valid inequality; we try 0 ≤ 0, and z_u ≥ 0 and "
        "(4.5) at two vertices u of each graph. We read Lemma 4.5.3 as assuming (A1) and (A2) of "
        "G − v too, since it speaks of P(G − v), and §4.5 studies P only under those assumptions. "
        "Its proof and both of its uses do so too. It can fail if only G satisfies them. "
        "Take the edges 0–2, 0–6, 0–7, 1–2, 1–3, 1–4, 2–3, 2–4, 2–5, 3–5, 4–5, 5–6, 5–7 and 6–7, "
        "the cluster {0, 1} and otherwise singletons, and v = 0. Then z(3) + x(5–6) + x(5–7) + "
        "x(6–7) ≤ 3 meets both conditions, but is the sum of two valid inequalities and no facet.",
    )


def _bounds(family: GraphFamily) -> Claim:
    tests = [
        family.test(results.y_lower_bound, "Proposition 4.5.4 (1): y_v ≥ 0 defines no facet."),
        family.test(results.y_upper_bound, "Proposition 4.5.4 (2): y_v ≤ 1 defines no facet."),
        family.test(
            results.z_upper_bound,
            "Proposition 4.5.5: z_v ≤ 1 defines a facet if the deletions of (A2) can spare v.",
        ),
        family.test(
            results.z_lower_bound,
            "Proposition 4.5.6: z_v ≥ 0 defines a facet if G without v's cluster has no "
            "generalized cut vertex, v is adjacent to all of some cluster, and the deletions of "
            "(A2) can spare v and its neighbours.",
        ),
    ]
    return Claim(
        "polytope-bounds",
        "The bounds on y define no facets, and under stated conditions those on z do.",
        "§4.5, Propositions 4.5.4 to 4.5.6",
        tests,
        f"{ENUMERATION} {ASSUMPTIONS}",
    )
