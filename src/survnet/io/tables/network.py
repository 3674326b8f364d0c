"""From tables of links and sites to a graph. Names are text, exactly as typed."""

import logging
import re
import unicodedata
from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx

from survnet.errors import InputError
from survnet.io.directions import Listed, is_mirrored, without_reverses
from survnet.io.links import MOST_NODES, Links, composed, require_size
from survnet.io.options import Reading
from survnet.io.tables.cells import read_column
from survnet.io.tables.columns import Sheet, name_columns
from survnet.io.tables.headings import km_in_unit, words
from survnet.io.tables.sheets import Table
from survnet.io.tables.status import said_of
from survnet.io.tables.values import link_values, site_values
from survnet.runtime.files import excerpt

logger = logging.getLogger(__name__)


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
        require_size(len(table.rows), MOST_NODES, "sites")
        sheet = name_columns(table, self.reading)
        if not table.is_attributes:
            sheet.warn_of_unused()
        self.reading.account.note("sites", table.name)
        self._sheets.append(sheet)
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
            nodes = self.find(sheet, [list(map(str, known))], "a node of the network")[0]
        self.graph.add_nodes_from(
            zip(nodes, site_values(self.graph, sheet, self.reading), strict=True)
        )
        self.places |= {node: sheet.place(row) for row, node in enumerate(nodes)}
        for cells in columns:
            self._add_key(cells, nodes)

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

    def find(self, sheet: Sheet, columns: list[list[str]], where: str) -> list[list[Hashable]]:
        """The nodes that these columns name, by the key of the sites that fits them best."""
        _, key = self._best_key(name for names in columns for name in names)
        for row, names in enumerate(zip(*columns, strict=True)):
            for name in names:
                if composed(name) not in key:
                    raise InputError(f"{sheet.place(row)}: {_unknown(name, key, where)}")
        return [[key[composed(name)] for name in names] for names in columns]

    def _add_key(self, cells: list[Any], nodes: list[Hashable]) -> None:
        key = {composed(str(cell)): node for cell, node in zip(cells, nodes, strict=True)}
        if len(key) == len(nodes) and key not in self._keys:
            self._keys.append(key)

    def _best_key(self, cells: Iterable[Any]) -> tuple[int, dict[str, Hashable]]:
        names = {composed(str(cell)) for cell in cells}
        return max(((len(names & key.keys()), key) for key in self._keys), key=lambda fit: fit[0])


def read_links(sites: Sites, tables: list[Table], reading: Reading) -> nx.Graph:
    """If there are sites, each link must join two of them."""
    sheets = [name_columns(table, reading) for table in tables]
    spellings: dict[str, Hashable] = {}
    listed: list[Listed] = []
    units = {km_in_unit(sheet.heading("length")) for sheet in sheets if "length" in sheet.roles}
    for sheet, exists in zip(sheets, _states(sheets), strict=True):
        if not sheet.table.is_attributes:
            sheet.warn_of_unused()
        reading.account.note("links", sheet.table.name)
        values = link_values(sheet, reading)
        for row, data in enumerate(values):
            if exists is not None:
                data.setdefault("existing", exists)
            if "length" in data and len(units - {None}) > 1:
                data["length"] *= km_in_unit(sheet.heading("length")) or 1
            if reading.priced and not data.get("existing"):
                _require_price(sheet, row, data)
        names = [read_column(sheet, end, _name) for end in ("source", "target")]
        if sites.places:
            ends = sites.find(sheet, names, "among the sites")
        else:
            ends = [[spellings.setdefault(composed(n), n) for n in each] for each in names]
        places = map(sheet.place, range(len(values)))
        listed += map(Listed, *ends, values, places)
    if is_mirrored(listed):
        logger.warning("Each link is listed in both directions, and is taken once.")
        listed = without_reverses(listed)
    links = Links(sites.graph, reading.parallel)
    for link in listed:
        links.add(*link)
    if not sites.places:
        _warn_of_similar_names(sites.graph)
    return links.finish()


def _states(sheets: list[Sheet]) -> list[bool | None]:
    """Whether each sheet's links exist, where no column says so."""
    titles = [sheet.table.name or "" for sheet in sheets]
    if len(sheets) == 1:
        return [False if "candidat" in words(titles[0]) else None]
    states = [said_of(title) for title in titles]
    if set(states) == {None} and not any("existing" in sheet.roles for sheet in sheets):
        return states
    rest = True not in states and False in states
    for sheet, state in zip(sheets, states, strict=True):
        if state is None and "existing" not in sheet.roles and len(set(states)) != 2:
            raise InputError(
                f"the sheet {sheet.table.name!r} does not say whether its links exist, as the "
                "others do; give it a column existing"
            )
    return [rest if state is None else state for state in states]


def _require_price(sheet: Sheet, row: int, data: dict[str, Any]) -> None:
    if "cost" in data or ("cost_per_km" in data and "length" not in sheet.roles):
        return
    order = ("length",) if "cost_per_km" in data else ("cost", "cost_per_km", "length")
    for role in order:
        if role in sheet.roles and role not in data:
            raise InputError(
                f"{sheet.place(row)}: {role} is missing; only an existing link may have none"
            )


def _warn_of_similar_names(graph: nx.Graph) -> None:
    first_spelling: dict[str, Hashable] = {}
    for node in graph:
        if (other := first_spelling.setdefault(_folded(node), node)) != node:
            logger.warning("%r and %r are taken for two different sites.", other, node)
            return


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
    return read_column(sheet, (keys or roles)[0], _name)


def _name(cell: Any, field: str) -> str:
    if cell == "":
        raise InputError(f"{field} is missing")
    return str(cell)


def _unknown(name: str, known: Iterable[str], where: str) -> str:
    alike = next((other for other in known if _folded(other) == _folded(name)), None)
    return f"{excerpt(name)!r} is not {where}" + (f", though {alike!r} is" if alike else "")


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().strip(".").split())
