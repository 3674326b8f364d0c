"""`survnet compare`"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from survnet.cli.console import Exit, command_errors, echo, require_workflow
from survnet.cli.options import PATH, single_option
from survnet.errors import InputError

if TYPE_CHECKING:
    from survnet.lab.report.changes.output import Changes

METHODS = "Compare the method A in X with the method B in Y, or in X too."
OUTPUT = "Also write it as .html, or as a .tex table with FILE-scatter.pdf. May be repeated."


@click.command()
@click.argument("x", type=PATH)
@click.argument("y", type=PATH, required=False)
@single_option("--methods", nargs=2, metavar="A B", help=METHODS)
@click.option("--output", "-o", "outputs", type=PATH, multiple=True, metavar="FILE", help=OUTPUT)
def compare(
    x: str, y: str | None, methods: tuple[str, str] | None, outputs: tuple[str, ...]
) -> None:
    """Say what changed from the runs in X to those in Y, or compare two methods.

    X and Y are report folders or runs.parquet files. The exit code is 1 if an optimum changed, 2
    for bad input, and else 0.
    """
    with command_errors():
        require_workflow("compare")
        from survnet.lab.report.changes import compare_runs
        from survnet.lab.runner.paths import runs_file
        from survnet.lab.runner.records.stored import read_stored_runs

        if y is None and len(set(methods or ())) < 2:
            raise InputError("give a second report, or two different methods with --methods A B")
        names = x, x if y is None else y
        files = [runs_file(name) for name in names]
        for output in outputs:
            _require_output(output, files)
        runs = {file: read_stored_runs(file) for file in dict.fromkeys(files)}
        changes = compare_runs(runs[files[0]], runs[files[1]], names, methods)
        if not changes.shared_tasks:
            sides = " and ".join(methods or names)
            raise InputError(" ".join([f"{sides} share no instance.", *changes.warnings]))
        echo(changes.to_text())
        for output in outputs:
            _write(changes, Path(output))
        if changes.alarms:
            sys.exit(Exit.CHANGED_OPTIMUM)


def _require_output(output: str, inputs: list[Path]) -> None:
    from survnet.cli.outputs import require_writable

    suffix = Path(output).suffix.lower()
    if suffix not in (".html", ".tex"):
        raise InputError(f"{output}: the extension must be .html or .tex")
    require_writable(output, inputs)
    if suffix == ".tex":
        require_writable(_plot_file(Path(output)), inputs)


def _write(changes: "Changes", output: Path) -> None:
    from survnet.cli.outputs import save

    if output.suffix.lower() == ".html":
        save(output, changes.to_page())
        return
    save(output, changes.main_table.to_latex(output.stem))
    if changes.scatter:
        save(_plot_file(output), changes.scatter.pdf)


def _plot_file(table: Path) -> Path:
    """The scatter plot's path. It differs from the PDF that pdflatex would make of the table."""
    return table.with_name(f"{table.stem}-scatter.pdf")
