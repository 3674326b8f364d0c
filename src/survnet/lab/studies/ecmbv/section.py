"""The section on the 2-edge-connected minimum branch vertices problem: chapter 5."""

from survnet.lab.report.branch_vertices import PAPER, designs, result_cells, result_columns
from survnet.lab.report.charts import chart_figure, solved_chart
from survnet.lab.report.claims import is_faster
from survnet.lab.report.published import published_rows
from survnet.lab.report.runs import Runs
from survnet.lab.report.section import Section, StudyRuns
from survnet.lab.report.tables import MEANS, Cell, Column, Table, columns, number, outcome, seconds

FAMILIES = ("disjoint", "overlapping")
CUTS = {"cut": "(5.2)", "star": "(5.7)", "dense_set": "(5.8)"}
LARGEST_CLIQUES = (20, 30, 40, float("inf"))  # of Tables 5.1 to 5.4
LABELS = ("best", "paper", "paper-basic")


def build(study: StudyRuns) -> Section:
    runs, real = study.rows.where(family=FAMILIES), study.rows.where(family="network")
    groups = runs.by(lambda run: 1 + sum(run["arguments.clique"] > k for k in LARGEST_CLIQUES))
    tables = {
        f"table5.{k}-{family}": _results(k, family, groups[k].where(family=family))
        for family in FAMILIES
        for k in sorted(groups)
    }
    charts = [solved_chart(family, own) for family, own in runs.by("family").items()]
    caption = "Figure 5.5: instances proven over time, with and without (5.8) (regenerated)."
    figures = {"figure5.5": chart_figure(charts, caption), "designs": designs(study, real)}
    claims = [is_faster("The inequalities (5.8) help", runs, "paper", "paper-basic")]
    tables["networks"] = _networks(real)
    return Section(f"{PAPER}, chapter 5", tables, figures, claims, runs, "469 of 560; 1 h")


def _results(table: int, family: str, runs: Runs) -> Table:
    published, rows = published_rows("2ecmbv", "clique", "added", "divisor"), []
    for scenario, own in runs.by("scenario").items():
        sizes = [own.first(f"arguments.{name}") for name in ("clique", "added", "triples")]
        theirs = published.get((*sizes[:2], int(scenario.rpartition("by")[2])), {})
        rows.append([*map(number, sizes), *result_cells(own, theirs, CUTS)])
    heads = [*columns("", "Clique", "Added", "Triples"), *result_columns(CUTS)]
    note = f"The thesis does not say whether its triples overlap. {MEANS}"
    return Table(f"Table 5.{table}: {family} triples", heads, rows, note, "regenerated")


def _networks(runs: Runs) -> Table:
    rows = []
    for name, own in runs.by("instance").items():
        row = [Cell(name), *(number(own.first(f"sizes_before.{k}")) for k in ("nodes", "links"))]
        paper = own.where(label="paper")
        row += [number(paper.first(f"sizes_after.{k}")) for k in ("essential", "must_branch")]
        row += [outcome(own.best()), *(seconds(own.where(label=k).best()) for k in LABELS)]
        rows.append(row)
    heads = [Column("Network", numeric=False), *columns("", "Nodes", "Links")]
    heads += [*columns("Fixed by paper", "Links", "Switches"), Column("Opt")]
    note = "Each network is cut down to its largest part without a bridge."
    return Table("Real networks", heads + columns("Time (s)", *LABELS), rows, note)
