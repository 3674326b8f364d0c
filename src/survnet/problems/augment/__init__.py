"""Vertex-biconnectivity augmentation (Ljubić 2010)."""

from survnet.core.definition import Method, Problem
from survnet.formulations.methods import integer_method, relaxation_method
from survnet.formulations.textbook import textbook_methods
from survnet.problems.augment.best import solve_best
from survnet.problems.augment.check import check_augment
from survnet.problems.augment.dcut import dcut_model
from survnet.problems.augment.first_answer import first_answer, within_memory
from survnet.problems.augment.instance import describe, read, with_candidates
from survnet.problems.augment.paper import STRONG, Variant, solve_memetic
from survnet.problems.augment.preprocessing import preprocess
from survnet.problems.augment.textbook import cut_model, flow_model, solve_networkx, unreduced
from survnet.problems.augment.ucut import ucut_model

_METHODS = {
    "best": Method(solve_best),
    "paper": Method(Variant()),
    "paper-bc": Method(Variant(pricing=False, threshold=None)),
    "paper-no-heuristic": Method(Variant(threshold=None)),
    "paper-p0": Method(Variant(threshold=0.0)),
    "paper-p0.2": Method(Variant(threshold=0.2)),
    "paper-p0.8": Method(Variant(threshold=0.8)),
    "paper-strong": Method(Variant(initialisation=STRONG)),
    "memetic": Method(solve_memetic, exact=False),
    "dcut": integer_method(dcut_model),
    "ucut-lp": relaxation_method(ucut_model),
    "dcut-lp": relaxation_method(dcut_model),
    "networkx": Method(solve_networkx, "none", exact=False),
    **textbook_methods(cut_model, flow_model, "none"),
}

PROBLEMS = [
    Problem(
        "augment",
        (),
        read,
        {"default": preprocess, "none": unreduced},
        {name: within_memory(method) for name, method in _METHODS.items()},
        describe,
        check_augment,
        complete=with_candidates,
        first_answer=first_answer,
    )
]
