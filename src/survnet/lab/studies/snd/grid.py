"""The study of Chimani, Kandyba, Ljubić and Mutzel (2010), and files with known optima."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from pydantic import Field, NonNegativeInt, PositiveInt

from survnet.lab.runner.config import Grid
from survnet.lab.runner.experiment import (
    Batch,
    Case,
    Scaling,
    Source,
    Study,
    file_sources,
    seeded_replicates,
)

PROBLEMS = ("2ncon", "2rsn", "2rpcsn", "2econ")
TWO_HOURS = 7200.0
STREETS = {
    "ClgS": {"nodes": 190, "links": 377, "plus": False},
    "ClgS+": {"nodes": 190, "links": 377, "plus": True},
    "ClgM": {"nodes": 1757, "links": 3877, "plus": False},
}
HIERARCHY = ("ucut", "uflow", "ucut-plus", "mflow", "dflow", "dcut", "dcut-plus")
WITNESSES = ("partition", "orientation", "root", "node-partition")
ONLY_ON_WITNESSES = ("ucut-plus-lp", "dcut-plus-lp", "uflow-lp", "mflow-lp")
# The paper ran DFLOW and the undirected models only on the smaller graphs.
FLOWS = ("dflow", "dflow-lp")
UNDIRECTED = ("ucut", "uflow", "ucut-lp", "ucut-no-engine-cuts", "dcut")  # `dcut` is their control
ABLATIONS = ("paper-no-flow-preservation", "paper-no-min-cardinality")
MAX_FLOW_NODES = 1600
MAX_UNDIRECTED_NODES = 900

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
    steiner_trees: list[str] = Field(default=[])
    hard_steiner_trees: list[str] = Field(default=[])
    cologne: list[str] = Field(default=[])
    hierarchy: bool


def batches(grid: SndGrid, seed: int) -> Iterator[Batch]:
    for side in grid.grid_sides:
        yield _grid_batch(side, grid.grid_replicates, seed, plus=False)
    for side in grid.grid_plus_sides:
        yield _grid_batch(side, grid.grid_replicates, seed, plus=True)
    for name in grid.streets:
        generator = "studies.snd.generators.streets"
        count = grid.street_replicates
        sources = seeded_replicates("streets", name, count, seed, generator, **STREETS[name])
        yield _batch(name, sources)
    yield from _pcstp_batches(grid.pcstp, seed)
    sources = [_derived("tsplib", name, "tsp", "tsplib_plus", seed) for name in grid.tsplib_plus]
    yield _batch("tsplib-plus", sources, flows=False)

    # Files whose optima others have published.
    left_out = ("dcut-lp", *ONLY_ON_WITNESSES, *FLOWS, *UNDIRECTED, *ABLATIONS)
    check = [Case("2ncon", without=left_out)]
    yield Batch("steinlib", file_sources("steinlib", "steinlib/{}.stp", grid.steinlib), check)
    yield Batch("spanning", file_sources("spanning", "tsplib/{}.tsp", grid.spanning), check)
    trees = file_sources("steiner-trees", "steiner-trees/{}", grid.steiner_trees)
    trees += file_sources("steiner-trees", "steiner-trees-hard/{}", grid.hard_steiner_trees)
    yield Batch("steiner-trees", trees, [Case("2ncon", methods=("best",))])
    cologne = file_sources("cologne", "cologne/{}", grid.cologne)
    yield Batch("cologne", cologne, [Case("2rpcsn", methods=("best",))])
    if grid.hierarchy:
        yield _hierarchy_batch()


def _grid_batch(side: int, replicates: int, seed: int, plus: bool) -> Batch:
    """The graphs of both cost functions belong to one scenario."""
    nodes = side**2
    name = f"G+{nodes}" if plus else f"G{nodes}"
    sources = []
    for costs in ("wide", "narrow"):
        sources += seeded_replicates(
            "grid-plus" if plus else "grid",
            f"{name}-{costs}",
            replicates,
            seed,
            "studies.snd.generators.grid",
            side=side,
            costs=costs,
            plus=plus,
        )
    return _batch(
        name,
        [replace(source, scenario=name) for source in sources],
        flows=nodes <= MAX_FLOW_NODES,
        undirected=not plus and nodes <= MAX_UNDIRECTED_NODES,
        ablations=not plus,
    )


def _pcstp_batches(names: list[str], seed: int) -> Iterator[Batch]:
    """K100, K100.1, K100.2 and so on are the replicates of the scenario K100."""
    scenarios: dict[str, list[Source]] = {}
    for name in names:
        scenario = name.partition(".")[0]
        sources = scenarios.setdefault(scenario, [])
        source = _derived("pcstp", name, "stp", "pcst_plus", seed)
        sources.append(replace(source, scenario=scenario, replicate=len(sources)))
    for scenario, sources in scenarios.items():
        yield _batch(scenario, sources)


def _hierarchy_batch() -> Batch:
    """The LP bounds of Corollary 4, on graphs where they differ."""
    generator = "studies.snd.witnesses.witness"
    witnesses = [
        Source(name, "hierarchy", name, generator=generator, arguments={"name": name})
        for name in WITNESSES
    ]
    methods = ("best", *(f"{model}-lp" for model in HIERARCHY))
    return Batch("hierarchy", witnesses, [Case("2ncon", methods=methods)])


def _derived(folder: str, name: str, extension: str, generator: str, seed: int) -> Source:
    (source,) = seeded_replicates(
        f"{folder}-plus", f"{name}+", 1, seed, f"studies.snd.generators.{generator}"
    )
    return replace(source, name=f"{name}+", file=f"{folder}/{name}.{extension}")


def _batch(
    name: str,
    sources: list[Source],
    flows: bool = True,
    undirected: bool = False,
    ablations: bool = False,
) -> Batch:
    """All problems on these instances. The flags say which of the slower methods take part."""
    without: tuple[str, ...] = ONLY_ON_WITNESSES
    if not flows:
        without += FLOWS
    if not ablations:
        without += ABLATIONS
    if not undirected:
        without += UNDIRECTED
    return Batch(name, sources, [Case(problem, without=without) for problem in PROBLEMS], TWO_HOURS)


STUDY = Study(
    grid=SndGrid,
    batches=batches,
    scaling=Scaling("2ncon", parameters={}, generator="studies.snd.generators.scaling"),
)
