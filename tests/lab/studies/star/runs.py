"""Made-up runs on the study's instances."""

from survnet.lab.report.frames.published import read_published
from tests.support.made_up_runs import SOLUTION, run

TABLE_1 = read_published("star").to_dicts()


NO_RING = SOLUTION | {"hubs": [1, 2, 3, 4], "edges": [[1, 2], [2, 3], [1, 3], [1, 4], [2, 4]]}


def on(row, label, objective, bound=None, **fields):
    """A run on this row of Table 1."""
    case = {"instance": row["instance"], "parameters": {"alpha": row["alpha"]}}
    return run(label, objective, bound, **case, **fields)


def lp_runs(row, weak, strong):
    """An optimum of 100, and the LP bounds without and with (11)."""
    bounds = {"paper-lp-no-11": weak, "paper-lp": strong}
    return [on(row, "best", 100)] + [
        on(row, label, 200, 1, exact=False, counts={"lp_bound": bound} if bound else {})
        for label, bound in bounds.items()
    ]
