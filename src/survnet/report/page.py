"""The render job: each study's section on one page, with its tables and figures as files."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path

import polars as pl
import yaml

from survnet.io.files import write_atomically
from survnet.report.overview import errors_table, methods_table, setups_table
from survnet.report.section import Section, StudyRuns
from survnet.report.templating import templates
from survnet.study.plan import StudyPlan, TargetPlan
from survnet.study.registry import MODULES


def write_report(plan: TargetPlan, runs: pl.DataFrame, folder: Path) -> None:
    for kind in ("tables", "figures"):
        (folder / kind).mkdir(parents=True, exist_ok=True)
    studies = []
    for study in plan.studies:
        own = runs.filter(pl.col("study") == study.name)
        section = _section(study, own) if len(own) else None
        if section:
            _write_files(study.name, section, folder)
        studies.append(
            {
                "plan": study,
                "template": f"{MODULES[study.name]}.html.j2",
                "section": section,
                "finished": len(own),
                "errors": (own["status"] == "error").sum(),
            }
        )
    config = plan.common.model_dump() | {study.name: study.grid for study in plan.studies}
    page = templates().get_template("page.html.j2")
    text = page.render(
        target=plan.target,
        studies=studies,
        setups=setups_table(runs),
        config=yaml.safe_dump(config, sort_keys=False, default_flow_style=None),
    )
    write_atomically(folder / "index.html", text)


def _section(study: StudyPlan, runs: pl.DataFrame) -> Section:
    module = import_module(f"survnet.report.{MODULES[study.name]}")
    section: Section = module.build(StudyRuns(study, runs))
    tables = {**section.tables, "methods": methods_table(runs), "errors": errors_table(runs)}
    return replace(
        section,
        tables={key: table for key, table in tables.items() if table.rows},
        figures={key: figure for key, figure in section.figures.items() if figure},
    )


def _write_files(study: str, section: Section, folder: Path) -> None:
    alone = templates().get_template("table-page.html.j2")
    for key, table in section.tables.items():
        write_atomically(folder / "tables" / f"{study}-{key}.tex", table.to_latex())
        write_atomically(folder / "tables" / f"{study}-{key}.html", alone.render(table=table))
    for key, figure in section.figures.items():
        if figure:
            write_atomically(folder / "figures" / f"{study}-{key}.svg", figure.svg)
            write_atomically(folder / "figures" / f"{study}-{key}.pdf", figure.pdf)
