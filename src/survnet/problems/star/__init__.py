"""The 2-vertex-connected star problem (Kurdyk, Rossi, Toubaline 2026) and its ring variants.

docs/problems/star.md states the models. Where to find each part of the paper:

    h, x, y, objective, (8) to (10)   model.StarColumns, model.base_model
    (1)                               cuts.hub_cuts.connectivity_cuts
    (2)                               cuts.hub_cuts.vertex_connectivity_cuts
    (3)                               model.three_hubs_row
    (4)                               model.assignment_rows
    (5)                               model.degree_rows
    (6), (7)                          model.linking_rows
    (11)                              cuts.hub_cuts.most_violated_hub_pair_cut
    section 3.1, the GRASP            heuristics.grasp.grasp, heuristics.chains.decompose
    section 3.2, Algorithm 1          heuristics.ear_rounding.round_by_ears
    section 4.1, the settings         paper.solve_paper, paper.paper_model
    section 4.2, what (11) adds       paper.relaxation
    section 4.1, costs from α         instance.read_star

What `best` adds:

    assignment cuts (A1), (A2)        cuts.assignment_cuts.AssignmentSeparator
    the first-order root LP           first_order_root.FirstOrderRoot
    the tree, core by core            best.solve_best
    iterated local search             heuristics.ring_search.RingSearch
"""

from functools import partial

from survnet.core.definition import Problem
from survnet.core.discovery import find_methods
from survnet.problems.star.check import check_ring_star, check_star
from survnet.problems.star.ducts import cheapest_in_each_role, check_layout
from survnet.problems.star.first_answer import first_answer
from survnet.problems.star.instance import (
    describe,
    explain,
    read_free_ring_star,
    read_ring_star,
    read_star,
)
from survnet.problems.star.preprocessing import preprocess, unreduced
from survnet.problems.star.textbook import compact_model

PROBLEMS = [
    Problem(
        name=name,
        parameters=parameters,
        read=read,
        preprocessors={"default": preprocess, "none": unreduced},
        methods=find_methods(__name__, name),
        describe=describe,
        check=check,
        explain=explain,
        first_answer=first_answer,
        compact=compact_model,
        attributes=("cost", "access_cost", "hub_cost", "existing"),
        rooted=name == "ring-star",
        existing_links="optional",
        simplify=cheapest_in_each_role,
        check_layout=partial(check_layout, name != "star"),
    )
    for name, parameters, read, check in (
        ("star", ("alpha", "root"), read_star, check_star),
        ("ring-star", ("alpha", "root"), read_ring_star, check_ring_star),
        ("free-ring-star", ("alpha",), read_free_ring_star, check_ring_star),
    )
]
