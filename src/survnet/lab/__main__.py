"""The commands behind the workflow's rules, and those for a kept report.

Each imports only what it needs.
"""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from survnet.errors import InputError

THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)
FILE = click.Path(exists=True, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)
REFERENCE = "reports/reference"

data_dir_option = click.option("--data-dir", help="The public files. Without it they are fetched.")


@click.group()
def main() -> None:
    """Run one job of the workflow, or ship, render or recheck a report.

    Run it in the Snakefile's folder. JOB and PLAN are files that the Snakefile wrote.
    """
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))  # read when numpy is first imported


@main.command()
@click.argument("job", type=FILE)
def instance(job: Path) -> None:
    from survnet.lab.runner.instances import make_instances
    from survnet.lab.runner.jobs import InstanceJob

    make_instances(InstanceJob.model_validate_json(job.read_bytes()))


@main.command()
@click.argument("job", type=FILE)
def preprocess(job: Path) -> None:
    from survnet.lab.runner.jobs import PreprocessJob
    from survnet.lab.runner.preprocess import preprocess_batch

    preprocess_batch(PreprocessJob.model_validate_json(job.read_bytes()))


@main.command()
@click.argument("job", type=FILE)
def solve(job: Path) -> None:
    from survnet.lab.runner.jobs import SolveJob
    from survnet.lab.runner.solve import solve_batch

    solve_batch(SolveJob.model_validate_json(job.read_bytes()))


@main.command()
@click.argument("plan", type=FILE)
@click.argument("runs", type=click.Path(path_type=Path))
def gather(plan: Path, runs: Path) -> None:
    from survnet.lab.runner.gather import write_runs
    from survnet.lab.runner.plan import TargetPlan

    write_runs(TargetPlan.model_validate_json(plan.read_bytes()), runs)


@main.command()
@click.argument("runs", type=FILE)
def audit(runs: Path) -> None:
    """Fail if two runs contradict each other."""
    import polars as pl

    from survnet.lab.report.audit import contradictions

    if found := contradictions(pl.read_parquet(runs, glob=False)):
        raise click.ClickException("\n".join(["runs contradict each other:", *found]))


@main.command("forget-errors")
def forget() -> None:
    from survnet.lab.runner.journal import forget_errors

    print(f"Forgot {forget_errors()} records of errors. The next run does them again.")


@main.command()
@click.argument("report", type=FILE)
@click.argument("folder", type=FOLDER, default=REFERENCE)
def ship(report: Path, folder: Path) -> None:
    """Add REPORT's new runs to FOLDER/records, as one more part."""
    from survnet.lab.runner import shipped

    with _input_errors():
        part, count = shipped.ship(report, folder)
    print(f"{part}: {count:,} runs" if part else "No run is new.")


@main.command()
@click.argument("folder", type=FOLDER, default=REFERENCE)
@click.option("--from", "source", type=FOLDER, help="First take this report's runs and config.")
@data_dir_option
def render(folder: Path, source: Path | None, data_dir: str | None) -> None:
    """Write FOLDER's pages, tables and figures again from its runs.parquet."""
    from survnet.lab.report.kept import copy_report, plan_of, render_again
    from survnet.lab.runner.shipped import kept_reports
    from survnet.lab.studies import load_studies

    for report in [folder] if source else kept_reports(folder):
        with _input_errors():
            plan = plan_of(source or report, load_studies(), data_dir)
            if source:
                copy_report(source, report)
            render_again(report, plan)
        print(f"wrote {report / 'index.html'}")


@main.command()
@click.argument("folder", type=FOLDER, default=REFERENCE)
def prune(folder: Path) -> None:
    """Delete the parts in FOLDER/records whose runs are all in its runs.parquet files."""
    from survnet.lab.runner import shipped

    with _input_errors():
        print(f"Deleted {len(shipped.prune(folder))} parts.")


@main.command()
@click.argument("folder", type=FOLDER, default=REFERENCE)
@data_dir_option
def recheck(folder: Path, data_dir: str | None) -> None:
    """Check each solution in FOLDER's runs.parquet against its regenerated instance."""
    from survnet.lab.report.kept import plan_of
    from survnet.lab.runner.baseline import RUNS
    from survnet.lab.runner.recheck import faults
    from survnet.lab.runner.shipped import kept_reports
    from survnet.lab.runner.stored import read_stored_runs
    from survnet.lab.studies import load_studies

    found: list[str] = []
    solutions = 0
    for report in kept_reports(folder):
        with _input_errors(), _without_warnings():  # each check would name the unused attributes
            runs = read_stored_runs(report / RUNS)
            found += faults(plan_of(report, load_studies(), data_dir), runs)
        solutions += runs["solution"].count()
    if found:
        raise click.ClickException("\n".join(["not every solution holds:", *found]))
    print(f"All {solutions:,} solutions are valid, and cost what is recorded.")


@main.command()
@click.argument("folder", type=FOLDER, default=REFERENCE)
def quote(folder: Path) -> None:
    """Write the measured tables of the README and the docs from the reports in FOLDER."""
    from survnet.lab import manual
    from survnet.runtime.files import write_atomically

    with _input_errors():
        evidence = manual.read_evidence(folder, project=Path())
        for page in manual.PAGES:
            write_atomically(page, manual.with_tables(page, evidence).encode())
            print(f"wrote {page}")


@contextmanager
def _without_warnings() -> Iterator[None]:
    logging.disable(logging.WARNING)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)


@contextmanager
def _input_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
