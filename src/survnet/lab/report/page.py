"""The render job: each study's section on one page, with its tables and figures as files."""

from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path

import polars as pl
import yaml

from survnet.lab.report.audit import contradictions
from survnet.lab.report.comparison import STRESS_FAMILIES, comparison_figures, comparison_tables
from survnet.lab.report.overview import claims_table, errors_table, papers_table, setups_table
from survnet.lab.report.run_list import write_run_list
from survnet.lab.report.runs import flatten
from survnet.lab.report.section import Section, StudyRuns
from survnet.lab.report.tables import Table
from survnet.lab.report.templating import templates
from survnet.lab.runner.plan import StudyPlan, TargetPlan
from survnet.lab.runner.registry import MODULES
from survnet.runtime.files import write_atomically

EXTRA_FAMILIES = ("own", *STRESS_FAMILIES)  # no paper's table has them


@dataclass(frozen=True)
class Chapter:
    """A study on the page. `shared` names the tables and figures that every study has."""

    plan: StudyPlan
    runs: pl.DataFrame
    too_large: int
    section: Section | None
    shared: list[str]

    @property
    def template(self) -> str:
        return f"{MODULES[self.plan.name]}/section.html.j2"

    @property
    def errors(self) -> int:
        return len(self.runs.filter(status="error"))

    @property
    def unfinished(self) -> int:
        return max(0, self.plan.run_count - len(self.runs) - self.too_large)


def write_report(
    plan: TargetPlan, runs: pl.DataFrame, folder: Path, too_large: dict[str, int] | None = None
) -> None:
    for kind in ("tables", "figures", "runs"):
        (folder / kind).mkdir(parents=True, exist_ok=True)
    chapters = [
        _chapter(study, runs.filter(study=study.name), (too_large or {}).get(study.name, 0))
        for study in plan.studies
    ]
    sections = {each.plan.name: each.section for each in chapters if each.section}
    summaries = {"papers": papers_table(sections), "claims": claims_table(sections)}
    for key, table in summaries.items():
        _write_table(key, table, folder)
    for chapter in chapters:
        _write_files(chapter, folder)
    config = plan.common.model_dump() | {study.name: study.grid for study in plan.studies}
    # Where the files lie is of no use to a reader, and reports get published.
    config_text = yaml.safe_dump(
        config | {"data_dir": None}, sort_keys=False, default_flow_style=None
    )
    write_atomically(folder / "config.yaml", config_text)
    page = templates().get_template("page.html.j2")
    text = page.render(
        plan=plan,
        studies=chapters,
        contradictions=contradictions(runs),
        setups=setups_table(runs),
        config=config_text,
        **summaries,
    )
    write_atomically(folder / "index.html", text)


def _chapter(study: StudyPlan, frame: pl.DataFrame, too_large: int) -> Chapter:
    runs = flatten(frame)
    if runs.is_empty():
        return Chapter(study, runs, too_large, None, [])
    module = import_module(f"survnet.lab.studies.{MODULES[study.name]}.section")
    papers = runs.filter(~pl.col("family").is_in(EXTRA_FAMILIES))
    section: Section = module.build(StudyRuns(study, papers))
    tables = comparison_tables(runs) | {"errors": errors_table(runs)}
    figures = comparison_figures(runs)
    section = replace(
        section,
        tables={key: table for key, table in {**section.tables, **tables}.items() if table.rows},
        figures={key: figure for key, figure in {**section.figures, **figures}.items() if figure},
    )
    return Chapter(study, runs, too_large, section, [*tables, *figures])


def _write_files(chapter: Chapter, folder: Path) -> None:
    if chapter.section is None:
        return
    study = chapter.plan.name
    write_run_list(study, chapter.runs, folder / "runs")
    for key, table in chapter.section.tables.items():
        _write_table(f"{study}-{key}", table, folder)
    for key, figure in chapter.section.figures.items():
        if figure:
            write_atomically(folder / "figures" / f"{study}-{key}.svg", figure.svg, durable=False)
            write_atomically(folder / "figures" / f"{study}-{key}.pdf", figure.pdf, durable=False)


def _write_table(name: str, table: Table, folder: Path) -> None:
    alone = templates().get_template("table-page.html.j2").render(table=table)
    write_atomically(folder / "tables" / f"{name}.tex", table.to_latex(), durable=False)
    write_atomically(folder / "tables" / f"{name}.html", alone, durable=False)
