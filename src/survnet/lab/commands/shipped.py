"""The commands for a shipped report, such as `reports/reference/`."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from survnet.lab.commands.reporting import FILE
from survnet.lab.runner.paths import RUNS

FOLDER = click.Path(file_okay=False, path_type=Path)

folder_argument = click.argument("folder", type=FOLDER, default="reports/reference")
data_dir_option = click.option("--data-dir", help="The public files. Without it they are fetched.")


@click.command()
@click.argument("report", type=FILE)
@folder_argument
def ship(report: Path, folder: Path) -> None:
    """Add REPORT's new runs to FOLDER/records, as one more part."""
    from survnet.lab.runner.records import shipped

    part, count = shipped.ship(report, folder)
    print(f"{part}: {count:,} runs" if part else "No run is new.")


@click.command("ship-ablation")
@click.argument("report", type=FOLDER, default="reports/ablation")
@folder_argument
def ship_ablation(report: Path, folder: Path) -> None:
    """Copy what the table of the ablation needs from REPORT to FOLDER/ablation."""
    from survnet.lab.manual import ablation

    ablation.ship(report, folder / ablation.FOLDER)
    print(f"wrote {folder / ablation.FOLDER}")


@click.command()
@folder_argument
@click.option("--from", "source", type=FOLDER, help="First take this report's runs and config.")
@data_dir_option
def render(folder: Path, source: Path | None, data_dir: str | None) -> None:
    """Write FOLDER's pages, tables and figures again from its runs.parquet."""
    from survnet.lab.report.saved_report import copy_report, plan_of, render_again
    from survnet.lab.runner.records.shipped import shipped_reports
    from survnet.lab.studies import load_studies

    for report in [folder] if source else shipped_reports(folder):
        plan = plan_of(source or report, load_studies(), data_dir)
        if source:
            copy_report(source, report)
        render_again(report, plan)
        print(f"wrote {report / 'index.html'}")


@click.command()
@folder_argument
def prune(folder: Path) -> None:
    """Delete the parts in FOLDER/records whose runs are all in its runs.parquet files."""
    from survnet.lab.runner.records import shipped

    print(f"Deleted {len(shipped.prune(folder))} parts.")


@click.command()
@folder_argument
@data_dir_option
def recheck(folder: Path, data_dir: str | None) -> None:
    """Check each solution in FOLDER's runs.parquet against its regenerated instance."""
    from survnet.lab.report.saved_report import plan_of
    from survnet.lab.runner.records.recheck import faults
    from survnet.lab.runner.records.shipped import shipped_reports
    from survnet.lab.runner.records.stored import read_stored_runs
    from survnet.lab.studies import load_studies

    found: list[str] = []
    solutions = 0
    for report in shipped_reports(folder):
        with _without_warnings():  # each check would name the unused attributes
            runs = read_stored_runs(report / RUNS)
            found += faults(plan_of(report, load_studies(), data_dir), runs)
        solutions += runs["solution"].count()
    if found:
        raise click.ClickException("\n".join(["not every solution holds:", *found]))
    print(f"All {solutions:,} solutions are valid, and cost what is recorded.")


@click.command(context_settings={"show_default": True})
@folder_argument
@click.option("--runs", "count", type=click.IntRange(1), default=3, help="Of each method.")
@click.option("--seconds", type=float, default=0.5, help="Take only runs that were this quick.")
@click.option(
    "--method", "patterns", multiple=True, help="Only these, such as best or 'rings/paper*'."
)
@data_dir_option
def replay(
    folder: Path, count: int, seconds: float, patterns: tuple[str, ...], data_dir: str | None
) -> None:
    """Repeat a sample of FOLDER's runs, and say for each method if its search is unchanged.

    The exit code is 1 if any search has changed.
    """
    from survnet.lab.replay import replay_sample
    from survnet.lab.report.saved_report import plan_of
    from survnet.lab.runner.records.stored import read_stored_runs
    from survnet.lab.studies import load_studies

    runs = read_stored_runs(folder / RUNS)
    plan = plan_of(folder, load_studies(), data_dir)
    methods = changed = 0
    for outcome in replay_sample(plan, runs, count, seconds, patterns):
        click.echo(outcome.text())
        methods += bool(outcome.replayed)
        changed += bool(outcome.changes)
    if not methods:
        raise click.UsageError(f"{folder} has no such run that ended within {seconds:g} s")
    if changed:
        raise click.ClickException(f"{changed} of {methods} methods have changed")
    click.echo(f"All {methods} methods that were replayed are unchanged.")


@click.command()
@folder_argument
def quote(folder: Path) -> None:
    """Write the measured tables of the README and the docs from the reports in FOLDER."""
    from survnet.lab import manual
    from survnet.runtime.files import write_atomically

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


COMMANDS = [ship, ship_ablation, render, prune, recheck, replay, quote]
