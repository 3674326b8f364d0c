"""The groups in which the paper left instances open, and `best` proves more."""

import polars as pl

from survnet.lab.report.frames.published import read_published
from survnet.lab.report.section import NewProofs
from survnet.lab.studies.snd.caveats import nested_cuts_fault
from survnet.lab.studies.snd.grid import TWO_HOURS
from survnet.lab.studies.snd.measures import feasible, limits_text

# The paper also left three of ClgM open, but our stand-ins share only their size with those.
GROUPS = {
    "G4900": "Steiner networks, grids of 4,900 nodes",
    "K400": "Steiner networks, K400, feasible",
}


def proven_there() -> str:
    """Of the groups of Tables 1 and 2, whose total the paper does not give."""
    unsolved = read_published("snd-times").select((pl.col("instances") - pl.col("solved")).sum())
    return f"all but {unsolved.item()}, in 2 h"


def beyond_the_paper(runs: pl.DataFrame) -> list[NewProofs]:
    """A group counts only if `best` proves more of it than the paper did, and a larger share."""
    found = []
    for group, name in GROUPS.items():
        published = read_published("snd-times").filter(group=group)
        solved, count = published.select(pl.sum("solved", "instances")).row(0)
        own = feasible(runs).filter(scenario=group)
        proofs = own.filter(label="best")["ended"]
        if proofs.sum() > solved * max(1, len(proofs) / count):
            credit = _credit(own.filter(label="paper"), solved)
            found.append(NewProofs(name, own, f"{solved} of {count}, in 2 h", credit))
    return found


def _credit(rebuild: pl.DataFrame, solved_there: int) -> str:
    """Whether our rebuild of the paper's method shows where the gain comes from."""
    if rebuild["ended"].sum() > solved_there:
        return (
            "Our rebuild also proves more than the paper did, so that much of the gain is due to "
            "the engine, the machine or easier instances."
        )
    unknown = "so the runs do not say how much of the gain is the engine's or the machine's."
    if rebuild.is_empty():
        return f"Our rebuild did not run on these, {unknown}"
    if len(rebuild) > solved_there and (rebuild["time_limit"] >= TWO_HOURS).all():
        return nested_cuts_fault(rebuild)
    limits = limits_text(rebuild["time_limit"].to_list())
    return f"Our rebuild ran on {len(rebuild)} of these, with a limit of {limits} s, {unknown}"
