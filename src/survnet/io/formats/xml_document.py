"""XML by defusedxml, as elements that know their lines and whose tags have no namespace."""

import codecs
from xml.etree.ElementTree import Element, ParseError, TreeBuilder
from xml.parsers.expat import ErrorString, errors

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from survnet.errors import InputError
from survnet.io.limits import MAX_LINKS, require_size
from survnet.io.text import decode

MAX_ELEMENTS = 2 * MAX_LINKS

_LINE = " line"  # no attribute of a file can have this name
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_TRUNCATED = (errors.XML_ERROR_NO_ELEMENTS, errors.XML_ERROR_UNCLOSED_TOKEN)
_NAME_IT = "name the file's encoding with --encoding"


def parse_xml(data: bytes, encoding: str | None) -> Element:
    """A byte-order mark gives the encoding, else `encoding`, else the XML declaration."""
    count = 0

    def element(tag: str, attributes: dict[str, str]) -> Element:
        nonlocal count
        require_size(count := count + 1, MAX_ELEMENTS, "elements")
        attributes[_LINE] = str(expat.CurrentLineNumber)
        return Element(tag.rpartition("}")[2], attributes)

    parser = DefusedXMLParser(target=TreeBuilder(element_factory=element))
    expat = parser.parser
    is_overridden = encoding or data.startswith(_BYTE_ORDER_MARKS)
    try:
        parser.feed(decode(data, encoding).lstrip(" \t") if is_overridden else data.lstrip(b" \t"))
        root: Element = parser.close()
    except ParseError as error:
        cause = ErrorString(error.code)
        hint = "; the file seems truncated" * (cause in _TRUNCATED)
        if cause == errors.XML_ERROR_INVALID_TOKEN and not data.isascii():
            hint = f"; if an accent is the cause, {_NAME_IT}"
        raise InputError(f"line {error.position[0]}: bad XML: {cause}{hint}") from None
    except DefusedXmlException:
        line = expat.CurrentLineNumber
        raise InputError(f"line {line}: XML that declares entities is not read") from None
    except InputError:
        raise
    except (LookupError, ValueError):
        raise InputError(f"line 1: the XML declaration's encoding is unknown; {_NAME_IT}") from None
    return root


def line_of(element: Element) -> int:
    return int(element.attrib[_LINE])


def text_in(element: Element) -> str:
    return (element.text or "").strip()


def attribute(element: Element, name: str) -> str:
    if (value := element.get(name)) is None:
        raise InputError(f"line {line_of(element)}: <{element.tag}> has no {name}")
    return value


def child(element: Element, tag: str) -> Element:
    if (found := element.find(tag)) is None:
        raise InputError(f"line {line_of(element)}: <{element.tag}> has no <{tag}>")
    return found
