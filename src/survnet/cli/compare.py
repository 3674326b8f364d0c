"""`survnet compare`"""

import sys
from importlib.util import find_spec

import click

from survnet.cli.common import PATH, Exit, command_errors, say, single_option
from survnet.errors import InputError

EXTRA_PACKAGES = ("polars", "psutil", "pydantic")  # what it needs of the extra `workflow`


@click.command()
@click.argument("a", type=PATH)
@click.argument("b", type=PATH)
@single_option("--output", "-o", type=PATH, metavar="FILE", help="Also write it as an HTML page.")
def compare(a: str, b: str, output: str | None) -> None:
    """Say what changed from the runs in A to those in B.

    Each is a report folder or a runs.parquet. The exit code is 1 if an optimum changed, 2 for bad
    input, and else 0.
    """
    with command_errors():
        if lacking := [name for name in EXTRA_PACKAGES if find_spec(name) is None]:
            raise InputError(
                f"compare needs the extra `workflow`, for {' and '.join(lacking)}. "
                "In survnet's folder, run: pip install '.[workflow]'"
            )
        from survnet.cli.outputs import require_writable, save
        from survnet.lab.report.changes import compare_runs
        from survnet.lab.runner.baseline import runs_file
        from survnet.lab.runner.stored import read_stored_runs

        files = runs_file(a), runs_file(b)
        if output is not None:
            if not output.lower().endswith(".html"):
                raise InputError(f"{output}: the extension must be .html")
            require_writable(output, files)
        runs_a, runs_b = map(read_stored_runs, files)
        changes = compare_runs(runs_a, runs_b, names=(a, b))
        if not changes.shared_tasks:
            raise InputError(" ".join([f"{a} and {b} share no instance.", *changes.warnings]))
        say(changes.to_text())
        if output is not None:
            save(output, changes.to_page())
        if changes.alarms:
            sys.exit(Exit.CHANGED_OPTIMUM)
