"""`survnet export`"""

from typing import Any

import click

from survnet.cli.console import command_errors, echo, errors_naming
from survnet.cli.inputs import input_files, pop_network, pop_parameters
from survnet.cli.options import PATH, PROBLEMS, network_options, single_option


@click.command(epilog=PROBLEMS)
@network_options
@click.argument("file", type=PATH, required=False)
@single_option("--output", "-o", type=PATH, metavar="FILE", help="The model: .mps or .lp.")
def export(
    problem: str, file: str | None, nodes: str | None, output: str | None, **options: Any
) -> None:
    """Write a compact integer program for any MIP solver.

    Its optimum is the cost that `survnet solve` gives for FILE with the same options. The column
    link_U_V is 1 if the design has the link between the nodes U and V.
    """
    inputs = input_files(file, nodes)
    if output is None:
        raise click.UsageError("Name the model's file, as in -o model.mps or -o model.lp.")
    with command_errors():
        from survnet.cli.outputs import require_writable, save
        from survnet.io.export.models import COMMENT_MARKS, model_file
        from survnet.io.text import output_extension

        extension = output_extension(output, COMMENT_MARKS)
        require_writable(output, inputs)
        graph = pop_network(problem, inputs[0], nodes if file else None, options)
        with errors_naming(inputs[0]):
            model = model_file(problem, graph, pop_parameters(options, graph), extension)
        save(output, model.content)
        echo(f"{output}: {model.columns:,} columns, {model.rows:,} rows")
