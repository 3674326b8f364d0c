"""The code of a run, of its preprocessing, and of anything else that has named roots."""

from collections.abc import Sequence
from functools import cache

from survnet.errors import InputError
from survnet.lab.runner.code.catalogue import catalogue, find_entry, find_methods
from survnet.lab.runner.code.digests import Code
from survnet.lab.runner.code.graph import CodeGraph, Node, engine_root
from survnet.lab.runner.code.reachability import Piece, Reach
from survnet.lab.runner.code.sources import survnet_sources
from survnet.lab.runner.code.store import stored_for

PREPROCESSING_ROOTS = ("survnet.lab.runner.jobs.measure:measure_preprocessing",)
SOLVING_ROOTS = ("survnet.lab.runner.jobs.measure:measure_solve",)
PROGRAM_ROOTS = ("survnet.lab.runner.jobs.programs:run_program",)

# The catalogue has what these tables say of a run's own problem. Their other entries do not count.
REGISTRIES = {Node("name", "survnet.core.registry", name) for name in ("PACKAGES", "MAX_NODES")}
VERSION = Node("name", "survnet", "__version__")
GENERATOR_PACKAGES = ("survnet.lab.generators", "survnet.lab.studies")
SOLVER_PACKAGES = ("survnet.problems", "survnet.mip.engines")
# A method or generator that reaches one of these, as by `survnet.solve`, may run any of the others.
LOOKUPS = {
    Node("name", "survnet.core.registry", "find_problem"): SOLVER_PACKAGES,
    Node("name", "survnet.lab.generators.families", "find_generator"): GENERATOR_PACKAGES,
}
# HiGHS takes no lazy constraints, so SCIP decides between designs of nearly equal cost for it.
ASSISTING_ENGINES = {"highs": ("scip",)}


@cache
def preprocessing_code(problem: str, preprocessing: str, engines: tuple[str, ...]) -> Code:
    """Raises `InputError` for an unknown name, or if a file cannot be imported."""
    return _stored_run(problem, None, preprocessing, engines)


@cache
def run_code(problem: str, method: str, preprocessing: str, engines: tuple[str, ...]) -> Code:
    """The code of the method, and that of its preprocessing."""
    find_entry(problem, method)
    return _stored_run(problem, method, preprocessing, engines)


@cache
def program_code(problem: str) -> Code:
    """Our part in the run of a user's own program: handing the instance over, and the checker."""

    def code() -> Code:
        reach = Reach(_graph(), ignored={*REGISTRIES, VERSION})
        reach.add_pieces(_pieces(problem, None, "default") + catalogue().pieces[problem].checking)
        reach.add_roots(PROGRAM_ROOTS)
        return reach.code()

    return stored_for(survnet_sources(), {"program": problem}, code)


@cache
def definition_code(*roots: str) -> Code:
    """What these roots reach. Each is `module:name`, or `module` for all of it."""
    return stored_for(survnet_sources(), roots, lambda: definition_reach(roots).code())


def _stored_run(
    problem: str, method: str | None, preprocessing: str, engines: tuple[str, ...]
) -> Code:
    find_methods(problem)
    question = {"run": (problem, method, preprocessing, engines)}
    return stored_for(
        survnet_sources(),
        question,
        lambda: run_reach(problem, method, preprocessing, engines).code(),
    )


def definition_reach(roots: Sequence[str]) -> Reach:
    reach = Reach(_graph())
    reach.add_roots(root for root in roots if ":" in root and root.startswith(GENERATOR_PACKAGES))
    _follow_lookups(reach)
    reach.add_roots(roots)
    return reach


def run_reach(
    problem: str, method: str | None, preprocessing: str, engines: tuple[str, ...]
) -> Reach:
    """What a run reaches, or without a `method` its preprocessing."""
    reach = Reach(_graph(), ignored={*REGISTRIES, VERSION})
    reach.add_pieces(_pieces(problem, method, preprocessing))
    _follow_lookups(reach)
    assisting = [other for engine in engines for other in ASSISTING_ENGINES.get(engine, ())]
    reach.add_roots(map(engine_root, [*engines, *assisting]))
    reach.add_roots(PREPROCESSING_ROOTS + (SOLVING_ROOTS if method else ()))
    reach.add_imports(catalogue().pieces[problem].modules)
    return reach


def _follow_lookups(reach: Reach) -> None:
    """Call this before adding the runner's roots, which look up only what is a root already."""
    for lookup, packages in LOOKUPS.items():
        if lookup in reach.nodes:
            reach.add_roots(packages)


def _pieces(problem: str, method: str | None, preprocessing: str) -> list[Piece]:
    pieces = catalogue().pieces[problem]
    if preprocessing not in pieces.preprocessings:
        choices = ", ".join(pieces.preprocessings)
        raise InputError(
            f"config: {problem} has no preprocessing {preprocessing!r}; choose from {choices}"
        )
    return pieces.preprocessings[preprocessing] + (pieces.methods[method] if method else [])


@cache
def _graph() -> CodeGraph:
    return CodeGraph(survnet_sources())
