"""Reading a command's network and its problem's parameters from the parsed options."""

import json
from collections.abc import Hashable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from survnet.core.registry import check_nodes, find_problem
from survnet.errors import InputError

if TYPE_CHECKING:
    import networkx as nx
from survnet.cli.options import named_values, split_assignment


def input_files(file: str | None, nodes: str | None) -> list[str]:
    """The files that were given. The first is the network, which may be a table of sites alone."""
    if file is None and nodes is None:
        raise click.UsageError("Give a FILE, a table of sites with --nodes, or both.")
    return [path for path in (file, nodes) if path is not None]


def pop_network(problem: str, file: str, nodes: str | None, options: dict[str, Any]) -> "nx.Graph":
    """Read the network for a problem or for `inspect`, and remove its options from `options`."""
    from survnet.io.options import ReadContext
    from survnet.io.reader import read_network

    context = ReadContext(
        options.pop("encoding"),
        options.pop("decimal"),
        sheets=options.pop("sheet"),
        columns=named_values(map(_role_and_heading, options.pop("column")), "--column"),
        existing_values=options.pop("existing_value"),
        coordinates=options.pop("coordinates"),
        cost_per_km=options.pop("cost_per_km"),
        undirected=options.pop("undirected"),
        length_unit=options.pop("length_unit"),
        repeated_rows=options.pop("repeated_rows"),
        matrix_zero=options.pop("matrix_zero"),
        requirement=options.pop("requirement"),
        snap=options.pop("snap"),
        needs_costs=problem != "inspect" and "cost" in find_problem(problem).attributes,
    )
    graph = read_network(file, nodes, context, partial(check_nodes, problem))
    if problem == "inspect" and context.state.all_pairs:
        raise InputError(
            f"{file}: this is a table of sites, with no links to inspect; name a link's ends with "
            "--column source=HEADING --column target=HEADING"
        )
    return graph


def _role_and_heading(text: str) -> tuple[str, str]:
    role, heading = split_assignment(text, "--column takes ROLE=HEADING, such as cost=Quote")
    return role.lower().replace("-", "_"), heading


def pop_parameters(options: dict[str, Any], nodes: Iterable[Hashable]) -> dict[str, Any]:
    """Remove the problem's parameters from `options`, and return those that were given."""
    given = {name: options.pop(name) for name in ("alpha", "root", "max_ring", "keep_existing")}
    given["best_effort"] = options.pop("best_effort") or None
    if given["root"] is not None:
        given["root"] = _find_node(nodes, given["root"])
    return {name: value for name, value in given.items() if value is not None}


def _find_node(nodes: Iterable[Hashable], text: str) -> Hashable:
    """The node whose JSON form is `text`, else the node named `text`: 7 is preferred to "7"."""
    from survnet.io.text import to_nfc

    for node in nodes:
        for comma in (",", ", "):
            if json.dumps(node, ensure_ascii=False, separators=(comma, ":")) == text:
                return node
    alike = (node for node in nodes if isinstance(node, str) and to_nfc(node) == to_nfc(text))
    return next(alike, text)
