"""Writing an instance as JSON, STP or CSV, such that `read_graph` gives the same optima."""

from collections.abc import Hashable
from pathlib import Path

import networkx as nx

from survnet.errors import InputError, error_context
from survnet.io.export.delimited import csv_text, name_cell
from survnet.io.export.design import printable
from survnet.io.export.numbered_instance import (
    NumberedInstance,
    numbered_instance,
    numbering,
    warn_of_omitted,
)
from survnet.io.export.steinlib import is_standard, steinlib_text
from survnet.io.formats.instance_tables import VERSION, nodes_path
from survnet.io.formats.node_link import FORMAT_VERSION, node_link_text
from survnet.io.text import output_extension
from survnet.runtime.files import FilePath, write_atomically

EXTENSIONS = (".json", ".stp", ".csv")


def instance_paths(path: FilePath) -> list[Path]:
    """The files that `write_instance` writes: `path`, and beside a CSV file its table of nodes."""
    suffix = output_extension(path, EXTENSIONS)
    return [Path(path), nodes_path(path)] if suffix == ".csv" else [Path(path)]


def node_numbers(graph: nx.Graph, path: FilePath) -> dict[Hashable, int]:
    """The number that stands for each node in an STP or CSV file."""
    return numbering(graph, from_one=Path(path).suffix.lower() == ".stp")


def fits_standard_stp(graph: nx.Graph) -> bool:
    """Whether the graph can be written as a standard STP file, which Steiner tree solvers read."""
    has_terminals = any(data.get("requirement") == 1 for data in graph.nodes.values())
    return has_terminals and is_standard(numbered_instance(graph, numbering(graph, from_one=True)))


def write_instance(graph: nx.Graph, path: FilePath) -> list[Path]:
    """Write node-link JSON, STP or CSV, as the extension says, and return `instance_paths`.

    Attributes that no problem reads are left out of STP and CSV, with a warning.
    """
    paths = instance_paths(path)
    with error_context(path):
        for each, text in zip(paths, _texts(graph, paths[0]), strict=True):
            try:
                write_atomically(each, text, durable=False)
            except OSError as error:
                raise InputError(f"cannot write it: {error.strerror or error}") from None
    return paths


def _texts(graph: nx.Graph, path: Path) -> list[str]:
    if path.suffix.lower() == ".json":
        return [node_link_text(graph)]
    instance = numbered_instance(graph, node_numbers(graph, path))
    warn_of_omitted(graph)
    if path.suffix.lower() == ".stp":
        return [steinlib_text(instance)]
    return [_table_of_links(instance), _table_of_nodes(instance)]


def _table_of_links(instance: NumberedInstance) -> str:
    rows = zip(instance.ends, *instance.link_columns.values(), strict=True)
    header = ["source", "target", *instance.link_columns]
    return csv_text([header, *([*ends, *values] for ends, *values in rows)], "\n")


def _table_of_nodes(instance: NumberedInstance) -> str:
    """The text of `NAME.nodes.csv`. The attributes of the whole graph are repeated in every row."""
    numbers = list(instance.numbers.values())
    columns: dict[str, list[str] | list[int]] = {"id": numbers, **instance.node_columns}
    if instance.root is not None:
        columns["root"] = [int(number == instance.root) for number in numbers]
    for name, value in (instance.graph_values | {VERSION: str(FORMAT_VERSION)}).items():
        columns[name] = [value] * len(numbers)
    if instance.is_renumbered:
        columns["name"] = [printable(name_cell(node)) for node in instance.numbers]
    return csv_text([list(columns), *zip(*columns.values(), strict=True)], "\n")
