"""The Jinja environment of every page. It escapes each value, so users' text stays text."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined


@cache
def html_templates() -> Environment:
    return Environment(
        loader=PackageLoader("survnet.drawing"),
        undefined=StrictUndefined,
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
