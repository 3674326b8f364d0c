"""Vertex-biconnectivity augmentation (Ljubić 2010).

docs/problems/augment.md states the models. Where to find each part of the paper:

    section 1, the block-cut tree      tree.block_cut_tree
    section 1, preprocessing           preprocessing.preprocess
    UCUT, (2) to (4)                   model.ucut.ucut_model
    (3)                                cuts.two_stage.cut_vertex_cuts, cuts.rows.partition_rows
    (5)                                cuts.two_stage.edge_connectivity_cuts, cuts.rows.bridge_rows
    section 3.1, (5) at the leaves     model.ucut.leaf_rows
    DCUT, (8) to (10) and (14)         model.dcut.dcut_model
    (11) to (13)                       survnet.formulations.orientation_cuts.OrientationCuts
    section 3.1, the memetic start     heuristics.memetic.memetic
    section 3.2, pricing               paper.solve_paper
    section 3.2, primal heuristic      heuristics.primal.PrimalHeuristic
    section 3.2, local improvement     heuristics.covering.improve

What `best` adds:

    node-partition inequalities (P)    cuts.partitions.partition_cuts, cuts.rows.partition_rows
    the bottleneck test                bottlenecks.replaceable_links
    rounding, core problem, fixing     best.solve_best
"""

from survnet.core.best_effort.solving import with_best_effort
from survnet.core.definition import Problem
from survnet.core.discovery import find_methods
from survnet.problems.augment.best_effort import split
from survnet.problems.augment.check import check_augment, check_best_effort
from survnet.problems.augment.ducts import check_layout
from survnet.problems.augment.first_answer import first_answer, within_memory
from survnet.problems.augment.instance import describe, read, with_candidates
from survnet.problems.augment.preprocessing import preprocess, unreduced
from survnet.problems.augment.textbook import compact_model

_METHODS = find_methods(__name__, "augment")

_AUGMENT = Problem(
    name="augment",
    parameters=(),
    read=read,
    preprocessors={"default": preprocess, "none": unreduced},
    methods={name: within_memory(method) for name, method in _METHODS.items()},
    describe=describe,
    check=check_augment,
    complete=with_candidates,
    first_answer=first_answer,
    compact=compact_model,
    attributes=("cost", "existing"),
    existing_links="free",
    check_layout=check_layout,
)

PROBLEMS = [with_best_effort(_AUGMENT, split, check_best_effort)]
