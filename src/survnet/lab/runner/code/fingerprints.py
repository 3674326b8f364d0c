"""The code of a run, of its preprocessing, and of anything else that has named roots."""

from collections.abc import Sequence
from functools import cache

from survnet.errors import InputError
from survnet.lab.runner.code.cache import cached_for
from survnet.lab.runner.code.catalogue import catalogue, find_entry, find_methods
from survnet.lab.runner.code.digests import Code
from survnet.lab.runner.code.graph import CodeGraph, Node, engine_root
from survnet.lab.runner.code.reachability import Fragment, ReachableSet
from survnet.lab.runner.code.sources import survnet_sources

PREPROCESSING_ROOTS = ("survnet.lab.runner.jobs.measure:measure_preprocessing",)
SOLVING_ROOTS = ("survnet.lab.runner.jobs.measure:measure_solve",)
PROGRAM_ROOTS = ("survnet.lab.runner.jobs.programs:run_program",)

# These tables are ignored, since the catalogue covers their entries for a run's own problem.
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
    return _cached_run_code(problem, None, preprocessing, engines)


@cache
def run_code(problem: str, method: str, preprocessing: str, engines: tuple[str, ...]) -> Code:
    """The code of the method, and that of its preprocessing."""
    find_entry(problem, method)
    return _cached_run_code(problem, method, preprocessing, engines)


@cache
def program_code(problem: str) -> Code:
    """The code that runs around a user's own program: the instance writer and the checker."""

    def code() -> Code:
        reach = ReachableSet(_graph(), ignored={*REGISTRIES, VERSION})
        reach.add_fragments(
            _fragments(problem, None, "default") + catalogue().fragments[problem].checking
        )
        reach.add_roots(PROGRAM_ROOTS)
        return reach.code()

    return cached_for(survnet_sources(), {"program": problem}, code)


@cache
def definition_code(*roots: str) -> Code:
    """What these roots reach. Each is `module:name`, or `module` for all of it."""
    return cached_for(survnet_sources(), roots, lambda: definition_reach(roots).code())


def _cached_run_code(
    problem: str, method: str | None, preprocessing: str, engines: tuple[str, ...]
) -> Code:
    find_methods(problem)
    question = {"run": (problem, method, preprocessing, engines)}
    return cached_for(
        survnet_sources(),
        question,
        lambda: run_reach(problem, method, preprocessing, engines).code(),
    )


def definition_reach(roots: Sequence[str]) -> ReachableSet:
    reach = ReachableSet(_graph())
    reach.add_roots(root for root in roots if ":" in root and root.startswith(GENERATOR_PACKAGES))
    _follow_lookups(reach)
    reach.add_roots(roots)
    return reach


def run_reach(
    problem: str, method: str | None, preprocessing: str, engines: tuple[str, ...]
) -> ReachableSet:
    """What a run reaches, or without a `method` its preprocessing."""
    reach = ReachableSet(_graph(), ignored={*REGISTRIES, VERSION})
    reach.add_fragments(_fragments(problem, method, preprocessing))
    _follow_lookups(reach)
    assisting = [other for engine in engines for other in ASSISTING_ENGINES.get(engine, ())]
    reach.add_roots(map(engine_root, [*engines, *assisting]))
    reach.add_roots(PREPROCESSING_ROOTS + (SOLVING_ROOTS if method else ()))
    reach.add_imports(catalogue().fragments[problem].modules)
    return reach


def _follow_lookups(reach: ReachableSet) -> None:
    """Call this before adding the runner's roots, which look up only what is a root already."""
    for lookup, packages in LOOKUPS.items():
        if lookup in reach.nodes:
            reach.add_roots(packages)


def _fragments(problem: str, method: str | None, preprocessing: str) -> list[Fragment]:
    fragments = catalogue().fragments[problem]
    if preprocessing not in fragments.preprocessings:
        choices = ", ".join(fragments.preprocessings)
        raise InputError(
            f"config: {problem} has no preprocessing {preprocessing!r}; choose from {choices}"
        )
    return fragments.preprocessings[preprocessing] + (fragments.methods[method] if method else [])


@cache
def _graph() -> CodeGraph:
    return CodeGraph(survnet_sources())
