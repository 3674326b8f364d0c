"""`survnet solve`"""

import logging
import sys
from typing import TYPE_CHECKING, Any

import click

from survnet.cli.console import MAX_LINES, Exit, command_errors, echo, errors_naming
from survnet.cli.inputs import input_files, pop_network, pop_parameters
from survnet.cli.options import (
    PATH,
    PROBLEMS,
    named_values,
    network_options,
    single_option,
    split_assignment,
)
from survnet.core.registry import find_problem

if TYPE_CHECKING:
    from survnet.io.export.design import SolvedInstance

FORMATS = "Write the design: .json, .csv, .xlsx, .graphml, .geojson, .svg, .png, .html. Repeatable."
OPTION = "Set an option of the method; `survnet methods` lists them. Repeatable."
OPTION_USAGE = "--option takes NAME=VALUE, such as rounding=false"
ENGINES = "auto takes Gurobi if it has an unrestricted licence."


@click.command(epilog=PROBLEMS)
@network_options
@click.argument("file", type=PATH, required=False)
@click.option("--output", "-o", "outputs", type=PATH, multiple=True, metavar="FILE", help=FORMATS)
@single_option("--time-limit", type=float, metavar="S", help="Stop after S seconds.")
@single_option("--gap", default=0.0, metavar="G", help="Stop at this relative gap; 0.01 is 1%.")
@single_option("--method", default="best", metavar="NAME", help="best, paper or an ablation.")
@click.option("--option", "assignments", multiple=True, metavar="NAME=VALUE", help=OPTION)
@single_option("--engine", default="auto", metavar="auto|scip|gurobi", help=ENGINES)
@single_option("--threads", default=1, metavar="N", help="Cores to search on.")
@single_option("--seed", default=0, metavar="N", help="Seed of every random choice.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
def solve(
    problem: str,
    file: str | None,
    nodes: str | None,
    outputs: tuple[str, ...],
    assignments: tuple[str, ...],
    as_json: bool,
    **options: Any,
) -> None:
    """Find the cheapest design for a network.

    FILE is a table of links or sites (CSV, xlsx), a GIS layer (GeoJSON, KML, Shapefile,
    GeoPackage), a graph (node-link JSON, GraphML, GML, DIMACS, METIS, graph6) or a benchmark
    (SNDlib, TSPLIB, HCP, SteinLib, OR-Library), and may be gzipped. The exit code is 0 with a
    design, 1 without one and 2 for bad input.
    """
    inputs = input_files(file, nodes)
    with command_errors():
        from survnet import api
        from survnet.cli.outputs import require_format, require_writable
        from survnet.cli.progress import showing_progress, stop_signals
        from survnet.core.input.candidates import completed
        from survnet.core.methods import configured_method
        from survnet.io.export.design import SolvedInstance

        pairs = (split_assignment(text, OPTION_USAGE) for text in assignments)
        options["options"] = named_values(pairs, "--option")
        # A mistake in these is reported before the network is read, and without its file's name.
        configured_method(find_problem(problem), options["method"], options["options"])
        for path in outputs:
            require_writable(path, inputs)
        graph = pop_network(problem, inputs[0], nodes if file else None, options)
        for path in outputs:
            require_format(path, graph)
        parameters = pop_parameters(options, graph)
        with errors_naming(inputs[0]):
            graph = completed(problem, graph, parameters)
        with stop_signals() as watch:
            with errors_naming(inputs[0]), showing_progress(watch):
                result = api.solve(problem, graph, _watch=watch, **options, **parameters)
            _write_and_print(SolvedInstance(graph, result, parameters), outputs, as_json)
    if result.objective is None:
        sys.exit(Exit.INTERRUPTED if watch.stopped else Exit.NO_SOLUTION)


def _write_and_print(solved: "SolvedInstance", outputs: tuple[str, ...], as_json: bool) -> None:
    """Write the files, and print the result even if that fails."""
    from survnet.cli.outputs import write_design
    from survnet.io.export import json_result

    try:
        for path in outputs:
            if solved.result.objective is not None or path.lower().endswith(".json"):
                write_design(path, solved)
            else:
                logging.getLogger("survnet").warning("With no design, %s is not written.", path)
    finally:
        echo(json_result.as_json(solved) if as_json else _as_text(solved))


def _as_text(solved: "SolvedInstance") -> str:
    from survnet.io.export.design import printable

    lines = [solved.result.summary()]
    if solved.result.objective is None:
        return lines[0]
    for role in dict.fromkeys(solved.node_roles.values()):
        names = [printable(node) for node, each in solved.node_roles.items() if each == role]
        lines.append(f"{role} ({len(names)}): {', '.join(names)}")
    for role in dict.fromkeys(link.role for link in solved.new_links):
        links = [link for link in solved.new_links if link.role == role]
        lines.append(f"{role} ({len(links)}):")
        shown = links[:MAX_LINES] if sys.stdout.isatty() else links
        for u, v, _, cost, key in shown:
            duct = "" if key is None else f", duct {printable(key)}"
            price = f"  ({solved.cost_text(cost)})" if isinstance(cost, int | float) else ""
            lines.append(f"  {printable(u)} -- {printable(v)}{duct}{price}")
        if len(shown) < len(links):
            lines.append("  ... use --output for the rest")
    return "\n".join(lines if solved.new_links else [*lines, "Nothing needs to be built."])
