"""Choosing the sheets of a workbook that hold the links and the sites, and reporting the rest."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from survnet.errors import InputError
from survnet.io.options import ReadContext
from survnet.io.tables.headings import km_per_unit, meaning, words
from survnet.io.tables.matrix import Matrix, find_matrix
from survnet.io.tables.status import mentioned_statuses, status_of_title
from survnet.io.tables.table import MAX_TITLE_ROWS, NO_HEADER, Table, find_table
from survnet.io.tables.unexplained import check_unused_sites
from survnet.io.text import to_nfc
from survnet.io.xlsx.workbook import Worksheet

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
class ScannedSheet:
    """A non-empty worksheet, and the table or matrix that was found on it."""

    worksheet: Worksheet
    table: Table | None
    matrix: Matrix | None

    @property
    def title(self) -> str:
        return words(self.worksheet.name)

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
        """Whether the sheet lists pairs of sites that are not links, such as traffic demands."""
        if self.matrix:
            return any(DEMANDS.search(words(title)) for title in self.matrix.titles)
        if LINKS_TITLE.search(self.title) and not DEMANDS.search(self.title):
            return False
        if DEMANDS.search(self.title) or OTHER_TITLE.search(self.title):
            return True
        headings = self.table.header if self.table and not self.roles else ()
        return any(DEMANDS.search(words(heading)) for heading in headings)

    def links(self, context: ReadContext) -> Table:
        if self.matrix:
            return self.matrix.links(context)
        assert self.table
        return self.table


def choose_tables(
    worksheets: Sequence[Worksheet], context: ReadContext, want_links: bool
) -> list[Table]:
    """The tables to use. Without `want_links`, only those of sites are looked for."""
    sheets = [_scan(worksheet, context) for worksheet in worksheets if worksheet.rows]
    named = _named(sheets, context)
    visible = [sheet for sheet in sheets if not sheet.worksheet.hidden]
    links = [sheet for sheet in named if sheet.lists_links and want_links]
    sites = [sheet for sheet in named if sheet.lists_sites]
    if want_links and not named:
        links = _links(visible)
    tables = [sheet.links(context) for sheet in links]
    ends = {name for table in tables for name in _end_names(table)}
    sites = sites or _sites(visible, ends)
    left = [sheet for sheet in sheets if not any(sheet is used for used in links + sites)]
    if want_links and not named:
        names = ends | {name for sheet in sites for name in _site_names(sheet)}
        for sheet in left:
            _refuse_if_links(sheet, names, has_links=bool(links))
            _check_unused_sheet(sheet, names, context)
    if not links and not sites:
        _refuse_all(sheets, want_links)
    if left and want_links and not named:
        titles = [
            repr(sheet.worksheet.name) + " (hidden)" * sheet.worksheet.hidden for sheet in left
        ]
        logger.warning(
            "No table is read from these sheets: %s. --sheet chooses others.", ", ".join(titles)
        )
    for sheet in links + sites:
        if sheet not in named:
            _refuse_hidden_rows(sheet)
    return tables + [sheet.table for sheet in sites if sheet.table]


def _scan(worksheet: Worksheet, context: ReadContext) -> ScannedSheet:
    if matrix := find_matrix(worksheet.rows, worksheet.name):
        return ScannedSheet(worksheet, None, matrix)
    table = find_table(worksheet.rows, worksheet.name, context.columns)
    if table and worksheet.cell_units:
        table.header = [_with_unit(worksheet, table, k) for k in range(len(table.header))]
    return ScannedSheet(worksheet, table, None)


def _with_unit(worksheet: Worksheet, table: Table, k: int) -> Any:
    """A column's heading, with the unit that a number format such as 0 "m" gives its cells."""
    heading = table.header[k]
    units = sorted({worksheet.cell_units.get((line, k), "") for line, _ in table.rows} - {""})
    lengths = set(map(km_per_unit, [*units, heading])) - {None}
    if meaning(heading, table.kind) and max(len(units), len(lengths)) > 1:
        raise InputError(
            f"{table.locate(table.line)}: the heading and the number formats of the column "
            f"{heading!r} name different units; convert all rows to one"
        )
    return f"{heading} ({units[0]})" if lengths and not km_per_unit(heading) else heading


def _named(sheets: list[ScannedSheet], context: ReadContext) -> list[ScannedSheet]:
    by_name = {to_nfc(sheet.worksheet.name).strip().casefold(): sheet for sheet in sheets}
    context.state.sheets_seen += [sheet.worksheet.name for sheet in sheets]
    named = {}
    for name in context.sheets:
        if sheet := by_name.get(to_nfc(name).strip().casefold()):
            if not (sheet.lists_links or sheet.lists_sites):
                raise InputError(f"sheet {sheet.worksheet.name!r}: {NO_HEADER}")
            context.state.sheets_found.add(name)
            named[sheet.worksheet.name] = sheet
    return list(named.values())


def _links(sheets: list[ScannedSheet]) -> list[ScannedSheet]:
    found = [sheet for sheet in sheets if sheet.lists_links]
    if len(sheets) > 1:
        found = [sheet for sheet in found if not sheet.lists_other_pairs]
    if len(found) < 2:
        return found
    statuses = [status_of_title(sheet.worksheet.name) for sheet in found]
    unclear = [sheet for sheet, status in zip(found, statuses, strict=True) if status is None]
    # Beside `Candidates`, a sheet `GraphBuilder` holds the rest. Two plans may be alternatives.
    is_the_rest = len(found) == 2 and all(LINKS_TITLE.search(sheet.title) for sheet in unclear)
    if len(set(statuses)) == len(statuses) and (not unclear or is_the_rest):
        return found
    names = [repr(sheet.worksheet.name) for sheet in found]
    each = "both" if len(names) == 2 else "all"
    raise InputError(
        f"the sheets {', '.join(names[:-1])} and {names[-1]} {each} list links; name each one to "
        "use with --sheet"
    )


def _sites(sheets: list[ScannedSheet], ends: set[str]) -> list[ScannedSheet]:
    """Choose the sheets of sites. There may be several, if they hold different attributes."""
    found = [sheet for sheet in sheets if sheet.lists_sites]
    described = [sheet for sheet in found if sheet.roles - {"name", "id"}]
    titled = [sheet for sheet in found if SITES_TITLE.search(sheet.title)]
    if ends:
        # A cover sheet has a cell `Name` too, but none of the links' ends below it.
        related = [sheet for sheet in found if 2 * len(ends & _site_names(sheet)) >= len(ends)]
        described = [
            sheet
            for sheet in described
            if ends & _site_names(sheet) or sheet.roles & {"x", "latitude"} or sheet in titled
        ]
        titled = [sheet for sheet in titled if ends & _site_names(sheet)]
        found = related
    chosen = [sheet for sheet in sheets if sheet in described or sheet in titled[:1]] or found[:1]
    for k, sheet in enumerate(chosen):
        for other in chosen[:k]:
            if (sheet.roles & other.roles) - {"name", "id"}:
                raise InputError(
                    f"the sheets {other.worksheet.name!r} and {sheet.worksheet.name!r} both list "
                    "sites; name each sheet to use with --sheet"
                )
    return chosen


def _refuse_if_links(sheet: ScannedSheet, names: set[str], has_links: bool) -> None:
    """Refuse an unused sheet that seems to hold links."""
    if sheet.lists_other_pairs or (sheet.worksheet.hidden and has_links):
        return
    if has_links and not re.search("exist|candidat", sheet.title):
        names = {name for name in names if not name.isdigit()}  # small numbers are on any sheet
    rows = sheet.worksheet.rows
    named = [len(names & {to_nfc(str(cell)) for cell in cells}) for _, cells in rows]
    pairs = sum(count > 1 for count in named)
    is_table = sum(len(set(cells) - {""}) > 1 for _, cells in rows) > 1
    is_titled = LINKS_TITLE.search(sheet.title) or mentioned_statuses(sheet.worksheet.name)
    is_suspect = sum(named) > 1 or (is_table and not has_links and LINKS_TITLE.search(sheet.title))
    if sheet.lists_links:
        cause = "is hidden, but lists links; name it with --sheet"
    elif sheet.table and sheet.table.ends:
        return  # a header alone
    elif pairs > has_links or (is_titled and is_suspect and not SITES_TITLE.search(sheet.title)):
        cause = (
            "seems to hold links, but its headings are not understood; name them with --column "
            "source=HEADING --column target=HEADING, or name the sheets to use with --sheet"
        )
    else:
        return
    raise InputError(f"the sheet {sheet.worksheet.name!r} {cause}")


def _check_unused_sheet(sheet: ScannedSheet, names: set[str], context: ReadContext) -> None:
    """Record an ambiguity if an unused sheet may hold attributes of the sites, or a tariff."""
    named = {name for name in names if not name.isdigit()}
    if sheet.table and sheet.lists_sites and len(named & _site_names(sheet)) > 1:
        check_unused_sites(sheet.table, context)
    top = (cell for _, cells in sheet.worksheet.rows[:MAX_TITLE_ROWS] for cell in cells)
    meanings = (
        meaning(text, "links") for text in (sheet.worksheet.name, *top) if isinstance(text, str)
    )
    is_tariff = not (sheet.lists_links or sheet.lists_sites) and any(
        each and each.role in ("cost", "cost_per_km", "money") for each in meanings
    )
    if is_tariff and not (context.specifies("cost") or context.cost_per_km):
        context.state.add_ambiguity(
            "cost",
            f"the links have no costs, but the sheet {sheet.worksheet.name!r} could hold them; "
            "give --cost-per-km, or --column cost= to price by length",
        )


def _refuse_hidden_rows(sheet: ScannedSheet) -> None:
    """Refuse hidden or struck-through rows, which may be obsolete. Filtered rows are read."""
    table = sheet.table or (sheet.matrix.cells if sheet.matrix else None)
    hidden_or_struck = sheet.worksheet.hidden_rows | sheet.worksheet.struck_rows
    if table and (lines := [line for line, _ in table.rows if line in hidden_or_struck]):
        raise InputError(
            f"sheet {sheet.worksheet.name!r}, row {lines[0]}: the row is hidden or struck through, "
            "and may be obsolete; delete it, or name the sheet with --sheet to read every row"
        )


def _refuse_all(sheets: list[ScannedSheet], want_links: bool) -> None:
    for sheet in sheets:
        if sheet.lists_links and not want_links:
            raise InputError("this is a table of links, not of sites")
        if sheet.lists_links:
            raise InputError(
                f"the sheet {sheet.worksheet.name!r} seems to list demands or equipment; if these "
                "are the links, name it with --sheet"
            )
    if table := next((each.table for each in sheets if each.table and not each.table.rows), None):
        raise InputError(f"{table.locate(table.line)}: the table has a header, but no {table.kind}")
    raise InputError(NO_HEADER)


def _end_names(table: Table) -> set[str]:
    return {to_nfc(str(cell)) for k in (table.ends or ())[:2] for cell in table.column(k)} - {""}


def _site_names(sheet: ScannedSheet) -> set[str]:
    """The values that could name a site: those of mostly distinct name, id or unknown columns."""
    assert sheet.table
    meanings = [meaning(heading, "sites") for heading in sheet.table.header]
    keys = [k for k, each in enumerate(meanings) if not each or each.role in ("name", "id")]
    unique = [cells for k in keys if len(set(cells := sheet.table.column(k))) * 2 > len(cells)]
    return {to_nfc(str(cell)) for cells in unique for cell in cells} - {""}
