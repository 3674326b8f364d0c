"""The study of Fortz and Labbé (2002): random and real sites, over a range of ring lengths."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field, PositiveInt

from survnet.lab.runner.config import Grid
from survnet.lab.runner.experiment import (
    Batch,
    Case,
    Scaling,
    Source,
    Study,
    network_sources,
    seeded_replicates,
)

HOUR = 3600.0
StandInName = Literal["polska", "nobel-germany", "nobel-eu", "germany50"]


class RingsGrid(Grid):
    node_counts: list[Annotated[int, Field(ge=3)]]
    size_replicates: PositiveInt
    max_rings: list[PositiveInt]
    stand_ins: list[StandInName] = Field(default=[])
    networks: list[str]
    basic_on_random: bool = False  # the paper runs `paper-basic` on real sites only


def parameter_sets(grid: RingsGrid) -> list[dict[str, Any]]:
    return [{"max_ring": k} for k in grid.max_rings]


def batches(grid: RingsGrid, seed: int) -> Iterator[Batch]:
    left_out = () if grid.basic_on_random else ("paper-basic",)
    cases = [Case("rings", each, without=left_out) for each in parameter_sets(grid)]
    for n in grid.node_counts:
        sources = seeded_replicates(
            "random",
            f"random{n}",
            grid.size_replicates,
            seed,
            "studies.rings.generators.random_sites",
            nodes=n,
        )
        paper_hours = 10 if n < 40 else 3
        yield Batch(f"random{n}", sources, cases, paper_hours * HOUR)
    every_method = [Case("rings", case.parameters) for case in cases]
    yield Batch("stand-ins", [_stand_in(name) for name in grid.stand_ins], every_method, 10 * HOUR)
    real = network_sources("studies.rings.generators.real_sites", grid.networks)
    yield Batch("networks", real, every_method, 10 * HOUR)


def _stand_in(name: str) -> Source:
    generator = "studies.rings.generators.scaled_sites"
    scaled = f"{name}-scaled"
    return Source(scaled, "stand-in", scaled, generator=generator, arguments={"name": name})


STUDY = Study(
    grid=RingsGrid,
    batches=batches,
    scaling=Scaling(
        "rings", parameters={"max_ring": 300}, generator="studies.rings.generators.scaling"
    ),
    parameter_sets=parameter_sets,
)
