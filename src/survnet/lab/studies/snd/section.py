"""The section on survivable Steiner networks: Tables 1 to 3, Figures 4 to 6 and the LP bounds."""

import json
import math
from itertools import pairwise
from statistics import median

from survnet.drawing.figures import COLOURS, Figure
from survnet.drawing.pictures import Layer, Marks, Panel, picture
from survnet.lab.report.charts import Chart, chart_figure
from survnet.lab.report.claims import Claim, is_faster, is_smaller, is_usual
from survnet.lab.report.known import against_known
from survnet.lab.report.published import published_rows
from survnet.lab.report.runs import Run, Runs, mean, root_gap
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
    seconds,
)
from survnet.lab.studies.snd.grid import HIERARCHY, PROBLEMS

PAPER = "Chimani, Kandyba, Ljubić and Mutzel 2010"
FAMILIES = ("grid", "grid-plus", "streets", "pcstp-plus")
ORIGIN = "regenerated; Clg are stand-ins"
NAMES = ("UCut", "UFlow", "UCut+", "MFlow", "DFlow", "DCut", "DCut+")


def build(study: StudyRuns) -> Section:
    runs = study.rows
    main, witnesses = runs.where(family=FAMILIES), runs.where(family="hierarchy")
    published = published_rows("snd-times", "group", "problem")
    large = {group for (group, _), row in published.items() if row["table"] == 2}
    optima = {name: row["optimum"] for name, row in published_rows("steinlib", "instance").items()}
    steiner, disputed = against_known("SteinLib", runs.where(family="steinlib"), optima)
    tables = {
        "table1": _times(1, main.where(lambda run: run["scenario"] not in large)),
        "table2": _times(2, main.where(lambda run: run["scenario"] in large)),
        "table3": _table3(main.where(problem="2ncon", label="paper", status="optimal")),
        "hierarchy": _hierarchy(witnesses),
        "steinlib": steiner,
        "spanning": _spanning(runs.where(family="spanning")),
    }
    grids = runs.where(family="grid", replicate=0)
    figures = {
        "figure4": _figure4(runs.where(family="tsplib-plus"), grids),
        "figure5": _figure5(runs.where(family="pcstp-plus"), grids),
        "figure6": _figure6(runs.where(family="grid", problem="2rpcsn")),
        "witnesses": _designs(
            study, witnesses, "The graphs of the LP hierarchy, with their optima."
        ),
        "designs": _designs(study, next(iter(main.by("instance").values()), Runs()), "Optima."),
    }
    there = "all but some of ClgM, Grid 4900, K400 and TSPLIB+; 2 h"
    counted = runs.where(family=(*FAMILIES, "tsplib-plus"))
    return Section(PAPER, tables, figures, _claims(main), counted, there, disputed)


def _times(table: int, runs: Runs) -> Table:
    published, rows = published_rows("snd-times", "group", "problem"), []
    labels = ("paper", "dflow", "best") if table == 1 else ("paper", "best")
    theirs = {"dcut_seconds": "DCut (s)"} | ({"dflow_seconds": "DFlow (s)"} if table == 1 else {})
    for (group, problem), own in runs.by("scenario", "problem").items():
        row = [Cell(group), Cell(problem)]
        row += [number(published.get((group, problem), {}).get(key), 2) for key in theirs]
        for label in labels:
            mine = own.where(label=label)
            row += proven_and_time(mine)
            row += [number(median(mine.values("charged")) if mine else None, 2)] * (table == 2)
        rows.append(row)
    heads = [Column("Group", numeric=False), Column("Problem", numeric=False)]
    heads += columns("Published", *theirs.values())
    for label in labels:
        heads += columns(label, *("Proven", "Mean (s)", "Median (s)")[: table + 1])
    caption = "Table 1: DCUT against DFLOW" if table == 1 else "Table 2: the larger instances"
    return Table(caption, heads, rows, MEANS, ORIGIN)


def _table3(runs: Runs) -> Table:
    published, rows = published_rows("snd-roots", "group"), []
    for group, own in runs.by("scenario").items():
        theirs = published.get(group, {})
        row = [Cell(group)]
        row += [number(theirs.get(key), 2) for key in ("gap_percent", "branched_percent", "nodes")]
        row += [number(own.mean(key), 2) for key in ("seconds", _root_seconds, root_gap)]
        row += [number(own.mean(lambda run: 100 * (run["nodes"] > 1)), 1)]
        rows.append([*row, number(own.mean("nodes"), 1)])
    shared = "Root gap (%)", "Branched (%)", "Nodes"
    heads = [Column("Group", numeric=False), *columns("Published", *shared)]
    heads += columns("paper", "Time (s)", "Root (s)", *shared)
    note = "Means over the proven instances. Our roots include the engine's own cuts."
    return Table("Table 3: the root of DCUT for 2NCON", heads, rows, note, ORIGIN)


def _root_seconds(run: Run) -> float | None:
    target = run["root_bound"]
    reached = (
        t for t, bound, _ in run["timeline"] if None not in (bound, target) and bound >= target
    )
    return next(reached, None)


def _hierarchy(runs: Runs) -> Table:
    rows = []
    for name, own in runs.by("instance").items():
        bounds = [own.where(label=f"{model}-lp").first("counts.lp_bound") for model in HIERARCHY]
        rises = [False] + [None not in (a, b) and b > a + 1e-4 for a, b in pairwise(bounds)]
        cells = [
            number(b, 3, "better" if up else None) for b, up in zip(bounds, rises, strict=True)
        ]
        rows.append([Cell(name), *cells, outcome(own.best())])
    heads = [Column("Graph", numeric=False), *columns("LP bound", *NAMES), Column("Optimum")]
    note = "Bold: strictly above the model to its left. Each strict step has a graph that shows it."
    return Table("Corollary 4: the hierarchy of LP bounds for 2NCON", heads, rows, note)


def _spanning(runs: Runs) -> Table:
    rows = [
        [Cell(name), outcome(own.best())]
        + [seconds(own.where(label=label).best()) for label in ("best", "paper")]
        for name, own in runs.by("instance").items()
    ]
    heads = [Column("Graph", numeric=False), *columns("", "Cost", "best (s)", "paper (s)")]
    return Table("Two-connected spanning networks on TSPLIB", heads, rows)


def _proof_time(run: Run) -> float | None:
    return run["seconds"] if run["proven"] or "counts.lp_bound" in run else None


def _figure4(runs: Runs, stand_ins: Runs) -> Figure | None:
    runs, origin = runs or stand_ins, "TSPLIB+ (regenerated)" if runs else "Grid (stand-ins)"
    charts = [
        Chart(label, "", "Time (s)", _series(runs.where(label=label), "problem"), "points", "y")
        for label in ("paper", "best")
    ]
    return chart_figure(charts, f"Figure 4: time to a proof on {origin}.")


def _figure5(runs: Runs, stand_ins: Runs) -> Figure | None:
    runs, origin = runs or stand_ins, "PCSTLib+ (regenerated)" if runs else "Grid (stand-ins)"
    shown = runs.where(problem="2ncon", label=("paper", "dcut-lp", "dflow", "dflow-lp"))
    chart = Chart("2NCON", "", "Time (s)", _series(shown, "label"), "points", "y")
    return chart_figure([chart], f"Figure 5: the ILPs and their LPs on {origin}.")


def _series(runs: Runs, key: str) -> dict[str, list[tuple[str, float | None]]]:
    return {
        name: [(run["instance"], _proof_time(run)) for run in own]
        for name, own in runs.by(key).items()
    }


def _figure6(runs: Runs) -> Figure | None:
    series = {
        label: [
            (nodes, mean(map(_proof_time, group)) if group.proven == len(group) else None)
            for nodes, group in own.by("sizes_before.nodes").items()
        ]
        for label, own in runs.by("label").items()
    }
    caption = "Figure 6: directed and undirected models on Grid (regenerated), where all is proven."
    return chart_figure([Chart("2RPCSN", "Nodes", "Mean time (s)", series, log="xy")], caption)


def _designs(study: StudyRuns, runs: Runs, caption: str) -> Figure | None:
    panels = []
    for run in runs.where(label="best", problem=PROBLEMS, status="optimal"):
        graph = study.graph(run["instance"])
        layers = [Layer("Candidate", list(graph.edges), "0.85", 0.6)]
        layers += [Layer("Built", json.loads(run["solution"])["edges"])]
        marks = [
            Marks(name, [v for v in graph if graph.nodes[v].get("requirement") == need], *look)
            for need, name, *look in ((1, "One path", COLOURS[2], "o"), (2, "Two", COLOURS[1], "s"))
        ]
        title = f"{run['instance']}, {run['problem']}: {outcome(run).text}"
        panels.append(Panel(title, graph, layers, marks))
    return picture(panels, caption) if panels else None


def _claims(runs: Runs) -> list[Claim]:
    bounded = runs.where(lambda run: "counts.lp_bound" in run).pairs("dcut-lp", "dflow-lp")
    equal = [
        math.isclose(*(run["counts.lp_bound"] for run in pair), rel_tol=1e-4) for pair in bounded
    ]
    solved = runs.where(label="paper", status="optimal", problem="2ncon")
    grids = [run["nodes"] <= 1 for run in solved.where(family="grid")]
    return [
        is_faster("DCUT beats DFLOW", runs, "paper", "dflow"),
        is_faster("DCUT beats the undirected cut model", runs, "paper", "ucut"),
        is_usual("DCUT and DFLOW are equally strong", "their LP bounds are equal", equal, 1),
        is_usual("Grids need no branching", "paper ends at the root", grids, 0.9),
        is_smaller(
            "The root gap is below 0.5%", "root gap (%)", [(root_gap(run), 0.5) for run in solved]
        ),
    ]
