"""The claims of Ljubić (2010) on pricing, on the order of separation, and on Table 2's means."""

import polars as pl

from survnet.lab.report.claims.claim_tests import is_smaller, stated_on
from survnet.lab.report.claims.verdicts import Claim
from survnet.lab.report.frames.published import read_published
from survnet.lab.report.frames.runs import field
from survnet.lab.studies.augment.caveats import ENGINE_BRANCHES, ROOT_PRICING
from survnet.lab.studies.augment.deciding_runs import (
    BC,
    BCP,
    COMPLETE_SEARCHES,
    NO_EDGE_CUTS,
    TABLE_2_TIMES,
)
from survnet.lab.studies.augment.effects import STATED_ON, geometric_ratio, has_effect, paired_means
from survnet.lab.studies.augment.measures import (
    DENSITY,
    MANY_TREES,
    MIN_SPANNING_TREES,
    NET_SECONDS,
    POINTS,
    ROOT_WORK,
    in_table_2,
    on_many_trees,
)

ENDED = pl.col("ended")
TABLE_2_GRAPHS = 44
DENSE = ("50", "60", "70", "80", "90", "100")
DENSE_GRAPHS = 4 * len(DENSE)
PRICING_GAIN = 1 / (1 - 0.35)  # §4.2 saves 35% of the time on pr439, the smaller of two figures
ROOT_MEASURES = {
    "simplex iterations times columns": ROOT_WORK,
    "time": field("counts.root_lp_seconds"),
}
ROOT_ONLY = (
    "Our rebuild prices at the root only, so only the root LP is measured. That is a small part "
    "of our running time. The spanning trees are ours."
)


def search_claims(derived: pl.DataFrame) -> list[Claim]:
    medium = in_table_2(derived)
    trees = on_many_trees(derived)
    return [
        _edge_cuts_first(trees),
        _pricing(medium),
        _density(medium),
        _time_halved(medium),
        _smaller_trees(trees),
    ]


def _edge_cuts_first(trees: pl.DataFrame) -> Claim:
    after_start = NET_SECONDS - field("counts.memetic_seconds")
    test = has_effect(
        COMPLETE_SEARCHES.scope(f"{MANY_TREES}, if both methods end", MIN_SPANNING_TREES),
        f"the time after the memetic start of `{NO_EDGE_CUTS}` over that of `{BCP}`",
        trees,
        lambda runs: paired_means(runs, BCP, NO_EDGE_CUTS, after_start, ENDED),
    )
    text = "Separating the redundant inequalities (5) first gives a clear speed-up."
    caveat = f"We separate (5) by sums along the tree, not by minimum cuts. {ENGINE_BRANCHES}"
    return Claim("edge-cuts-first", text, "§2.1", [test], caveat)


def _pricing(medium: pl.DataFrame) -> Claim:
    tests = [
        has_effect(
            TABLE_2_TIMES.scope("Table 2's graphs", TABLE_2_GRAPHS),
            f"the root LP's {name} in `paper-bc` over that in `paper-no-heuristic`",
            medium.with_columns(measure=measure),
            _with_and_without_pricing,
            PRICING_GAIN,
        )
        for name, measure in ROOT_MEASURES.items()
    ]
    return Claim("pricing", "Pricing gives a clear speed-up.", "§4.2, Figure 2", tests, ROOT_ONLY)


def _density(medium: pl.DataFrame) -> Claim:
    """Figure 2 prints no numbers, so the paper's ratio is that of Table 2's BC and BCP."""
    table = read_published("augment-solved")
    published = table.select(scenario="instance", value="bcp_seconds", than="bc_seconds")
    tests = [
        has_effect(
            TABLE_2_TIMES.scope("Table 2's graphs of density 50% or more", DENSE_GRAPHS),
            f"the growth of the root LP's {name}, from the graph sp to the dense one, in "
            "`paper-bc` over that in `paper-no-heuristic`",
            medium.with_columns(measure=measure),
            lambda runs: _growth(_with_and_without_pricing(runs)),
            geometric_ratio(_growth(published), "value", "than"),
        )
        for name, measure in ROOT_MEASURES.items()
    ]
    text = "With pricing, density matters much less."
    return Claim("density", text, "§4.2, Figure 2", tests, ROOT_ONLY)


def _with_and_without_pricing(runs: pl.DataFrame) -> pl.DataFrame:
    return paired_means(runs, "paper-no-heuristic", "paper-bc", "measure", pl.col("measure") > 0)


def _growth(cases: pl.DataFrame) -> pl.DataFrame:
    """The dense graphs, with their values as multiples of those of sp on the same points."""
    cases = cases.with_columns(points=POINTS)
    sparse = cases.filter(DENSITY == "sp").select(pl.all().name.prefix("sparse."))
    dense = cases.filter(DENSITY.is_in(DENSE))
    both = dense.join(sparse, left_on="points", right_on="sparse.points", maintain_order="left")
    return both.with_columns(pl.col(name) / pl.col(f"sparse.{name}") for name in ("value", "than"))


def _time_halved(medium: pl.DataFrame) -> Claim:
    """The paper compares arithmetic means over all of Table 2, and so does this test."""
    test = stated_on(
        STATED_ON,
        medium,
        lambda runs: is_smaller(
            TABLE_2_TIMES.scope("Table 2's graphs; preprocessing aside", TABLE_2_GRAPHS),
            "the time (s) of `paper` is less than half of that of `paper-bc`",
            paired_means(runs, "paper", "paper-bc", NET_SECONDS, ENDED),
            "value",
            than=pl.col("than") / 2,
        ),
    )
    text = "Pricing and the primal heuristic together halve the time."
    caveat = f"{ROOT_PRICING} Both times include the same memetic start, as in the paper."
    return Claim("time-halved", text, "§4.4, Table 2", [test], caveat)


def _smaller_trees(trees: pl.DataFrame) -> Claim:
    """The engine's own cuts would close most of these graphs at the root, and leave no tree."""
    test = has_effect(
        COMPLETE_SEARCHES.scope(f"{MANY_TREES}, if both methods end", MIN_SPANNING_TREES),
        f"the nodes of `{BC}` over those of `{BCP}`",
        trees,
        lambda runs: paired_means(runs, BCP, BC, "nodes", ENDED),
        geometric_ratio(read_published("augment-solved"), "bcp_nodes", "bc_nodes", shift=1),
        shift=1,
    )
    text = "Pricing and the primal heuristic shrink the search tree by about a fifth."
    return Claim("smaller-trees", text, "§4.4, Table 2", [test], ENGINE_BRANCHES)
