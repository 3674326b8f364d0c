"""The batches that every study has: the user's own files, and large or ordinary ones of ours."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from survnet.lab.runner.catalogue import find_entry
from survnet.lab.runner.config import Grid, OwnFile
from survnet.lab.runner.experiment import Batch, Case, Source, Study, seeded_replicates

SCALING_SECONDS = 60.0
OVERRUN_SECONDS = 2.0  # short, so that the limit falls into the first, slow steps of a large solve


def own_batches(study: Study[Any], grid: Grid) -> Iterator[Batch]:
    """Each file meets every exact method of the study."""
    files = [OwnFile(path=file) if isinstance(file, str) else file for file in grid.files]
    names = [Path(file.path).name for file in files]
    for file, name in zip(files, names, strict=True):
        if file.name:
            name = file.name
        elif names.count(name) > 1:
            name = file.path
        paths = (file.path, file.nodes) if file.nodes else (file.path,)
        sets = _parameter_sets(study, grid, file)
        cases = [
            Case(problem, parameters, _exact(problem, labels))
            for parameters in sets
            for problem, labels in grid.methods.items()
        ]
        reading = file.model_dump(
            exclude={"path", "nodes", "name", "parameters"}, exclude_none=True
        )
        source = Source(name, "own", name, arguments=reading, own_files=paths)
        yield Batch(f"own-{name}", [source], cases)


def _parameter_sets(study: Study[Any], grid: Grid, file: OwnFile) -> list[dict[str, Any]]:
    """Flags alone, such as `keep_existing`, do not take the place of the study's α or K."""
    if file.parameters is None:
        return study.parameter_sets(grid)
    given = {
        str(name): value
        for name, value in file.parameters.items()
        if value is not False or name == "keep_existing"
    }
    if file.parameters and all(isinstance(value, bool) for value in file.parameters.values()):
        return [each | given for each in study.parameter_sets(grid)]
    return [given]


def scaling_batches(study: Study[Any], grid: Grid, seed: int) -> Iterator[Batch]:
    problem, parameters, generator = study.scaling
    for n in grid.scaling:
        sources = seeded_replicates("scaling", f"scale{n}", 1, seed, generator, nodes=n)
        cases = [Case(problem, parameters, ("best",))]
        yield Batch(f"scale{n}", sources, cases, benchmark_time_limit=SCALING_SECONDS)


def ordinary_batches(grid: Grid, seed: int) -> Iterator[Batch]:
    """`best` on networks that are from none of the papers' families."""
    for key, network in grid.ordinary.items():
        name = f"ordinary-{key}"
        if network.file:
            sources = [Source(name, "ordinary", name, file=network.file)]
        else:
            generator = f"generators.ordinary.{network.shape}"
            sources = seeded_replicates("ordinary", name, 1, seed, generator, **network.arguments)
        parameters = {str(parameter): value for parameter, value in network.parameters.items()}
        yield Batch(name, sources, [Case(network.problem, parameters, ("best",))])


def overrun_batches(name: str, study: Study[Any], grid: Grid, seed: int) -> Iterator[Batch]:
    """Each problem of the study on each shape of graph, with too little time."""
    parameters = study.scaling.parameters
    cases = [Case(problem, parameters, ("best", "paper")) for problem in grid.methods]
    for shape, sizes in grid.overrun.items():
        for n in sizes:
            scenario = f"overrun-{shape}{n}"
            arguments = {"study": name, "shape": shape, "nodes": n}
            (source,) = seeded_replicates(
                "overrun", scenario, 1, seed, "generators.shapes.network", **arguments
            )
            sources = [replace(source, stored=False)]
            yield Batch(scenario, sources, cases, benchmark_time_limit=OVERRUN_SECONDS)


def _exact(problem: str, labels: list[str]) -> tuple[str, ...]:
    methods = (label.partition("@")[0] for label in labels)
    return tuple(method for method in methods if find_entry(problem, method).exact)
