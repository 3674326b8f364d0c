"""The study of Kurdyk, Rossi and Toubaline (2026): stars and ring-stars at four cost ratios."""

from collections.abc import Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Annotated, Any

from pydantic import Field, PositiveInt

from survnet.lab.runner.config import Grid, matches_any
from survnet.lab.runner.experiment import (
    Batch,
    Case,
    Scaling,
    Study,
    file_sources,
    network_sources,
    seeded_replicates,
)

# Each relaxes the one before it: the depot need not be a hub, then the hubs need form no ring.
PROBLEMS = ("ring-star", "free-ring-star", "star")


class StarGrid(Grid):
    alphas: list[Annotated[float, Field(ge=0, le=10)]]
    tsplib: list[str]
    tsplib_cases: dict[str, list[str]] = Field(default_factory=dict)
    point_counts: list[Annotated[int, Field(ge=3)]]
    point_replicates: PositiveInt
    networks: list[str]


def parameter_sets(grid: StarGrid) -> list[dict[str, Any]]:
    return [{"alpha": int(alpha) if alpha.is_integer() else alpha} for alpha in grid.alphas]


def batches(grid: StarGrid, seed: int) -> Iterator[Batch]:
    cases = [Case(problem, each) for each in parameter_sets(grid) for problem in PROBLEMS]
    for source in file_sources("tsplib", "tsplib/{}.tsp", grid.tsplib):
        yield Batch(source.name, [source], [_narrowed(case, source.name, grid) for case in cases])

    generated = []
    for n in grid.point_counts:
        generated += seeded_replicates(
            "points",
            f"points{n}",
            grid.point_replicates,
            seed,
            "generators.points.random_points",
            nodes=n,
        )
    generated += network_sources("generators.networks.real_network", grid.networks)
    yield Batch("generated", generated, cases)


def _narrowed(case: Case, instance: str, grid: StarGrid) -> Case:
    """The case without the methods that `tsplib_cases` excludes on this instance at this α.

    That key is like `narrow`, but its patterns match `instance/α`, since α sets the difficulty.
    """
    name = f"{instance}/{case.parameters['alpha']}"
    without = []
    for label in grid.methods.get(case.problem, []):
        method = label.partition("@")[0]
        for methods, patterns in grid.tsplib_cases.items():
            applies = fnmatchcase(method, methods) or fnmatchcase(
                f"{case.problem}/{method}", methods
            )
            if applies and not matches_any(name, patterns):
                without.append(method)
    return replace(case, without=tuple(without))


STUDY = Study(
    grid=StarGrid,
    batches=batches,
    scaling=Scaling("star", parameters={"alpha": 5}, generator="studies.star.generators.scaling"),
    parameter_sets=parameter_sets,
)
