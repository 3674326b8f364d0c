"""Strict parsing of the numbers in text files."""

import re

from survnet.errors import InputError, excerpt

MAX_NUMBER = 1e15
INTEGER = re.compile(r"[+-]?[0-9]{1,18}")
_DECIMAL = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")


def parse_number(text: str, name: str) -> float:
    """Parse an int or a float. Unlike Python's `float`, refuse `nan`, `inf` and `1_0`."""
    if not _DECIMAL.fullmatch(text):
        raise InputError(f"{name} is {excerpt(text)!r}, which is not a number")
    value = int(text) if INTEGER.fullmatch(text) else float(text)
    if abs(value) > MAX_NUMBER:
        raise InputError(f"{name} is {excerpt(text)}, beyond the limit of {MAX_NUMBER:g}")
    return value


def parse_amount(text: str, name: str) -> float:
    """Parse a non-negative number."""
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
