"""The classes with which a study describes its instances and experiments."""

import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from survnet.lab.runner.config import Grid

StudyGrid = TypeVar("StudyGrid", bound=Grid)


@dataclass(frozen=True)
class Source:
    """The recipe of one instance: a public file, a generator, or a generator fed with a file.

    Attributes:
        name: Unique within the study.
        family: The kind of instance, by which a report picks rows.
        scenario: The name of the group of replicates that it belongs to.
        replicate: Counts from 0; the config's `replicates` caps it.
        file: A path below `data_dir`.
        generator: `module.function` below `survnet.lab`. It is called with `arguments`,
            after the path of `file` if there is one.
        stored: Whether to keep the generated graph as JSON. For a large dense graph, it is
            faster to generate it again in each job.
        own_files: The user's network, and its table of nodes if it has one. `arguments` then
            go to `read_graph`.
    """

    name: str
    family: str
    scenario: str
    replicate: int = 0
    file: str | None = None
    generator: str | None = None
    arguments: dict[str, Any] = field(default_factory=dict)
    stored: bool = True
    own_files: tuple[str, ...] = ()


@dataclass(frozen=True)
class Case:
    """A problem with one parameter set. `methods` and `without` restrict the config's methods."""

    problem: str
    parameters: dict[str, Any] = field(default_factory=dict)
    methods: tuple[str, ...] | None = None
    without: tuple[str, ...] = ()

    def takes(self, method: str) -> bool:
        return (self.methods is None or method in self.methods) and method not in self.without


@dataclass(frozen=True)
class Batch:
    """Instances that are solved in the same cases, and so can share jobs.

    The planner merges small batches. With `exact_only`, heuristics and LP bounds are left out.
    """

    name: str
    sources: list[Source]
    cases: list[Case]
    paper_time_limit: float = 3600.0
    benchmark_time_limit: float | None = None
    exact_only: bool = False


class Scaling(NamedTuple):
    """The family behind the config key `scaling`. Its generator takes `nodes` and `seed`."""

    problem: str
    parameters: dict[str, Any]
    generator: str


@dataclass(frozen=True)
class Study(Generic[StudyGrid]):
    """One paper's experiments.

    Attributes:
        grid: The schema of the study's block in the config.
        batches: Expands that block and a seed into batches. They run in the order given, which
            should be from easy to hard.
        parameter_sets: The parameters with which a user's file is solved if it specifies none.
    """

    grid: type[StudyGrid]
    batches: Callable[[StudyGrid, int], Iterable[Batch]]
    scaling: Scaling
    parameter_sets: Callable[[StudyGrid], list[dict[str, Any]]] = lambda _: [{}]


def seeded_replicates(
    family: str, scenario: str, count: int, seed: int, generator: str, **arguments: Any
) -> list[Source]:
    """Generated instances, each with a `seed` argument that does not depend on the others."""
    sources = []
    for replicate in range(count):
        name = f"{scenario}-{replicate + 1}"
        seeded = arguments | {"seed": zlib.crc32(f"{seed} {name}".encode())}
        source = Source(name, family, scenario, replicate, generator=generator, arguments=seeded)
        sources.append(source)
    return sources


def network_sources(generator: str, keys: Iterable[str]) -> list[Source]:
    """Real networks, each made by calling the generator with one of these topohub keys."""
    return [
        Source(key, "network", key, generator=generator, arguments={"key": key}) for key in keys
    ]


def file_sources(family: str, pattern: str, names: Iterable[str]) -> list[Source]:
    """Public files, unchanged. Each name replaces the `{}` in the path `pattern`."""
    return [Source(name, family, name, file=pattern.format(name)) for name in names]
