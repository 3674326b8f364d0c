"""Two-connected networks with bounded rings (Fortz and Labbé 2002). See docs/problems/rings.md.

A ring is a cycle, and it is *short* if its length is at most K. The paper's edges are links here.

    In the paper                            In this package
    G_K, section 2                          preprocessing.restrict_to_short_rings
    objective, (2), degree rows of 7.7      model.degree_model
    (1) subset, Algorithm 2                 cuts.subset.subset_inequality
    (1) from metric ones, section 7.4       cuts.subset.subsets_of_metric_rows
    (3) cut                                 cuts.connectivity.cut_inequalities
    (4) ring-cut, Algorithm 1               cuts.connectivity.ring_cut_inequalities
    (5) node-cut, section 6 node-partition  cuts.partitions.node_partition_inequalities
    (6), (7) metric                         cuts.metric.metric_inequalities
    (8) weighted partition                  cuts.partitions.weighted_partition_inequality
    feasibility test, section 7.1           feasibility.is_feasible
    tabu search, section 7.7                heuristics.moves.tabu_step
    branch-and-cut, section 7.7             paper.solve_paper

    Not in the paper
    blocking inequalities                   cuts.blocking.blocking_inequalities
    long-chain inequalities                 cuts.long_chain.long_chain_inequalities
    the LP over ears, and its tree          ears
    simulated annealing                     heuristics.moves.anneal
    the default method                      best.solve_best

`feasibility` and `short_paths` hold the graph searches that cuts and heuristics both use.
"""

from survnet.core.definition import Problem
from survnet.core.discovery import find_methods
from survnet.problems.rings.check import check_rings
from survnet.problems.rings.ducts import check_layout, dominant_ducts
from survnet.problems.rings.first_answer import first_answer
from survnet.problems.rings.instance import describe, read
from survnet.problems.rings.preprocessing import restrict_to_short_rings, unreduced
from survnet.problems.rings.textbook import compact_model

PROBLEMS = [
    Problem(
        name="rings",
        parameters=("max_ring",),
        read=read,
        preprocessors={"default": restrict_to_short_rings, "none": unreduced},
        methods=find_methods(__name__, "rings"),
        describe=describe,
        check=check_rings,
        first_answer=first_answer,
        compact=compact_model,
        attributes=("cost", "length", "existing"),
        existing_links="optional",
        simplify=dominant_ducts,
        check_layout=check_layout,
    )
]
