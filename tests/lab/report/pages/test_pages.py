"""The pages around a section: verdicts, the reference's verdicts, coverage and the index."""

import json
import re
from dataclasses import asdict
from unittest.mock import patch

import pytest

from survnet.lab.report import REFERENCE_VERDICTS, project_fingerprint
from survnet.lab.report.claims.reference import with_reference
from survnet.lab.report.claims.verdicts import Claim, ClaimTest, Scope
from survnet.lab.report.claims.verdicts_file import read_verdicts
from survnet.lab.report.exhibits.tables import Cell, Column, Table
from survnet.lab.report.pages.coverage import Coverage, coverage, default_grids
from survnet.lab.report.section import Exhibit, Section
from tests.support.made_up_runs import SHOW_ALL, page_of, run, stored
from tests.support.miniature import ROOT

SCOPE = Scope("the large graphs", "snakemake large", cost="It takes a day.", rebuilt=False)


def claim(key, *outcomes, caveat=""):
    tests = [ClaimTest(SCOPE, "It is smaller.", passed, f"{key} {passed}") for passed in outcomes]
    return Claim(key, f"Claim <{key}>", "§1", tests, caveat)


HERE = [claim("open", None), claim("lent", None), claim("own", False, caveat="Stand-ins.")]
REFERENCE = [claim("open", None), claim("lent", True), claim("own", True), claim("gone", True)]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    def build(study):
        full = Table("Full", [Column("n")], [[Cell("1")]])
        return Section(
            paper="A paper",
            tables={"full": full, "empty": Table("Empty", [Column("n")], [])},
            figures={},
            claims=HERE,
            main_runs=study.runs,
            proven_there="none",
            findings=["First finding.", "Second finding.", "Third finding."],
            exhibits=[
                Exhibit("Table 1", "Times", ("full", "empty")),
                Exhibit("Figure 2", "A map", remark="Its data are lost."),
            ],
        )

    folder = tmp_path_factory.mktemp("report")
    with (
        patch("survnet.lab.studies.gmbv.section.build", build),
        patch("survnet.lab.report.pages.chapter.Chapter.template", SHOW_ALL),
    ):
        page_of("gmbv", folder, reference={"gmbv": REFERENCE})
    return folder


def words(page):
    body = page.read_text("utf-8").partition("<body>")[2]
    return " ".join(re.sub(r"<[^>]*>", "", body).split())


def test_the_front_page_leads_with_this_run_and_marks_the_reference(report):
    front = words(report / "index.html")
    assert "This run decides 1 of 3 claims: 1 does not hold." in front
    assert "The shipped reference run decides 1 more: 1 holds. 1 is undecided." in front
    assert (
        "does not hold* Claim &lt;own&gt; The reference run disagrees. "
        "reference: holds Claim &lt;lent&gt; undecided Claim &lt;open&gt;"
    ) in front
    assert "First finding." in front
    assert "Second finding." not in front


def test_a_study_opens_with_its_conclusion_and_then_gives_the_evidence(report):
    conclusion, _, claims = words(report / "studies/gmbv.html").partition("Contents The paper")
    assert "This run decides 1 of 3 claims" in conclusion
    assert "Third finding." in conclusion
    assert "Claim &lt;own&gt; §1 does not hold in this run. Caveat: Stand-ins." in claims
    assert "the large graphs (at least 5 cases) It is smaller. own False" in claims
    assert (
        "lent None To decide it, run this. It takes a day. snakemake large reference: holds"
        in claims
    )
    assert "lent True" in claims


def test_the_index_says_what_is_empty_and_why_there_is_none(report):
    index = words(report / "exhibits.html")
    assert "Table 1 Times full · LaTeX · CSV empty: empty in this run" in index
    assert "Figure 2 A map none Its data are lost." in index


def test_every_link_and_input_leads_somewhere(report):
    for page in report.rglob("*.html"):
        for link in re.findall(r'href="(?!data:|runs.parquet)([^"]*)"', page.read_text("utf-8")):
            file, _, anchor = link.partition("#")
            text = (page.parent / (file or page.name)).read_text("utf-8")
            assert not anchor or file.endswith("runs.html") or f'id="{anchor}"' in text
    inputs = re.findall(r"\\input\{(.*)\}", (report / "report.tex").read_text("utf-8"))
    assert {report / name for name in inputs} == set(report.glob("tables/*.tex"))


def test_a_report_stores_only_its_own_verdicts(report):
    stored_claims = read_verdicts(report / "verdicts.json")["gmbv"]
    assert [(each.text, asdict(each.tests[0].scope)) for each in stored_claims] == [
        (each.text, asdict(SCOPE)) for each in HERE
    ]
    content = json.loads((report / "verdicts.json").read_text("utf-8"))
    assert content["format_version"] == 2
    (test,) = content["studies"]["gmbv"][0]["trials"]
    assert (test["ground"]["least"], test["impasse"]) == (5, "")
    verdicts = [each["verdict"] for each in content["studies"]["gmbv"]]
    assert verdicts == ["undecided", "undecided", "does not hold"]


def test_a_failed_test_is_not_hidden_behind_the_reference():
    reference = [claim("a", True, True)]
    (failed,) = with_reference([claim("a", False, None)], reference)
    (passed,) = with_reference([claim("a", True, None)], reference)
    assert (failed.is_from_reference, failed.disagrees_with_reference) == (False, True)
    assert (passed.is_from_reference, passed.disagrees_with_reference) == (True, False)


def test_the_reference_and_the_default_grid_trigger_a_render_but_a_comment_does_not(tmp_path):
    def fingerprint_with(file, text):
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / file).write_text(text)
        return project_fingerprint(tmp_path)

    seen = {fingerprint_with("config.yaml", text) for text in ("a: 1", "a: 1  # why", "a: 2")}
    seen |= {fingerprint_with(REFERENCE_VERDICTS, text) for text in ("{}", "[]")}
    assert len(seen) == 4


def test_coverage_counts_the_default_grids_runs_that_did_not_fail():
    grid = default_grids(ROOT / "config.yaml", ["star"])["star"]
    runs = stored("star", run("best", 3), run("paper", None), run("best", 3, instance="mine"))
    assert coverage(runs, grid) == Coverage(1, len(grid))
    shares = [Coverage(done, 1000).percent for done in (0, 1, 999, 1000)]
    assert shares == ["0%", "under 1%", "99%", "100%"]


def test_the_shipped_reports_link_to_each_other_and_every_table_links_back():
    shipped = ROOT / "reports/reference"
    assert 'href="benchmark/index.html"' in (shipped / "index.html").read_text("utf-8")
    benchmark = (shipped / "benchmark/index.html").read_text("utf-8")
    assert 'href="../index.html"' in benchmark
    assert "undecided" not in words(shipped / "benchmark/index.html")
    for page in shipped.glob("**/tables/*.html"):
        assert 'href="../index.html"' in page.read_text("utf-8")
        assert page.with_suffix(".csv").exists()
