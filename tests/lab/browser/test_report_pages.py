"""A small report in a real browser: from a claim to its runs, filters, sorting and widths."""

import shlex
from pathlib import Path
from unittest.mock import patch

import polars as pl
import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from survnet.cli import main
from survnet.lab.report.claims.claim_tests import is_usual
from survnet.lab.report.claims.verdicts import Claim, Scope
from survnet.lab.report.exhibits.charts import chart_figure, solved_chart
from survnet.lab.report.exhibits.columns import number, tabulate, text
from survnet.lab.report.exhibits.tables import Cell, Column, Table
from survnet.lab.report.frames.evidence import Statement
from survnet.lab.report.pages.render import write_report
from survnet.lab.report.section import Section
from tests.support import miniature
from tests.support.made_up_runs import SHOW_ALL, page_of, run

ODD = "<b>it's</b> `a` & #100%"
TIMES = {"a": 3.0, "b10": 10.0, "b9": 0.5, ODD: 40.0}
MIXED = ["at least 15× (9× to ∞)", "TL", "–", "2.0× (1.5× to 3.0×)", "−3", "1,200", "1/2"]
MANY = 450


def build(study):
    paper = study.runs.filter(label="paper")
    scope = Scope("all", "snakemake")
    test = is_usual(scope, "`paper` needs under 5 s", paper, pl.col("seconds") < 5, share=1)
    wide = [number(f"Column {place}", "seconds", 5) for place in range(12)]
    charts = [solved_chart(title, study.runs) for title in "ABC"]
    return Section(
        paper="Author 2000",
        tables={
            "wide": tabulate("Wide", paper, [text("Instance", "instance"), *wide]),
            "mixed": Table("Mixed", [Column("Ratio")], [[Cell(each)] for each in MIXED]),
        },
        figures={"charts": chart_figure(charts, "Three charts.")},
        claims=[Claim("quick", "It is quick.", "§1", [test])],
        main_runs=study.runs,
        proven_there="none",
        problem="A problem",
        title="A title",
        findings=[Statement("`paper` is slow on one.", paper.filter(instance="b10"))],
    )


@pytest.fixture(scope="module")
def report(browser, tmp_path_factory):
    runs = [run("paper", 7, instance=name, seconds=time) for name, time in TIMES.items()]
    runs += [run("best", 7, instance=name) for name in TIMES]
    runs += [run("best", 9, 6, instance="hard", timeline=[[0, 0, None], [2, 5, 11], [9, 6, 9]])]
    runs += [run("best", size, instance=f"many{size}") for size in range(1, MANY + 1)]
    folder = tmp_path_factory.mktemp("a report")
    with (
        patch("survnet.lab.studies.gmbv.section.build", build),
        patch("survnet.lab.report.pages.chapter.Chapter.template", SHOW_ALL),
    ):
        page_of("gmbv", folder, *runs)
    return folder.as_uri()


def instances(page):
    return page.locator("#list tbody td:first-child")


def test_a_claim_leads_to_its_runs_and_its_counterexamples_and_back(page, report):
    page.goto(f"{report}/index.html")
    page.get_by_role("link", name="It is quick.").click()
    claim = page.locator("#claim-quick")
    expect(claim).to_contain_text("not seen in our rebuild")
    expect(claim.locator(".cases a")).to_have_text(["b10, gmbv", f"{ODD}, gmbv"])
    expect(claim.locator("code")).to_have_text("paper")

    claim.get_by_role("link", name="4 runs").click()
    expect(instances(page)).to_have_text(list(TIMES))
    page.locator("#selection a").first.click()
    claim.locator(".cases a").last.click()
    expect(page.locator("#run h1")).to_have_text(f"paper on {ODD}, gmbv")
    page.get_by_role("link", name="Every method on this instance").click()
    expect(page.locator("#list tbody td:nth-child(2)")).to_have_text(["paper", "best"])
    page.locator("#narrowed", has_text=ODD).get_by_role("link").click()
    expect(page.locator("#count")).to_contain_text("459 of 459 runs")


def test_a_finding_and_a_row_lead_to_their_runs_and_a_table_leads_back(page, report):
    page.goto(f"{report}/index.html")
    page.locator("p", has_text="is slow on one").get_by_role("link").click()
    expect(page.locator("#run h1")).to_have_text("paper on b10, gmbv")
    page.goto(f"{report}/tables/gmbv-rivals.html")
    page.locator("tbody a").click()
    expect(page.locator("#count")).to_contain_text("8 of 459 runs")
    page.go_back()
    page.get_by_role("link", name="A problem").click()
    expect(page.locator("#gmbv-rivals")).to_be_in_viewport()


def test_a_filter_and_a_sort_give_the_right_rows_and_stay_in_the_address(page, report):
    page.goto(f"{report}/runs.html")
    page.get_by_label("Method").select_option("paper")
    page.get_by_role("button", name="Time (s)").click()
    expect(instances(page)).to_have_text(["b9", "a", "b10", ODD])
    page.get_by_role("button", name="Time (s)").click()
    page.get_by_label("Search").press_sequentially("b1 GMBV")
    expect(instances(page)).to_have_text(["b10"])
    assert page.url.endswith("#method=paper&sort=-seconds&q=b1+GMBV")
    page.reload()
    expect(instances(page)).to_have_text(["b10"])
    page.get_by_label("Search").fill("")
    expect(instances(page)).to_have_text([ODD, "b10", "a", "b9"])
    page.get_by_label("Search").fill("9")  # no whole word of b9
    expect(instances(page)).to_have_count(0)


def test_a_sort_covers_all_pages(page, report):
    page.goto(f"{report}/runs.html#q=many&sort=-objective")
    expect(instances(page).first).to_have_text(f"many{MANY}")
    for _ in range(2):
        page.locator("#list .scroll").evaluate("(box) => (box.scrollTop = 3000)")
        page.get_by_role("link", name="Next page").click()
        expect(instances(page).first).to_be_in_viewport()
    expect(instances(page)).to_have_text([f"many{size}" for size in range(50, 0, -1)])


def test_an_open_run_is_one_click_away_and_shows_its_timeline(page, report):
    page.goto(f"{report}/index.html")
    page.get_by_role("link", name="1 of its runs").click()
    page.get_by_role("link", name="hard").click()
    expect(page.locator("#result")).to_contain_text("StatusfeasibleOutcomeopenObjective9Bound6")
    for series, steps in (("bound", 3), ("objective", 2)):
        assert page.locator(f"#timeline path.{series}").get_attribute("d").count("H") == steps
    page.get_by_role("link", name="Solution").click()
    expect(page.locator("body")).to_contain_text('"instance":"hard"')


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("run=<i>gone", "no run <i>gone"),
        ("of=constructor", "no such set of runs"),
        ("method=gone", "Only method gone"),
        ("sort=x&page=-4", "page 1 of 3"),
    ],
)
def test_a_stale_address_shows_no_wrong_runs(page, report, address, words):
    page.goto(f"{report}/runs.html#{address}")
    expect(page.get_by_text(words)).to_be_visible()


def test_lower_bounds_and_time_outs_sort_as_numbers(page, report):
    page.goto(f"{report}/tables/gmbv-mixed.html")
    rising = [MIXED[place] for place in (4, 6, 3, 0, 5, 1)]
    for expected in (rising, rising[::-1]):
        page.get_by_role("button", name="Ratio").click()
        expect(page.locator("td")).to_have_text([*expected, "–"])


# What reaches past the window, unless it lies in a box that scrolls and itself fits.
CUT_OFF = """() => [...document.body.querySelectorAll("*")]
  .filter((each) => !each.parentNode.closest(".scroll"))
  .filter((each) => each.getBoundingClientRect().right > innerWidth + 0.5)
  .map((each) => each.outerHTML.slice(0, 80))
  .concat(document.documentElement.scrollWidth > innerWidth ? ["the page"] : [])"""
SCROLLING = """() => [...document.querySelectorAll(".scroll")]
  .filter((each) => each.scrollWidth > each.clientWidth + 1).map((each) => each.ariaLabel)"""


@pytest.mark.parametrize("width", [390, 1280])
def test_nothing_is_cut_off(page, report, width):
    page.set_viewport_size({"width": width, "height": 800})
    shipped = miniature.ROOT / "reports/reference"
    pages = [*shipped.glob("*.html"), *shipped.glob("studies/*"), shipped / "benchmark/index.html"]
    small = ["index.html", "studies/gmbv.html", "tables/gmbv-wide.html", "tables/claims.html"]
    for address in [*map(Path.as_uri, pages), *(f"{report}/{name}" for name in small)]:
        page.goto(address)
        if address.endswith("runs.html"):
            expect(instances(page).first).to_be_visible()
        assert page.evaluate(CUT_OFF) == [], address
        if width == 1280 and not address.endswith("runs.html"):
            assert page.evaluate(SCROLLING) == [], address
    page.goto(f"{report}/runs.html#run=gmbv.hard.gmbv.best")
    expect(page.locator("#timeline svg")).to_be_visible()
    assert page.evaluate(CUT_OFF) == []


def test_on_a_phone_the_charts_are_stacked_and_a_rows_name_stays_in_view(page, report):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{report}/studies/gmbv.html")
    expect(page.locator("#figure-gmbv-charts img:visible")).to_have_count(1 + 3)  # with the legend
    for table, names in (("wide", 1), ("methods", 2)):
        box = page.locator(f"#gmbv-{table} .scroll").first
        cells = box.locator("tbody tr").first.locator("td").all()
        before = [cell.bounding_box()["x"] for cell in cells]
        box.evaluate("(box) => (box.scrollLeft = 9999)")
        after = [cell.bounding_box()["x"] for cell in cells]
        assert after[:names] == pytest.approx(before[:names], abs=1)
        assert after[names] < before[names]


def test_a_runs_commands_can_be_pasted(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("survnet.lab.report.pages.chapter.comparison_figures", lambda _: {})  # slow
    plan = miniature.plan()
    runs = miniature.run(plan)
    write_report(plan, runs, Path("report"))
    runs.write_parquet("report/runs.parquet")
    moved = Path("report").rename("Anna's report").absolute()

    page.goto((moved / "runs.html").as_uri())
    instances(page).get_by_role("link").click()
    expect(page.locator("#commands pre")).to_have_count(2)
    repeat, draw = (
        CliRunner().invoke(main, shlex.split(command)[1:])
        for command in page.locator("#commands pre").all_inner_texts()
    )
    assert "The nodes, cuts and design are unchanged." in repeat.output
    assert "proven optimal" in draw.output
    assert Path("design.png").read_bytes().startswith(b"\x89PNG")
    page.get_by_role("link", name="Log", exact=True).click()
    expect(page.locator("body")).to_contain_text("proven optimal")
