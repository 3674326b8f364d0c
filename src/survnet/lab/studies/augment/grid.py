"""The study of Ljubić (2010): random groups, and graphs derived from TSPLIB."""

import zlib
from collections.abc import Iterator
from itertools import groupby
from typing import Annotated, Literal

from pydantic import Field, PositiveInt, field_validator

from survnet.lab.runner.config import Grid
from survnet.lab.runner.experiment import Batch, Case, Source, Study, seeded_replicates
from survnet.lab.studies.augment.generators.krz_groups import GROUPS

Density = Annotated[int, Field(ge=1, le=100)] | Literal["dt", "sp"]
SPARSE_PERCENT = {"pr226": 15}  # and 10 for every other graph
RANDOM_ONLY = ("memetic", "dcut", "ucut-lp", "dcut-lp")
DERIVED_ONLY = ("paper-no-heuristic", "paper-strong")
THRESHOLDS = ("paper-p0", "paper-p0.2", "paper-p0.8")


class AugmentGrid(Grid):
    groups: list[str]
    group_replicates: PositiveInt
    tsplib: dict[str, list[Density]]
    point_counts: dict[Annotated[int, Field(ge=10)], list[Density]]
    tie_breaks: PositiveInt
    traced: list[str]

    @field_validator("groups")
    @classmethod
    def _known(cls, groups: list[str]) -> list[str]:
        if unknown := [group for group in groups if group not in GROUPS]:
            raise ValueError(f"unknown group {unknown[0]!r}; choose from {', '.join(GROUPS)}")
        return groups


def batches(grid: AugmentGrid, seed: int) -> Iterator[Batch]:
    for letter, groups in groupby(sorted(grid.groups), lambda group: group[0]):
        sources = [
            source
            for group in groups
            for source in seeded_replicates(
                "random",
                group,
                grid.group_replicates,
                seed,
                "studies.augment.generators.krz.random_augmentation",
                group=group,
            )
        ]
        yield Batch(
            f"random-{letter}", sources, [Case("augment", without=DERIVED_ONLY + THRESHOLDS)]
        )

    bases = grid.tsplib | {f"points{n}": each for n, each in grid.point_counts.items()}
    traced, retied = [], []
    for base, densities in bases.items():
        sources = [_derived(base, density, 0, grid, seed) for density in densities]
        yield Batch(base, sources, [Case("augment", without=RANDOM_ONLY + THRESHOLDS)])
        traced += [source for source in sources if source.name in grid.traced]
        retied += [
            _derived(base, density, replicate, grid, seed)
            for density in densities
            for replicate in range(1, grid.tie_breaks)
            if density in ("dt", "sp", 2)
        ]
    yield Batch("thresholds", traced, [Case("augment", methods=THRESHOLDS)])
    yield Batch("tie-breaks", retied, [Case("augment", methods=("best",))])


def _derived(base: str, density: Density, replicate: int, grid: AugmentGrid, seed: int) -> Source:
    scenario = base if density == 100 else f"{base}-{density}"
    name = f"{scenario}-tree{replicate + 1}" if replicate else scenario
    arguments = {
        "density": SPARSE_PERCENT.get(base, 10) if density == "sp" else density,
        "seed": zlib.crc32(f"{seed} {base} {replicate}".encode()),
    }
    if base in grid.tsplib:
        origin = "tsplib", scenario, replicate, f"tsplib/{base}.tsp"
        return Source(
            name,
            *origin,
            "studies.augment.generators.tsplib.tsplib_augmentation",
            arguments,
            stored=False,
        )
    arguments |= {"nodes": int(base.removeprefix("points")), "points_seed": seed}
    generator = "studies.augment.generators.tsplib.points_augmentation"
    return Source(name, "points", scenario, replicate, None, generator, arguments)


STUDY = Study(AugmentGrid, batches, ("augment", {}, "studies.augment.generators.scaling.scaling"))
