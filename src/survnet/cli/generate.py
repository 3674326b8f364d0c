"""`survnet generate`"""

import click

from survnet.cli.common import PATH, command_errors, named_values, say, single_option
from survnet.errors import InputError
from survnet.lab.generators.families import FAMILIES

EXAMPLES = "\b\nThe families, each with an example:\n" + "\n".join(
    f"  {name:16} {example}" for name, (_, example) in FAMILIES.items()
)


@click.command(epilog=EXAMPLES)
@click.argument("family", type=click.Choice(list(FAMILIES)), metavar="FAMILY")
@click.argument("arguments", nargs=-1, metavar="[NAME=VALUE]...")
@single_option("--output", "-o", type=PATH, metavar="FILE", help="Instead of standard output.")
@single_option("--seed", default=0, type=click.IntRange(0), metavar="N", help="The random seed.")
def generate(family: str, arguments: tuple[str, ...], output: str | None, seed: int) -> None:
    """Write an instance of one of the studies' families, as node-link JSON."""
    with command_errors():
        from survnet.cli.outputs import require_writable, save
        from survnet.io.formats.node_link import node_link_text
        from survnet.lab.generators import families

        for argument in arguments:
            if "=" not in argument:
                raise InputError(f"expected NAME=VALUE, not {argument!r}")
        given = named_values((each.partition("=")[::2] for each in arguments), "the argument")
        if output is None:
            say(node_link_text(families.generate(family, given, seed)).rstrip())
            return
        if not output.lower().endswith(".json"):
            raise InputError(f"{output}: the extension must be .json")
        require_writable(output, given.values())
        graph = families.generate(family, given, seed)
        save(output, node_link_text(graph))
        say(f"{output}: {len(graph):,} nodes, {graph.number_of_edges():,} links")
