"""How wide a table's columns are, and how it is split if they do not fit a page or a screen.

Widths are in points, for Computer Modern at 8 pt, which is `\\footnotesize` in a 10 pt document.
They are estimated from above, since a report is made without LaTeX or a browser.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

PORTRAIT = 455  # a line of 16 cm
LANDSCAPE = 680  # a line of 24 cm
SCREEN = 585  # 1,200 pixels, in the style sheet's font, of which a digit takes 8.7
PADDING = 8  # twice the template's \tabcolsep
NARROWEST_PROSE = 85  # about 20 characters
HEADING_ROOMS = (math.inf, 60, 40, 0)  # a heading is broken no more than the line demands
TYPEWRITER = 4.3  # each character of that face
BOLD = 1.16  # the bold face is this much wider
CHARACTER_WIDTHS = (
    dict.fromkeys("il.,:;'![]", 2.4)
    | dict.fromkeys(" fjrstI()-", 3.4)
    | dict.fromkeys("0123456789acegoz/–", 4.3)
    | dict.fromkeys("bdhknpquvxy", 4.8)
    | dict.fromkeys("mMW%—@…∞→", 8.8)
)
OTHER_WIDTH = 6.7  # capitals and mathematical signs


@dataclass(frozen=True)
class Extent:
    """What a column needs. `cells` is the width of its widest cell, on one line."""

    heading: str
    group: str
    cells: float
    is_prose: bool

    def least(self, heading_room: float = 0) -> float:
        cells = min(self.cells, NARROWEST_PROSE) if self.is_prose else self.cells
        return max(cells, _widest_line(self.heading, max(cells, heading_room)))


def text_width(text: str) -> float:
    return sum(CHARACTER_WIDTHS.get(character, OTHER_WIDTH) for character in text)


def broken(text: str, room: float) -> list[str]:
    """The text in lines of at most `room`, but for single words that are wider."""
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def least_width(columns: Sequence[Extent], heading_room: float = 0) -> float:
    """The whole table's width, with its prose as narrow as it may be."""
    total = 0.0
    for group, members in groupby(columns, lambda column: column.group):
        span = sum(column.least(heading_room) + PADDING for column in members)
        total += max(span, _widest_line(group, 0) + PADDING)
    return total


def column_widths(columns: Sequence[Extent], line: float) -> list[float]:
    """The columns of prose share what the others leave of the line."""
    has_prose = any(column.is_prose for column in columns)
    rooms = HEADING_ROOMS[-2:] if has_prose else HEADING_ROOMS
    room = next((room for room in rooms if least_width(columns, room) <= line), 0)
    spare = max(0, line - least_width(columns, room))
    wishes = [max(0, column.cells - column.least(room)) for column in columns]
    # By the square root, or one column of long texts would starve the others.
    weights = sum(map(math.sqrt, wishes)) or 1
    return [
        column.least(room) + min(wish, spare * math.sqrt(wish) / weights)
        for column, wish in zip(columns, wishes, strict=True)
    ]


def split(columns: Sequence[Extent], key_count: int, line: float) -> list[list[int]]:
    """The columns of each part that fits the line. All parts repeat the first `key_count`.

    Columns under one heading stay together if they can.
    """

    def fits(places: list[int]) -> bool:
        return least_width([columns[place] for place in places]) <= line

    keys = list(range(key_count))
    blocks: list[list[int]] = []
    for group, members in groupby(range(key_count, len(columns)), lambda at: columns[at].group):
        places = list(members)
        blocks += [places] if group and fits(keys + places) else [[place] for place in places]
    parts = [keys]
    for block in blocks:
        if parts[-1] == keys or fits(parts[-1] + block):
            parts[-1] = parts[-1] + block
        else:
            parts.append(keys + block)
    return parts


def _widest_line(text: str, room: float) -> float:
    return max(map(text_width, broken(text, room)), default=0)
