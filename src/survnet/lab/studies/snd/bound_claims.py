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
from survnet.lab.report.claims.verdicts import Claim, ClaimTest, Scope
from survnet.lab.report.frames.published import read_published
from survnet.lab.report.frames.runs import field, pair
from survnet.lab.report.statistics.intervals import MIN_PAIRS
from survnet.lab.report.statistics.measures import is_close, method
from survnet.lab.studies.snd.caveats import REGENERATED
from survnet.lab.studies.snd.deciding_runs import STATED_ON, command
from survnet.lab.studies.snd.grid import HIERARCHY, WITNESSES
from survnet.lab.studies.snd.measures import LP_BOUND, LP_GAP, in_table
from survnet.lab.studies.snd.tables import STRICTLY_ABOVE

LP_TOLERANCE = 1e-5  # relative; separation leaves cuts that are violated by very little
ALL_GRIDS, ALL_CLGS = 210, 25  # as many as the paper has, since it speaks of all of them
TABLE_3_FEASIBLE = 105  # of the 117 instances in its groups, with the default seed


def root_gaps(runs: pl.DataFrame) -> Claim:
    """The threshold is the largest mean gap in Table 3 that rests on proven optima."""
    largest_gap = max(read_published("snd-roots")["gap_percent"])
    scope = Scope(
        "2NCON on the groups of Table 3",
        command(
            instances=["ClgS+*", "G+*", "[KP]?00*"],
            methods=["best", "dcut-lp"],
            problems=["2ncon"],
            time_limit=300,
        ),
        cost="Its 234 runs take about 10 core-minutes.",
    )

    def evaluate(lps: pl.DataFrame) -> ClaimTest:
        """A gap that is not known belongs to a hard instance, so none may be left out."""
        whole = replace(scope, min_cases=max(len(lps), MIN_PAIRS))
        measure = f"the LP's gap (%) is below {largest_gap}"
        test = is_smaller(whole, measure, lps, LP_GAP, than=pl.lit(largest_gap))
        known = len(lps.filter(LP_GAP.is_not_null()))
        if test.passed is None and known >= max(len(lps), TABLE_3_FEASIBLE):
            return replace(test, undecidable="The gap is known on all of Table 3's groups.")
        return test

    lps = runs.filter(in_table(3), label="dcut-lp")
    text = (
        f"On the groups of Table 3, the LP of DCUT is on average within {largest_gap}% of the "
        "optimum."
    )
    caveat = (
        f"{REGENERATED} The figure is the largest mean of a solved group in Table 3. The paper's "
        "text only calls the bound strong."
    )
    return Claim("root-gaps", text, "§7.3, Table 3", [stated_on(STATED_ON, lps, evaluate)], caveat)


def tight_on_few_customers(runs: pl.DataFrame) -> Claim:
    on_grids = Scope(
        "2NCON on Grid",
        command(instances=["G100-*", "G400-*"], methods=["best", "dcut-lp"], problems=["2ncon"]),
        ALL_GRIDS,
        "Its 120 runs take a few minutes, and one exception among them decides the test. To pass, "
        "it also needs the LPs of the 150 larger grids, which take up to two hours each.",
    )
    on_streets = Scope(
        "2NCON on ClgS",
        command(instances=["ClgS-*"], methods=["best", "dcut-lp"], problems=["2ncon"]),
        ALL_CLGS,
    )

    def evaluate(scope: Scope, lps: pl.DataFrame) -> ClaimTest:
        is_tight = is_close(LP_BOUND, "optimum", LP_TOLERANCE)
        return is_usual_despite_stops(scope, "the LP bound is the optimum", lps, is_tight, share=1)

    lps = runs.filter(label="dcut-lp")
    tests = [
        stated_on(STATED_ON, lps.filter(family="grid"), partial(evaluate, on_grids)),
        stated_on(STATED_ON, lps.filter(scenario="ClgS"), partial(evaluate, on_streets)),
    ]
    text = "On every instance of Grid and ClgS, the LP of DCUT already gives the optimum."
    caveat = f"{REGENERATED} An exception among our graphs is none among the paper's."
    return Claim("tight-lp", text, "§7.3", tests, caveat)


def equally_strong(runs: pl.DataFrame) -> Claim:
    deciding_run = command(
        instances=["G100-*"], methods=["dcut-lp", "dflow-lp"], problems=["2ncon"]
    )
    test = is_usual(
        Scope("The groups of Tables 1 and 2", deciding_run, rebuilt=False),
        "the two LP bounds are equal",
        pair(runs, "dcut-lp", "dflow-lp"),
        is_close(LP_BOUND, field("other.counts.lp_bound"), 10 * LP_TOLERANCE),
        share=1,
    )
    caveat = "Runs can find a counterexample to a theorem, but cannot prove it."
    text = "DCUT and DFLOW have the same LP bound."
    return Claim("equally-strong", text, "Theorem 6", [test], caveat)


def stronger_than_undirected(runs: pl.DataFrame) -> Claim:
    """The test fails only where UCUT has the higher bound, which the theorem rules out."""
    deciding_run = command(
        instances=["G100-*"], methods=["best", "dcut-lp", "ucut-lp"], problems=["2ncon"]
    )
    test = is_smaller(
        Scope("2NCON on Grid", deciding_run, rebuilt=False),
        "the LP's gap (%) is smaller in DCUT than in UCUT",
        pair(runs.filter(family="grid").with_columns(lp_gap=LP_GAP), "dcut-lp", "ucut-lp"),
        "lp_gap",
        than="other.lp_gap",
    )
    text = "The LP of DCUT is stronger than that of UCUT."
    return Claim("stronger-than-undirected", text, "Theorem 7, §8", [test], REGENERATED)


def hierarchy(witnesses: pl.DataFrame) -> Claim:
    """A check and no verdict, since we chose these graphs for the order of their bounds."""
    bounds = witnesses.group_by("instance", maintain_order=True).agg(
        "run", *(LP_BOUND.filter(method(f"{model}-lp")).first().alias(model) for model in HIERARCHY)
    )
    deciding_run = command(instances=WITNESSES, methods=["*-lp"])
    scope = Scope("Four small graphs that tell the models apart", deciding_run, len(WITNESSES))
    steps = [pl.col(stronger) - pl.col(weaker) for weaker, stronger in pairwise(HIERARCHY)]
    is_ordered = pl.all_horizontal(step > -STRICTLY_ABOVE for step in steps)
    tests = [
        is_usual(scope, "no model's bound is below a weaker one's", bounds, is_ordered, share=1),
        is_sometimes(
            scope,
            "node partitions raise the bound of DCUT",
            bounds,
            pl.col("dcut-plus") > pl.col("dcut") + STRICTLY_ABOVE,
        ),
    ]
    text = "The LP bounds rise from UCut to DCut, and node partitions raise them further."
    caveat = "We chose the graphs because they show this."
    return Claim("hierarchy", text, "Proposition 2, Corollary 4", tests, caveat)
