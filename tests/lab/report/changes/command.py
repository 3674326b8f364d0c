"""`survnet compare` as a user calls it."""

from click.testing import CliRunner

from survnet.cli import main


def compare(*arguments):
    return CliRunner().invoke(main, ["compare", *map(str, arguments)], catch_exceptions=False)
