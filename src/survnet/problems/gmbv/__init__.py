"""The generalized minimum branch vertices problem (Laureana 2019, chapter 4)."""

from functools import partial

from survnet.core.definition import Method, Problem
from survnet.formulations.textbook import textbook_methods
from survnet.problems.gmbv.best import solve_best
from survnet.problems.gmbv.check import check_tree
from survnet.problems.gmbv.connection import drop_unconnected
from survnet.problems.gmbv.first_answer import first_answer
from survnet.problems.gmbv.instance import describe, explain, read
from survnet.problems.gmbv.paper import solve_paper
from survnet.problems.gmbv.preprocessing import reduce, require_connected
from survnet.problems.gmbv.textbook import cut_model, flow_model

_METHODS = {
    "best": Method(solve_best, "reduced"),
    "cp-sat": Method(partial(solve_best, cp_sat=True), "reduced"),
    "paper": Method(solve_paper, "v-connection"),
    "paper-no-preprocessing": Method(solve_paper),
    **textbook_methods(cut_model, flow_model),
}
_FAST = {"default": require_connected, "reduced": reduce}
_SEARCHING = {"v-connection": drop_unconnected}

PROBLEMS = [
    Problem(
        "gmbv",
        (),
        read,
        _FAST,
        _METHODS,
        describe,
        check_tree,
        _SEARCHING,
        explain=explain,
        first_answer=first_answer,
    )
]
