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
HEADING_WIDTHS = (math.inf, 60, 40, 0)  # tried in turn, to wrap headings as little as possible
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
    """The space that a column needs. `cells` is the unwrapped width of its widest cell."""

    heading: str
    group: str
    cells: float
    is_prose: bool

    def min_width(self, heading_width: float = 0) -> float:
        cells = min(self.cells, NARROWEST_PROSE) if self.is_prose else self.cells
        return max(cells, _widest_line(self.heading, max(cells, heading_width)))


def text_width(text: str) -> float:
    return sum(CHARACTER_WIDTHS.get(character, OTHER_WIDTH) for character in text)


def broken(text: str, width: float) -> list[str]:
    """Wrap the text into lines of at most `width`. A wider word gets a line of its own."""
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def min_width(columns: Sequence[Extent], heading_width: float = 0) -> float:
    """The whole table's width, with its prose as narrow as it may be."""
    total = 0.0
    for group, members in groupby(columns, lambda column: column.group):
        span = sum(column.min_width(heading_width) + PADDING for column in members)
        total += max(span, _widest_line(group, 0) + PADDING)
    return total


def column_widths(columns: Sequence[Extent], line: float) -> list[float]:
    """Assign the widths. The columns of prose share what the others leave of the line."""
    has_prose = any(column.is_prose for column in columns)
    widths = HEADING_WIDTHS[-2:] if has_prose else HEADING_WIDTHS
    width = next((width for width in widths if min_width(columns, width) <= line), 0)
    spare = max(0, line - min_width(columns, width))
    shortfalls = [max(0, column.cells - column.min_width(width)) for column in columns]
    # Weighting by the square root keeps one column of long texts from taking all the space.
    weights = sum(map(math.sqrt, shortfalls)) or 1
    return [
        column.min_width(width) + min(shortfall, spare * math.sqrt(shortfall) / weights)
        for column, shortfall in zip(columns, shortfalls, strict=True)
    ]


def split(columns: Sequence[Extent], key_count: int, line: float) -> list[list[int]]:
    """The columns of each part that fits the line. All parts repeat the first `key_count`.

    Columns under one heading stay together if they can.
    """

    def fits(places: list[int]) -> bool:
        return min_width([columns[place] for place in places]) <= line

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


def _widest_line(text: str, width: float) -> float:
    return max(map(text_width, broken(text, width)), default=0)
