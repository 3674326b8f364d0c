"""One row of the table of runs: an instance, its parameters, a method's setup and a seed.

The planner and the jobs share these classes, so both give a run the same `RunId`.
"""

import json
import os
import shlex
import shutil
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, Self

from survnet.core.options import PREPROCESSING
from survnet.lab.runner.code import (
    Code,
    definition_code,
    digest,
    find_entry,
    preprocessing_code,
    program_code,
    run_code,
    source_path,
)
from survnet.lab.runner.experiment import Source
from survnet.lab.runner.paths import DOWNLOADS
from survnet.lab.runner.public_files import checksum, public_files
from survnet.lab.runner.run_id import RunId, inputs_digest, settings_digest, task_digest

PROGRAM = "program"  # the `method` and the `engine` of a user's own command line
SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")
LOADING = "survnet.lab.runner.jobs.loading"


@dataclass(frozen=True, eq=False)
class Instance:
    """A `Source`, with the paths of the files that it is read or derived from."""

    study: str
    source: Source
    paths: tuple[Path, ...] = ()

    @classmethod
    def from_recipe(cls, recipe: dict[str, Any]) -> Self:
        source = recipe["source"] | {"own_files": tuple(recipe["source"]["own_files"])}
        return cls(recipe["study"], Source(**source), tuple(map(Path, recipe["paths"])))

    @cached_property
    def recipe(self) -> dict[str, Any]:
        return {"study": self.study, "source": vars(self.source), "paths": [*map(str, self.paths)]}

    @property
    def name(self) -> str:
        return self.source.name

    @cached_property
    def download(self) -> str | None:
        """The public file that it needs from the rule `download`."""
        file = self.source.file
        return file if file and self.paths == (DOWNLOADS / file,) else None

    @cached_property
    def inputs(self) -> str:
        """A digest of its arguments and files. An unmodified public file needs no checksum."""
        checksums = [] if self.download else [checksum(path) for path in self.files]
        if checksums == [public_files().get(self.source.file or "", {}).get("sha256")]:
            checksums = []
        return inputs_digest(self.source.arguments, checksums)

    @cached_property
    def files(self) -> list[Path]:
        """Its `paths`, and the files that are read along with them."""
        return [file for path in self.paths for file in (path, *sidecar_files(path))]

    @cached_property
    def code(self) -> Code:
        return _instance_code(self.source.generator, self.source.stored)

    @cached_property
    def digest(self) -> str:
        return digest(self.name, self.inputs, self.code.digest)


@dataclass(frozen=True, eq=False)
class Setup:
    """A method with its options, engine and limits. All runs of one job have the same setup.

    Attributes:
        label: Its name in the config and the report, such as `best`, `best@gurobi` or a variant's.
        options: Those that differ from the method's defaults. A user's own program has its
            `command`, `format` and `depends_on` here.
        engine: `auto` stands for Gurobi, with SCIP in its place while the licence is in use.
        memory_limit: In MB.
    """

    problem: str
    label: str
    method: str
    engine: str
    time_limit: float
    memory_limit: int
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def is_program(self) -> bool:
        return self.method == PROGRAM

    @property
    def is_exact(self) -> bool:
        return self.is_program or find_entry(self.problem, self.method).exact

    @cached_property
    def preprocessing(self) -> str:
        if self.is_program:
            return "none"
        default = find_entry(self.problem, self.method).preprocessing
        return str(self.options.get(PREPROCESSING, default))

    @property
    def engines(self) -> tuple[str, ...]:
        return ("gurobi", "scip") if self.engine == "auto" else (self.engine,)

    @cached_property
    def settings(self) -> str:
        return settings_digest(self.method, self.options, self.engine, self.time_limit)

    @cached_property
    def code(self) -> Code:
        if not self.is_program:
            return run_code(self.problem, self.method, self.preprocessing, self.engines)
        ours = program_code(self.problem)
        theirs = {name: checksum(path) for name, path in self.program_files.items()}
        return Code(ours.files | theirs, ours.libraries)

    @cached_property
    def program_files(self) -> dict[str, Path]:
        """A program's executable, the other files of its command, and those of `depends_on`."""
        if not self.is_program:
            return {}
        executable, *words = shlex.split(self.options["command"])
        paths = {word: Path(word) for word in words if os.path.isfile(word)}
        paths[executable] = Path(shutil.which(executable) or executable)
        return paths | {file: Path(file).expanduser() for file in self.options["depends_on"]}


@dataclass(eq=False)
class Run:
    """`parameters` is JSON with sorted keys, and `repeat` the seed's index in `solver_seeds`."""

    instance: Instance
    parameters: str
    setup: Setup
    seed: int = 0
    repeat: int = 0

    @cached_property
    def id(self) -> RunId:
        instance, setup = self.instance, self.setup
        task = task_digest(
            instance.study, instance.name, setup.problem, self.parameters, setup.label
        )
        code = _code_digest(setup, instance.source.generator, instance.source.stored)
        return RunId(task, str(self.seed), instance.inputs, setup.settings, code)

    @property
    def preprocessing_id(self) -> str:
        """The key of its preprocessed instance. It covers the limits, which can stop that step."""
        setup = self.setup
        code = preprocessing_code(setup.problem, setup.preprocessing, setup.engines)
        task = self.instance.digest, setup.problem, self.parameters, setup.preprocessing
        conditions = setup.engine, setup.time_limit, setup.memory_limit
        return digest(task, conditions, code.digest, versions_of(code, self.instance.code))

    @property
    def files(self) -> list[Path]:
        """All files that its `id` depends on."""
        programs = self.setup.program_files
        names = (self.setup.code.files | self.instance.code.files).keys() - programs.keys()
        return [*self.instance.files, *programs.values(), *filter(None, map(source_path, names))]

    @property
    def code_files(self) -> dict[str, str]:
        """A digest of the code that the run uses in each file, to name the causes of a rerun."""
        method, instance = self.setup.code.files, self.instance.code.files
        return {
            file: digest(method.get(file), instance.get(file))[:8]
            for file in sorted(method | instance)
        }

    @property
    def versions(self) -> dict[str, str]:
        return versions_of(self.setup.code, self.instance.code)


def sidecar_files(path: Path) -> list[Path]:
    """The other parts of a Shapefile, or the table of nodes that survnet wrote with its links."""
    if path.suffix.lower() == ".shp":
        suffixes = (*SHAPEFILE_PARTS, *map(str.upper, SHAPEFILE_PARTS))
        return [part for part in map(path.with_suffix, suffixes) if part.is_file()]
    if ".csv" not in path.name.lower():
        return []
    from survnet.io.formats.instance_tables import nodes_beside  # networkx is slow to import

    return [nodes] if (nodes := nodes_beside(path)) else []


def parameters_text(parameters: dict[str, Any]) -> str:
    return json.dumps(parameters, sort_keys=True)


def versions_of(*codes: Code) -> dict[str, str]:
    return installed_versions(*sorted({name for code in codes for name in code.libraries}))


def installed_versions(*packages: str) -> dict[str, str]:
    return {package: found for package in packages if (found := _version(package))}


@cache
def _version(package: str) -> str | None:
    with suppress(PackageNotFoundError):
        return version(package)
    return None


@cache
def _instance_code(generator: str | None, is_stored: bool) -> Code:
    if generator is None:
        return definition_code(f"{LOADING}:read_files")
    module, _, function = generator.rpartition(".")
    stored_form = [f"{LOADING}:stored_text", f"{LOADING}:stored_graph"] * is_stored
    return definition_code(f"survnet.lab.{module}:{function}", *stored_form)


@cache
def _code_digest(setup: Setup, generator: str | None, is_stored: bool) -> str:
    codes = _instance_code(generator, is_stored), setup.code
    return "-".join(digest(code.digest, versions_of(code)) for code in codes)
