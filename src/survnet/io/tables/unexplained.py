"""Deciding when a default may be used in tables, workbooks and GIS layers.

A default may stand in for a cost, length, unit, requirement or status only if nothing that is left
unexplained in the file could be that value. A column is explained if it has a role, or if its
heading says that it holds something else. Otherwise an ambiguity is recorded on the graph, and
every problem that would need the default raises it as an error.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from survnet.errors import InputError, excerpt
from survnet.graph.open_questions import Topic
from survnet.io.options import ReadContext
from survnet.io.tables.cells import is_blank
from survnet.io.tables.columns import AMOUNT, MappedTable, looks_like_money
from survnet.io.tables.headings import (
    COST,
    CURRENCY,
    KM_PER_UNIT,
    PART_OF_COST,
    PER,
    canonical,
    meaning,
    words,
)
from survnet.io.tables.ignored_headings import (
    GENERIC_HEADING,
    REGION,
    REQUIREMENT_WORD,
    is_ignored_heading,
)
from survnet.io.tables.status import (
    AMBIGUOUS_STATUS,
    MAX_STATUSES,
    RETIRED,
    YES,
    is_flag,
    mentioned_statuses,
    stated_status,
)
from survnet.io.tables.table import NUMBER, Table

MAX_CLASSES = 3  # existing, planned and retired; or no path, one and two
CURRENCY_HEADING = re.compile(r"\b(currency|ccy|wahrung|devise|moneda|valuta)\b")
MAX_DUCTS = 4  # between one pair of sites, for a column with an unknown heading to count them


@dataclass(frozen=True)
class UnusedColumn:
    """A non-empty column that has no role."""

    mapped: MappedTable
    k: int

    @property
    def heading(self) -> str:
        return str(self.mapped.table.header[self.k])

    @cached_property
    def uses(self) -> Counter[str]:
        """How often each value occurs. A blank is ''."""
        uses: Counter[str] = Counter()
        for cell, count in Counter(self.mapped.table.column(self.k)).items():
            text = str(cell).casefold().removesuffix(".0")
            uses["" if is_blank(text) or text == "nan" else text] += count
        return uses

    @cached_property
    def values(self) -> set[str]:
        return self.uses.keys() - {""}

    @cached_property
    def is_explained(self) -> bool:
        is_index = self.k == 0 and self.heading in ("", "#", "Unnamed: 0")
        kind = self.mapped.kind
        return is_index or is_ignored_heading(self.heading) or bool(meaning(self.heading, kind))

    def holds(self, test: Callable[[str], Any]) -> bool:
        return all(map(test, self.values))


def could_be_amount(column: UnusedColumn) -> bool:
    """Whether at least half of the distinct values of an unexplained column are numbers."""
    if column.is_explained:
        return False
    return 2 * sum(bool(AMOUNT.match(value)) for value in column.values) >= len(column.values)


def could_be_cost(column: UnusedColumn) -> bool:
    """Whether the column could be an amount, or has notes such as `Cost: 120`, as KML files do."""
    return could_be_amount(column) or any(map(_states_money, column.values))


def could_be_class(column: UnusedColumn) -> bool:
    """Whether the column could be a status or a requirement: flags, 0 to 2, or a few words."""
    if column.values <= {"0", "1", "2"} and GENERIC_HEADING.search(words(column.heading)):
        return canonical(column.heading) != "inservice"
    if column.is_explained or len(column.values) > MAX_CLASSES:
        return False
    if column.holds(lambda value: value == "2" or is_flag(value)):
        return True
    is_number = column.holds(NUMBER.fullmatch)
    return 1 < len(column.uses) < column.uses.total() and not is_number


def could_be_requirement(column: UnusedColumn) -> bool:
    """Also accept the papers' headings r and rho, and words such as `protected` or `dual-homed`."""
    if column.heading.lower() in ("r", "rho"):
        return column.values <= {"0", "1", "2"}
    is_few = len(column.values) <= MAX_CLASSES
    says_so = is_few and any(map(REQUIREMENT_WORD.search, [words(column.heading), *column.values]))
    return says_so or could_be_class(column)


def could_be_status(column: UnusedColumn) -> bool:
    """Also accept a column that mentions a status, or a build year that only some links have."""
    heading = canonical(column.heading)
    if heading in ("active", "enabled", "lit"):  # of PyPSA, ArcGIS and OpenStreetMap
        return heading != "lit" and not column.holds(YES.fullmatch)
    if "status" in heading or (
        mentioned_statuses(column.heading) and column.uses.keys() & {"", "0"}
    ):
        return column.values != {"0"}
    if len(column.values) <= MAX_STATUSES and any(map(_states_status, column.values)):
        return True
    return could_be_class(column)


def could_be_cluster(column: UnusedColumn) -> bool:
    is_open = not column.is_explained or bool(REGION.search(words(column.heading)))
    return is_open and 1 < len(column.values) < column.uses.total() - column.uses[""]


def could_be_count(column: UnusedColumn) -> bool:
    counts = [int(value) for value in column.values if value.isdecimal()]
    if max(counts, default=0) < 2:
        return False
    if re.search("parallel|circuit|cables|ducts", words(column.heading)):
        return True
    return (
        not column.is_explained and len(counts) == len(column.values) and max(counts) <= MAX_DUCTS
    )


# For each role that has a default: the topic of its ambiguity, its description in the message, and
# the test of whether a column could hold it.
DEFAULTS: dict[str, dict[str, tuple[Topic, str, Callable[[UnusedColumn], bool]]]] = {
    "links": {
        "cost": ("cost", "the links' costs", could_be_cost),
        "length": ("length", "the links' lengths", could_be_amount),
        "existing": ("existing", "which links exist", could_be_status),
        "count": ("ducts", "a number of separate ducts", could_be_count),
    },
    "sites": {
        "requirement": ("requirement", "how many paths the sites need", could_be_requirement),
        "prize": ("prize", "the sites' prizes", could_be_amount),
        "hub_cost": ("hub_cost", "the costs of hubs", could_be_amount),
        "cluster": ("cluster", "the sites' clusters", could_be_cluster),
    },
}


def check_defaults(mapped: MappedTable, context: ReadContext, only: Collection[str] = ()) -> None:
    """Record the ambiguities of a table's unused columns, for every role or for `only` some."""
    if mapped.kind == "links" and context.needs_costs and "cost" not in mapped.roles:
        _refuse_unread_money(mapped, context)
    columns = [each for k in mapped.unused() if (each := UnusedColumn(mapped, k)).values]
    for role, (topic, what, could_be) in DEFAULTS[mapped.kind].items():
        if role in mapped.roles or context.specifies(role) or (only and role not in only):
            continue
        if suspect := next(filter(could_be, columns), None):
            context.state.add_ambiguity(
                topic,
                f"{_locate(suspect)} is not understood, and could hold {what}; give "
                f'--column "{role}={excerpt(suspect.heading)}", or --column {role}= if none does',
            )
    if only:
        return
    for column in columns:
        _check_unit_column(column, context)
        _check_retired(column, context)
        _check_second_cost_column(column, context)
    if mapped.kind != "links":
        return
    for note in mapped.table.notes:
        if any(KM_PER_UNIT.get(word.removesuffix("s"), 1) != 1 for word in words(note).split()):
            context.state.flag_unclear_unit(f"the note {excerpt(note)!r} names a unit")


def check_unused_sites(table: Table, context: ReadContext) -> None:
    """Record the ambiguities of a table of sites that is in the file, but is not used."""
    mapped = MappedTable(table, {}, None)
    columns = [
        column for k in range(len(table.header)) if (column := UnusedColumn(mapped, k)).values
    ]
    for role, (topic, what, could_be) in DEFAULTS["sites"].items():
        if context.specifies(role):
            continue
        for column in columns:
            each = meaning(column.heading, "sites")
            if could_be(column) or (each and each.role == role):
                context.state.add_ambiguity(
                    topic,
                    f"{_locate(column)} could hold {what}, but its sheet is not used; move it to "
                    f"the table of sites, or give --column {role}= if it does not",
                )


def _refuse_unread_money(mapped: MappedTable, context: ReadContext) -> None:
    """Refuse a table that has no cost column but seems to have costs, whatever the problem."""
    if context.specifies("cost"):
        return
    for k in mapped.unused():
        if looks_like_money(mapped.table, k):
            heading = excerpt(str(mapped.table.header[k]))
            raise InputError(
                f"{mapped.table.locate(mapped.table.line)}: {heading!r} looks like money, but may "
                f'not be a link\'s whole cost; give --column "cost={heading}", --column '
                f'"cost_per_km={heading}", or --column cost= to leave it out'
            )


def _check_second_cost_column(column: UnusedColumn, context: ReadContext) -> None:
    """Record an ambiguity if the costs came from, say, `Weight`, and another column has money."""
    mapped = column.mapped
    if "cost" not in mapped.roles or context.specifies("cost"):
        return
    taken, heading = mapped.heading("cost"), words(column.heading)
    is_plain = canonical(taken) in ("cost", "costs", "price", "capex") or "total" in words(taken)
    is_part = PART_OF_COST.search(heading) or PER.search(heading) or "opex" in heading
    if not (is_plain or is_part) and looks_like_money(mapped.table, column.k):
        context.state.add_ambiguity(
            "stated costs",
            f"{_locate(column)} could hold the costs as well as {excerpt(taken)!r}; choose with "
            "--column cost=HEADING",
        )


def _check_unit_column(column: UnusedColumn, context: ReadContext) -> None:
    """Check whether a column gives each row's unit of length or its currency, and these differ."""
    if column.mapped.kind != "links" or len(column.values) > len(KM_PER_UNIT):
        return
    if column.holds(lambda value: value.removesuffix("s") in KM_PER_UNIT):
        units = {KM_PER_UNIT[value.removesuffix("s")] for value in column.values}
        if units != {1}:
            context.state.flag_unclear_unit(f"the column {excerpt(column.heading)!r} names a unit")
        is_mixed = len(units) > 1 and "length" in column.mapped.roles
    else:
        is_mixed = len(column.values) > 1 and bool(
            column.holds(CURRENCY.fullmatch) or CURRENCY_HEADING.search(words(column.heading))
        )
    if is_mixed:
        context.state.add_ambiguity(
            "stated costs", f"{_locate(column)} names several units; convert all rows to one"
        )


def _check_retired(column: UnusedColumn, context: ReadContext) -> None:
    if context.specifies("existing") or len(column.values) > len(column.mapped.table.rows) / 2 + 2:
        return
    for value in filter(RETIRED.fullmatch, sorted(map(words, column.values))):
        context.state.add_ambiguity(
            "retired",
            f"{_locate(column)} says that some {column.mapped.kind} are {value!r}; delete their "
            "rows, or give --column existing=HEADING or --column existing= to have them count",
        )


def _locate(column: UnusedColumn) -> str:
    table = column.mapped.table
    name = repr(excerpt(column.heading)) if column.heading else column.k + 1
    return f"{table.locate(table.line)}: the column {name}"


def _states_status(text: str) -> bool:
    is_status = stated_status(text) is not None and not AMBIGUOUS_STATUS.match(text)
    return is_status or bool(re.search(r"\bexisting\b|\bstatus\b", text))


def _states_money(text: str) -> bool:
    return bool((COST.search(text) or CURRENCY.search(text)) and re.search("[0-9]", text))
