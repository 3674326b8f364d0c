"""Numbers as text files spell them."""

import re

from survnet.errors import InputError
from survnet.runtime.files import excerpt

LARGEST = 1e15
WHOLE = re.compile(r"[+-]?[0-9]{1,18}")
_DECIMAL = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")


def parse_number(text: str, name: str) -> float:
    """An int where the text is one. Python's own `float` would take `nan` and `1_0` too."""
    if not _DECIMAL.fullmatch(text):
        raise InputError(f"{name} is {excerpt(text)!r}, which is not a number")
    value = int(text) if WHOLE.fullmatch(text) else float(text)
    if abs(value) > LARGEST:
        raise InputError(f"{name} is {excerpt(text)}, beyond the limit of {LARGEST:g}")
    return value


def parse_amount(text: str, name: str) -> float:
    if (value := parse_number(text, name)) < 0:
        raise InputError(f"{name} is {excerpt(text)}, which is negative")
    return value


def parse_count(text: str, name: str) -> int:
    if not isinstance(value := parse_amount(text, name), int):
        raise InputError(f"{name} is {excerpt(text)}, which is not a whole number")
    return value


def parse_node_number(text: str, nodes: int) -> int:
    if not 1 <= (node := parse_count(text, "a node")) <= nodes:
        raise InputError(f"node {node} is not one of the nodes 1 to {nodes}")
    return node
