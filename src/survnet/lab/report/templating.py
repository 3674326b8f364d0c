"""The Jinja environments. Every value is escaped, for HTML or for LaTeX."""

import re
import unicodedata
from functools import cache

from jinja2 import ChoiceLoader, Environment, PackageLoader

from survnet.drawing.templating import html_templates

LATEX_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}  # these would extend a \\ before
    | {character: f"${character}$" for character in "<>|"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"α": r"$\alpha$", "δ": r"$\delta$", "≤": r"$\le$", "≥": r"$\ge$", "×": r"$\times$"}
    | {"−": "$-$", "–": "--", "†": r"\dag{}", "\n": " ", "\t": " ", "\xa0": "~"}
)
UNPRINTABLE = r"[^ -~¡-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-ž‘’“”—…€]"


def escape_latex(value: object) -> str:
    """A character that pdfLaTeX has no glyph for is spelt as its code point, so none is lost."""
    text = unicodedata.normalize("NFC", str(value)).translate(LATEX_ESCAPES)
    return re.sub(UNPRINTABLE, lambda match: f"{{[U+{ord(match[0]):04X}]}}", text)


@cache
def templates(latex: bool = False) -> Environment:
    """HTML templates use Jinja's own brackets; LaTeX ones use << >>, <% %> and <# #>."""
    homes = [
        PackageLoader("survnet.lab.report"),
        PackageLoader("survnet.lab", "studies"),
        PackageLoader("survnet.drawing"),
    ]
    html = html_templates().overlay(loader=ChoiceLoader(homes))
    if not latex:
        return html
    return html.overlay("<%", "%>", "<<", ">>", "<#", "#>", autoescape=False, finalize=escape_latex)
