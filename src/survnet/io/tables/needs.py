"""What a table of sites says of the root and of the paths that the sites need."""

from collections.abc import Hashable, Sequence

import networkx as nx

from survnet.io.options import Reading
from survnet.io.tables.cells import read_column
from survnet.io.tables.columns import Sheet
from survnet.io.tables.status import parse_flag


def read_root(graph: nx.Graph, sheet: Sheet, nodes: Sequence[Hashable], reading: Reading) -> None:
    if "root" not in sheet.roles:
        return
    flags = read_column(sheet, "root", lambda cell, role: parse_flag(str(cell), role))
    if not (rows := [row for row, flag in enumerate(flags) if flag]):
        return
    first = nodes[rows[0]]
    if rows[1:]:
        graph.graph.pop("root", None)
        fault = f"{nodes[rows[1]]!r} is a second root, beside {first!r}; choose one with --root"
    else:
        graph.graph["root"] = first
        fault = (
            f"{first!r} is marked as the root, but this problem needs none; name it with --root to "
            "make it a hub or give it two paths"
        )
    reading.account.ask("root", f"{sheet.place(rows[:2][-1])}: {fault}, or give --column root=")


def question_requirements(
    graph: nx.Graph, sheet: Sheet, nodes: Sequence[Hashable], reading: Reading
) -> None:
    """The problems define these cases, but not as a planner would expect."""
    if "requirement" not in sheet.roles:
        return
    records = [graph.nodes[node] for node in nodes]
    needs = [data.get("requirement") for data in records]
    blank = [row for row, need in enumerate(needs) if need is None]
    for row in blank[:1] if len(blank) < len(needs) else ():
        reading.account.ask(
            "blank requirement",
            f"{sheet.place(row)}: the requirement of {nodes[row]!r} is blank; write 0, 1 or 2, "
            "or give --requirement N for every site that has none",
        )
    if needs.count(2) == 1:
        reading.account.ask(
            "lone requirement",
            f"{sheet.place(needs.index(2))}: only {nodes[needs.index(2)]!r} has requirement 2, "
            "but two paths are built between sites that both have it; name the site that its "
            "paths lead to with --root",
        )
