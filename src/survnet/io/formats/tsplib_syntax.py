"""Split a TSPLIB file into its `KEY: value` entries and its sections of numbers."""

import re
from dataclasses import dataclass, field

import numpy as np

from survnet.errors import InputError, excerpt
from survnet.graph.arrays import Floats

MAX_NUMBER = 1e14  # so that every distance is an integer that a double holds exactly

_KEYS = (
    "NAME|TYPE|COMMENT|DIMENSION|CAPACITY|EDGE_WEIGHT_TYPE|EDGE_WEIGHT_FORMAT|EDGE_DATA_FORMAT"
    "|NODE_COORD_TYPE|DISPLAY_DATA_TYPE"
)
_ENTRY = re.compile(rf"(?i)({_KEYS})(?:\s*:|\s|$)(.*)")
_OTHER_ENTRY = re.compile(r"(?i)([A-Z_]+)\s*:(.*)")
# The library's own alb4000.hcp writes FIXED_EDGES without _SECTION.
_SECTION = re.compile(r"(?i)([A-Z_]+_SECTION|FIXED_EDGES)\b\s*:?(.*)")
_REMARK = re.compile(r"COMMENTS?|REMARKS?|NOTES?|AUTHORS?|CREATOR|DATE|SOURCE|(BEST|OPTIM).*")


@dataclass
class Section:
    """A section's lines that are not blank, each with its number in the file."""

    name: str
    start: int
    lines: list[tuple[int, str]] = field(default_factory=list)

    def rows(self) -> list[tuple[int, Floats]]:
        return [(line, _numbers(line, text)) for line, text in self.lines]


@dataclass
class Parts:
    """The entries, as (line, value), and the sections, by their names in upper case."""

    entries: dict[str, tuple[int, str]] = field(default_factory=dict)
    sections: dict[str, Section] = field(default_factory=dict)
    has_eof: bool = False

    def refuse_unknown_entries(self) -> None:
        """Refuse entries such as SCALE or SALESMEN, by which other programs change the problem."""
        for key in self.entries:
            if not re.fullmatch(_KEYS, key):
                raise self.error(key, "TSPLIB has no such entry; if it is a remark, remove it")

    def value(self, key: str) -> str:
        if key not in self.entries:
            raise InputError(f"{key} is missing")
        return self.entries[key][1]

    def word(self, key: str) -> str:
        """The first word of an entry, in upper case: some files add a remark after it."""
        return "".join(self.value(key).upper().split()[:1])

    def error(self, key: str, cause: str) -> InputError:
        line, value = self.entries[key]
        return InputError(f"line {line}: {key} is {excerpt(value)!r}; {cause}")

    def section(self, name: str) -> Section:
        if name not in self.sections:
            raise InputError(f"{name} is missing; is the file truncated?")
        return self.sections[name]


def split_parts(text: str) -> Parts:
    """Read up to `EOF`, which may be absent."""
    parts, section = Parts(), None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        if parts.has_eof:
            if _SECTION.fullmatch(line):
                raise InputError(f"line {number}: a section follows EOF; a file holds one instance")
        elif section is not None and not line[0].isalpha():
            section.lines.append((number, line))
        elif line.upper() == "EOF":
            parts.has_eof = True
        elif (
            match := _SECTION.fullmatch(line) or _ENTRY.fullmatch(line) or _OTHER_ENTRY.match(line)
        ):
            key, value, section = match[1].upper(), match[2].strip(), None
            if key in parts.entries or key in parts.sections:
                raise InputError(f"line {number}: {key} is given twice")
            if match.re is _SECTION:
                section = parts.sections[key] = Section(key, number)
                section.lines += [(number, value)] if value else []
            elif not _REMARK.fullmatch(key):
                parts.entries[key] = number, value
        elif section is not None:
            section.lines.append((number, line))
        else:
            raise InputError(
                f"line {number}: expected 'KEY: value' or a section, not {excerpt(line)!r}"
            )
    if section is not None and not parts.has_eof and not text[-1].isspace():
        _refuse_cut_number(section)
    return parts


def _refuse_cut_number(section: Section) -> None:
    """Detect a file that is truncated inside its last number, if all lines have equal decimals.

    Any other truncation changes the counts, which are checked elsewhere.
    """
    decimals = [len(text.split()[-1].partition(".")[2]) for _, text in section.lines]
    if len(decimals) > 3 and len(set(decimals[:-1])) == 1 and decimals[-1] < decimals[0]:
        raise InputError(
            f"line {section.lines[-1][0]}: the last number seems truncated; if it is not, add a "
            "line EOF"
        )


def _numbers(line: int, text: str) -> Floats:
    words = text.split()
    values = np.fromiter(map(_number, words), np.float64, len(words))
    is_valid = np.abs(values) <= MAX_NUMBER
    if not is_valid.all():
        wrong = is_valid.argmin()
        cause = "not a number" if np.isnan(values[wrong]) else f"beyond ±{MAX_NUMBER:g}"
        raise InputError(f"line {line}: {excerpt(words[wrong])!r} is {cause}")
    return values


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return np.nan
