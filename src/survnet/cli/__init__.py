"""The `survnet` command."""

import gc
import os
import sys
from contextlib import suppress
from typing import Any

import click

import survnet
from survnet.cli.check import check
from survnet.cli.compare import compare
from survnet.cli.export import export
from survnet.cli.generate import generate
from survnet.cli.inspect import inspect
from survnet.cli.methods import methods
from survnet.cli.solve import solve
from survnet.cli.stored_run import draw, repeat

# Imports and networks make many objects and little garbage, so Python's default of 700 wastes time.
OBJECTS_PER_COLLECTION = 200_000
WITHOUT_GARBAGE = {"inspect", "check"}  # commands that keep what they build until they end


class _Program(click.Group):
    def __call__(self, *arguments: Any, **options: Any) -> Any:
        """As the process's entry point, exit without waiting for abandoned solver threads."""
        if arguments or "args" in options:
            return super().__call__(*arguments, **options)
        gc.set_threshold(0 if set(sys.argv[1:2]) & WITHOUT_GARBAGE else OBJECTS_PER_COLLECTION)
        try:
            return super().__call__(**options)
        except SystemExit as ending:
            gc.freeze()  # or Python would traverse all objects several times as it shuts down
            supervisor = sys.modules.get("survnet.runtime.supervisor")  # slow to import
            if not (supervisor and supervisor.abandoned_work()):
                raise
            for stream in (sys.stdout, sys.stderr):
                with suppress(OSError):
                    stream.flush()
            os._exit(int(ending.code or 0))


@click.group(
    cls=_Program,
    commands=[inspect, solve, methods, check, export, generate, compare, draw, repeat],
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
@click.version_option(survnet.__version__, prog_name="survnet")
def main() -> None:
    """Exact solvers for survivable network design."""
