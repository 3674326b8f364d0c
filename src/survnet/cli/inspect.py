"""`survnet inspect`"""

import logging
import sys
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from survnet.cli.console import MAX_LINES, command_errors, echo, errors_naming
from survnet.cli.inputs import input_files, pop_network
from survnet.cli.options import PATH, reading_options
from survnet.errors import InputError
from survnet.runtime.garbage import no_garbage_collection

if TYPE_CHECKING:
    import networkx as nx

    from survnet.graph.failures import Inspection

MAX_NAMES = 20  # of the sites that one failure cuts off, on a terminal
# The writers are imported on demand, since the pictures load matplotlib.
TABLES = {".json": "as_json", ".csv": "as_csv", ".xlsx": "as_xlsx"}
PICTURES = {".svg": "as_svg", ".png": "as_png", ".html": "as_html"}
EXTENSIONS = ", ".join(TABLES | PICTURES)
FORMATS = f"Write the failures: {EXTENSIONS}. May be repeated."

logger = logging.getLogger(__name__)


@click.command()
@click.argument("file", type=PATH)
@reading_options
@click.option("--output", "-o", "outputs", type=PATH, multiple=True, metavar="FILE", help=FORMATS)
@click.option("--json", "as_json", is_flag=True, help="Print the failures as one JSON object.")
def inspect(
    file: str, nodes: str | None, outputs: tuple[str, ...], as_json: bool, **options: Any
) -> None:
    """List the sites and links whose failure splits a network.

    The worst come first, each with the sites that it cuts off. The network is the links of FILE
    that are marked as existing, or all links if none is. The exit code is 0 with or without weak
    spots, and 2 for bad input.
    """
    with command_errors(), no_garbage_collection():
        from survnet.cli.outputs import require_writable
        from survnet.graph import failures
        from survnet.io.export import failures as tables
        from survnet.io.text import output_extension

        for path in outputs:
            require_writable(path, input_files(file, nodes))
            output_extension(path, TABLES | PICTURES)
        graph = pop_network("inspect", file, nodes, options)
        with errors_naming(file):
            if not any(neighbours for _, neighbours in graph.adjacency()):
                raise InputError("there are no links to inspect; give a file of links")
            inspection = failures.inspect(graph)
        if not inspection.marked:
            logger.info("No link is marked as existing, so all links count.")
        if note := tables.shortening_note(inspection):
            logger.warning(note)
        try:
            for path in outputs:
                _write(path, graph, inspection)
        finally:
            echo(tables.as_json(inspection) if as_json else _as_text(inspection))


def _write(path: str, graph: "nx.Graph", inspection: "Inspection") -> None:
    from survnet.cli.outputs import save

    suffix = Path(path).suffix.lower()
    if suffix in TABLES:
        save(path, getattr(import_module("survnet.io.export.failures"), TABLES[suffix])(inspection))
    else:
        draw = getattr(import_module("survnet.drawing.failures"), PICTURES[suffix])
        save(path, draw(graph, inspection))


def _as_text(inspection: "Inspection") -> str:
    from survnet.io.export.failures import failure_name, name_list

    brief = sys.stdout.isatty()
    lines = [inspection.summary()]
    if apart := inspection.apart:
        names = name_list(apart[:MAX_NAMES] if brief else apart, len(apart))
        lines.append(f"already disconnected ({len(apart):,}): {names}")
    shown = inspection.failures[:MAX_LINES] if brief else inspection.failures
    for failure in shown:
        count = failure.cut_off_count
        some = failure.some_cut_off(MAX_NAMES if brief else inspection.max_list_length)
        what = f"{failure.kind} {failure_name(failure)}"
        lines.append(f"  {what} cuts off {count:,}: {name_list(some, count)}")
    if len(shown) < len(inspection.failures):
        lines.append("  ... use --output for the rest")
    return "\n".join(lines)
