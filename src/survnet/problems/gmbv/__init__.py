"""The generalized minimum branch vertices problem (Laureana 2019, chapter 4).

docs/problems/gmbv.md states the models.

In the thesis                           Here
(4.1), (4.6) to (4.8)                   model.ilp.gmbv_model
(4.2)                                   model.ilp.size_row
(4.3)                                   model.ilp.cluster_rows
(4.4)                                   cuts.subtour_cuts
(4.5)                                   model.ilp.linking_rows
(4.9), which dominates (4.11)           model.ilp.branch_rows
(4.10)                                  cuts.node_to_cluster_cuts
(4.13)                                  cuts.switch_cuts
(4.14) to (4.22), section 4.6.1         preprocessing.v_connection
Algorithm 2                             paper.solve_paper

Added by `best`
Quick tests for sections 4.4.1, 4.4.2   preprocessing.reductions.reduce
Contraction for plain MBV               preprocessing.contraction
Belief propagation                      heuristics.belief_propagation
Annealing                               heuristics.annealing.annealing
The LP bound with clusters              model.relaxation.relaxed_model
The choice of a root                    model.rooting.rooting
Plain MBV as an arborescence            model.arborescence.arborescence_model
Its branch-and-cut                      plain.solve_plain
Implicit enumeration                    enumeration.search.Enumeration
The SAT formula                         model.sat.ArborescenceFormula
The CP-SAT model                        model.cp_sat.solve_cp_model
"""

from survnet.core.definition import Problem
from survnet.core.discovery import find_methods
from survnet.problems.gmbv.check import check_tree
from survnet.problems.gmbv.first_answer import first_answer
from survnet.problems.gmbv.instance import describe, explain, read
from survnet.problems.gmbv.preprocessing.reductions import reduce, require_connected
from survnet.problems.gmbv.preprocessing.v_connection import drop_unconnected
from survnet.problems.gmbv.textbook import compact_model

PROBLEMS = [
    Problem(
        name="gmbv",
        parameters=(),
        read=read,
        preprocessors={"default": require_connected, "reduced": reduce},
        searching_preprocessors={"v-connection": drop_unconnected},
        methods=find_methods(__name__, "gmbv"),
        describe=describe,
        check=check_tree,
        explain=explain,
        first_answer=first_answer,
        compact=compact_model,
        attributes=("cluster",),
    )
]
