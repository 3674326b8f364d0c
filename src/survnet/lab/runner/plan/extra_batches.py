"""The batches behind the keys that all studies share: files, scaling, ordinary and overrun."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from glob import glob
from os.path import commonpath
from pathlib import Path
from typing import Any

from survnet.errors import InputError
from survnet.lab.runner.config import Grid, OwnFile
from survnet.lab.runner.experiment import Batch, Case, Source, Study, seeded_replicates
from survnet.lab.runner.runs import sidecar_files

EXTRA_FAMILIES = ("ordinary", "scaling", "overrun")
SCALING_SECONDS = 60.0
OVERRUN_SECONDS = 2.0  # short, so that the limit falls into the first, slow steps of a large solve


def is_own(family: str) -> bool:
    return family.partition(":")[0] == "own"


def own_batches(study: Study[Any], grid: Grid) -> Iterator[Batch]:
    """Each of the user's files is solved by every exact method of the study."""
    entries = [OwnFile(path=file) if isinstance(file, str) else file for file in grid.files]
    files = [file for entry in entries for file in _expanded(entry)]
    names = Counter(Path(file.path).name for file in files)
    sources: dict[str, Source] = {}
    for file in files:
        name = file.name or (file.path if names[Path(file.path).name] > 1 else Path(file.path).name)
        family = f"own:{file.family}" if file.family else "own"
        paths = (file.path, file.nodes) if file.nodes else (file.path,)
        reading = file.model_dump(
            exclude={"path", "nodes", "name", "family", "parameters"}, exclude_none=True
        )
        source = Source(name, family, name, arguments=reading, own_files=paths)
        first = sources.setdefault(name, source)
        if (first.own_files, first.arguments) != (paths, reading):
            raise InputError(f"config: files: two networks are called {name}; give each a `name`")
        sets = _parameter_sets(study, grid, file)
        cases = [Case(problem, parameters) for parameters in sets for problem in grid.methods]
        yield Batch(f"own-{name}", [first], cases, exact_only=True)


def _expanded(entry: OwnFile) -> list[OwnFile]:
    """A folder or a glob stands for its files. Their family is by default the folder's name."""
    location = Path(entry.path).expanduser()
    is_pattern = not location.exists() and any(sign in entry.path for sign in "*?[")
    if not (location.is_dir() or is_pattern):
        return [entry]
    found = map(Path, glob(str(location), recursive=True)) if is_pattern else location.glob("[!.]*")
    files = {path for path in found if path.is_file()}
    paths = sorted(files.difference(*map(sidecar_files, files)))
    if not paths:
        raise InputError(f"config: files: {entry.path} holds no file")
    if entry.nodes:
        raise InputError(f"config: files: {entry.path}: `nodes` is for a single network")
    folder = Path(commonpath([path.absolute().parent for path in paths]))
    changes = {"name": None, "family": entry.family or entry.name or folder.name}
    return [entry.model_copy(update=changes | {"path": str(path)}) for path in paths]


def _parameter_sets(study: Study[Any], grid: Grid, file: OwnFile) -> list[dict[str, Any]]:
    """A file that sets only flags, such as `keep_existing`, still gets the study's α or K."""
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
    """Each problem on each shape of graph, with a short limit, to measure how far it overruns."""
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
