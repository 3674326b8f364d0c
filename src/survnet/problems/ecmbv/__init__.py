"""The 2-edge-connected minimum branch vertices problem (Laureana 2019, chapter 5).

docs/problems/2ecmbv.md states the models.

In the thesis                           Here
(5.1), (5.4), (5.5)                     model.ecmbv_model
(5.2)                                   cuts.connectivity.connectivity_cuts
(5.2) for single nodes, section 5.4     model.degree_rows
(5.3)                                   model.linking_rows
(5.6)                                   model.leaf_rows
Lemma 5.2.4                             model.branching_rows
(5.7)                                   cuts.branch_vertices.switch_cuts
(5.8), (5.10)                           cuts.branch_vertices.dense_set_cut
Essential edges, cut vertices           preprocessing.fix_essentials
Lemma 5.2.3                             preprocessing.fix_by_bridge_trees
Algorithm 3                             paper.solve_paper

Added by `best`
Vertex-cut inequalities                 cuts.vertex_cuts.find_vertex_cuts
The degree relaxation                   relaxation.degree_relaxation
The reverse-delete heuristic            heuristics.ReverseDelete
"""

from survnet.core.definition import Problem
from survnet.core.discovery import find_methods
from survnet.problems.ecmbv.check import check_network
from survnet.problems.ecmbv.ducts import two_ducts_of_each_pair
from survnet.problems.ecmbv.first_answer import first_answer
from survnet.problems.ecmbv.instance import describe, read
from survnet.problems.ecmbv.preprocessing import fix_by_bridge_trees, fix_essentials, unreduced
from survnet.problems.ecmbv.textbook import compact_model

PROBLEMS = [
    Problem(
        name="2ecmbv",
        parameters=(),
        read=read,
        preprocessors={
            "default": fix_essentials,
            "extended": fix_by_bridge_trees,
            "none": unreduced,
        },
        methods=find_methods(__name__, "2ecmbv"),
        describe=describe,
        check=check_network,
        first_answer=first_answer,
        compact=compact_model,
        simplify=two_ducts_of_each_pair,
    )
]
