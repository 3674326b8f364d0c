"""Split a TSPLIB file into its `KEY: value` entries and its sections of numbers."""

import logging
import re
from dataclasses import dataclass, field

import numpy as np

from survnet.errors import InputError
from survnet.graph.arrays import Floats
from survnet.runtime.files import excerpt

LARGEST_NUMBER = 1e14  # so that every distance is a whole number that a double holds

_KEYS = (
    "NAME|TYPE|COMMENT|DIMENSION|CAPACITY|EDGE_WEIGHT_TYPE|EDGE_WEIGHT_FORMAT|EDGE_DATA_FORMAT"
    "|NODE_COORD_TYPE|DISPLAY_DATA_TYPE"
)
_ENTRY = re.compile(rf"(?i)({_KEYS})(?:\s*:|\s|$)(.*)")
_OTHER_ENTRY = re.compile(r"(?i)[A-Z_]+\s*:")
_SECTION = re.compile(r"(?i)([A-Z_]+_SECTION)\b\s*:?(.*)")

logger = logging.getLogger(__name__)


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

    def value(self, key: str) -> str:
        if key not in self.entries:
            raise InputError(f"{key} is missing")
        return self.entries[key][1]

    def word(self, key: str) -> str:
        """The first word of an entry, in upper case: some files add a remark after it."""
        return "".join(self.value(key).upper().split()[:1])

    def fault(self, key: str, cause: str) -> InputError:
        line, value = self.entries[key]
        return InputError(f"line {line}: {key} is {excerpt(value)!r}; {cause}")

    def section(self, name: str) -> Section:
        if name not in self.sections:
            raise InputError(f"{name} is missing; is the file cut off?")
        return self.sections[name]


def split_parts(text: str) -> Parts:
    """Read up to `EOF`, which may be absent."""
    parts, section = Parts(), None
    lines = [line.strip() for line in text.split("\n")]
    for number, line in enumerate(lines, 1):
        if not line or line.startswith("#"):
            continue
        if section is not None and not line[0].isalpha():
            section.lines.append((number, line))
        elif line.upper() == "EOF":
            if any(lines[number:]):
                logger.warning("The text after EOF on line %d is ignored.", number)
            return parts
        elif match := _SECTION.fullmatch(line) or _ENTRY.fullmatch(line):
            key, value = match[1].upper(), match[2].strip()
            if key != "COMMENT" and (key in parts.entries or key in parts.sections):
                raise InputError(f"line {number}: {key} is given twice")
            if match.re is _SECTION:
                section = parts.sections[key] = Section(key, number)
                section.lines += [(number, value)] if value else []
            else:
                section, parts.entries[key] = None, (number, value)
        elif section is not None:
            section.lines.append((number, line))
        elif _OTHER_ENTRY.match(line):
            logger.warning("Line %d is no TSPLIB entry and is ignored: %r", number, excerpt(line))
        else:
            raise InputError(
                f"line {number}: expected 'KEY: value' or a section, not {excerpt(line)!r}"
            )
    if section is not None and not text.endswith("\n"):
        logger.warning("The file ends without EOF or a line end; its last number may be cut off.")
    return parts


def _numbers(line: int, text: str) -> Floats:
    words = text.split()
    values = np.fromiter(map(_number, words), np.float64, len(words))
    sound = np.abs(values) <= LARGEST_NUMBER
    if not sound.all():
        wrong = sound.argmin()
        cause = "not a number" if np.isnan(values[wrong]) else f"beyond ±{LARGEST_NUMBER:g}"
        raise InputError(f"line {line}: {excerpt(words[wrong])!r} is {cause}")
    return values


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return np.nan
