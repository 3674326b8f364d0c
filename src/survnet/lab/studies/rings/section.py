"""The section on bounded rings: Tables 2 to 5, and cost against K."""

import json

from survnet.drawing.figures import Figure
from survnet.drawing.pictures import Layer, Panel, picture
from survnet.lab.report.charts import Chart, chart_figure
from survnet.lab.report.claims import Claim, is_faster, is_smaller
from survnet.lab.report.published import published_rows
from survnet.lab.report.runs import Run, Runs
from survnet.lab.report.section import Section, StudyRuns
from survnet.lab.report.tables import (
    MEANS,
    Cell,
    Column,
    Table,
    columns,
    number,
    outcome,
    proven_and_time,
    ratio,
    seconds,
)

PAPER = "Fortz and Labbé 2002"
K, NODES = "parameters.max_ring", "sizes_before.nodes"
CLASSES = ("cut", "subset", "ring_cut", "node_partition", "weighted_partition", "metric")
BELGACOM_SIZES = (12, 17, 30, 52)
GAPS = "Root gap (%)", "Gap (%)"
GAP_NOTE = (
    "As in the paper, a gap is a share of the lower bound. The root gap is that of the six classes "
    "alone, against the best solution of any method."
)


def build(study: StudyRuns) -> Section:
    runs = study.rows.where(lambda run: run["status"] != "infeasible")
    cheapest = {run["task"]: run["objective"] for run in runs.winners()}
    runs = Runs(
        run
        | {"cut_gap": _gap(cheapest[run["task"]], run.get("counts.cut_bound"))}
        | {"final_gap": _gap(run["objective"], run["bound"])}
        for run in runs
    )
    real, random = runs.where(family="network"), runs.where(family="random")
    largest = max(real.by("instance").values(), key=lambda own: own.first(NODES), default=Runs())
    tables = {
        "table2": _networks(2, real, "paper"),
        "table3": _classes(largest.where(label="paper")),
        "table4": _networks(4, real, "paper-basic"),
        "table5": _random(random),
    }
    figures = {"cost": _cost_against_k(runs), "designs": _designs(study, largest or random)}
    there = "77 of 155 random ones; 10 h, or 3 h from 40 nodes"
    return Section(PAPER, tables, figures, _claims(runs), random, there)


def _gap(objective: float | None, bound: float | None) -> float | None:
    return 100 * (objective - bound) / bound if objective and bound else None


def _networks(table: int, runs: Runs, label: str) -> Table:
    published, rows = published_rows("rings-real", "table", "nodes", "max_ring"), []
    for (name, k), own in sorted(runs.by("instance", K).items()):
        paper, best = own.where(label=label), own.where(label="best")
        size = min(BELGACOM_SIZES, key=lambda n: abs(n - (own.first(NODES) or 0)))
        theirs = published.get((table, size, k), {})
        row = [Cell(name), number(k), number(own.first("sizes_after.links")), outcome(own.best())]
        row += [number(theirs.get(f"{key}_gap_percent"), 1) for key in ("root", "final")]
        row += [number(paper.mean(_all_cuts)), number(paper.mean("nodes"))]
        row += [number(paper.mean(key), 1) for key in ("cut_gap", "final_gap")]
        row += [seconds(paper.best()), number(best.mean("final_gap"), 1), seconds(best.best())]
        rows += [row] * bool(paper or table == 2)
    heads = [Column("Sites", numeric=False), *columns("", "K", "Links", "Cost")]
    heads += columns("Belgacom", *GAPS) + columns(label, "Cuts", "Nodes", *GAPS, "Time (s)")
    heads += columns("best", "Gap (%)", "Time (s)")
    what = "real sites" if table == 2 else "without subset and ring-cut inequalities"
    note = f"Belgacom: the paper's network of the nearest size. {GAP_NOTE}"
    return Table(f"Table {table}: {what}", heads, rows, note, "stand-ins")


def _all_cuts(run: Run) -> int:
    return sum(json.loads(run["cuts"]).values())


def _classes(runs: Runs) -> Table:
    rows = [
        [number(k), *(number(own.mean_cuts(kind)) for kind in CLASSES)]
        for k, own in sorted(runs.by(K).items())
    ]
    heads = columns("", "K", *(kind.replace("_", " ").capitalize() for kind in CLASSES))
    caption = f"Table 3: inequalities separated on {runs.first('instance')}"
    return Table(caption, heads, rows, origin="stand-ins")


def _random(runs: Runs) -> Table:
    published, rows = published_rows("rings-random", "nodes", "max_ring"), []
    for key, own in sorted(runs.by("arguments.nodes", K).items()):
        theirs = published.get(key, {})
        paper, best = own.where(label="paper"), own.where(label="best")
        row = [*map(number, key), number(own.mean("sizes_after.links"), 1)]
        row += [ratio(theirs.get("proven", 0), theirs.get("feasible", 0))]
        row += [number(theirs.get(f"{key}_gap_percent"), 1) for key in ("root", "final")]
        row += [number(paper.mean(key), 1) for key in ("cut_gap", "final_gap")]
        row += [*proven_and_time(paper, 1), number(best.mean("final_gap"), 1)]
        rows.append(row + proven_and_time(best, 1))
    heads = columns("", "Nodes", "K", "Links") + columns("Published", "Proven", *GAPS)
    heads += columns("paper", *GAPS, "Proven", "Time (s)")
    heads += columns("best", "Gap (%)", "Proven", "Time (s)")
    note = f"Feasible instances only. {GAP_NOTE} {MEANS}"
    return Table("Table 5: random networks", heads, rows, note, "regenerated")


def _cost_against_k(runs: Runs) -> Figure | None:
    charts = []
    for name, own in runs.where(replicate=0).by("instance").items():
        groups = sorted(own.by(K).items())
        series = {
            "Best network": [(k, min(of.values("objective"), default=None)) for k, of in groups],
            "Lower bound": [(k, max(of.values("bound"), default=None)) for k, of in groups],
        }
        charts.append(Chart(name, "Longest ring K", "Cost", series))
    return chart_figure(
        charts, "The price of short rings. Left of its curve, a graph has no design."
    )


def _designs(study: StudyRuns, runs: Runs) -> Figure | None:
    name = runs.first("instance")
    solved = runs.where(lambda run: run["solution"], instance=name).winners()
    solved.sort(key=lambda run: run[K])
    panels = [
        Panel(
            f"K = {run[K]}: {outcome(run).text}",
            study.graph(name),
            [Layer("Built", json.loads(run["solution"])["edges"])],
            [],
        )
        for run in solved[:: -(-len(solved) // 4) or 1]
    ]
    return picture(panels, f"The best networks on {name}.") if panels else None


def _claims(runs: Runs) -> list[Claim]:
    roots = [(a["cut_gap"], b["cut_gap"]) for a, b in runs.pairs("paper", "paper-basic")]
    by_k = [own.by(K) for own in runs.where(label="paper").by("instance").values()]
    ends = [
        (own[max(own)].mean("cut_gap"), own[min(own)].mean("cut_gap"))
        for own in by_k
        if len(own) > 1
    ]
    return [
        is_smaller("Ring-cut and subset inequalities tighten the root", "root gap (%)", roots),
        is_faster("Ring-cut and subset inequalities save time", runs, "paper", "paper-basic"),
        is_smaller("Long rings are easier", "root gap (%) at the largest K", ends),
    ]
