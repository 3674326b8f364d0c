"""{0,1,2}-survivable Steiner networks (Chimani, Kandyba, Ljubić and Mutzel 2010)."""

from collections.abc import Callable
from functools import partial

from survnet.core.definition import Method, Problem
from survnet.formulations.methods import integer_method, relaxation_method
from survnet.formulations.textbook import textbook_methods
from survnet.mip.model import Model
from survnet.problems.snd.best import solve_best
from survnet.problems.snd.check import check_network
from survnet.problems.snd.dcut import dcut_model
from survnet.problems.snd.first_answer import first_answer
from survnet.problems.snd.flows import dflow_model, mflow_model, uflow_model
from survnet.problems.snd.instance import KINDS, SndInstance, describe, read
from survnet.problems.snd.paper import solve_paper
from survnet.problems.snd.partitions import dcut_plus_model, ucut_plus_model
from survnet.problems.snd.preprocessing import reduce, require_feasible
from survnet.problems.snd.textbook import cut_model
from survnet.problems.snd.ucut import ucut_model


def _methods(kind: str) -> dict[str, Method[SndInstance]]:
    models = {"dflow": dflow_model, "ucut": ucut_model, "uflow": uflow_model}
    relaxations: dict[str, Callable[[SndInstance], Model]] = {"dcut": dcut_model}
    if kind == "2ncon":
        models |= {"mflow": mflow_model}
        relaxations |= {"ucut-plus": ucut_plus_model, "dcut-plus": dcut_plus_model}
    return (
        {"best": Method(solve_best, "reduced"), "paper": Method(solve_paper)}
        | textbook_methods(cut_model, uflow_model)
        | {name: integer_method(model) for name, model in models.items()}
        | {f"{name}-lp": relaxation_method(model) for name, model in (models | relaxations).items()}
    )


PROBLEMS = [
    Problem(
        kind,
        ("root",),
        partial(read, kind),
        {"default": require_feasible, "reduced": reduce},
        _methods(kind),
        describe,
        partial(check_network, kind),
        first_answer=first_answer,
    )
    for kind in KINDS
]
