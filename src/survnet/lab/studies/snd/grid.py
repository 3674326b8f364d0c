"""The study of Chimani, Kandyba, Ljubić and Mutzel (2010), and outside checks of its problems."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from pydantic import Field, NonNegativeInt, PositiveInt

from survnet.lab.runner.config import Grid
from survnet.lab.runner.experiment import (
    Batch,
    Case,
    Source,
    Study,
    file_sources,
    seeded_replicates,
)

PROBLEMS = ("2ncon", "2rsn", "2rpcsn", "2econ")
TWO_HOURS = 7200.0
STREETS = {"ClgS": (190, 377, False), "ClgS+": (190, 377, True), "ClgM": (1757, 3877, False)}
HIERARCHY = ("ucut", "uflow", "ucut-plus", "mflow", "dflow", "dcut", "dcut-plus")
WITNESSES = ("partition", "orientation", "root", "node-partition")
# The paper ran DFLOW, the LPs alone and the undirected models only where these had a chance.
ENUMERATING = ("ucut-plus-lp", "dcut-plus-lp", "ucut-lp", "uflow-lp", "mflow-lp")
LPS, UNDIRECTED = ("dcut-lp", "dflow-lp"), ("ucut", "uflow")
MOST_FLOW_NODES, MOST_UNDIRECTED_NODES = 1600, 900

Side = Annotated[int, Field(ge=5)]


class SndGrid(Grid):
    grid_sides: list[Side]
    grid_plus_sides: list[Side]
    grid_replicates: PositiveInt
    streets: list[Annotated[str, Field(pattern=r"^Clg(S|S\+|M)$")]]
    street_replicates: NonNegativeInt
    pcstp: list[str]
    tsplib_plus: list[str]
    steinlib: list[str]
    spanning: list[str]
    hierarchy: bool


def batches(grid: SndGrid, seed: int) -> Iterator[Batch]:
    for plus, sides in ((False, grid.grid_sides), (True, grid.grid_plus_sides)):
        for side in sides:
            name, family = f"G{'+' * plus}{side**2}", "grid-plus" if plus else "grid"
            sources = [
                replace(source, scenario=name)
                for costs in ("wide", "narrow")
                for source in seeded_replicates(
                    family,
                    f"{name}-{costs}",
                    grid.grid_replicates,
                    seed,
                    "studies.snd.generators.grid",
                    side=side,
                    costs=costs,
                    plus=plus,
                )
            ]
            undirected = not plus and side**2 <= MOST_UNDIRECTED_NODES
            yield _batch(name, sources, side**2 <= MOST_FLOW_NODES, undirected=undirected)
    for name in grid.streets:
        arguments = dict(zip(("nodes", "links", "plus"), STREETS[name], strict=True))
        count = grid.street_replicates
        yield _batch(
            name,
            seeded_replicates(
                "streets", name, count, seed, "studies.snd.generators.streets", **arguments
            ),
        )
    for group in dict.fromkeys(name.partition(".")[0] for name in grid.pcstp):
        names = [name for name in grid.pcstp if name.partition(".")[0] == group]
        sources = [
            replace(_derived("pcstp", name, "stp", "pcst_plus", seed), scenario=group, replicate=k)
            for k, name in enumerate(names)
        ]
        yield _batch(group, sources, lps=True)
    sources = [_derived("tsplib", name, "tsp", "tsplib_plus", seed) for name in grid.tsplib_plus]
    yield _batch("tsplib-plus", sources, flows=False)

    check = [Case("2ncon", without=("dflow", *ENUMERATING, *LPS, *UNDIRECTED))]
    yield Batch("steinlib", file_sources("steinlib", "steinlib/{}.stp", grid.steinlib), check)
    yield Batch("spanning", file_sources("spanning", "tsplib/{}.tsp", grid.spanning), check)
    witnesses = [
        Source(name, "hierarchy", name, 0, None, "studies.snd.witnesses.witness", {"name": name})
        for name in WITNESSES * grid.hierarchy
    ]
    methods = ("best", *(f"{model}-lp" for model in HIERARCHY))
    yield Batch("hierarchy", witnesses, [Case("2ncon", methods=methods)])


def _derived(folder: str, name: str, extension: str, generator: str, seed: int) -> Source:
    (source,) = seeded_replicates(
        f"{folder}-plus", f"{name}+", 1, seed, f"studies.snd.generators.{generator}"
    )
    return replace(source, name=f"{name}+", file=f"{folder}/{name}.{extension}")


def _batch(
    name: str,
    sources: list[Source],
    flows: bool = True,
    lps: bool = False,
    undirected: bool = False,
) -> Batch:
    without = (
        ENUMERATING + ("dflow",) * (not flows) + LPS * (not lps) + UNDIRECTED * (not undirected)
    )
    return Batch(name, sources, [Case(problem, without=without) for problem in PROBLEMS], TWO_HOURS)


STUDY = Study(SndGrid, batches, ("2ncon", {}, "studies.snd.generators.scaling"))
