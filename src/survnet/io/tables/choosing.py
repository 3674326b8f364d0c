"""Which sheets of a workbook hold the links, and which the sites. None is dropped in silence."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from survnet.errors import InputError
from survnet.io.links import composed
from survnet.io.options import Reading
from survnet.io.tables.headings import km_in_unit, meaning, words
from survnet.io.tables.matrix import Matrix, find_matrix
from survnet.io.tables.sheets import MAX_TITLE_ROWS, NO_HEADER, Table, find_table
from survnet.io.tables.status import mentions, said_of_title
from survnet.io.tables.unexplained import question_spare_sites
from survnet.io.xlsx.workbook import Page

LINKS_TITLE = re.compile(
    r"\b(link|edge|line|span|duct|fib(re|er)|route|cable|branch|connection|segment|arc|trench|"
    r"strecke|kante|leitung|verbindung|lien|liaison|enlace)(e?s|e?n)?\b"
)
SITES_TITLE = re.compile(
    r"\b(node|site|bus|location|city|cities|pop|(sub)?station|vertices|knoten|standorte?|noeud|"
    r"nodo)(e?s)?\b"
)
DEMANDS = re.compile(r"\b(demand[ae]?|traffic|trafic|trafico|request|verkehr|bedarfe?)s?\b")
# gnpy lists services, amplifiers and ROADMs by their two ends too.
OTHER_TITLE = re.compile(r"(?<!in )\b(service|eqpt|equipment|roadm|flow|lightpath|od)s?\b")

logger = logging.getLogger(__name__)


@dataclass(eq=False)
class Part:
    """A filled sheet, and what was found on it."""

    page: Page
    table: Table | None
    matrix: Matrix | None

    @property
    def title(self) -> str:
        return words(self.page.name)

    @property
    def lists_links(self) -> bool:
        return bool(self.matrix or (self.table and self.table.kind == "links" and self.table.rows))

    @property
    def lists_sites(self) -> bool:
        return bool(self.table and self.table.kind == "sites" and self.table.rows)

    @cached_property
    def roles(self) -> set[str]:
        if self.table is None:
            return set()
        meanings = (meaning(heading, self.table.kind) for heading in self.table.header)
        return {each.role for each in meanings if each}

    @property
    def lists_other_pairs(self) -> bool:
        """Such as demands, which join two sites as links do."""
        if self.matrix:
            return any(DEMANDS.search(words(title)) for title in self.matrix.titles)
        if LINKS_TITLE.search(self.title) and not DEMANDS.search(self.title):
            return False
        if DEMANDS.search(self.title) or OTHER_TITLE.search(self.title):
            return True
        headings = self.table.header if self.table and not self.roles else ()
        return any(DEMANDS.search(words(heading)) for heading in headings)

    def links(self, reading: Reading) -> Table:
        if self.matrix:
            return self.matrix.links(reading)
        assert self.table
        return self.table


def choose_tables(pages: Sequence[Page], reading: Reading, want_links: bool) -> list[Table]:
    """The tables to use. Without `want_links`, only those of sites are looked for."""
    parts = [_part(page, reading) for page in pages if page.rows]
    named = _named(parts, reading)
    visible = [part for part in parts if not part.page.hidden]
    links = [part for part in named if part.lists_links and want_links]
    sites = [part for part in named if part.lists_sites]
    if want_links and not named:
        links = _links(visible)
    tables = [part.links(reading) for part in links]
    ends = {name for table in tables for name in _end_names(table)}
    sites = sites or _sites(visible, ends)
    left = [part for part in parts if not any(part is used for used in links + sites)]
    if want_links and not named:
        names = ends | {name for part in sites for name in _site_names(part)}
        for part in left:
            _refuse_if_links(part, names, has_links=bool(links))
            _question_unused(part, names, reading)
    if not links and not sites:
        _refuse_all(parts, want_links)
    if left and want_links and not named:
        titles = [repr(part.page.name) + " (hidden)" * part.page.hidden for part in left]
        logger.warning(
            "No table is read from these sheets: %s. --sheet chooses others.", ", ".join(titles)
        )
    for part in links + sites:
        if part not in named:
            _refuse_hidden_rows(part)
    return tables + [part.table for part in sites if part.table]


def _part(page: Page, reading: Reading) -> Part:
    if matrix := find_matrix(page.rows, page.name):
        return Part(page, None, matrix)
    table = find_table(page.rows, page.name, reading.columns)
    if table and page.cell_units:
        table.header = [_with_unit(page, table, k) for k in range(len(table.header))]
    return Part(page, table, None)


def _with_unit(page: Page, table: Table, k: int) -> Any:
    """A column's heading, with the unit that a number format such as 0 "m" gives its cells."""
    heading = table.header[k]
    units = sorted({page.cell_units.get((line, k), "") for line, _ in table.rows} - {""})
    lengths = set(map(km_in_unit, [*units, heading])) - {None}
    if meaning(heading, table.kind) and max(len(units), len(lengths)) > 1:
        raise InputError(
            f"{table.cite(table.line)}: the heading and the number formats of the column "
            f"{heading!r} name different units; convert all rows to one"
        )
    return f"{heading} ({units[0]})" if lengths and not km_in_unit(heading) else heading


def _named(parts: list[Part], reading: Reading) -> list[Part]:
    by_name = {composed(part.page.name).strip().casefold(): part for part in parts}
    reading.account.sheets_seen += [part.page.name for part in parts]
    named = {}
    for name in reading.sheets:
        if part := by_name.get(composed(name).strip().casefold()):
            if not (part.lists_links or part.lists_sites):
                raise InputError(f"sheet {part.page.name!r}: {NO_HEADER}")
            reading.account.sheets_found.add(name)
            named[part.page.name] = part
    return list(named.values())


def _links(parts: list[Part]) -> list[Part]:
    found = [part for part in parts if part.lists_links]
    if len(parts) > 1:
        found = [part for part in found if not part.lists_other_pairs]
    if len(found) < 2:
        return found
    states = [said_of_title(part.page.name) for part in found]
    unclear = [part for part, state in zip(found, states, strict=True) if state is None]
    # Beside `Candidates`, a sheet `Links` holds the rest. Two plans may be alternatives.
    is_the_rest = len(found) == 2 and all(LINKS_TITLE.search(part.title) for part in unclear)
    if len(set(states)) == len(states) and (not unclear or is_the_rest):
        return found
    names = [repr(part.page.name) for part in found]
    each = "both" if len(names) == 2 else "all"
    raise InputError(
        f"the sheets {', '.join(names[:-1])} and {names[-1]} {each} list links; name each one to "
        "use with --sheet"
    )


def _sites(parts: list[Part], ends: set[str]) -> list[Part]:
    """Several sheets may describe the sites, if each tells something else of them."""
    found = [part for part in parts if part.lists_sites]
    described = [part for part in found if part.roles - {"name", "id"}]
    titled = [part for part in found if SITES_TITLE.search(part.title)]
    if ends:
        # A cover sheet has a cell `Name` too, but none of the links' ends below it.
        related = [part for part in found if 2 * len(ends & _site_names(part)) >= len(ends)]
        described = [
            part
            for part in described
            if ends & _site_names(part) or part.roles & {"x", "latitude"} or part in titled
        ]
        titled = [part for part in titled if ends & _site_names(part)]
        found = related
    chosen = [part for part in parts if part in described or part in titled[:1]] or found[:1]
    for k, part in enumerate(chosen):
        for other in chosen[:k]:
            if (part.roles & other.roles) - {"name", "id"}:
                raise InputError(
                    f"the sheets {other.page.name!r} and {part.page.name!r} both list sites; name "
                    "each sheet to use with --sheet"
                )
    return chosen


def _refuse_if_links(part: Part, names: set[str], has_links: bool) -> None:
    """A sheet that is left over must not look as if it held links."""
    if part.lists_other_pairs or (part.page.hidden and has_links):
        return
    if has_links and not re.search("exist|candidat", part.title):
        names = {name for name in names if not name.isdigit()}  # small numbers are on any sheet
    rows = part.page.rows
    named = [len(names & {composed(str(cell)) for cell in cells}) for _, cells in rows]
    pairs = sum(count > 1 for count in named)
    is_table = sum(len(set(cells) - {""}) > 1 for _, cells in rows) > 1
    is_titled = LINKS_TITLE.search(part.title) or mentions(part.page.name)
    is_suspect = sum(named) > 1 or (is_table and not has_links and LINKS_TITLE.search(part.title))
    if part.lists_links:
        cause = "is hidden, but lists links; name it with --sheet"
    elif part.table and part.table.ends:
        return  # a header alone
    elif pairs > has_links or (is_titled and is_suspect and not SITES_TITLE.search(part.title)):
        cause = (
            "seems to hold links, but its headings are not understood; name them with --column "
            "source=HEADING --column target=HEADING, or name the sheets to use with --sheet"
        )
    else:
        return
    raise InputError(f"the sheet {part.page.name!r} {cause}")


def _question_unused(part: Part, names: set[str], reading: Reading) -> None:
    """A sheet that is left over may hold values of the sites, or a tariff."""
    named = {name for name in names if not name.isdigit()}
    if part.table and part.lists_sites and len(named & _site_names(part)) > 1:
        question_spare_sites(part.table, reading)
    top = (cell for _, cells in part.page.rows[:MAX_TITLE_ROWS] for cell in cells)
    meanings = (meaning(text, "links") for text in (part.page.name, *top) if isinstance(text, str))
    is_tariff = not (part.lists_links or part.lists_sites) and any(
        each and each.role in ("cost", "cost_per_km", "money") for each in meanings
    )
    if is_tariff and not (reading.settles("cost") or reading.cost_per_km):
        reading.account.ask(
            "cost",
            f"the links have no costs, but the sheet {part.page.name!r} could hold them; give "
            "--cost-per-km, or --column cost= to price by length",
        )


def _refuse_hidden_rows(part: Part) -> None:
    """A filter only changes the view, but a row that is hidden or struck out may be void."""
    table = part.table or (part.matrix.cells if part.matrix else None)
    odd = part.page.hidden_rows | part.page.struck_rows
    for line in (line for line, _ in table.rows if line in odd) if table and odd else ():
        raise InputError(
            f"sheet {part.page.name!r}, row {line}: the row is hidden or struck through, and may "
            "not be meant to count; delete it, or name the sheet with --sheet to read every row"
        )


def _refuse_all(parts: list[Part], want_links: bool) -> None:
    for part in parts:
        if part.lists_links and not want_links:
            raise InputError("this is a table of links, not of sites")
        if part.lists_links:
            raise InputError(
                f"the sheet {part.page.name!r} seems to list demands or equipment; if these are "
                "the links, name it with --sheet"
            )
    for table in (part.table for part in parts if part.table and not part.table.rows):
        raise InputError(f"{table.cite(table.line)}: the table has a header, but no {table.kind}")
    raise InputError(NO_HEADER)


def _end_names(table: Table) -> set[str]:
    return {composed(str(cell)) for k in (table.ends or ())[:2] for cell in table.column(k)} - {""}


def _site_names(part: Part) -> set[str]:
    """Whatever could name a site: any cell under a heading that is no number's."""
    assert part.table
    meanings = [meaning(heading, "sites") for heading in part.table.header]
    keys = [k for k, each in enumerate(meanings) if not each or each.role in ("name", "id")]
    unique = [cells for k in keys if len(set(cells := part.table.column(k))) * 2 > len(cells)]
    return {composed(str(cell)) for cells in unique for cell in cells} - {""}
