"""From tables of sites to a graph's nodes. Names are text, exactly as typed."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import chain
from typing import Any

import networkx as nx

from survnet.errors import InputError, excerpt
from survnet.io.limits import MAX_NODES, require_size
from survnet.io.options import ReadContext
from survnet.io.tables.cells import read_column
from survnet.io.tables.columns import MappedTable, map_columns
from survnet.io.tables.requirements import check_requirements, read_root
from survnet.io.tables.table import Table
from survnet.io.tables.unexplained import check_defaults
from survnet.io.tables.values import site_values
from survnet.io.text import all_to_nfc, to_nfc
from survnet.io.xlsx.special_cells import ERROR_VALUES


class Sites:
    """Adds tables of sites to a graph, and finds a site by any column that tells them apart."""

    def __init__(self, graph: nx.Graph, context: ReadContext) -> None:
        self.graph = graph
        self.context = context
        self.locations: dict[Hashable, str] = {}
        self._mapped_tables: list[MappedTable] = []
        self._keys: list[dict[str, Hashable]] = []
        if len(graph):
            self._keys.append({to_nfc(str(node)): node for node in graph})
            if all("name" in data for data in graph.nodes.values()):
                self._add_key([data["name"] for data in graph.nodes.values()], list(graph))

    def add(self, table: Table) -> None:
        """Add a table of sites. If the graph has nodes already, each site must be one of them."""
        require_size(len(table.rows), MAX_NODES, "sites")
        mapped = map_columns(table, self.context)
        if not table.from_attributes:
            mapped.warn_of_unused()
            self.context.state.note("sites", table.name)
        self._mapped_tables.append(mapped)
        check_defaults(mapped, self.context)
        names = _site_names(mapped)
        seen: dict[str, int] = {}
        for row, name in enumerate(names):
            if (first := seen.setdefault(to_nfc(name), row)) != row:
                raise InputError(
                    f"{mapped.location(row)}: site {excerpt(name)!r} is on "
                    f"{mapped.location(first)} too"
                )
        others = [mapped.roles[role] for role in ("name", "id") if role in mapped.roles]
        columns = [names, *(table.column(k) for k in others + mapped.unused())]
        nodes: list[Hashable] = list(names)
        if self._keys:
            known = max(columns[: len(others) + 1], key=lambda cells: self._best_key(cells)[0])
            where = "a node of the network"
            nodes = self.find(mapped, [list(map(str, known))], where, range(len(known)))[0]
        values = site_values(self.graph, mapped, self.context)
        self.graph.add_nodes_from(nodes)  # with attributes, networkx raises an error for each node
        records = dict(self.graph.nodes(data=True))
        for node, data in zip(nodes, values, strict=True):
            records[node].update(data)
        self.locations |= zip(nodes, table.locations(mapped.lines), strict=True)
        for cells in columns:
            self._add_key(cells, nodes)
        read_root(self.graph, mapped, nodes, self.context)
        check_requirements(self.graph, mapped, nodes, self.context)

    def refuse_unread_links(self) -> None:
        """Refuse a column such as `Neighbours` that lists links, before all pairs are linked."""
        if self.context.columns.get("target") == "":
            return
        names = {str(node) for node in self.graph if not str(node).isdigit()}
        for mapped in self._mapped_tables:
            own = _site_names(mapped)
            for k in mapped.unused():
                cells = zip(own, mapped.table.column(k), strict=True)
                named = {
                    name
                    for site, cell in cells
                    for part in re.split("[,;|]", str(cell))
                    if (name := part.strip()) != site and name in names
                }
                if len(named) >= max(2, len(names) / 2):
                    raise InputError(
                        f"the column {excerpt(str(mapped.table.header[k]))!r} names other sites, "
                        "as links would; list one link a row, with --column source=HEADING "
                        "--column target=HEADING, or give --column target= to link all pairs"
                    )

    def find(
        self, mapped: MappedTable, columns: list[list[str]], where: str, rows: Iterable[int]
    ) -> list[list[Hashable]]:
        """The nodes that these columns name, looked up by the key of the sites that matches most.

        Only the names in `rows` must be those of sites.
        """
        key = self._keys[0] if len(self._keys) == 1 else self._best_key(chain(*columns))[1]
        nodes: list[list[Hashable]] = [list(map(key.get, all_to_nfc(names))) for names in columns]
        for row in rows if any(None in each for each in nodes) else ():
            for name in (names[row] for names in columns):
                if to_nfc(name) not in key:
                    raise InputError(f"{mapped.location(row)}: {_unknown(name, key, where)}")
        return nodes

    def _add_key(self, cells: list[Any], nodes: list[Hashable]) -> None:
        key = dict(zip(all_to_nfc(list(map(str, cells))), nodes, strict=True))
        if len(key) == len(nodes) and key not in self._keys:
            self._keys.append(key)

    def _best_key(self, cells: Iterable[Any]) -> tuple[int, dict[str, Hashable]]:
        names = set(all_to_nfc(list(map(str, cells))))
        return max(((len(names & key.keys()), key) for key in self._keys), key=lambda fit: fit[0])


def refuse_similar_names(graph: nx.Graph) -> None:
    """Refuse names such as `Ash` and `ash`, which without a table of sites may be one or two."""
    first_spelling: dict[str, Hashable] = {}
    for node in graph:
        if (other := first_spelling.setdefault(_folded(str(node)), node)) != node:
            raise InputError(
                f"{other!r} and {node!r} may be one site or two; spell them alike, or list both in "
                "a table of sites and give it as --nodes"
            )


def _site_names(mapped: MappedTable) -> list[str]:
    """The sites' names, or their ids if only those are distinct."""
    roles = [role for role in ("name", "id") if role in mapped.roles]
    if not roles:
        raise InputError(
            f"{mapped.table.locate(mapped.table.line)}: no column names the sites; choose one with "
            "--column name=HEADING"
        )
    count = len(mapped.table.rows)
    keys = [role for role in roles if len(set(mapped.columns[role]) - {""}) == count]
    if mapped.table.is_layer and not keys:  # people leave some points of a map unnamed
        numbers = mapped.table.column(mapped.table.header.index("point number"))
        uses = Counter(names := list(map(str, mapped.columns[roles[0]])))
        return [
            k if not name else name if uses[name] == 1 else f"{name} ({k})"
            for name, k in zip(names, numbers, strict=True)
        ]
    return read_names(mapped, (keys or roles)[0])


def read_names(mapped: MappedTable, field: str) -> list[str]:
    cells = mapped.columns[field]
    if set(map(type, cells)) == {str} and (ERROR_VALUES | {""}).isdisjoint(cells):
        return cells.copy()
    return read_column(mapped, field, _parse_name)


def _parse_name(cell: Any, field: str) -> str:
    if cell == "":
        raise InputError(f"{field} is missing")
    return str(cell)


def _unknown(name: str, known: Iterable[str], where: str) -> str:
    alike = next((other for other in known if _folded(other) == _folded(name)), None)
    return f"{excerpt(name)!r} is not {where}" + (f", though {alike!r} is" if alike else "")


def _folded(name: str) -> str:
    if ".0" in name or not name.isascii():
        name = re.sub(r"[\xad\u200b-\u200f\u2060\ufeff]|(?<=\d)\.0$", "", name)
        name = unicodedata.normalize("NFKC", name)
    return " ".join(name.casefold().strip(".").split())
