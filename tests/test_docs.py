"""The docs' links lead somewhere, and their functions and figures are the project's."""

import re
import subprocess
from pathlib import Path

import pytest

from survnet.lab import manual
from survnet.lab.manual.markdown import percent
from survnet.lab.report import REFERENCE_VERDICTS
from survnet.lab.report.claims.verdicts_file import read_verdicts

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]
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


def test_the_measured_tables_are_those_of_the_shipped_records():
    evidence = manual.read_evidence(ROOT / "reports" / "reference", ROOT)
    placed = set()
    for page in (ROOT / path for path in manual.PAGES):
        text = page.read_text("utf-8")
        assert text == manual.with_tables(page, evidence), "run `python -m survnet.lab quote`"
        placed |= {name for _, name, _ in manual.PLACE.findall(text)}
    assert placed == set(manual.TABLES)


def test_each_command_on_the_shipped_pages_can_be_pasted():
    claims = read_verdicts(ROOT / REFERENCE_VERDICTS).values()
    scopes = [test.scope for own in claims for claim in own for test in claim.tests]
    commands = {scope.deciding_run for scope in scopes} - {""}
    assert commands
    for command in commands:
        assert subprocess.run(["bash", "-n", "-c", command], check=False).returncode == 0, command
        assert re.match(r"snakemake --cores \d+ ", command), command


def test_an_open_gap_is_never_rounded_to_zero():
    shown = [percent(gap) for gap in (0, 1e-6, 0.0001, 0.6)]
    assert shown == ["0.00%", "under 0.01%", "0.01%", "60%"]
