"""`survnet generate`"""

import click

from survnet.cli.console import command_errors, echo
from survnet.cli.options import PATH, named_values, single_option
from survnet.errors import InputError
from survnet.lab.generators.families import FAMILIES

EXAMPLES = "\b\nThe families, each with an example:\n" + "\n".join(
    f"  {name:16} {example}" for name, (_, example) in FAMILIES.items()
)
OUTPUT = "A .json, .stp or .csv file, instead of standard output."


@click.command(epilog=EXAMPLES)
@click.argument("family", type=click.Choice(list(FAMILIES)), metavar="FAMILY")
@click.argument("arguments", nargs=-1, metavar="[NAME=VALUE]...")
@single_option("--output", "-o", type=PATH, metavar="FILE", help=OUTPUT)
@single_option("--seed", default=0, type=click.IntRange(0), metavar="N", help="The random seed.")
def generate(family: str, arguments: tuple[str, ...], output: str | None, seed: int) -> None:
    """Write an instance of one of the studies' families, as node-link JSON, STP or CSV."""
    with command_errors():
        from survnet.cli.outputs import require_writable
        from survnet.io.export.instances import instance_paths, write_instance
        from survnet.io.formats.node_link import node_link_text
        from survnet.lab.generators import families

        for argument in arguments:
            if "=" not in argument:
                raise InputError(f"expected NAME=VALUE, not {argument!r}")
        given = named_values((each.partition("=")[::2] for each in arguments), "the argument")
        if output is None:
            echo(node_link_text(families.generate(family, given, seed)).rstrip())
            return
        for path in instance_paths(output):
            require_writable(path, given.values())
        graph = families.generate(family, given, seed)
        _, *further = write_instance(graph, output)
        files = " and ".join([output, *map(str, further)])
        echo(f"{files}: {len(graph):,} nodes, {graph.number_of_edges():,} links")
