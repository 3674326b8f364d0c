"""Whether a link exists, from a column of yes and no, or of words such as `planned`."""

import re
from collections.abc import Sequence
from typing import Any

from survnet.errors import InputError, excerpt
from survnet.io.tables.headings import canonical, words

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
# Words that may stand beside a status without changing it, as in `Existing fibre`.
FILLER = re.compile(
    r"\b(is|the|already|links?|lines?|edges?|spans?|ducts?|routes?|cables?|fib(re|er)s?|segments?|"
    r"connections?|networks?|backbone|access|strecken?|leitung(en)?|netz|liens?|enlaces?|\d+)\b|[(\[]"
)
STRONG_STATUS_WORD = re.compile(r"\b(exist|planned|propos|candidat|bestand|geplant|as built)")
NEGATION = re.compile(r"\b(not|non|nicht)\b")
STATUS_HEADING = re.compile(
    "(link|line|cable|fibre|fiber|route|span|duct|asset|build|construction|project|operation(al)?|"
    "lifecycle|service|bau)?(status|statut|zustand|etat|estado|stato|lifecycle)"
)
# By themselves these may be about something else: street lights, a fibre, or PyPSA's model.
AMBIGUOUS_STATUS = re.compile("lit|active|live|current|completed?|optional|possible")
MAX_STATUSES = 100  # a column with more values holds names or numbers
REMEDY = "list the values that mean existing with --existing-value, or give --column existing="


def is_flag(cell: Any) -> bool:
    return bool(YES.fullmatch(text := _text(cell)) or NO.fullmatch(text))


def parse_flag(text: str, name: str) -> bool:
    if is_flag(text) or not text:
        return bool(YES.fullmatch(_text(text)))
    raise InputError(f"{name} is {excerpt(text)!r}; write yes or no")


def status_rank(heading: Any, cells: Sequence[Any]) -> int | None:
    """Rank a column as a source of the links' status, with 0 as the best; None if it is unclear.

    A link that is wrongly taken to exist costs nothing, so an unclear column is left to
    `unexplained`.
    """
    spellings = set(cells)
    if spellings <= {""}:
        return None
    if STATUS_HEADING.fullmatch(canonical(heading)):
        return 0
    if len(spellings) > MAX_STATUSES:
        return None
    values = {_text(cell) for cell in spellings} - {""}
    if stated_status(heading) is not None and not AMBIGUOUS_STATUS.fullmatch(canonical(heading)):
        are_flags = all(map(is_flag, values))
        if are_flags or values & {"yes", "no", "true", "false"}:
            return 3 if canonical(heading) == "inservice" else 1  # pandapower's is true by default
    # `Type` or `Phase` may hold a status, but a stray remark under `Notes` is not one.
    states = [stated_status(value) for value in values if not RETIRED.fullmatch(value)]
    is_conclusive = set(states) == {True, False} or (
        any(map(STRONG_STATUS_WORD.match, values)) and ("" not in spellings or True in states)
    )
    if canonical(heading) == "role":  # survnet's own files
        return 2 if is_conclusive else None
    return (
        2 if is_conclusive and None not in states and "status" not in canonical(heading) else None
    )


def stated_status(title: Any) -> bool | None:
    """True if a cell or a heading says `existing`, False if it says `planned`, and else None.

    >>> [stated_status(each) for each in ("Existing fibre", "Not existing", "New York")]
    [True, False, None]
    """
    text = " ".join(FILLER.sub("", words(title)).split())
    if (state := _state(text)) is not None:
        return state
    return False if NEGATION.match(text) and _state(text.partition(" ")[2]) else None


def status_of_title(title: Any) -> bool | None:
    """Like `stated_status`, but other words may accompany a strong one: `Planned upgrades`."""
    if (state := stated_status(title)) is not None:
        return state
    said, text = mentioned_statuses(title), words(title)
    is_conclusive = len(said) == 1 and STRONG_STATUS_WORD.search(text) and not NEGATION.search(text)
    return said.pop() if is_conclusive else None


def mentioned_statuses(text: Any) -> set[bool]:
    """The statuses that occur anywhere in a text."""
    patterns = {True: EXISTING, False: PLANNED}
    return {
        key for key, each in patterns.items() if re.search(rf"\b({each.pattern})\b", words(text))
    }


class Status:
    """Parses the cells of a status column. `chosen` are the user's values that mean existing."""

    def __init__(self, heading: str, cells: Sequence[Any], chosen: Sequence[str]) -> None:
        self.heading = heading
        self.chosen = {_folded(value) for value in chosen}
        self.yes_means = stated_status(heading) is not False and mentioned_statuses(heading) != {
            False
        }
        # A blank is the opposite of what the others say: people mark only the exceptions.
        states = {stated_status(_text(cell)) for cell in set(cells) if cell != ""}
        self.blank: bool | None = not self.yes_means
        if not mentioned_statuses(heading) and False in states:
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
        if is_flag(cell):
            return bool(YES.fullmatch(text)) == self.yes_means
        if (state := stated_status(text)) is not None:
            return state
        if self.heading == "role" and text in ("backbone", "access"):  # a star's new links
            return False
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
