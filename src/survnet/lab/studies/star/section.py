"""The star study's section: Table 1, the ring-stars, the savings, the ablation and pictures."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import polars as pl

from survnet.drawing.figures import COLOURS, Figure
from survnet.drawing.pictures import Layer, Marks, Panel, picture
from survnet.lab.report.claims import is_faster
from survnet.lab.report.measures import PROVEN, exceeds, json_field
from survnet.lab.report.published import read_published
from survnet.lab.report.section import Section, StudyRuns
from survnet.lab.report.tables import Cell, Column, Mark, Table, number, outcome, percent
from survnet.lab.studies.star.grid import PROBLEMS

Row = dict[str, Any]
PAPER = "Kurdyk, Rossi and Toubaline 2026"
NAMES = dict(zip(PROBLEMS, ("Ring with depot", "Free ring", "Star"), strict=True))
TASK_COLUMNS = [Column("Instance", numeric=False), Column("α")]
WITH_GRASP, WITHOUT_GRASP = "paper", "paper-no-grasp"


@dataclass(frozen=True)
class Task:
    """An instance at one α: its runs by (problem, method), and its rows in the literature."""

    instance: str
    alpha: float
    runs: dict[tuple[str, str], Row]
    star: Row | None
    ring: Row | None

    def __str__(self) -> str:
        return f"{self.instance}, α = {self.alpha:g}"

    def cells(self) -> list[Cell]:
        return [Cell(self.instance), Cell(f"{self.alpha:g}")]

    def of(self, problem: str) -> list[Row]:
        return [run for (name, _), run in self.runs.items() if name == problem]

    def best(self, problem: str) -> Row | None:
        """A run with a proof, else with the cheapest solution, else any."""

        def rank(run: Row) -> tuple[bool, bool, float]:
            return run["status"] not in PROVEN, run["objective"] is None, run["objective"] or 0

        return min(self.of(problem), key=rank, default=None)

    def known(self, problem: str, key: str) -> float | None:
        """The least `objective` or the greatest `bound` of any run."""
        values = [run[key] for run in self.of(problem) if run[key] is not None]
        return (min if key == "objective" else max)(values, default=None)

    def optimum(self, problem: str) -> float | None:
        run = self.best(problem)
        return run["objective"] if run and run["status"] == "optimal" else None

    def savings(self) -> tuple[float | None, float | None]:
        """From dropping the depot and from freeing the shape, each only between proven optima."""
        ring, free, star = map(self.optimum, PROBLEMS)
        return _saving(ring, free), _saving(free, star)


def build(study: StudyRuns) -> Section:
    tasks = list(_tasks(study.runs))
    stars = study.runs.filter(pl.col("problem") == "star")
    labels = stars["label"].unique(maintain_order=True).to_list()
    tables = {
        "table1": _table1([task for task in tasks if task.of("star")], labels),
        "conflicts": _conflicts_table(tasks),
        "ring-star": _ring_table(tasks),
        "savings": _savings_table(tasks),
        "grasp": _grasp_table(tasks),
    }
    figures = dict(_pictures(study, tasks))
    runs = study.rows.where(problem="star")
    claims = [is_faster("The GRASP warm start helps", runs, WITH_GRASP, WITHOUT_GRASP)]
    disputed = [
        f"{task} ({key.replace('_', ' ')})" for task in tasks for key in _star_conflicts(task)
    ]
    main, there = runs.where(family="tsplib"), "20 of 48; 1 h on 7 threads"
    return Section(PAPER, tables, figures, claims, main, there, disputed, _facts(tasks))


def _tasks(runs: pl.DataFrame) -> Iterator[Task]:
    stars, rings = (
        read_published(name).rows_by_key(["instance", "alpha"], named=True, unique=True)
        for name in ("star", "ring-star")
    )
    runs = runs.with_columns(json_field("parameters", "alpha"))
    for own in runs.partition_by("instance"):
        for (name, alpha), group in own.group_by("instance", "alpha", maintain_order=True):
            by_method = {(run["problem"], run["label"]): run for run in group.to_dicts()}
            yield Task(name, alpha, by_method, stars.get((name, alpha)), rings.get((name, alpha)))


def _saving(before: float | None, after: float | None) -> float | None:
    return (before - after) / before if before and after is not None else None


def _star_conflicts(task: Task) -> list[str]:
    """The published columns that our runs rule out."""
    if task.star is None:
        return []
    bound, cost = task.known("star", "bound"), task.known("star", "objective")
    below = [key for key in ("objective", "previous_best") if exceeds(bound, task.star[key])]
    return below + ["bound"] * exceeds(task.star["bound"], cost)


def _ring_conflict(task: Task) -> bool:
    optimum = task.ring["optimum"] if task.ring else None
    cost, bound = task.known("ring-star", "objective"), task.known("ring-star", "bound")
    return exceeds(optimum, cost) or exceeds(bound, optimum)


def _table1(tasks: list[Task], labels: list[str]) -> Table:
    labels = [label for label in labels if label != WITHOUT_GRASP] or labels
    published = {"objective": "Objective", "bound": "Bound", "nodes": "Nodes"}
    published |= {"seconds": "Time (s)", "previous_best": "Prev. best"}
    if not any(task.star for task in tasks):
        published = {}
    columns = TASK_COLUMNS + [Column(heading, "Published") for heading in published.values()]
    for label in labels:
        columns += [Column(each, label) for each in ("Objective", "Gap (%)", "Nodes", "Time (s)")]
    columns += [Column("Gain (%)")] if published else []
    rows = []
    for task in tasks:
        row = task.cells() + [_published_cell(task, key) for key in published]
        for label in labels:
            run = task.runs.get(("star", label))
            found = run or dict.fromkeys(("objective", "gap", "nodes", "seconds"))
            better = task.star and exceeds(task.star["objective"], found["objective"])
            row += [outcome(run, "better" if better else None), percent(found["gap"])]
            row += [number(found["nodes"]), number(found["seconds"], 2)]
        if published:
            theirs = task.star["objective"] if task.star else None
            row.append(percent(_saving(theirs, task.known("star", "objective"))))
        rows.append(row)
    if not published:
        caption = "Table 1, without published values"
        return Table(caption, columns, rows, "Italic: not proven optimal.", "stand-ins")
    note = (
        "Published: Kurdyk, Rossi and Toubaline (2026), with Gurobi on 7 threads; TL is their "
        "limit of an hour. Bold: below the published objective. Italic: not proven optimal. "
        "†: ruled out by our runs. Gain: our least objective's saving over the published one."
    )
    caption = "Table 1: the 2-vertex-connected star problem on TSPLIB"
    return Table(caption, columns, rows, note, "same instances")


def _published_cell(task: Task, key: str) -> Cell:
    if task.star is None:
        return number(None)
    if key == "seconds":
        return number(task.star[key], 2) if task.star["proven"] else Cell("TL")
    mark: Mark | None = "unproven" if key == "objective" and not task.star["proven"] else None
    return number(task.star[key], mark="conflict" if key in _star_conflicts(task) else mark)


def _conflicts_table(tasks: list[Task]) -> Table:
    rows = [
        [
            *task.cells(),
            Cell(key.replace("_", " ")),
            _published_cell(task, key),
            number(task.known("star", "bound")),
            outcome(task.best("star")),
        ]
        for task in tasks
        for key in _star_conflicts(task)
    ]
    columns = [Column("Column", numeric=False), Column("Published")]
    columns += [Column("Our bound"), Column("Our objective")]
    note = "A published cost lies below our lower bound, or a published bound above our solution."
    return Table("Values of Table 1 that our runs rule out", TASK_COLUMNS + columns, rows, note)


def _ring_table(tasks: list[Task]) -> Table:
    rows = []
    for task in tasks:
        if task.ring and (run := task.best("ring-star")):
            mark: Mark | None = "conflict" if _ring_conflict(task) else None
            theirs = [number(task.ring["optimum"], mark=mark), Cell(task.ring["source"])]
            ours = [outcome(run), number(run["bound"]), number(run["seconds"], 2)]
            rows.append(task.cells() + theirs + ours)
    columns = [Column("Optimum", "Published"), Column("Source", "Published", numeric=False)]
    columns += [Column(heading, "Ours") for heading in ("Objective", "Bound", "Time (s)")]
    note = (
        "Published: Labbé et al. (2004) and Simonetti et al. (2011), as tabled by Calvete, Galé "
        "and Iranzo (2013). Italic: not proven optimal. †: contradicted by our run."
    )
    return Table("Ring-stars beside the published optima", TASK_COLUMNS + columns, rows, note)


def _savings_table(tasks: list[Task]) -> Table:
    rows = [
        task.cells()
        + [outcome(task.best(problem)) for problem in PROBLEMS]
        + [percent(saving, "better" if saving else None) for saving in task.savings()]
        for task in tasks
        if sum(bool(task.of(problem)) for problem in PROBLEMS) > 1
    ]
    columns = [Column(name, "Cost") for name in NAMES.values()]
    columns += [Column("No depot", "Saving (%)"), Column("Any shape", "Saving (%)")]
    note = (
        "Each saving is a share of the cost before that step, and is given only where both costs "
        "are proven. Italic: not proven optimal."
    )
    return Table("What a general backbone saves over a ring", TASK_COLUMNS + columns, rows, note)


def _grasp_pairs(tasks: list[Task]) -> list[tuple[Task, list[Row]]]:
    keys = [("star", WITH_GRASP), ("star", WITHOUT_GRASP)]
    both = [task for task in tasks if all(key in task.runs for key in keys)]
    return [(task, [task.runs[key] for key in keys]) for task in both]


def _grasp_table(tasks: list[Task]) -> Table:
    rows = []
    for task, pair in _grasp_pairs(tasks):
        row = task.cells()
        for run in pair:
            row += [outcome(run), percent(run["gap"])]
            row += [number(run["nodes"]), number(run["seconds"], 2)]
        rows.append(row)
    columns = [
        Column(heading, group)
        for group in ("With GRASP", "Without GRASP")
        for heading in ("Objective", "Gap (%)", "Nodes", "Time (s)")
    ]
    caption = "The paper's method with and without its warm start"
    return Table(caption, TASK_COLUMNS + columns, rows, "Italic: not proven optimal.")


def _facts(tasks: list[Task]) -> dict[str, Any]:
    stars = [(task.star, task) for task in tasks if task.star and task.of("star")]
    rings = [(task.ring, task) for task in tasks if task.ring and task.of("ring-star")]
    pairs = [pair for _, pair in _grasp_pairs(tasks)]
    savings = {}
    for step, name in enumerate(("Dropping the depot", "Allowing any 2-connected shape")):
        if shares := [share for task in tasks if (share := task.savings()[step]) is not None]:
            positive = sum(share > 0 for share in shares)
            savings[name] = positive, len(shares), 100 * fmean(shares), 100 * max(shares)
    return {
        "published": len(stars),
        "proven_there": sum(row["proven"] for row, _ in stars),
        "proven_here": sum(task.optimum("star") is not None for _, task in stars),
        "matched": sum(r["proven"] and r["objective"] == t.optimum("star") for r, t in stars),
        "improved": sum(exceeds(r["objective"], t.known("star", "objective")) for r, t in stars),
        "rings": len(rings),
        "rings_matched": sum(row["optimum"] == task.optimum("ring-star") for row, task in rings),
        "ring_conflicts": [
            (task, run, json.loads(run["solution"] or "null"))
            for _, task in rings
            if _ring_conflict(task) and (run := task.best("ring-star"))
        ],
        "savings": savings,
        "grasp_pairs": len(pairs),
        "grasp_proven": [sum(pair[k]["status"] in PROVEN for pair in pairs) for k in (0, 1)],
    }


def _pictures(study: StudyRuns, tasks: list[Task]) -> Iterator[tuple[str, Figure]]:
    solved = [task for task in tasks if task.known("star", "objective") is not None]
    if not solved:
        return
    shown = max(solved, key=lambda task: [saving or 0 for saving in reversed(task.savings())])
    if len(panels := [*_panels(study, [shown], PROBLEMS)]) > 1:
        yield "backbones", picture(panels, f"From a ring to a general backbone on {shown}.")
    largest = max(solved, key=lambda t: json.loads(t.of("star")[0]["sizes_before"]).get("nodes", 0))
    sweep = [task for task in solved if task.instance == largest.instance]
    caption = f"Stars on {largest.instance}. A higher α makes backbone links dearer."
    yield "alphas", picture([*_panels(study, sweep, ("star",))], caption)


def _panels(study: StudyRuns, tasks: list[Task], problems: tuple[str, ...]) -> Iterator[Panel]:
    graph = study.graph(tasks[0].instance)
    for task in tasks:
        for problem in problems:
            if (run := task.best(problem)) and run["solution"]:
                design = json.loads(run["solution"])
                layers = [Layer("Access link", design["access"], "0.65", 0.8)]
                layers += [Layer("Backbone", design["edges"])]
                depot = list(graph)[:1] if problem == "ring-star" else []
                marks = [Marks("Hub", design["hubs"]), Marks("Depot", depot, COLOURS[1], "s")]
                cost = f"cost {outcome(run).text}, {run['status']}"
                yield Panel(f"{NAMES[problem]}, α = {task.alpha:g}\n{cost}", graph, layers, marks)
