"""From tables of sites to a graph's nodes. Names are text, exactly as typed."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx

from survnet.errors import InputError
from survnet.io.links import MAX_NODES, composed, require_size
from survnet.io.options import Reading
from survnet.io.tables.cells import read_column
from survnet.io.tables.columns import Sheet, name_columns
from survnet.io.tables.needs import question_requirements, read_root
from survnet.io.tables.sheets import Table
from survnet.io.tables.unexplained import question_defaults
from survnet.io.tables.values import site_values
from survnet.runtime.files import excerpt


class Sites:
    """Adds tables of sites to a graph, and finds a site by any column that tells them apart."""

    def __init__(self, graph: nx.Graph, reading: Reading) -> None:
        self.graph = graph
        self.reading = reading
        self.places: dict[Hashable, str] = {}
        self._sheets: list[Sheet] = []
        self._keys: list[dict[str, Hashable]] = []
        if len(graph):
            self._keys.append({composed(str(node)): node for node in graph})
            if all("name" in data for data in graph.nodes.values()):
                self._add_key([data["name"] for data in graph.nodes.values()], list(graph))

    def add(self, table: Table) -> None:
        """If the graph has nodes already, each site must be one of them."""
        require_size(len(table.rows), MAX_NODES, "sites")
        sheet = name_columns(table, self.reading)
        if not table.is_attributes:
            sheet.warn_of_unused()
            self.reading.account.note("sites", table.name)
        self._sheets.append(sheet)
        question_defaults(sheet, self.reading)
        names = _site_names(sheet)
        seen: dict[str, int] = {}
        for row, name in enumerate(names):
            if (first := seen.setdefault(composed(name), row)) != row:
                raise InputError(
                    f"{sheet.place(row)}: site {excerpt(name)!r} is on {sheet.place(first)} too"
                )
        others = [sheet.roles[role] for role in ("name", "id") if role in sheet.roles]
        columns = [names, *(table.column(k) for k in others + sheet.unused())]
        nodes: list[Hashable] = list(names)
        if self._keys:
            known = max(columns[: len(others) + 1], key=lambda cells: self._best_key(cells)[0])
            where = "a node of the network"
            nodes = self.find(sheet, [list(map(str, known))], where, range(len(known)))[0]
        self.graph.add_nodes_from(
            zip(nodes, site_values(self.graph, sheet, self.reading), strict=True)
        )
        self.places |= {node: sheet.place(row) for row, node in enumerate(nodes)}
        for cells in columns:
            self._add_key(cells, nodes)
        read_root(self.graph, sheet, nodes, self.reading)
        question_requirements(self.graph, sheet, nodes, self.reading)

    def refuse_unread_links(self) -> None:
        """Before all pairs become candidates: a column such as `Neighbours` lists links."""
        names = {str(node) for node in self.graph if not str(node).isdigit()}
        for sheet in self._sheets if self.reading.columns.get("target") != "" else ():
            own = _site_names(sheet)
            for k in sheet.unused():
                cells = zip(own, sheet.table.column(k), strict=True)
                named = {
                    name
                    for site, cell in cells
                    for part in re.split("[,;|]", str(cell))
                    if (name := part.strip()) != site and name in names
                }
                if len(named) >= max(2, len(names) / 2):
                    raise InputError(
                        f"the column {excerpt(str(sheet.table.header[k]))!r} names other sites, as "
                        "links would; list one link a row, with --column source=HEADING --column "
                        "target=HEADING, or give --column target= to link all pairs"
                    )

    def find(
        self, sheet: Sheet, columns: list[list[str]], where: str, rows: Iterable[int]
    ) -> list[list[Hashable]]:
        """The nodes that these columns name, by the key of the sites that fits them best.

        Outside of `rows`, a name need not be a site's.
        """
        _, key = self._best_key(name for names in columns for name in names)
        for row in rows:
            for name in (names[row] for names in columns):
                if composed(name) not in key:
                    raise InputError(f"{sheet.place(row)}: {_unknown(name, key, where)}")
        return [[key.get(composed(name)) for name in names] for names in columns]

    def _add_key(self, cells: list[Any], nodes: list[Hashable]) -> None:
        key = {composed(str(cell)): node for cell, node in zip(cells, nodes, strict=True)}
        if len(key) == len(nodes) and key not in self._keys:
            self._keys.append(key)

    def _best_key(self, cells: Iterable[Any]) -> tuple[int, dict[str, Hashable]]:
        names = {composed(str(cell)) for cell in cells}
        return max(((len(names & key.keys()), key) for key in self._keys), key=lambda fit: fit[0])


def refuse_similar_names(graph: nx.Graph) -> None:
    """With no table of sites, nothing says whether `Ash` and `ash` are one site or two."""
    first_spelling: dict[str, Hashable] = {}
    for node in graph:
        if (other := first_spelling.setdefault(_folded(str(node)), node)) != node:
            raise InputError(
                f"{other!r} and {node!r} may be one site or two; spell them alike, or list both in "
                "a table of sites and give it as --nodes"
            )


def _site_names(sheet: Sheet) -> list[str]:
    """The names, unless only the ids tell all sites apart."""
    roles = [role for role in ("name", "id") if role in sheet.roles]
    if not roles:
        raise InputError(
            f"{sheet.table.cite(sheet.table.line)}: no column names the sites; choose one with "
            "--column name=HEADING"
        )
    count = len(sheet.table.rows)
    keys = [role for role in roles if len(set(sheet.columns[role]) - {""}) == count]
    if sheet.table.is_layer and not keys:  # people leave some points of a map unnamed
        numbers = sheet.table.column(sheet.table.header.index("point number"))
        uses = Counter(names := list(map(str, sheet.columns[roles[0]])))
        return [
            k if not name else name if uses[name] == 1 else f"{name} ({k})"
            for name, k in zip(names, numbers, strict=True)
        ]
    return read_column(sheet, (keys or roles)[0], parse_name)


def parse_name(cell: Any, field: str) -> str:
    if cell == "":
        raise InputError(f"{field} is missing")
    return str(cell)


def _unknown(name: str, known: Iterable[str], where: str) -> str:
    alike = next((other for other in known if _folded(other) == _folded(name)), None)
    return f"{excerpt(name)!r} is not {where}" + (f", though {alike!r} is" if alike else "")


def _folded(name: str) -> str:
    text = re.sub(r"[\xad\u200b-\u200f\u2060\ufeff]|(?<=\d)\.0$", "", name)
    return " ".join(unicodedata.normalize("NFKC", text).casefold().strip(".").split())
