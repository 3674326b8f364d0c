"""The `survnet` command."""

import click

import survnet
from survnet.commands.check import check
from survnet.commands.generate import generate
from survnet.commands.solve import solve


@click.group(
    commands=[solve, check, generate],
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
@click.version_option(survnet.__version__, prog_name="survnet")
def main() -> None:
    """Exact solvers for survivable network design."""
