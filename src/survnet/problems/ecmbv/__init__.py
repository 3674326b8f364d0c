"""The 2-edge-connected minimum branch vertices problem (Laureana 2019, chapter 5)."""

from functools import partial

from survnet.core.definition import Method, Problem
from survnet.formulations.textbook import textbook_methods
from survnet.problems.ecmbv.best import solve_best
from survnet.problems.ecmbv.check import check_network
from survnet.problems.ecmbv.first_answer import first_answer
from survnet.problems.ecmbv.instance import describe, read
from survnet.problems.ecmbv.paper import solve_paper
from survnet.problems.ecmbv.preprocessing import fix_essentials, fix_more
from survnet.problems.ecmbv.textbook import cut_model, flow_model

_METHODS = {
    "best": Method(solve_best, "extended"),
    "paper": Method(solve_paper),
    "paper-basic": Method(partial(solve_paper, dense_sets=False)),
    **textbook_methods(cut_model, flow_model),
}
_PREPROCESSORS = {"default": fix_essentials, "extended": fix_more}

PROBLEMS = [
    Problem(
        "2ecmbv",
        (),
        read,
        _PREPROCESSORS,
        _METHODS,
        describe,
        check_network,
        first_answer=first_answer,
    )
]
