"""Reading the root from a table of sites, and checking the sites' connectivity requirements."""

from collections.abc import Hashable, Sequence

import networkx as nx

from survnet.io.options import ReadContext
from survnet.io.tables.cells import read_column
from survnet.io.tables.columns import MappedTable
from survnet.io.tables.status import parse_flag


def read_root(
    graph: nx.Graph, mapped: MappedTable, nodes: Sequence[Hashable], context: ReadContext
) -> None:
    """Set the root that a column marks, and record an ambiguity for problems that need none."""
    if "root" not in mapped.roles:
        return
    flags = read_column(mapped, "root", lambda cell, role: parse_flag(str(cell), role))
    if not (rows := [row for row, flag in enumerate(flags) if flag]):
        return
    first = nodes[rows[0]]
    if rows[1:]:
        graph.graph.pop("root", None)
        message = f"{nodes[rows[1]]!r} is a second root, beside {first!r}; choose one with --root"
    else:
        graph.graph["root"] = first
        message = (
            f"{first!r} is marked as the root, but this problem needs none; name it with --root to "
            "make it a hub or give it two paths"
        )
    context.state.add_ambiguity(
        "root", f"{mapped.location(rows[:2][-1])}: {message}, or give --column root="
    )


def check_requirements(
    graph: nx.Graph, mapped: MappedTable, nodes: Sequence[Hashable], context: ReadContext
) -> None:
    """Record a blank requirement, or a single site of requirement 2, as an ambiguity.

    The problems define both cases, but not as a planner would expect.
    """
    if "requirement" not in mapped.roles:
        return
    records = [graph.nodes[node] for node in nodes]
    requirements = [data.get("requirement") for data in records]
    blank = [row for row, value in enumerate(requirements) if value is None]
    if 0 < len(blank) < len(requirements):
        row = blank[0]
        context.state.add_ambiguity(
            "blank requirement",
            f"{mapped.location(row)}: the requirement of {nodes[row]!r} is blank; write 0, 1 or 2, "
            "or give --requirement N for every site that has none",
        )
    if requirements.count(2) == 1:
        row = requirements.index(2)
        context.state.add_ambiguity(
            "lone requirement",
            f"{mapped.location(row)}: only {nodes[row]!r} has requirement 2, but two paths are "
            "built between sites that both have it; name the site that its paths lead to with "
            "--root",
        )
