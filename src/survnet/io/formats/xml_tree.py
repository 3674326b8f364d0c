"""XML as a small tree that knows its line numbers. Entity declarations are refused."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from survnet.errors import InputError
from survnet.io.links import MOST_LEVELS, MOST_LINKS, require_size
from survnet.io.text import decode

MOST_ELEMENTS = 2 * MOST_LINKS


@dataclass(slots=True)
class Element:
    """`tag` has no namespace prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def find(self, *path: str) -> Iterator["Element"]:
        for child in self.children:
            if child.tag == path[0]:
                yield from child.find(*path[1:]) if path[1:] else [child]

    def attribute(self, name: str) -> str:
        if name not in self.attributes:
            raise InputError(f"line {self.line}: <{self.tag}> has no {name}")
        return self.attributes[name]

    def child(self, tag: str) -> "Element":
        for child in self.find(tag):
            return child
        raise InputError(f"line {self.line}: <{self.tag}> has no <{tag}>")


def parse_xml(data: bytes) -> Element:
    parser, path, count = expat.ParserCreate(), [Element("", {}, 0)], 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        element = Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber)
        require_size(count := count + 1, MOST_ELEMENTS, "elements")
        require_size(len(path), MOST_LEVELS, "levels of nesting")
        path[-1].children.append(element)
        path.append(element)

    def refuse(*_: Any) -> None:
        raise InputError("XML that declares entities is not read")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EntityDeclHandler = start, refuse
    parser.EndElementHandler = lambda _: path.pop()
    parser.CharacterDataHandler = lambda text: path[-1].pieces.append(text)
    text = decode(data)
    try:
        parser.Parse(text.lstrip(" \t"), True)
    except expat.ExpatError as error:
        hint = "; the file seems cut off" * (error.lineno >= text.rstrip().count("\n") + 1)
        raise InputError(
            f"line {error.lineno}: bad XML: {expat.ErrorString(error.code)}{hint}"
        ) from None
    except InputError as error:
        raise InputError(f"line {parser.CurrentLineNumber}: {error}") from None
    return path[0].children[0]
