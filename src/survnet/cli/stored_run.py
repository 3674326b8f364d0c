"""`survnet draw` and `survnet repeat`, the commands for one run of a report."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from survnet.cli.console import command_errors, echo, require_workflow
from survnet.cli.options import PATH, single_option

if TYPE_CHECKING:
    from survnet.lab.stored_run import StoredRun

DATA_DIR = "The folder of public instances. By default, that of config.yaml, or a download."
OUTPUT = "Any format that solve writes, such as .png, .svg, .html or .json. May be repeated."

data_dir_option = single_option("--data-dir", metavar="FOLDER", help=DATA_DIR)


@click.command()
@click.argument("report", type=PATH)
@click.argument("run")
@click.option(
    "--output",
    "-o",
    "outputs",
    type=PATH,
    multiple=True,
    required=True,
    metavar="FILE",
    help=OUTPUT,
)
@data_dir_option
def draw(report: str, run: str, outputs: tuple[str, ...], data_dir: str | None) -> None:
    """Check and draw the design of one run of the folder REPORT.

    The report's runs.html shows this command for each run, with its name RUN.
    """
    with command_errors():
        from survnet.cli.outputs import require_format, require_writable, write_design
        from survnet.io.export.design import printable

        stored = _find("draw", report, run, data_dir)
        solved = stored.solved_instance()
        for output in outputs:
            require_format(output, solved.graph)
            require_writable(output, [*stored.planned.instance.files, *Path(report).glob("*.*")])
        for output in outputs:
            write_design(output, solved)
        echo(printable(solved.result.summary()))


@click.command()
@click.argument("report", type=PATH)
@click.argument("run")
@data_dir_option
def repeat(report: str, run: str, data_dir: str | None) -> None:
    """Do one run of the folder REPORT again with the current code, and say what differs.

    It has the same options, seed and limits, and nothing is stored. The report's runs.html shows
    this command for each run, with its name RUN.
    """
    with command_errors():
        from survnet.io.export.design import printable

        for line in _find("repeat", report, run, data_dir).repeated():
            echo(printable(line))


def _find(command: str, report: str, run: str, data_dir: str | None) -> "StoredRun":
    require_workflow(command)
    from survnet.lab.stored_run import find_run

    return find_run(Path(report), run, data_dir)
