"""The Jinja environments. Every value is escaped, for HTML or for LaTeX."""

import re
import unicodedata
from functools import cache

from jinja2 import ChoiceLoader, Environment, PackageLoader
from markupsafe import Markup, escape

from survnet.drawing.templating import html_templates

MATH_COMMANDS = (
    {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "λ": "lambda"}
    | {"μ": "mu", "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau", "Δ": "Delta", "Σ": "Sigma"}
    | {"≤": "le", "≥": "ge", "≠": "ne", "≈": "approx", "×": "times", "→": "to", "∞": "infty"}
    | {"ℓ": "ell", "⌈": "lceil", "⌉": "rceil", "⌊": "lfloor", "⌋": "rfloor", "′": "prime"}
    | {"∈": "in", "∪": "cup", "∩": "cap", "⊂": "subset", "∅": "emptyset", "√": "surd"}
)
LATEX_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}  # these would extend a \\ before
    | {character: f"${character}$" for character in "<>|"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {character: f"$\\{command}$" for character, command in MATH_COMMANDS.items()}
    | {character: f"$_{digit}$" for digit, character in enumerate("₀₁₂₃₄₅₆₇₈₉")}
    | {"−": "$-$", "–": "--", "†": r"\dag{}", "\n": " ", "\t": " ", "\xa0": "~"}
)
UNPRINTABLE = r"[^ -~¡-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-ž‘’“”—…€]"
CODE = re.compile(r"`([\w@./+*=-]+)`")  # such as a method's label, in a sentence of ours
LONGEST_WORD = 16  # characters; a longer one may not fit the narrowest column of prose
LONGEST_WORD_IN_PARAGRAPH = 40  # about a third of a line


class Latex(str):
    """Text that is LaTeX already, and so is not escaped again."""


def escape_latex(value: object) -> str:
    """Escape a value. A character that pdfLaTeX has no glyph for is spelt as its code point."""
    if isinstance(value, Latex):
        return value
    text = unicodedata.normalize("NFC", str(value)).translate(LATEX_ESCAPES)
    return re.sub(UNPRINTABLE, lambda match: f"{{[U+{ord(match[0]):04X}]}}", text)


def breakable(text: str, longest: int = LONGEST_WORD) -> Latex:
    """Escape the text, and let a long word, such as a path, break after any character."""
    words = re.split(r"([ -])", unicodedata.normalize("NFC", text))
    return Latex(
        "".join(
            r"\allowbreak{}".join(map(escape_latex, word if len(word) > longest else [word]))
            for word in words
        )
    )


def prose(text: str, longest: int = LONGEST_WORD) -> Latex:
    """`breakable`, with the words between backticks in a typewriter font."""
    parts = [breakable(part, longest) for part in CODE.split(text)]
    parts[1::2] = [Latex(rf"\texttt{{{breakable_code(part)}}}") for part in CODE.findall(text)]
    return Latex("".join(parts))


def breakable_code(text: str) -> Latex:
    """Like `breakable`, and allow a break at hyphens, which the typewriter font does not."""
    return Latex(breakable(text).replace("-", r"-\allowbreak{}"))


def html_prose(text: str) -> Markup:
    """Escape the text, and set the words between backticks as code."""
    return Markup(CODE.sub(r"<code>\1</code>", str(escape(text))))


def without_code_marks(text: str) -> str:
    return CODE.sub(r"\1", text)


def paragraph(text: str) -> Latex:
    """Escape a caption or note. A leading "Table 3:" is marked as the paper's number, not ours."""
    text = re.sub(r"^(?=(Table|Figure)s? [A-Z.]*\d[^:]*:)", "After the paper's ", text)
    return prose(text, LONGEST_WORD_IN_PARAGRAPH)


def stacked(lines: list[str], side: str) -> Latex:
    """A heading of several lines in one cell. `side` is l, c or r."""
    text = r"\\".join(prose(line, len(line)) for line in lines)
    if len(lines) > 1:
        text = rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}"
    return Latex(text)


def identifier(text: str) -> Latex:
    """Make a label or file name that is safe in LaTeX without escaping."""
    return Latex(re.sub(r"[^A-Za-z0-9_.+-]+", "-", text))


@cache
def templates(latex: bool = False) -> Environment:
    """HTML templates use Jinja's own brackets; LaTeX ones use << >>, <% %> and <# #>."""
    homes = [
        PackageLoader("survnet.lab.report"),
        PackageLoader("survnet.lab", "studies"),
        PackageLoader("survnet.drawing"),
    ]
    html = html_templates().overlay(loader=ChoiceLoader(homes))
    html.filters = html.filters | {"prose": html_prose, "plain": without_code_marks}
    if not latex:
        return html
    tex = html.overlay("<%", "%>", "<<", ">>", "<#", "#>", autoescape=False, finalize=escape_latex)
    filters = breakable, breakable_code, prose, paragraph, stacked, identifier
    tex.filters = tex.filters | {each.__name__: each for each in filters}
    return tex
