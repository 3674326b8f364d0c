"""Proofs, times and searches by method, and the single runs that changed most."""

from collections.abc import Iterator

import polars as pl

from survnet.lab.report.changes.pairing import BOTH_ENDED, IS_SAME_CODE, METHOD, other
from survnet.lab.report.changes.searches import is_same_search
from survnet.lab.report.changes.timing import HOW_TO_CALIBRATE, IS_COMPARABLE, Timings
from survnet.lab.report.exhibits.columns import (
    SEED,
    Computed,
    number,
    proofs,
    tabulate,
    text,
    under,
)
from survnet.lab.report.exhibits.tables import ABSENT, Cell, Column, Table
from survnet.lab.report.frames.programs import IS_PROGRAM, is_program
from survnet.lab.report.statistics.intervals import MIN_PAIRS, MIN_TIMED_SECONDS
from survnet.lab.report.statistics.measures import SHORTEST_SECONDS, exceeds
from survnet.lab.report.wording import counted

MAX_ROWS = 10  # of the largest changes, so that they fit on a screen with the rest
NOTABLE_FACTOR = 1.5  # a time or a tree that changed by less is not listed by itself
CLEAR = ("faster", "slower")
OPENINGS = {
    "faster": "B is faster",
    "slower": "B is slower",
    "same code": "The code is unchanged, so times get no verdict",
    "not calibrated": "Another machine or its load may explain the times, so they get no verdict",
}

HAS_PROOF = pl.col("exact") & pl.col("ended")  # for an external program, by its own claim
HAD_PROOF = other("exact") & other("ended")
GAINED = HAS_PROOF & ~HAD_PROOF
LOST = HAD_PROOF & ~HAS_PROOF
HAS_CLAIMS = IS_PROGRAM | is_program("other.")
IS_IDENTICAL = BOTH_ENDED & is_same_search()
NEWLY_FAILS = (pl.col("status") == "error") & (other("status") != "error")


def summary(pairs: pl.DataFrame, timings: Timings) -> list[str]:
    """Summarise the comparison in a few sentences."""
    if pairs.is_empty():
        return ["No method ran on the same graph in both."]
    rerun = pairs.filter("rerun")
    lines = []
    for (has_claims,), own in pairs.group_by(HAS_CLAIMS, maintain_order=True):
        gained, lost = own.select(gained=GAINED.sum(), lost=LOST.sum()).row(0)
        outcome = f"B gains {counted(gained, 'proof')} and loses {lost}"
        if has_claims:
            outcome = f"by an external program's claims, only B ends in {gained}, only A in {lost}"
        lines.append(f"{counted(len(own), 'pair')}: {outcome}.")
    if failed := len(rerun.filter(NEWLY_FAILS)):
        lines.append(f"B ends with an error in {counted(failed, 'run')} where A did not.")
    if kept := len(pairs) - len(rerun):
        lines.append(f"In {counted(kept, 'pair')} the run was not redone, so nothing changed.")
    if rerun.is_empty():
        return lines
    return [*lines, *_about_times(timings), *_about_searches(rerun.filter(BOTH_ENDED))]


def _about_times(timings: Timings) -> Iterator[str]:
    for verdict, opening in OPENINGS.items():
        methods = [
            f"{label} on {problem}" + (f", {timing.ratio}" if verdict in CLEAR else "")
            for (_, problem, label), timing in timings.items()
            if timing.verdict == verdict
        ]
        if methods:
            yield f"{opening}: {'; '.join(methods)}."
    verdicts = {timing.verdict for timing in timings.values()} - {None}
    if not verdicts:
        yield (
            f"The times allow no verdict: no method has {MIN_PAIRS} instances on which a run "
            f"ended and one took {MIN_TIMED_SECONDS:g} s."
        )
    elif "not calibrated" in verdicts:
        yield HOW_TO_CALIBRATE
    elif "unclear" in verdicts and verdicts.isdisjoint(CLEAR):
        yield "B is not clearly faster or slower."


def _about_searches(ended: pl.DataFrame) -> Iterator[str]:
    ended = ended.drop_nulls(["nodes", "other.nodes"])
    identical = len(ended.filter(IS_IDENTICAL))
    if identical < len(ended):
        more, fewer = (len(ended.filter(each)) for each in _rises_and_falls("nodes"))
        higher, lower = (len(ended.filter(each)) for each in _rises_and_falls("root_bound"))
        yield (
            f"Of {counted(len(ended), 'pair')} that ended in both, B has fewer nodes in {fewer} "
            f"and more in {more}, a higher root bound in {higher} and a lower one in {lower}."
        )
    if identical:
        yield (
            f"The searches are identical in {identical:,} of {counted(len(ended), 'pair')} that "
            "ended in both: the same nodes, cuts and design, and LP iterations where recorded."
        )


def methods_table(pairs: pl.DataFrame, timings: Timings, remarks: list[str]) -> Table:
    def timed(heading: str, name: str, numeric: bool = True) -> Computed:
        def write(*method: str) -> Cell:
            value = getattr(timings[method], name)
            return Cell(ABSENT if value is None else str(value))

        return Computed(Column(heading, numeric=numeric), METHOD, write)

    def count(heading: str, among: pl.Expr) -> Computed:
        return proofs(heading, pl.when(pl.col("exact").any()).then(among.sum()), IS_PROGRAM.any())

    note = (
        f"A / B is the median ratio, from at least {MIN_PAIRS} instances on which a run ended "
        f"and one took {MIN_TIMED_SECONDS:g} s. Heuristics and LP bounds have no proofs to count."
    )
    return tabulate(
        "Proofs and times",
        pairs,
        by=METHOD,
        columns=[
            *_method_columns(),
            number("Pairs", pl.len()),
            *under(
                "Proofs", count("In B", HAS_PROOF), count("Gained", GAINED), count("Lost", LOST)
            ),
            *under(
                "Time",
                timed("Instances", "instances"),
                timed("A / B (95%)", "ratio"),
                timed("B is", "verdict", numeric=False),
            ),
        ],
        note=" ".join([note, *remarks]),
    )


def search_table(pairs: pl.DataFrame) -> Table:
    """Tabulate the measures that do not depend on the clock, and so suit short runs too."""

    def totals(name: str) -> list[Computed]:
        known = BOTH_ENDED & pl.col(name).is_not_null() & other(name).is_not_null()
        return [
            number(heading, pl.when(known.any()).then(values.filter(known).sum()))
            for heading, values in (("In A", other(name)), ("In B", pl.col(name)))
        ]

    more, fewer = _rises_and_falls("nodes")
    higher, lower = _rises_and_falls("root_bound")
    costlier, cheaper = _rises_and_falls("objective")
    return tabulate(
        "Searches",
        pairs,
        by=METHOD,
        columns=[
            *_method_columns(),
            *under(
                "Nodes",
                *totals("nodes"),
                number("Fewer", (BOTH_ENDED & fewer).sum()),
                number("More", (BOTH_ENDED & more).sum()),
            ),
            *under(
                "Root bound",
                number("Higher", (BOTH_ENDED & higher).sum()),
                number("Lower", (BOTH_ENDED & lower).sum()),
            ),
            *under("Design", number("Cheaper", cheaper.sum()), number("Costlier", costlier.sum())),
            *under("LP iterations", *totals("lp_iterations")),
            number("Identical", IS_IDENTICAL.sum()),
        ],
        note="Counts are of pairs, and say what B has. All but the designs are from the pairs that "
        "ended in both.",
    ).without_empty_columns()


def largest_changes(pairs: pl.DataFrame) -> Table:
    """List new errors first, then lost and gained proofs, then changes in time and tree size."""
    is_long = pl.max_horizontal("capped_time", "other.capped_time") >= MIN_TIMED_SECONDS
    is_timed = is_long & IS_COMPARABLE & ~IS_SAME_CODE
    time_factor = _factor("capped_time", SHORTEST_SECONDS)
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
            "no longer ends": pl.col("lost") & HAS_CLAIMS,
            "now ends": pl.col("gained") & HAS_CLAIMS,
            "proof lost": pl.col("lost"),
            "proof gained": pl.col("gained"),
            "faster": pl.col("time_factor").is_not_null()
            & (pl.col("capped_time") < other("capped_time")),
            "slower": pl.col("time_factor").is_not_null(),
            "fewer nodes": (pl.col("node_factor") >= NOTABLE_FACTOR) & _rises_and_falls("nodes")[1],
            "more nodes": pl.col("node_factor") >= NOTABLE_FACTOR,
        }.items()
    )
    order = ["failed", "lost", "gained", "time_factor", "node_factor"]
    changed = ranked.with_columns(change=change).drop_nulls("change")
    changed = changed.sort(order, descending=True, nulls_last=True, maintain_order=True)
    note = "One pair's time may be noise."
    if len(changed) > MAX_ROWS:
        note = f"These are {MAX_ROWS} of {len(changed):,}. {note}"
    return tabulate(
        "The largest changes",
        changed.head(MAX_ROWS),
        columns=[
            text("Instance", "task"),
            text("Method", "label"),
            *([SEED] if pairs["seed"].n_unique() > 1 else []),
            text("Change", "change"),
            *under("Time (s)", number("A", other("seconds"), 2), number("B", "seconds", 2)),
            *under("Nodes", number("A", other("nodes")), number("B", "nodes")),
        ],
        note=note,
    )


def _method_columns() -> list[Computed]:
    return [text("Study", "study"), text("Problem", "problem"), text("Method", "label")]


def _rises_and_falls(name: str) -> tuple[pl.Expr, pl.Expr]:
    """Whether B's value is above A's, and whether it is below, by more than rounding."""
    return exceeds(name, other(name)), exceeds(other(name), name)


def _factor(name: str, floor: float) -> pl.Expr:
    """The larger of a pair's two values over the smaller, each raised to at least `floor`."""
    ratio = pl.col(name).clip(lower_bound=floor) / other(name).clip(lower_bound=floor)
    return pl.max_horizontal(ratio, 1 / ratio)
