"""The one rule for defaults in tables, workbooks and GIS layers.

A default may stand in for a cost, length, unit, requirement or status only if nothing that is left
unexplained in the file could be that value. A column is explained if it plays a role, or if its
heading says that it holds something else. Where the rule forbids a default, a question is recorded,
and every problem that would need the default refuses the network with it.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from survnet.errors import InputError
from survnet.graph.open_questions import Topic
from survnet.io.options import Reading
from survnet.io.tables.cells import is_blank
from survnet.io.tables.columns import AMOUNT, Sheet, looks_like_money
from survnet.io.tables.headings import (
    COST,
    CURRENCY,
    KM_IN,
    PART_OF_COST,
    PER,
    meaning,
    plain,
    words,
)
from survnet.io.tables.other_headings import REGION, SUSPECT, VAGUE, is_something_else
from survnet.io.tables.sheets import NUMBER, Table
from survnet.io.tables.status import (
    EQUIVOCAL,
    MAX_STATUSES,
    RETIRED,
    YES,
    is_flag,
    mentions,
    said_of,
)
from survnet.runtime.files import excerpt

MAX_CLASSES = 3  # existing, planned and retired; or no path, one and two
CURRENCY_HEADING = re.compile(r"\b(currency|ccy|wahrung|devise|moneda|valuta)\b")
MAX_DUCTS = 4  # between one pair of sites, for a column with an unknown heading to count them


@dataclass(frozen=True)
class Spare:
    """A filled column that plays no role."""

    sheet: Sheet
    k: int

    @property
    def heading(self) -> str:
        return str(self.sheet.table.header[self.k])

    @cached_property
    def uses(self) -> Counter[str]:
        """How often each value occurs. A blank is ''."""
        uses: Counter[str] = Counter()
        for cell, count in Counter(self.sheet.table.column(self.k)).items():
            text = str(cell).casefold().removesuffix(".0")
            uses["" if is_blank(text) or text == "nan" else text] += count
        return uses

    @cached_property
    def values(self) -> set[str]:
        return self.uses.keys() - {""}

    @cached_property
    def is_explained(self) -> bool:
        is_index = self.k == 0 and self.heading in ("", "#", "Unnamed: 0")
        kind = self.sheet.kind
        return is_index or is_something_else(self.heading) or bool(meaning(self.heading, kind))

    def holds(self, test: Callable[[str], Any]) -> bool:
        return all(map(test, self.values))


def could_be_amount(column: Spare) -> bool:
    """One stray remark does not make a column of numbers harmless."""
    if column.is_explained:
        return False
    return 2 * sum(bool(AMOUNT.match(value)) for value in column.values) >= len(column.values)


def could_be_cost(column: Spare) -> bool:
    """A note such as `Cost: 120` may be one too, as in a KML placemark's description."""
    return could_be_amount(column) or any(map(_states_money, column.values))


def could_be_class(column: Spare) -> bool:
    """A status or a requirement is a flag, a number up to 2, or one of a few words."""
    if column.values <= {"0", "1", "2"} and VAGUE.search(words(column.heading)):
        return plain(column.heading) != "inservice"
    if column.is_explained or len(column.values) > MAX_CLASSES:
        return False
    if column.holds(lambda value: value == "2" or is_flag(value)):
        return True
    is_number = column.holds(NUMBER.fullmatch)
    return 1 < len(column.uses) < column.uses.total() and not is_number


def could_be_requirement(column: Spare) -> bool:
    """The papers call it r, and planners write such words as `protected` or `dual-homed`."""
    if column.heading.lower() in ("r", "rho"):
        return column.values <= {"0", "1", "2"}
    is_few = len(column.values) <= MAX_CLASSES
    says_so = is_few and any(map(SUSPECT.search, [words(column.heading), *column.values]))
    return says_so or could_be_class(column)


def could_be_status(column: Spare) -> bool:
    """So could any column that speaks of one, and a year of building that only some links have."""
    heading = plain(column.heading)
    if heading in ("active", "enabled", "lit"):  # of PyPSA, ArcGIS and OpenStreetMap
        return heading != "lit" and not column.holds(YES.fullmatch)
    if "status" in heading or (mentions(column.heading) and column.uses.keys() & {"", "0"}):
        return column.values != {"0"}
    if len(column.values) <= MAX_STATUSES and any(map(_states_status, column.values)):
        return True
    return could_be_class(column)


def could_be_cluster(column: Spare) -> bool:
    is_open = not column.is_explained or bool(REGION.search(words(column.heading)))
    return is_open and 1 < len(column.values) < column.uses.total() - column.uses[""]


def could_be_count(column: Spare) -> bool:
    counts = [int(value) for value in column.values if value.isdecimal()]
    if max(counts, default=0) < 2:
        return False
    if re.search("parallel|circuit|cables|ducts", words(column.heading)):
        return True
    return (
        not column.is_explained and len(counts) == len(column.values) and max(counts) <= MAX_DUCTS
    )


# For each role that has a default: its topic, what it is called, and what could be it.
DEFAULTS: dict[str, dict[str, tuple[Topic, str, Callable[[Spare], bool]]]] = {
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


def question_defaults(sheet: Sheet, reading: Reading, only: Collection[str] = ()) -> None:
    """Apply the rule to one table, for every role or for `only` some."""
    if sheet.kind == "links" and reading.priced and "cost" not in sheet.roles:
        _refuse_unread_money(sheet, reading)
    columns = [column for k in sheet.unused() if (column := Spare(sheet, k)).values]
    for role, (topic, what, could_be) in DEFAULTS[sheet.kind].items():
        if role in sheet.roles or reading.settles(role) or (only and role not in only):
            continue
        for column in islice(filter(could_be, columns), 1):
            reading.account.ask(
                topic,
                f"{_cite(column)} is not understood, and could hold {what}; give "
                f'--column "{role}={excerpt(column.heading)}", or --column {role}= if none does',
            )
    if only:
        return
    for column in columns:
        _question_units(column, reading)
        _question_retired(column, reading)
        _question_rival_cost(column, reading)
    for note in sheet.table.notes if sheet.kind == "links" else ():
        if any(KM_IN.get(word.removesuffix("s"), 1) != 1 for word in words(note).split()):
            reading.account.doubt_unit(f"the note {excerpt(note)!r} names a unit")


def question_spare_sites(table: Table, reading: Reading) -> None:
    """Apply the rule to a table of sites that is in the file, but is not used."""
    sheet = Sheet(table, {}, None)
    columns = [column for k in range(len(table.header)) if (column := Spare(sheet, k)).values]
    for role, (topic, what, could_be) in DEFAULTS["sites"].items():
        if reading.settles(role):
            continue
        for column in columns:
            each = meaning(column.heading, "sites")
            if could_be(column) or (each and each.role == role):
                reading.account.ask(
                    topic,
                    f"{_cite(column)} could hold {what}, but its sheet is not used; move it to the "
                    f"table of sites, or give --column {role}= if it does not",
                )


def _refuse_unread_money(sheet: Sheet, reading: Reading) -> None:
    """This is refused at once: whatever the problem, such a file has costs that were not read."""
    for k in sheet.unused() if not reading.settles("cost") else ():
        if looks_like_money(sheet.table, k):
            heading = excerpt(str(sheet.table.header[k]))
            raise InputError(
                f"{sheet.table.cite(sheet.table.line)}: {heading!r} looks like money, but may not "
                f'be a link\'s whole cost; give --column "cost={heading}", --column '
                f'"cost_per_km={heading}", or --column cost= to leave it out'
            )


def _question_rival_cost(column: Spare, reading: Reading) -> None:
    """`Weight` or `OSPF cost` is taken for the cost only if no other column looks like it."""
    sheet = column.sheet
    if "cost" not in sheet.roles or reading.settles("cost"):
        return
    taken, heading = sheet.heading("cost"), words(column.heading)
    is_plain = plain(taken) in ("cost", "costs", "price", "capex") or "total" in words(taken)
    is_part = PART_OF_COST.search(heading) or PER.search(heading) or "opex" in heading
    if not (is_plain or is_part) and looks_like_money(sheet.table, column.k):
        reading.account.ask(
            "stated costs",
            f"{_cite(column)} could hold the costs as well as {excerpt(taken)!r}; choose with "
            "--column cost=HEADING",
        )


def _question_units(column: Spare, reading: Reading) -> None:
    """A column may give each row's unit of length, or its currency."""
    if column.sheet.kind != "links" or len(column.values) > len(KM_IN):
        return
    if column.holds(lambda value: value.removesuffix("s") in KM_IN):
        units = {KM_IN[value.removesuffix("s")] for value in column.values}
        if units != {1}:
            reading.account.doubt_unit(f"the column {excerpt(column.heading)!r} names a unit")
        is_mixed = len(units) > 1 and "length" in column.sheet.roles
    else:
        is_mixed = len(column.values) > 1 and bool(
            column.holds(CURRENCY.fullmatch) or CURRENCY_HEADING.search(words(column.heading))
        )
    if is_mixed:
        reading.account.ask(
            "stated costs", f"{_cite(column)} names several units; convert all rows to one"
        )


def _question_retired(column: Spare, reading: Reading) -> None:
    if reading.settles("existing") or len(column.values) > len(column.sheet.table.rows) / 2 + 2:
        return
    for value in filter(RETIRED.fullmatch, sorted(map(words, column.values))):
        reading.account.ask(
            "retired",
            f"{_cite(column)} says that some {column.sheet.kind} are {value!r}; delete their rows, "
            "or give --column existing=HEADING or --column existing= to have them count",
        )


def _cite(column: Spare) -> str:
    table = column.sheet.table
    name = repr(excerpt(column.heading)) if column.heading else column.k + 1
    return f"{table.cite(table.line)}: the column {name}"


def _states_status(text: str) -> bool:
    is_status = said_of(text) is not None and not EQUIVOCAL.match(text)
    return is_status or bool(re.search(r"\bexisting\b|\bstatus\b", text))


def _states_money(text: str) -> bool:
    return bool((COST.search(text) or CURRENCY.search(text)) and re.search("[0-9]", text))
