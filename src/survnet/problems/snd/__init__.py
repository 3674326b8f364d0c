"""{0,1,2}-survivable Steiner networks (Chimani, Kandyba, Ljubić and Mutzel 2010).

docs/problems/snd.md states the models in full. Where to find each part of the paper:

    Section 1.1, the four problems    instance.read, check.check_network
    Definition 1, Theorems 3 to 5     model.orientation.orient
    Objectives and variables          model.layout.Layout.model
    DFLOW, (1) to (6)                 model.flows.dflow_model
    (5) and (9), one direction        model.rows.one_direction_rows
    (7), one arc into the root        model.rows.root_indegree_rows
    DCUT, (8) to (13)                 model.dcut.dcut_model
    (10) to (12), (16) to (18)        cuts.directed.directed_cuts
    (15), links need their ends       model.rows.linking_rows, cuts.directed.linking_cuts
    UCUT, (21) to (25)                model.ucut.ucut_model, cuts.undirected.undirected_cuts
    Section 5.3, UFLOW                model.flows.uflow_model
    MFLOW, (26) to (33)               model.flows.mflow_model
    (36), node partitions             cuts.partitions.node_partition_cuts
    Corollary 4, UCut+ and DCut+      model.partitions.ucut_plus_model, dcut_plus_model
    Section 6, branch-and-cut         paper.solve_paper
    Section 6, flow preservation      model.rows.flow_preservation_rows
    Section 6, primal heuristic       heuristics.builder.Builder.three_steps

The method `best` is in best.py. The bounds that it adds to the paper's are in bounds/,
and its branch-and-cut is in core_search.py. any_root/ solves 2rpcsn where no root is given.
"""

from functools import partial

from survnet.core.best_effort.solving import with_best_effort
from survnet.core.definition import Problem
from survnet.core.discovery import find_methods
from survnet.problems.snd.any_root import with_any_root
from survnet.problems.snd.best_effort import read_for_best_effort, split
from survnet.problems.snd.check import check_best_effort, check_network
from survnet.problems.snd.ducts import check_layout, with_second_ducts
from survnet.problems.snd.first_answer import first_answer
from survnet.problems.snd.instance import KINDS, SndInstance, describe, read
from survnet.problems.snd.preprocessing.reductions import reduce, require_feasible
from survnet.problems.snd.textbook import compact_model


def _problem(kind: str) -> Problem[SndInstance]:
    problem = Problem(
        name=kind,
        parameters=("root",),
        read=partial(read, kind),
        preprocessors={"default": require_feasible, "reduced": reduce},
        methods=find_methods(__name__, kind),
        describe=describe,
        check=partial(check_network, kind),
        first_answer=first_answer,
        compact=compact_model,
        attributes=("cost", "existing", "requirement", *(["prize"] if kind == "2rpcsn" else [])),
        rooted=kind in ("2rsn", "2rpcsn"),
        existing_links="optional",
        simplify=partial(with_second_ducts, kind),
        check_layout=partial(check_layout, kind),
    )
    if kind == "2rpcsn":
        return with_any_root(problem)  # it needs no best effort: it leaves out whom it cannot serve
    check = partial(check_best_effort, kind)
    return with_best_effort(problem, split, check, partial(read_for_best_effort, kind))


PROBLEMS = [_problem(kind) for kind in KINDS]
