"""The pages around a section: verdicts, the reference's verdicts, coverage and the index."""

import json
import re
from unittest.mock import patch

import numpy as np
import pytest

from survnet.errors import InputError
from survnet.lab.report import REFERENCE_VERDICTS, project_fingerprint
from survnet.lab.report.claims.findings import findings, read_verdicts, write_verdicts
from survnet.lab.report.claims.verdicts import Claim, Ground, Trial
from survnet.lab.report.exhibits.tables import Cell, Column, Table
from survnet.lab.report.pages.coverage import Coverage, coverage, default_grids
from survnet.lab.report.section import Exhibit, Section
from tests.support.made_up_runs import SHOW_ALL, page_of, run, stored
from tests.support.miniature import ROOT

GROUND = Ground("the large graphs", "snakemake large", cost="It takes a day.", rebuilt=False)


def claim(key, *outcomes, caveat=""):
    trials = [Trial(GROUND, "It is smaller.", passed, f"{key} {passed}") for passed in outcomes]
    return Claim(key, f"Claim <{key}>", "§1", trials, caveat)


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
            news=["First news.", "Second news.", "Third news."],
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
    assert "First news." in front
    assert "Second news." not in front


def test_a_study_opens_with_its_conclusion_and_then_gives_the_evidence(report):
    conclusion, _, claims = words(report / "studies/gmbv.html").partition("Contents The paper")
    assert "This run decides 1 of 3 claims" in conclusion
    assert "Third news." in conclusion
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
    assert [(each.text, each.trials[0].ground) for each in stored_claims] == [
        (each.text, GROUND) for each in HERE
    ]
    content = json.loads((report / "verdicts.json").read_text("utf-8"))
    assert content["format_version"] == 2
    verdicts = [each["verdict"] for each in content["studies"]["gmbv"]]
    assert verdicts == ["undecided", "undecided", "does not hold"]


def test_a_failed_test_is_not_hidden_behind_the_reference():
    reference = [claim("a", True, True)]
    (failed,) = findings([claim("a", False, None)], reference)
    (passed,) = findings([claim("a", True, None)], reference)
    assert (failed.is_borrowed, failed.is_at_odds) == (False, True)
    assert (passed.is_borrowed, passed.is_at_odds) == (True, False)


def test_a_verdict_of_version_1_stays_what_its_release_judged(tmp_path):
    ground = {"instances": "all", "deciding_run": "snakemake", "least": 5}
    failed = {"ground": ground, "rule": "", "passed": False, "evidence": ""}
    claims = [
        {"key": "a", "text": "", "source": "", "verdict": verdict, "trials": trials}
        for verdict, trials in [
            ("does not hold", [failed]),
            ("undecided", [failed, failed | {"passed": None}]),
        ]
    ]
    (tmp_path / "v.json").write_text(json.dumps({"format_version": 1, "studies": {"star": claims}}))
    read = read_verdicts(tmp_path / "v.json")["star"]
    assert [each.verdict for each in read] == ["does not hold", "undecided"]


def test_an_outcome_from_numpy_is_stored(tmp_path):
    write_verdicts(tmp_path / "v.json", "full", {"star": [claim("a", np.False_)]})
    assert read_verdicts(tmp_path / "v.json")["star"][0].verdict == "does not hold"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"format_version": 3}', "format_version is 3"),
        ('{"format_version": 1, "studies": {"star": [{}]}}', "studies.star.0.key: Field required"),
        ("<html>", "not a file of verdicts"),
    ],
)
def test_a_bad_reference_is_refused_by_name(content, cause, tmp_path):
    (tmp_path / "v.json").write_text(content)
    with pytest.raises(InputError, match=f"v.json: {cause}"):
        read_verdicts(tmp_path / "v.json")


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
