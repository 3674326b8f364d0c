"""What a problem package hands to the pipeline."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Concatenate, Generic, Literal, Protocol, TypeVar

import networkx as nx

from survnet.core.compact import CompactModel
from survnet.core.options import PREPROCESSING, Option, OptionValue, checked_options
from survnet.graph.arrays import Ints
from survnet.mip.search import Search, Settings

Link = tuple[Hashable, Hashable]


class ArrayInstance(Protocol):
    """A problem's own array form of a graph."""

    def cost_step(self) -> float:
        """A number of which every solution's cost is a multiple, or 0."""

    def sizes(self) -> dict[str, int]:
        """The counts that preprocessing tries to lower."""


Instance = TypeVar("Instance", bound=ArrayInstance)


@dataclass(frozen=True)
class Design:
    """A solution in the graph's own node ids. `details` holds what the edges do not say."""

    edges: list[Link]
    details: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class FirstAnswer:
    """What a simple construction gives: a design with its cost, if it finds one, and a bound.

    It is the answer if the search is stopped before it has a better one. Methods never see it.
    """

    design: Design | None = None
    cost: float = math.inf
    bound: float = -math.inf


@dataclass(frozen=True)
class Method(Generic[Instance]):
    """An algorithm, which reports to a `Search`, and the name of the preprocessing it wants.

    A method that is not `exact` may end without a proof, however long it is given. One with an
    `engine` runs on no other. It serves all problems of its package, unless it names `problems`.
    Further cores go to worker processes, unless it `has_threads` of its own.
    `run` takes the instance and the search, and each of the `options` as a keyword argument.
    The user may choose another of the problem's preprocessors if it takes `any_preprocessing`.
    """

    run: Callable[Concatenate[Instance, Search, ...], None]
    preprocessing: str = "default"
    exact: bool = True
    engine: str | None = None
    problems: tuple[str, ...] = ()
    has_threads: bool = False
    options: Mapping[str, Option] = field(default_factory=dict, hash=False)
    any_preprocessing: bool = True

    @property
    def uses_workers(self) -> bool:
        """A heuristic uses none, since its result must be that of a single run."""
        return self.exact and not self.has_threads

    @property
    def defaults(self) -> dict[str, OptionValue]:
        return {name: option.default for name, option in self.options.items()}

    def solve(self, instance: Instance, search: Search) -> None:
        """Run the algorithm with the defaults of its options."""
        self.run(instance, search, **self.defaults)

    def with_options(self, **defaults: OptionValue) -> "Method[Instance]":
        """The same algorithm, with other defaults for these options or for `preprocessing`."""
        preprocessing = str(defaults.pop(PREPROCESSING, self.preprocessing))
        options = dict(self.options)
        if PREPROCESSING in options:
            defaults[PREPROCESSING] = preprocessing
        for name, value in checked_options(options, defaults).items():
            options[name] = replace(options[name], default=value)
        return replace(self, preprocessing=preprocessing, options=options)

    def inside(self, outer: Callable[..., None]) -> "Method[Any]":
        """The method that calls `outer(method, instance, search)` with this one, as configured.

        It is for an algorithm that preprocesses and solves subproblems by the user's method.
        """
        options = {**self.options, PREPROCESSING: Option(self.preprocessing, "")}
        return replace(self, run=partial(_run_inside, outer, self), options=options)


def _run_inside(
    outer: Callable[..., None],
    method: Method[Any],
    instance: Any,
    search: Search,
    /,
    **options: OptionValue,
) -> None:
    outer(method.with_options(**options), instance, search)


@dataclass(frozen=True)
class Problem(Generic[Instance]):
    """A problem, from reading a graph to checking a design.

    Attributes:
        parameters: The keyword arguments that `read` and `check` take after the graph.
        read: Validates a graph and makes the instance. Raises `InputError`.
        preprocessors: Reductions that keep the optimum. They may raise `InfeasibleError`.
        describe: Maps a solution of a preprocessed instance back to the graph.
        check: `check(graph, design, **parameters)` gives the design's cost from the problem's
            definition alone, or raises `InvalidDesignError`.
        searching_preprocessors: Reductions that need an engine and a time limit.
        complete: Adds the links that the input only implies, before `read` and `check` see it.
        first_answer: Runs before anything slow, on the instance as it was read, in about the
            time that reading took. The instance may be infeasible.
        explain: Says why there is no design, if it took the search to prove that.
        best_effort: The problem that is solved in its place under the option `best_effort`.
        any_root: The problem that is solved in its place if it has no root.
        attributes: Those of links and nodes that it reads. The others get a warning.
        rooted: Whether the graph's attribute `root` is the default of the parameter.
        existing_links: `optional` if they are free unless the user plans from scratch, `free` if
            they always are, or `ignored`.
        simplify: `simplify(ducts, **parameters)` gives the graph to `read` in place of a network
            with parallel or kept links. By default that has each pair's cheapest duct.
        check_layout: `check_layout(check, layout, **parameters)` checks a design of such a
            network. By default, `check` sees each further duct as a path of two links.
        compact: Gives the model that `survnet export` writes, from the instance as it was read.
    """

    name: str
    parameters: tuple[str, ...]
    read: Callable[..., Instance]
    preprocessors: Mapping[str, Callable[[Instance], Instance]]
    methods: Mapping[str, Method[Instance]]
    describe: Callable[[Instance, Ints], Design]
    check: Callable[..., float]
    searching_preprocessors: Mapping[str, Callable[[Instance, Settings], Instance]] = field(
        default_factory=dict
    )
    complete: Callable[[nx.Graph], nx.Graph] | None = None
    explain: Callable[[Instance], str] = lambda _: "the search ruled out every design"
    first_answer: Callable[[Instance], FirstAnswer] = lambda _: FirstAnswer()
    best_effort: "Problem[Any] | None" = None
    any_root: "Problem[Any] | None" = None
    attributes: tuple[str, ...] = ()
    rooted: bool = False
    existing_links: Literal["optional", "free", "ignored"] = "ignored"
    simplify: Callable[..., nx.Graph] | None = None
    check_layout: Callable[..., float] | None = None
    compact: Callable[[Instance], CompactModel] | None = None
