"""The 2-vertex-connected star problem (Kurdyk, Rossi, Toubaline 2026) and its ring variants."""

from survnet.core.definition import Method, Problem
from survnet.formulations.textbook import textbook_methods
from survnet.problems.star import check, instance, textbook
from survnet.problems.star.best import solve_best
from survnet.problems.star.first_answer import first_answer
from survnet.problems.star.paper import solve_paper, solve_paper_no_grasp

_METHODS = {
    "best": Method(solve_best),
    "paper": Method(solve_paper),
    "paper-no-grasp": Method(solve_paper_no_grasp),
}
_TEXTBOOK = textbook_methods(textbook.cut_model, textbook.flow_model)

PROBLEMS = [
    Problem(
        name,
        parameters,
        read,
        {"default": instance.preprocess},
        _METHODS | (_TEXTBOOK if name == "star" else {}),
        instance.describe,
        judge,
        explain=instance.explain,
        first_answer=first_answer,
    )
    for name, parameters, read, judge in (
        ("star", ("alpha", "root"), instance.read_star, check.check_star),
        ("ring-star", ("alpha", "root"), instance.read_ring_star, check.check_ring_star),
        ("free-ring-star", ("alpha",), instance.read_free_ring_star, check.check_free_ring_star),
    )
]
