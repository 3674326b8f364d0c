"""The docs' links lead somewhere, and the functions that they name are where they say."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LINK = re.compile(r"\[([^\[\]]+)\]\(([^)\s#]*)(?:#([^)\s]+))?\)")
CODE_OR_MATH = re.compile(r"```.*?```|\$`.*?`\$", re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_named_functions_exist(page):
    for text, path, anchor in LINK.findall(CODE_OR_MATH.sub("", page.read_text("utf-8"))):
        if "://" in path:
            continue
        target = page.parent / path if path else page
        assert target.exists(), f"{text} leads to {path}"
        if anchor and target.suffix == ".md":
            assert anchor in anchors(target), f"{path} has no heading {anchor}"
        name = re.fullmatch(r"`(?:\w+\.)*(\w+)(?:\(.*\))?`", text)
        if target.suffix == ".py" and name and name[1] not in ("py", target.stem):
            definition = rf"^\s*((def|class) {name[1]}\b|{name[1]}(:| =))"
            assert re.search(definition, target.read_text("utf-8"), re.MULTILINE), f"{text}, {path}"
