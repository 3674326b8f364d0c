"""Proofs, times and searches by method, and the single runs that changed most."""

import polars as pl

from survnet.lab.report.changes.conditions import counted
from survnet.lab.report.changes.pairing import METHOD, other
from survnet.lab.report.columns import Computed, number, tabulate, text, under
from survnet.lab.report.intervals import (
    LEAST_PAIRS,
    SHORTEST_SECONDS,
    TELLING_SECONDS,
    TimeRatio,
    telling_pairs,
    time_ratio,
)
from survnet.lab.report.measures import exceeds
from survnet.lab.report.tables import ABSENT, Cell, Column, Table

MOST_ROWS = 10  # of the largest changes, so that they fit on a screen with the rest
NOTABLE_FACTOR = 1.5  # a time or a tree that changed by less is not listed by itself

HAS_PROOF = pl.col("exact") & pl.col("ended")
HAD_PROOF = other("exact") & other("ended")
GAINED = HAS_PROOF & ~HAD_PROOF
LOST = HAD_PROOF & ~HAS_PROOF
BOTH_ENDED = pl.col("ended") & other("ended")
NEWLY_FAILS = (pl.col("status") == "error") & (other("status") != "error")


def summary(pairs: pl.DataFrame) -> list[str]:
    """The answer in a few sentences."""
    if pairs.is_empty():
        return ["No method ran on the same graph in both."]
    redone = pairs.filter("redone")
    gained, lost, failed = (len(redone.filter(each)) for each in (GAINED, LOST, NEWLY_FAILS))
    lines = [f"{counted(len(pairs), 'pair')}: B gains {counted(gained, 'proof')} and loses {lost}."]
    if failed:
        lines.append(f"B ends with an error in {counted(failed, 'run')} where A did not.")
    if kept := len(pairs) - len(redone):
        lines.append(f"In {counted(kept, 'pair')} the run was not redone, so nothing changed.")
    if redone.is_empty():
        return lines

    ratios = {method: ratio for method, ratio in _time_ratios(redone).items() if ratio}
    for verdict in ("faster", "slower"):
        methods = [
            f"{label} on {problem}, {ratio}"
            for (_, problem, label), ratio in ratios.items()
            if _verdict(ratio) == verdict
        ]
        if methods:
            lines.append(f"B is {verdict}: {'; '.join(methods)}.")
    if not ratios:
        lines.append(
            f"Times say nothing: no method has {LEAST_PAIRS} pairs in which a run ended and one "
            f"took {TELLING_SECONDS:g} s."
        )
    elif all(_verdict(ratio) == "unclear" for ratio in ratios.values()):
        lines.append("No method is clearly faster or slower.")
    ended = redone.filter(BOTH_ENDED)
    if len(ended):
        more, fewer = (len(ended.filter(each)) for each in _rises_and_falls("nodes"))
        higher, lower = (len(ended.filter(each)) for each in _rises_and_falls("root_bound"))
        lines.append(
            f"Of {counted(len(ended), 'pair')} that ended in both, B has fewer nodes in {fewer} "
            f"and more in {more}, a higher root bound in {higher} and a lower one in {lower}."
        )
    return lines


def methods_table(pairs: pl.DataFrame) -> Table:
    redone = pairs.filter("redone")
    ratios = _time_ratios(redone)

    def ratio_cell(*method: str) -> Cell:
        return Cell(str(ratios[method] or ABSENT))

    def verdict_cell(*method: str) -> Cell:
        ratio = ratios[method]
        return Cell(_verdict(ratio) if ratio else ABSENT)

    def proofs(heading: str, among: pl.Expr) -> Computed:
        return number(heading, pl.when(pl.col("exact").any()).then(among.sum()))

    timed = telling_pairs(redone).group_by(METHOD).agg(timed=pl.len())
    return tabulate(
        "Proofs and times",
        pairs.join(timed, on=METHOD, how="left", maintain_order="left"),
        by=METHOD,
        columns=[
            *_method_columns(),
            number("Pairs", pl.len()),
            *under(
                "Proofs", proofs("In B", HAS_PROOF), proofs("Gained", GAINED), proofs("Lost", LOST)
            ),
            *under(
                "Time",
                number("Pairs", pl.col("timed").fill_null(0)),
                Computed(Column("A / B (95%)"), METHOD, ratio_cell),
                Computed(Column("B is", numeric=False), METHOD, verdict_cell),
            ),
        ],
        note=f"A / B is the median ratio, from at least {LEAST_PAIRS} pairs in which a run ended "
        f"and one took {TELLING_SECONDS:g} s. Heuristics and LP bounds have no proofs to count.",
    )


def search_table(pairs: pl.DataFrame) -> Table:
    """What does not depend on the clock, and so speaks for short runs too."""
    counted_in_both = BOTH_ENDED & pl.col("nodes").is_not_null() & other("nodes").is_not_null()

    def total(heading: str, nodes: pl.Expr) -> Computed:
        return number(
            heading, pl.when(counted_in_both.any()).then(nodes.filter(counted_in_both).sum())
        )

    more, fewer = _rises_and_falls("nodes")
    higher, lower = _rises_and_falls("root_bound")
    dearer, cheaper = _rises_and_falls("objective")
    return tabulate(
        "Searches",
        pairs,
        by=METHOD,
        columns=[
            *_method_columns(),
            *under(
                "Nodes",
                total("In A", other("nodes")),
                total("In B", pl.col("nodes")),
                number("Fewer", (BOTH_ENDED & fewer).sum()),
                number("More", (BOTH_ENDED & more).sum()),
            ),
            *under(
                "Root bound",
                number("Higher", (BOTH_ENDED & higher).sum()),
                number("Lower", (BOTH_ENDED & lower).sum()),
            ),
            *under("Design", number("Cheaper", cheaper.sum()), number("Dearer", dearer.sum())),
        ],
        note="Counts are of pairs, and say what B has. Nodes and root bounds are from the pairs "
        "that ended in both.",
    )


def largest_changes(pairs: pl.DataFrame) -> Table:
    """New errors, then proofs lost and gained, then times, and then the sizes of trees."""
    is_timed = pl.max_horizontal("charged", "other.charged") >= TELLING_SECONDS
    time_factor = _factor("charged", SHORTEST_SECONDS)
    ranked = pairs.with_columns(
        failed=NEWLY_FAILS,
        lost=LOST,
        gained=GAINED,
        time_factor=pl.when(BOTH_ENDED, is_timed, time_factor >= NOTABLE_FACTOR).then(time_factor),
        node_factor=pl.when(BOTH_ENDED).then(_factor("nodes", 1)),
    )
    change = pl.coalesce(
        pl.when(holds).then(pl.lit(words))
        for words, holds in {
            "error": pl.col("failed"),
            "proof lost": pl.col("lost"),
            "proof gained": pl.col("gained"),
            "faster": pl.col("time_factor").is_not_null() & (pl.col("charged") < other("charged")),
            "slower": pl.col("time_factor").is_not_null(),
            "fewer nodes": (pl.col("node_factor") >= NOTABLE_FACTOR) & _rises_and_falls("nodes")[1],
            "more nodes": pl.col("node_factor") >= NOTABLE_FACTOR,
        }.items()
    )
    order = ["failed", "lost", "gained", "time_factor", "node_factor"]
    changed = ranked.with_columns(change=change).drop_nulls("change")
    changed = changed.sort(order, descending=True, nulls_last=True, maintain_order=True)
    note = "One pair's time may be noise."
    if len(changed) > MOST_ROWS:
        note = f"These are {MOST_ROWS} of {len(changed):,}. {note}"
    return tabulate(
        "The largest changes",
        changed.head(MOST_ROWS),
        columns=[
            text("Instance", "task"),
            text("Method", "label"),
            text("Change", "change"),
            *under("Time (s)", number("A", other("seconds"), 2), number("B", "seconds", 2)),
            *under("Nodes", number("A", other("nodes")), number("B", "nodes")),
        ],
        note=note,
    )


def _method_columns() -> list[Computed]:
    return [text("Study", "study"), text("Problem", "problem"), text("Method", "label")]


def _time_ratios(pairs: pl.DataFrame) -> dict[tuple[str, ...], TimeRatio | None]:
    return {method: time_ratio(own) for method, own in pairs.group_by(METHOD, maintain_order=True)}


def _verdict(ratio: TimeRatio) -> str:
    if ratio.lower > 1:
        return "faster"
    return "slower" if ratio.upper < 1 else "unclear"


def _rises_and_falls(name: str) -> tuple[pl.Expr, pl.Expr]:
    """Whether B's value is above A's, and whether it is below, by more than rounding."""
    return exceeds(name, other(name)), exceeds(other(name), name)


def _factor(name: str, least: float) -> pl.Expr:
    """The larger of a pair's two values over the smaller, each taken as at least `least`."""
    ratio = pl.col(name).clip(lower_bound=least) / other(name).clip(lower_bound=least)
    return pl.max_horizontal(ratio, 1 / ratio)
