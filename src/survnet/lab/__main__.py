"""The commands behind the workflow's rules, and those for a shipped report."""

import gc
import os
from typing import Any

import click

from survnet.errors import InputError
from survnet.lab.commands import reporting, shipped
from survnet.lab.runner.jobs import commands as jobs
from survnet.lab.runner.jobs.programs import ONE_THREAD


class _Group(click.Group):
    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except InputError as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Group, commands=[*jobs.COMMANDS, *reporting.COMMANDS, *shipped.COMMANDS])
def main() -> None:
    """Run one job of the workflow, or ship, render, recheck or replay a report.

    Run it in the Snakefile's folder.
    """
    os.environ.update(ONE_THREAD)  # read when numpy is first imported
    gc.set_threshold(100_000)  # importing, compiling and drawing make many objects that stay


if __name__ == "__main__":
    main()
