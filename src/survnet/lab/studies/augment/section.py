"""The augmentation study's section: Tables 1 to 3, Figures 2 and 3, tie-breaks and LP bounds."""

import json
import math

from survnet.drawing.figures import COLOURS, Figure
from survnet.drawing.pictures import Layer, Panel, picture
from survnet.lab.report.charts import Chart, bounds_chart, chart_figure
from survnet.lab.report.claims import Claim, is_faster, is_smaller, is_usual
from survnet.lab.report.published import published_rows
from survnet.lab.report.runs import Run, Runs, mean
from survnet.lab.report.section import Section, StudyRuns
from survnet.lab.report.tables import Cell, Column, Table, columns, number, outcome, seconds

PAPER = "Ljubić 2010"
OTHER_TREE = "The paper's spanning trees are lost, so its optima are those of other instances."
SETTINGS = {"paper-bc": "bc", "paper": "bcp", "paper-strong": "strong"}
LARGE_SETTINGS = {"paper-no-heuristic": "plain", "paper": "bcp", "paper-strong": "strong"}
THRESHOLDS = {"paper-no-heuristic": "No primal heuristic", "paper-p0": "p = 0"}
THRESHOLDS |= {"paper-p0.2": "p = 0.2", "paper": "p = 0.5", "paper-p0.8": "p = 0.8"}


def build(study: StudyRuns) -> Section:
    runs = study.rows
    random, derived = runs.where(family="random"), runs.where(family=("tsplib", "points"))
    first = derived.where(replicate=0)
    large = published_rows("augment-open", "instance")
    origin = "regenerated" if derived.where(family="tsplib") else "stand-ins"
    tables = {
        "table1": _table1(random),
        "table2": _table2(first.where(lambda run: run["instance"] not in large), origin),
        "table3": _table3(first.where(lambda run: run["instance"] in large)),
        "tie-breaks": _tie_breaks(derived.where(label="best")),
        "networkx": _networkx(runs),
        "lp-bounds": _lp_bounds(random),
    }
    figures = {
        "figure2": _figure2(first, origin),
        "figure3": _figure3(first, study.plan.grid["traced"], origin),
        "design": _design(study, first),
    }
    main = Runs(random + first).where(family=("random", "tsplib"))
    return Section(
        PAPER, tables, figures, _claims(random, first), main, "855 of 871; no time limit"
    )


def _networkx(runs: Runs) -> Table:
    rows = [
        [
            *(Cell(ours["instance"]), outcome(ours), seconds(ours)),
            number(theirs.get("counts.edge_augmentation_cost")),
            Cell("no" if theirs["objective"] is None else "yes"),
            number(theirs["seconds"], 2),
        ]
        for ours, theirs in runs.pairs("best", "networkx")
    ]
    heads = [Column("Instance", numeric=False), *columns("best", "Cost", "Time (s)")]
    heads += columns("networkx", "Cost", "Biconnected", "Time (s)")
    note = "networkx approximates the easier problem of surviving a link's failure, not a node's."
    return Table("Beside networkx's k_edge_augmentation", heads, rows, note)


def _table1(runs: Runs) -> Table:
    published, rows = published_rows("augment-random", "group"), []
    for group, own in runs.by("scenario").items():
        theirs, by = published[group], own.by("label")
        optima = {r["task"]: r["objective"] for r in own.winners().where(status="optimal")}
        excess = (
            100 * (run["objective"] / optima[run["task"]] - 1)
            for run in by["memetic"]
            if run["objective"] and optima.get(run["task"])
        )
        rows.append(
            [Cell(group), number(own.first("sizes_before.nodes")), number(len(optima))]
            + [number(theirs[key], 2) for key in list(theirs)[1:]]
            + [number(mean(optima.values()), 2), number(mean(excess), 2)]
            + [number(by[label].mean("seconds"), 2) for label in ("memetic", "paper-bc")]
            + [number(by["paper-bc"].mean("nodes"), 2), number(by["best"].mean("seconds"), 3)]
        )
    measures = "Optimum", "MA gap (%)", "MA (s)", "BC (s)", "BC nodes"
    heads = [Column("Group", numeric=False), *columns("", "Nodes", "Proven")]
    heads += [*columns("Published", *measures), *columns("Ours", *measures, "best (s)")]
    note = "Means over a group. MA is the method memetic, and BC is paper-bc."
    return Table("Table 1: random graphs", heads, rows, note, "regenerated")


def _table2(runs: Runs, origin: str) -> Table:
    published, rows = published_rows("augment-solved", "instance"), []
    for name, own in runs.by("instance").items():
        theirs, by = published.get(name, {}), own.by("label")
        row = [Cell(name), number(theirs.get("optimum"))]
        row += [number(theirs.get(f"{key}_seconds"), 1) for key in SETTINGS.values()]
        row += [outcome(own.best()), number(own.first("preprocess_seconds"), 2)]
        for label in (*SETTINGS, "best"):
            row += [seconds(by[label].best()), number(by[label].first("nodes"))]
        rows.append(row)
    heads = [Column("Instance", numeric=False)]
    heads += columns("Published", "Optimum", "BC (s)", "BCP (s)", "Strong (s)")
    heads += columns("Ours", "Optimum", "Prep. (s)")
    heads += [head for label in (*SETTINGS, "best") for head in columns(label, "Time (s)", "Nodes")]
    return Table("Table 2: graphs around a minimum spanning tree", heads, rows, OTHER_TREE, origin)


def _table3(runs: Runs) -> Table:
    published, rows = published_rows("augment-open", "instance"), []
    for name, own in runs.by("instance").items():
        theirs, by = published[name], own.by("label")
        row = [Cell(name), number(theirs["strong_start"])]
        row += [number(theirs[f"{key}_gap"], 1) for key in LARGE_SETTINGS.values()]
        row += [number(by[m].first("counts.memetic_objective")) for m in ("paper", "paper-strong")]
        row += [number(by[label].first(_final_gap), 1) for label in LARGE_SETTINGS]
        rows.append([*row, outcome(by["best"].best()), seconds(by["best"].best())])
    gaps = "No heur. (%)", "BCP (%)", "Strong (%)"
    heads = [Column("Instance", numeric=False), *columns("Published", "Strong MA", *gaps)]
    heads += [*columns("Ours", "Weak MA", "Strong MA", *gaps), *columns("best", "Cost", "Time (s)")]
    note = f"Final gaps, as a share of the lower bound. {OTHER_TREE}"
    return Table("Table 3: the graphs that the paper left open", heads, rows, note, "regenerated")


def _final_gap(run: Run) -> float | None:
    return (
        100 * (run["objective"] / run["bound"] - 1) if run["objective"] and run["bound"] else None
    )


def _tie_breaks(runs: Runs) -> Table:
    published, rows = published_rows("augment-solved", "instance"), []
    for scenario, own in runs.where(status="optimal").by("scenario").items():
        if len(optima := own.values("objective")) > 1:
            theirs = published.get(scenario, {}).get("optimum")
            rows.append(
                [Cell(scenario), *map(number, (len(own), min(optima), max(optima), theirs))]
            )
    heads = [Column("Graph", numeric=False), *columns("", "Trees", "Least", "Most", "Published")]
    return Table("Optima over tie-breaks of the spanning tree", heads, rows, OTHER_TREE)


def _lp_pairs(runs: Runs) -> list[tuple[float, float]]:
    pairs = runs.where(lambda run: "counts.lp_bound" in run).pairs("ucut-lp", "dcut-lp")
    return [(one["counts.lp_bound"], other["counts.lp_bound"]) for one, other in pairs]


def _lp_bounds(runs: Runs) -> Table:
    rows = [
        [Cell(group), number(len(pairs))]
        + [number(mean(side), 3) for side in zip(*pairs, strict=True)]
        + [number(max(abs(one - other) for one, other in pairs), 3)]
        for group, own in runs.by("scenario").items()
        if (pairs := _lp_pairs(own))
    ]
    heads = columns("", "Graphs", "UCUT", "DCUT", "Largest difference")
    return Table("Mean LP bounds of the two models", [Column("Group", numeric=False), *heads], rows)


def _figure2(runs: Runs, origin: str) -> Figure | None:
    charts = []
    for base, own in runs.by(lambda run: run["scenario"].split("-")[0]).items():
        series = {
            label: [
                (run["scenario"].partition("-")[2] or "100", (run["proven"] and _net(run)) or None)
                for run in own.where(label=label)
            ]
            for label in ("paper-bc", "paper-no-heuristic")
        }
        charts.append(Chart(base, "Nearest neighbours (%)", "Time (s)", series))
    caption = "Figure 2: time to a proof without pricing and with it, preprocessing aside"
    return chart_figure(charts, f"{caption} ({origin}).")


def _net(run: Run) -> float:
    return float(run["seconds"] - run["preprocess_seconds"])


def _figure3(runs: Runs, traced: list[str], origin: str) -> Figure | None:
    charts = [
        bounds_chart(f"{name}: {title}", run)
        for name in traced
        for label, title in THRESHOLDS.items()
        for run in runs.where(instance=name, label=label, status=("optimal", "feasible"))
    ]
    return chart_figure(charts, f"Figure 3: the gap over time, by primal heuristic ({origin}).")


def _design(study: StudyRuns, runs: Runs) -> Figure | None:
    for run in runs.where(label="best", status="optimal")[:1]:
        graph = study.graph(run["instance"])
        tree = [link for link in graph.edges if graph.edges[link]["existing"]]
        added = Layer("Added", json.loads(run["solution"])["edges"], COLOURS[1])
        panel = Panel(run["instance"], graph, [Layer("Existing", tree, "0.6", 1.0), added], [])
        return picture([panel], "An optimal augmentation.")
    return None


def _claims(random: Runs, derived: Runs) -> list[Claim]:
    equal = [math.isclose(*pair, rel_tol=1e-4) for pair in _lp_pairs(random)]
    gaps = [
        (_final_gap(strong), _final_gap(weak))
        for strong, weak in derived.pairs("paper-strong", "paper")
        if not weak["proven"]
    ]
    return [
        is_usual("Orienting gives no better LP bound", "UCUT's bound equals DCUT's", equal, 1),
        is_faster("Pricing pays", derived, "paper-no-heuristic", "paper-bc"),
        is_faster("The primal heuristic helps", derived, "paper", "paper-no-heuristic"),
        is_faster("A strong start slows medium graphs", derived, "paper", "paper-strong"),
        is_smaller("A strong start helps on open graphs", "final gap (%) with it", gaps),
        is_usual(
            "Branch-and-cut beats the memetic algorithm on random graphs",
            "paper-bc has its proof before memetic ends",
            [
                exact["proven"] and exact["seconds"] < (heuristic["seconds"] or 0)
                for exact, heuristic in random.pairs("paper-bc", "memetic")
            ],
            0.75,
        ),
    ]
