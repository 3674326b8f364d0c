"""The study of Laureana (2019), chapter 5, on two families and on real networks."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field, PositiveFloat, PositiveInt

from survnet.lab.runner.config import Grid
from survnet.lab.runner.experiment import (
    Batch,
    Case,
    Scaling,
    Study,
    network_sources,
    seeded_replicates,
)


class EcmbvGrid(Grid):
    families: list[Literal["disjoint", "overlapping"]]
    cliques: list[Annotated[int, Field(ge=10)]]
    added_factors: list[PositiveFloat]
    scenario_replicates: PositiveInt
    networks: list[str]


def batches(grid: EcmbvGrid, seed: int) -> Iterator[Batch]:
    for family in grid.families:
        for clique in grid.cliques:
            sources = []
            for factor in grid.added_factors:
                added = max(5, int(factor * clique + 1e-9))  # guards against rounding down
                # The triples number a fifth or a third of this. Disjoint ones must fit the clique.
                room = min(added, clique) if family == "disjoint" else added
                for divisor in (5, 3):
                    sources += seeded_replicates(
                        family,
                        f"{family}-{clique}-{added}-by{divisor}",
                        grid.scenario_replicates,
                        seed,
                        "studies.ecmbv.generators.non_hamiltonian",
                        clique=clique,
                        added=added,
                        triples=room // divisor,
                        disjoint=family == "disjoint",
                    )
            yield Batch(f"{family}-{clique}", sources, [Case("2ecmbv")])
    networks = network_sources("studies.ecmbv.generators.bridgeless_network", grid.networks)
    yield Batch("networks", networks, [Case("2ecmbv")])


STUDY = Study(
    grid=EcmbvGrid,
    batches=batches,
    scaling=Scaling("2ecmbv", parameters={}, generator="studies.ecmbv.generators.scaling"),
)
