"""The command lines of the rules. Each is self-contained, so it can also be run by hand."""

import json
import os
import shlex
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any

import click

from survnet.errors import InputError
from survnet.lab.runner.jobs.edits import EditedError
from survnet.lab.runner.jobs.instances import GraphFolder, make_instances
from survnet.lab.runner.jobs.preprocess import preprocess_batch
from survnet.lab.runner.jobs.progress import progress_line
from survnet.lab.runner.jobs.solve import solve_batch
from survnet.lab.runner.public_files import missing_file_lines
from survnet.lab.runner.records.store import Store
from survnet.lab.runner.runs import Instance, Run, Setup
from survnet.runtime.files import write_atomically

PATH = click.Path(path_type=Path)

output_option = click.option("--output", type=PATH, required=True)
log_option = click.option("--log", type=PATH, required=True)


def task_arguments(runs: Sequence[Run], setup: Setup) -> str:
    """The command-line arguments for these runs, which `_takes_tasks` parses."""
    words = ["--problem", setup.problem, "--method", setup.method, "--label", setup.label]
    words += ["--time-limit", f"{setup.time_limit!r}".removesuffix(".0"), "--engine", setup.engine]
    words += ["--memory-limit", str(setup.memory_limit)]
    if setup.options:
        words += ["--options", json.dumps(setup.options)]
    for run in runs:
        words += ["--run", run.instance.name, run.parameters, str(run.seed)]
    return shlex.join(words)


def _takes_tasks(job: Callable[..., int | None]) -> Callable[..., None]:
    """Add the options that describe runs, and call the job with the runs, graphs and store."""

    @click.option("--problem", required=True)
    @click.option("--method", required=True)
    @click.option("--label", required=True, help="The method's name in the report.")
    @click.option("--time-limit", type=float, required=True, help="Seconds a run.")
    @click.option("--engine", required=True)
    @click.option("--memory-limit", type=int, required=True, help="MB a run.")
    @click.option("--options", type=json.loads, default="{}", metavar="JSON")
    @click.option(
        "--run", "tasks", type=(str, str, int), multiple=True, metavar="INSTANCE PARAMETERS SEED"
    )
    @click.option("--instances", type=click.Path(exists=True, path_type=Path), required=True)
    @click.option("--store", type=PATH, required=True, help="The folder of finished records.")
    @click.option("--on-cluster", is_flag=True, hidden=True)
    @output_option
    @log_option
    @click.option("--progress", type=PATH, help="The file that counts the workflow's runs.")
    def command(
        tasks: list[tuple[str, str, int]],
        instances: Path,
        store: Path,
        on_cluster: bool,
        output: Path,
        log: Path,
        progress: Path | None,
        **settings: Any,
    ) -> None:
        setup, graphs = Setup(**settings), GraphFolder(instances)
        runs = []
        seeds = list(dict.fromkeys(seed for *_, seed in tasks))
        for name, parameters, seed in tasks:
            if name not in graphs.instances:
                raise InputError(f"{instances} has no instance {name!r}")
            instance = graphs.instances[name]
            if not instance.download or instance.paths[0].exists():
                runs.append(Run(instance, parameters, setup, seed, seeds.index(seed)))
        with _printing_to(log):
            try:
                count = job(runs, graphs, Store(store, on_cluster), output, log)
            except EditedError as error:
                print(f"{error}, so the job starts again.")
                os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])
        if count and progress and progress.exists():
            with suppress(OSError, ValueError):  # the progress line must not fail the job
                _print_line(progress_line(progress, count, output))

    command.__doc__ = job.__doc__
    return command


@click.command("preprocess")
@_takes_tasks
def preprocess(runs: list[Run], graphs: GraphFolder, store: Store, output: Path, _: Path) -> None:
    """Preprocess instances once for all methods that use the same preprocessing."""
    preprocess_batch(runs, graphs, store, output)


@click.command("solve")
@_takes_tasks
def solve(runs: list[Run], graphs: GraphFolder, store: Store, output: Path, log: Path) -> int:
    """Do those of the runs that the store has no current record of."""
    return solve_batch(runs, graphs, store, output, log.with_suffix(""))


@click.command()
@click.argument("recipes", type=json.loads, nargs=-1)
@output_option
@log_option
def instance(recipes: list[dict[str, Any]], output: Path, log: Path) -> None:
    """Make the instances of these RECIPES, each of which is a JSON object."""
    with _printing_to(log):
        make_instances([Instance.from_recipe(recipe) for recipe in recipes], output)


@click.command()
@click.argument("files", nargs=-1)
@click.option("--from", "template", required=True, help="The config's download_from.")
@click.option("--retries-left", default=0, help="If there are any, a missing file is a failure.")
@output_option
def download(files: list[str], template: str, retries_left: int, output: Path) -> None:
    """Fetch public FILES, and write why any is still missing."""
    from survnet.lab.runner.jobs.download import download

    failures, is_worth_retrying = download(files, template, _print_line)
    if is_worth_retrying and retries_left:
        raise click.ClickException(f"{len(failures)} files have not arrived")
    for line in missing_file_lines(failures):
        _print_line(line)
    write_atomically(output, json.dumps(failures, indent=1))


def _print_line(line: str) -> None:
    """Print to the standard output. A closed pipe does not make the job fail."""
    with suppress(BrokenPipeError):
        os.write(1, f"{line}\n".encode())


@contextmanager
def _printing_to(log: Path) -> Iterator[None]:
    """The job's own standard output is reserved for the progress line."""
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("a", buffering=1, encoding="utf-8") as file, redirect_stdout(file):
        yield


COMMANDS = [download, instance, preprocess, solve]
