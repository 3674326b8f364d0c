"""Our results beside other people's optima."""

from collections.abc import Mapping

from survnet.lab.report.measures import exceeds
from survnet.lab.report.runs import Runs
from survnet.lab.report.tables import Cell, Column, Table, columns, number, outcome, seconds


def against_known(title: str, runs: Runs, optima: Mapping[str, float]) -> tuple[Table, list[str]]:
    """A row for each instance, and the names of those whose published optimum we rule out."""
    labels, rows, disputed = list(runs.by("label")), [], []
    for name, own in runs.by("instance").items():
        theirs, cost = optima.get(name), min(own.values("objective"), default=None)
        wrong = exceeds(theirs, cost) or exceeds(max(own.values("bound"), default=None), theirs)
        disputed += [name] * wrong
        row = [Cell(name), number(theirs, mark="conflict" if wrong else None), outcome(own.best())]
        rows.append(row + [seconds(own.where(label=label).best()) for label in labels])
    heads = [Column("Instance", numeric=False), *columns("Optimum", "Published", "Ours")]
    heads += columns("Time (s)", *labels)
    note = "Italic: not proven. †: ruled out by our runs."
    return Table(f"{title}: published optima", heads, rows, note, "same instances"), disputed
