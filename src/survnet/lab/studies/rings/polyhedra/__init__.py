"""Fortz and Labbé's results on validity, dimension and facets, tested on small graphs.

`instance` lists the feasible points from the paper's definition, and shares no code with our
solvers for the problem. `inequalities` and `node_partitions` evaluate the theorems' conditions,
and `validity` and `facets` compare them with the polytope, in exact arithmetic.

Left out are the numerical examples on the graphs of Figures 1 and 3, and Theorem 7, which is about
the complexity of separation.
"""

import random
from collections.abc import Iterator

from survnet.lab.report.claims.verdicts import Claim
from survnet.lab.studies.rings.polyhedra import facets, graphs, inequalities, validity
from survnet.lab.studies.rings.polyhedra.instance import Instance, singletons
from survnet.lab.studies.rings.polyhedra.node_partitions import node_partition_inequality

ENLARGED_SUBSETS = 5  # on each instance; the sets that are not minimal are too many to try


def claims() -> list[Claim]:
    instances = graphs.small_instances()
    full = [each for each in instances if each.is_full_dimensional]
    cuts = [cut for each in full for cut in inequalities.cuts(each)]
    cut_constraints = [inequalities.cut_constraint(cut) for cut in cuts]
    independent = [(cut, subset) for cut in cuts for subset in cut.independent_sets()]
    necessary, sufficient = (
        [inequalities.ring_cut_inequality(*pair, conditions(*pair)) for pair in independent]
        for conditions in (inequalities.necessary_conditions, inequalities.sufficient_conditions)
    )
    subsets = [inequalities.subset_inequality(each, s) for each in full for s in _subsets(each)]
    bounds = [bound for each in full for bound in inequalities.lower_bounds(each)]
    cliques = [(each, parts) for each, parts in graphs.joined_cliques() if each.is_full_dimensional]
    node_partitions = [node_partition_inequality(each, 0, parts) for each, parts in cliques]
    on_cliques = [
        inequalities.subset_inequality(each, subset)
        for each, _ in cliques
        if each.is_unrestricted
        for subset in inequalities.minimal_subsets(each)
    ]
    return [
        facets.dimension(instances),
        validity.valid_inequalities(instances, necessary),
        facets.cut_facets(cut_constraints, necessary, sufficient, others=[*subsets, *bounds]),
        facets.subset_facets(subsets, on_cliques),
        facets.node_partition_facets(node_partitions),
        facets.separated_facets(subsets),
    ]


def _subsets(instance: Instance) -> Iterator[int]:
    """Every minimal S such that (G − S)_K is not two-connected, and some with one more edge."""
    minimal = inequalities.minimal_subsets(instance)
    yield from minimal
    enlarged = {s | e for s in minimal for e in singletons(instance.all_edges & ~s)}
    yield from random.Random(graphs.SEED).sample(sorted(enlarged), ENLARGED_SUBSETS)
