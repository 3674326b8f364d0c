"""The section on the generalized minimum branch vertices problem: chapter 4 and appendix A."""

from survnet.drawing.figures import Figure
from survnet.lab.report.branch_vertices import PAPER, designs, result_cells, result_columns
from survnet.lab.report.charts import Chart, chart_figure, solved_chart
from survnet.lab.report.claims import Claim, is_faster, is_smaller
from survnet.lab.report.known import against_known
from survnet.lab.report.published import published_rows
from survnet.lab.report.runs import Run, Runs, mean
from survnet.lab.report.section import Section, StudyRuns
from survnet.lab.report.tables import MEANS, Cell, Column, Table, columns, number, outcome, seconds

ORIGIN = "regenerated"
CUTS = {"node_cluster": "(4.10)", "subtour": "(4.4)", "star": "(4.13)"}
APPENDIX = (16, 30, 50, 70, float("inf"))  # the most clusters in each of Tables A.1 to A.5
MOST_SMALL, MOST_MEDIUM = 20, 50
UNREDUCED = "paper-no-preprocessing"


def build(study: StudyRuns) -> Section:
    runs = study.rows.where(family="clustered")
    optima = {name: row["optimum"] for name, row in published_rows("mbv", "instance").items()}
    plain, disputed = against_known("Plain MBV", study.rows.where(family="mbv"), optima)
    main = _with_clusters(runs, MOST_SMALL, float("inf")) or runs
    tables = {
        "table4.1": _preprocessing(main),
        "table4.2": _results("4.2: medium", _with_clusters(main, 0, MOST_MEDIUM)),
        "table4.3": _results("4.3: large", _with_clusters(main, MOST_MEDIUM, float("inf"))),
    }
    for k, span in enumerate(zip((0, *APPENDIX), APPENDIX, strict=False), 1):
        tables[f"tableA.{k}"] = _instances(k, _with_clusters(runs, *span))
    caption = "Figure 4.9: instances proven over time (regenerated)."
    figures = {
        "figure4.8": _figure8(main),
        "figure4.9": chart_figure([solved_chart("GMBV", main)], caption),
        "designs": designs(study, runs),
    }
    there = "365 of 450; 1 h"
    return Section(PAPER, tables | {"mbv": plain}, figures, _claims(main), main, there, disputed)


def _with_clusters(runs: Runs, above: float, most: float) -> Runs:
    return runs.where(lambda run: above < run["arguments.clusters"] <= most)


def _removed(run: Run) -> float | None:
    after = run.get("sizes_after.nodes")
    return None if after is None else 100 * (1 - after / run["sizes_before.nodes"])


def _time_saved(runs: Runs) -> float | None:
    pairs = runs.pairs("paper", UNREDUCED)
    reduced, whole = (mean(pair[k]["charged"] for pair in pairs) for k in (0, 1))
    return 100 * (1 - reduced / whole) if reduced and whole else None


def _preprocessing(runs: Runs) -> Table:
    published, rows = published_rows("gmbv", "scenario"), []
    keys = "removed_percent", "time_saved_percent", "preprocess_seconds"
    for scenario, own in runs.by("scenario").items():
        row = [Cell(scenario), *(number(published.get(scenario, {}).get(k), 1) for k in keys)]
        paper, best = own.where(label="paper"), own.where(label="best")
        row += [number(paper.mean(_removed), 1), number(_time_saved(own), 1)]
        row += [number(paper.mean("preprocess_seconds"), 2), number(best.mean(_removed), 1)]
        rows.append([*row, number(best.mean("preprocess_seconds"), 3)])
    shared = "%RV", "%TR", "Time (s)"
    heads = [Column("Scenario", numeric=False), *columns("Published", *shared)]
    heads += columns("paper", *shared) + columns("best", "%RV", "Time (s)")
    note = "%RV: nodes removed. %TR: time saved, the preprocessing's own time included."
    return Table("Table 4.1: preprocessing", heads, rows, note, ORIGIN)


def _results(title: str, runs: Runs) -> Table:
    published = published_rows("gmbv", "scenario")
    rows = [
        [Cell(scenario), *result_cells(own, published.get(scenario, {}), CUTS)]
        for scenario, own in runs.by("scenario").items()
    ]
    heads = [Column("Scenario", numeric=False), *result_columns(CUTS)]
    note = f"A scenario has k clusters, n nodes and density d. {MEANS}"
    return Table(f"Table {title} instances", heads, rows, note, ORIGIN)


def _instances(table: int, runs: Runs) -> Table:
    rows = []
    for name, own in runs.by("instance").items():
        paper = own.where(label="paper")
        row = [Cell(name), outcome(own.best()), number(paper.mean(_removed), 1)]
        row += [number(paper.mean("nodes")), *(number(paper.mean_cuts(kind)) for kind in CUTS)]
        rows.append([*row, seconds(paper.best()), seconds(own.where(label="best").best())])
    heads = [Column("Instance", numeric=False), Column("Opt")]
    heads += columns("paper", "%RV", "Nodes", *CUTS.values(), "Time (s)")
    heads += columns("best", "Time (s)")
    return Table(f"Table A.{table}: each instance", heads, rows, "Italic: not proven.", ORIGIN)


def _figure8(runs: Runs) -> Figure | None:
    groups = runs.by("arguments.clusters").items()
    series = {
        "Nodes removed": [(k, own.where(label="paper").mean(_removed)) for k, own in groups],
        "Time saved": [
            (k, mean(map(_time_saved, own.by("scenario").values()))) for k, own in groups
        ],
    }
    caption = "Figure 4.8: the effect of the thesis's preprocessing (regenerated)."
    return chart_figure([Chart("paper", "Clusters", "%", series)], caption)


def _claims(runs: Runs) -> list[Claim]:
    groups = runs.where(label="paper").by("arguments.clusters", "arguments.nodes", "replicate")
    extremes = [
        (densities[min(densities)], densities[max(densities)])
        for own in groups.values()
        if len(densities := own.by("arguments.density")) > 1
    ]
    times = [(sparse.mean("charged"), dense.mean("charged")) for sparse, dense in extremes]
    removed = [(dense.mean(_removed), sparse.mean(_removed)) for sparse, dense in extremes]
    return [
        is_faster("Preprocessing saves time", runs, "paper", UNREDUCED),
        is_smaller("Sparse instances are easier", "time (s) at the lowest density", times),
        is_smaller("Dense instances lose fewer nodes", "%RV at the highest density", removed),
    ]
