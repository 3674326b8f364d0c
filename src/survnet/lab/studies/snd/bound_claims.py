"""The claims on the strength of the LP relaxations, and a check of the hierarchy's graphs."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

import polars as pl

from survnet.lab.report.claims.claim_tests import (
    is_smaller,
    is_sometimes,
    is_usual,
    is_usual_despite_stops,
    stated_on,
)
from survnet.lab.report.claims.verdicts import Claim, Ground, Trial
from survnet.lab.report.frames.published import read_published
from survnet.lab.report.frames.runs import field, pair
from survnet.lab.report.statistics.intervals import MIN_PAIRS
from survnet.lab.report.statistics.measures import is_close, method
from survnet.lab.studies.snd.caveats import REGENERATED
from survnet.lab.studies.snd.grid import HIERARCHY, WITNESSES
from survnet.lab.studies.snd.grounds import STATED, command
from survnet.lab.studies.snd.measures import LP_BOUND, LP_GAP, in_table
from survnet.lab.studies.snd.tables import STRICTLY_ABOVE

LP_TOLERANCE = 1e-5  # relative; separation leaves cuts that are violated by very little
ALL_GRIDS, ALL_CLGS = 210, 25  # as many as the paper has, since it speaks of all of them
TABLE_3_FEASIBLE = 105  # of the 117 instances in its groups, with the default seed


def root_gaps(runs: pl.DataFrame) -> Claim:
    """The threshold is the largest mean gap in Table 3 that rests on proven optima."""
    largest_gap = max(read_published("snd-roots")["gap_percent"])
    ground = Ground(
        "2NCON on the groups of Table 3",
        command('"ClgS+*", "G+*", "[KP]?00*"', "best, dcut-lp", "2ncon", time_limit=300),
        cost="Its 234 runs take about 10 core-minutes.",
    )

    def test(lps: pl.DataFrame) -> Trial:
        """A gap that is not known belongs to a hard instance, so none may be left out."""
        whole = replace(ground, least=max(len(lps), MIN_PAIRS))
        measure = f"the LP's gap (%) is below {largest_gap}"
        trial = is_smaller(whole, measure, lps, LP_GAP, than=pl.lit(largest_gap))
        known = len(lps.filter(LP_GAP.is_not_null()))
        if trial.passed is None and known >= max(len(lps), TABLE_3_FEASIBLE):
            return replace(trial, impasse="The gap is known on all of Table 3's groups.")
        return trial

    lps = runs.filter(in_table(3), label="dcut-lp")
    text = (
        f"On the groups of Table 3, the LP of DCUT is on average within {largest_gap}% of the "
        "optimum."
    )
    caveat = (
        f"{REGENERATED} The figure is the largest mean of a solved group in Table 3. The paper's "
        "text only calls the bound strong."
    )
    return Claim("root-gaps", text, "§7.3, Table 3", [stated_on(STATED, lps, test)], caveat)


def tight_on_few_customers(runs: pl.DataFrame) -> Claim:
    on_grids = Ground(
        "2NCON on Grid",
        command('"G100-*", "G400-*"', "best, dcut-lp", "2ncon"),
        ALL_GRIDS,
        "Its 120 runs take a few minutes, and one exception among them decides the test. To pass, "
        "it also needs the LPs of the 150 larger grids, which take up to two hours each.",
    )
    on_streets = Ground("2NCON on ClgS", command('"ClgS-*"', "best, dcut-lp", "2ncon"), ALL_CLGS)

    def test(ground: Ground, lps: pl.DataFrame) -> Trial:
        is_tight = is_close(LP_BOUND, "optimum", LP_TOLERANCE)
        return is_usual_despite_stops(ground, "the LP bound is the optimum", lps, is_tight, share=1)

    lps = runs.filter(label="dcut-lp")
    trials = [
        stated_on(STATED, lps.filter(family="grid"), partial(test, on_grids)),
        stated_on(STATED, lps.filter(scenario="ClgS"), partial(test, on_streets)),
    ]
    text = "On every instance of Grid and ClgS, the LP of DCUT already gives the optimum."
    caveat = f"{REGENERATED} An exception among our graphs is none among the paper's."
    return Claim("tight-lp", text, "§7.3", trials, caveat)


def equally_strong(runs: pl.DataFrame) -> Claim:
    deciding_run = command('"G100-*"', "dcut-lp, dflow-lp", "2ncon")
    trial = is_usual(
        Ground("The groups of Tables 1 and 2", deciding_run, rebuilt=False),
        "the two LP bounds are equal",
        pair(runs, "dcut-lp", "dflow-lp"),
        is_close(LP_BOUND, field("other.counts.lp_bound"), 10 * LP_TOLERANCE),
        share=1,
    )
    caveat = "Runs can find a counterexample to a theorem, but cannot prove it."
    text = "DCUT and DFLOW have the same LP bound."
    return Claim("equally-strong", text, "Theorem 6", [trial], caveat)


def stronger_than_undirected(runs: pl.DataFrame) -> Claim:
    """The test fails only where UCUT has the higher bound, which the theorem rules out."""
    deciding_run = command('"G100-*"', "best, dcut-lp, ucut-lp", "2ncon")
    trial = is_smaller(
        Ground("2NCON on Grid", deciding_run, rebuilt=False),
        "the LP's gap (%) is smaller in DCUT than in UCUT",
        pair(runs.filter(family="grid").with_columns(lp_gap=LP_GAP), "dcut-lp", "ucut-lp"),
        "lp_gap",
        than="other.lp_gap",
    )
    text = "The LP of DCUT is stronger than that of UCUT."
    return Claim("stronger-than-undirected", text, "Theorem 7, §8", [trial], REGENERATED)


def hierarchy(witnesses: pl.DataFrame) -> Claim:
    """A check and no verdict, since we chose these graphs for the order of their bounds."""
    bounds = witnesses.group_by("instance", maintain_order=True).agg(
        "run", *(LP_BOUND.filter(method(f"{model}-lp")).first().alias(model) for model in HIERARCHY)
    )
    deciding_run = command(", ".join(WITNESSES), '"*-lp"')
    ground = Ground("Four small graphs that tell the models apart", deciding_run, len(WITNESSES))
    steps = [pl.col(stronger) - pl.col(weaker) for weaker, stronger in pairwise(HIERARCHY)]
    is_ordered = pl.all_horizontal(step > -STRICTLY_ABOVE for step in steps)
    trials = [
        is_usual(ground, "no model's bound is below a weaker one's", bounds, is_ordered, share=1),
        is_sometimes(
            ground,
            "node partitions raise the bound of DCUT",
            bounds,
            pl.col("dcut-plus") > pl.col("dcut") + STRICTLY_ABOVE,
        ),
    ]
    text = "The LP bounds rise from UCut to DCut, and node partitions raise them further."
    caveat = "We chose the graphs because they show this."
    return Claim("hierarchy", text, "Proposition 2, Corollary 4", trials, caveat)
