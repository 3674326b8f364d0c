"""Two-connected networks with bounded rings (Fortz and Labbé 2002)."""

from functools import partial

from survnet.core.definition import Method, Problem
from survnet.formulations.textbook import textbook_methods
from survnet.problems.rings.best import solve_best
from survnet.problems.rings.check import check_rings
from survnet.problems.rings.first_answer import first_answer
from survnet.problems.rings.instance import describe, read
from survnet.problems.rings.paper import solve_paper
from survnet.problems.rings.preprocessing import restrict
from survnet.problems.rings.textbook import cut_model, flow_model

_METHODS = {
    "best": Method(solve_best),
    "best-engine": Method(partial(solve_best, own_tree=False)),
    "paper": Method(solve_paper),
    "paper-basic": Method(partial(solve_paper, complete=False)),
    **textbook_methods(cut_model, flow_model),
}

PROBLEMS = [
    Problem(
        "rings",
        ("max_ring",),
        read,
        {"default": restrict},
        _METHODS,
        describe,
        check_rings,
        first_answer=first_answer,
    )
]
