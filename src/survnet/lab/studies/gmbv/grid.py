"""The study of Laureana (2019), chapter 4, and plain MBV on the public benchmark graphs."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Annotated

from pydantic import Field, PositiveInt

from survnet.lab.runner.config import Grid
from survnet.lab.runner.experiment import Batch, Case, Scaling, Source, Study, seeded_replicates
from survnet.lab.runner.public_files import public_files


class GmbvGrid(Grid):
    clusters: list[Annotated[int, Field(ge=4)]]
    node_factors: list[PositiveInt]
    densities: list[PositiveInt]
    scenario_replicates: PositiveInt
    mbv_nodes: list[PositiveInt]


def batches(grid: GmbvGrid, seed: int) -> Iterator[Batch]:
    for k in grid.clusters:
        sources = []
        for factor, density in product(grid.node_factors, grid.densities):
            sources += seeded_replicates(
                "clustered",
                f"k{k}-n{factor * k}-d{density}",
                grid.scenario_replicates,
                seed,
                "studies.gmbv.generators.clustered",
                clusters=k,
                nodes=factor * k,
                density=density,
            )
        yield Batch(f"k{k}", sources, [Case("gmbv")])
    for n in grid.mbv_nodes:
        files = [file for file in public_files() if file.startswith(f"mbv/Spd_RF2_{n}_")]
        sources = [
            Source(Path(file).stem, "mbv", f"mbv{n}", replicate, file)
            for replicate, file in enumerate(files)
        ]
        yield Batch(f"mbv{n}", sources, [Case("gmbv", without=("paper-no-preprocessing",))])


STUDY = Study(
    grid=GmbvGrid,
    batches=batches,
    scaling=Scaling("gmbv", parameters={}, generator="studies.gmbv.generators.scaling"),
)
