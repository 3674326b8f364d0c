"""Whether a link exists, from a column of yes and no, or of words such as `planned`."""

import re
from collections.abc import Sequence
from typing import Any

from survnet.errors import InputError
from survnet.io.tables.headings import plain, words
from survnet.runtime.files import excerpt

YES = re.compile("true|t|yes|y|1|1 0|x|wahr|ja|oui|vrai|si|sim|verdadero")
NO = re.compile("false|f|no|n|0|0 0|falsch|nein|non|faux|nao|falso")
EXISTING = re.compile(
    "exist(s|ing|ent|ente|ante?)?|(as |already )?built|installed|in (service|use|operation|place)|"
    "operational|operating|active|live|lit|current|deployed|commissioned|completed?|"
    "bestand|bestehend|vorhanden|in betrieb|en service|en servicio|bestaand"
)
PLANNED = re.compile(
    "new( build)?|candidates?|plan(ned)?|propos(ed|al)|potential|possible|option(al)?|future|"
    "(to )?build|to be built|not built|unbuilt|under construction|"
    "neu(bau)?|geplant|kandidat(en)?|prevue?|projete?|planifiee?|nouveau|candidat[oa]?|"
    "nuev[oa]|planificad[oa]|previst[oa]|gepland"
)
RETIRED = re.compile(
    "retired|decommissioned|abandoned|removed|dismantled|demolished|disused|scrapped|cancell?ed|"
    "rejected|stillgelegt|abgebaut|ruckgebaut|deposee?|abandonnee?|desmantelad[oa]|retirad[oa]"
)
TICKS = ("✓", "✔", "☑")
CROSSES = ("✗", "✘", "☐")
STATUS_HEADING = re.compile(r"status$|^(statut|zustand|etat|estado|stato|lifecycle)$")
SERVICE_HEADING = re.compile("inservice|active")  # of pandapower and PyPSA
MAX_STATUSES = 100  # a column with more values holds names or numbers
REMEDY = "list the values that mean existing with --existing-value, or give --column existing="


def parse_flag(text: str, name: str) -> bool:
    if YES.fullmatch(words(text)) or NO.fullmatch(words(text)) or not text:
        return bool(YES.fullmatch(words(text)))
    raise InputError(f"{name} is {excerpt(text)!r}; write yes or no")


def status_rank(heading: Any, cells: Sequence[Any]) -> int | None:
    """How surely a column tells which links exist, 0 being surest; None if it does not."""
    if len(spellings := set(cells)) > MAX_STATUSES and not STATUS_HEADING.search(plain(heading)):
        return None
    values = {_text(cell) for cell in spellings} - {""}
    if not values or "year" in words(heading).split():  # PyPSA's `build_year` is 0 by default
        return None
    if STATUS_HEADING.search(plain(heading)):
        return 0
    if all(YES.fullmatch(value) or NO.fullmatch(value) for value in values):
        if SERVICE_HEADING.fullmatch(plain(heading)):
            return 3
        return None if said_of(heading) is None else 1
    if said_of(heading) is not None and values & {"yes", "no", "true", "false"}:
        return 1
    # `Type` or `Phase` may hold a status. `Active` or `build` alone does not make one.
    known = [value for value in values if _state(value) is not None or RETIRED.fullmatch(value)]
    telling = any(re.match("exist|planned|propos|candidat|bestand|geplant", v) for v in known)
    return 2 if telling and 2 * len(known) >= len(values) else None


def said_of(title: Any) -> bool | None:
    """Whether a heading or a sheet's name speaks of existing links, of planned ones, or neither."""
    text = words(title)
    exists, planned = (re.search(rf"\b({each.pattern})\b", text) for each in (EXISTING, PLANNED))
    if exists and planned:
        return False if exists[0] in planned[0] else None  # as in `to be built`
    return bool(exists) if exists or planned else None


class Status:
    """Reads the cells of one column. `chosen` are the user's values that mean existing."""

    def __init__(self, heading: str, cells: Sequence[Any], chosen: Sequence[str]) -> None:
        self.heading = heading
        self.chosen = {_folded(value) for value in chosen}
        self.yes_means = said_of(heading) is not False
        # A blank is the opposite of what the others say: people mark only the exceptions.
        states = {_state(_text(cell)) for cell in set(cells) if cell != ""}
        self.blank: bool | None = not self.yes_means
        if said_of(heading) is None and False in states:
            self.blank = None if True in states else True

    def __call__(self, cell: Any, _field: str) -> bool | None:
        """None for a retired link, which neither exists nor is a candidate."""
        if _folded(cell) in self.chosen:
            return True
        if RETIRED.fullmatch(text := _text(cell)):
            return None
        if self.chosen:
            return False
        is_blank = not text and "?" not in str(cell)
        if is_blank and self.blank is not None:
            return self.blank
        if YES.fullmatch(text) or NO.fullmatch(text):
            return bool(YES.fullmatch(text)) == self.yes_means
        if (state := _state(text)) is not None:
            return state
        raise InputError(
            f"{excerpt(self.heading)} is {excerpt(str(cell))!r}; write yes or no, {REMEDY} to "
            "leave the column out"
        )


def _text(cell: Any) -> str:
    return "yes" if cell in TICKS else "no" if cell in CROSSES else words(cell)


def _state(text: str) -> bool | None:
    return True if EXISTING.fullmatch(text) else False if PLANNED.fullmatch(text) else None


def _folded(value: Any) -> str:
    return str(value).strip().casefold()
