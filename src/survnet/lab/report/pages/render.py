"""The render job, which writes the report's pages, and every table and figure as a file."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl
import yaml

from survnet.lab.report.audit import contradictions
from survnet.lab.report.changes import baseline_html
from survnet.lab.report.claims.enumerated import judges_claims
from survnet.lab.report.claims.verdicts_file import Claims, write_verdicts
from survnet.lab.report.comparison.proofs import new_proofs_table, papers_table
from survnet.lab.report.comparison.speedups import speed_ups_table
from survnet.lab.report.exhibits.tables import Table
from survnet.lab.report.exhibits.templating import templates
from survnet.lab.report.pages.chapter import Chapter, build_chapter
from survnet.lab.report.pages.coverage import RunKey, rounds_covered
from survnet.lab.report.pages.links import RUNS_PAGE, RunLinks
from survnet.lab.report.pages.overview import claims_table, setups_table
from survnet.lab.report.pages.run_files import write_run_files
from survnet.lab.report.pages.run_list import run_data
from survnet.lab.runner.plan.table import TargetPlan
from survnet.runtime.files import write_atomically


@contextmanager
def _fewer_collections() -> Iterator[None]:
    """Collect garbage less often, since it otherwise takes a tenth of the time of drawing."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@_fewer_collections()
def write_report(
    plan: TargetPlan,
    runs: pl.DataFrame,
    folder: Path,
    too_large: Mapping[str, int] | None = None,
    *,
    enumerated: Claims | None = None,
    reference: Claims | None = None,
    reference_address: str | None = None,
    default_grids: Mapping[str, set[RunKey]] | None = None,
    related: Mapping[str, str] | None = None,
    with_run_files: bool = True,
) -> None:
    """Write all of a report but runs.parquet. The front page comes last.

    Args:
        too_large: For each study, the number of runs that Gurobi's licence refused.
        enumerated: The claims that were tested by enumeration.
        reference, reference_address: The verdicts to show where these runs decide nothing, and
            the way from `folder` to the report that has their evidence.
        default_grids: The runs against which each study's coverage is counted.
        related: The addresses of other reports for the front page to link to, by their titles.
        with_run_files: Whether to write `runs/`, with every log and solution.
    """
    for kind in ("studies", "tables", "figures", *["runs"] * with_run_files):
        (folder / kind).mkdir(parents=True, exist_ok=True)
    chapters = [
        build_chapter(
            study,
            runs.filter(study=study.name),
            (too_large or {}).get(study.name, 0),
            (reference or {}).get(study.name, []),
            (default_grids or {}).get(study.name) if judges_claims(plan) else None,
            (enumerated or {}).get(study.name, []),
            judges_claims(plan),
        )
        for study in plan.studies
    ]
    sections = {chapter.plan.name: chapter.section for chapter in chapters}
    claims = {study: section.claims for study, section in sections.items()}
    write_verdicts(folder / "verdicts.json", plan.target, claims)
    write_atomically(folder / "config.yaml", _config_text(plan))

    links = RunLinks()
    shared = {
        "plan": plan,
        "links": links,
        "judges_claims": judges_claims(plan),
        "reference_address": reference_address,
    }
    summaries = {
        "new-proofs": new_proofs_table(sections),
        "speed-ups": speed_ups_table(sections),
        "papers": papers_table(sections),
        "claims": claims_table(sections),
    }
    if not judges_claims(plan):  # a sample's proofs do not compare with a paper's
        del summaries["papers"]
    summaries = {name: table for name, table in summaries.items() if table.rows}
    for name, table in summaries.items():
        _write_table(name, table, folder, shared | {"study": None})
    for chapter in chapters:
        _write_chapter(folder, chapter, shared | {"study": chapter})

    whole = shared | {"studies": chapters, "summaries": summaries}
    _render("report.tex.j2", folder / "report.tex", whole)
    _render("exhibits.html.j2", folder / "exhibits.html", whole)
    front = whole | {
        "contradictions": contradictions(runs),
        "changes": baseline_html(plan, runs),
        "rounds": rounds_covered(plan.studies, runs),
        "setups": setups_table(runs),
        "related": related or {},
    }
    front_page = templates().get_template("page.html.j2").render(front)

    # Only now are all links known.
    by_study = [chapter.runs for chapter in chapters if len(chapter.runs)]
    logged: set[str] = set()
    for own in by_study if with_run_files else ():
        logged |= write_run_files(own, folder / "runs")
    data = run_data(by_study, links.selections, logged)
    _render("runs.html.j2", folder / RUNS_PAGE, whole | data | {"with_run_files": with_run_files})
    write_atomically(folder / "index.html", front_page)


def _config_text(plan: TargetPlan) -> str:
    config = plan.config
    # Where the files lie is of no use to a reader, and reports get published.
    config |= {"data_dir": None, "baseline": None, "start_from": None}
    return yaml.safe_dump(config, sort_keys=False, default_flow_style=None)


def _write_chapter(folder: Path, chapter: Chapter, values: dict[str, Any]) -> None:
    study = chapter.plan.name
    warning = f"{chapter.provenance} {chapter.section.timing_caveat}".strip()
    for key, table in chapter.section.tables.items():
        _write_table(f"{study}-{key}", table, folder, values, warning)
    for key, figure in chapter.section.figures.items():
        if figure:
            write_atomically(folder / "figures" / f"{study}-{key}.svg", figure.svg, durable=False)
            write_atomically(folder / "figures" / f"{study}-{key}.pdf", figure.pdf, durable=False)
    alarms = {"contradictions": contradictions(chapter.runs)}
    _render("study.html.j2", folder / "studies" / f"{study}.html", values | alarms)


def _write_table(
    name: str, table: Table, folder: Path, values: dict[str, Any], warning: str = ""
) -> None:
    """Write a table in each format. The LaTeX is used on its own, so its note repeats `warning`."""
    page = templates().get_template("table-page.html.j2")
    texts = {
        "html": page.render(values, table=table, name=name),
        "tex": replace(table, note=f"{table.note} {warning}".strip()).to_latex(name),
        "csv": table.to_csv(),
    }
    for suffix, text in texts.items():
        write_atomically(folder / "tables" / f"{name}.{suffix}", text, durable=False)


def _render(template: str, path: Path, values: dict[str, Any]) -> None:
    environment = templates(latex=path.suffix == ".tex")
    write_atomically(path, environment.get_template(template).render(values))
