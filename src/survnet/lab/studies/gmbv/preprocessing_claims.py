"""What §4.7.2 of Laureana (2019) claims about the preprocessing.

That it takes at most 87 s is not judged: those are the seconds of the thesis's MILPs, and our
rebuild settles most nodes by backtracking.
"""

import polars as pl

from survnet.lab.report.claims.claim_tests import (
    has_half_the_gain,
    is_faster,
    is_smaller,
    is_usual,
    stated_on,
)
from survnet.lab.report.claims.verdicts import Claim, ClaimTest, Scope
from survnet.lab.report.frames.published import with_published
from survnet.lab.report.frames.runs import pair
from survnet.lab.report.laureana_thesis import THESIS_REPLICATES
from survnet.lab.report.statistics.intervals import MIN_PAIRS
from survnet.lab.studies.gmbv import difficulty
from survnet.lab.studies.gmbv.deciding_runs import (
    HAS_MIN_LIMIT,
    MIN_TIME_LIMIT,
    STATED_ON,
    on_both,
    on_paper,
)
from survnet.lab.studies.gmbv.measures import (
    CLUSTERS,
    DENSITY,
    MAX_MEDIUM_CLUSTERS,
    NODE_FACTOR,
    NODES_REMOVED,
    TIME_SAVED,
    UNREDUCED,
    preprocessing_pairs,
)
from survnet.lab.studies.gmbv.pairing import (
    SAME_CLUSTERS,
    SAME_DENSITY,
    SAME_FACTOR,
    SAME_REPLICATE,
    as_sides,
    counting,
)

INSTANCES = 450  # Medium and Large
SCENARIOS_OF_EACH_K = 15
PUBLISHED_GAIN = 6.4  # percent of the instances, which only the preprocessing lets the thesis solve
# Table 4.1 has a gain in 59 of the 68 scenarios whose instances are all solved, which is 87%.
ALMOST_ALL = 0.8
# In points of %TR, from Tables 4.1 to 4.3: the Medium rows with n ≥ 8k less those with n ≤ 4k, and
# the total time of k = 30 less that of k = 80.
PUBLISHED_RISE, PUBLISHED_FALL = 58, 46

AT_ONE_LIMIT = f"at a limit of {MIN_TIME_LIMIT} s or more"
CHEAPER_TEST = (
    "The engine is not CPLEX. Our preprocessing removes the nodes that the thesis's MILPs would, "
    "but settles most by backtracking, which costs less."
)


def judge(runs: pl.DataFrame) -> list[Claim]:
    """Judge these claims. `runs` are those on the Medium and Large scenarios."""
    paper = runs.filter(label="paper")
    both = runs.filter(HAS_MIN_LIMIT, pl.col("label").is_in(["paper", UNREDUCED]))
    shorter_limit = f"{CHEAPER_TEST} The thesis's limit is an hour."
    shorter_limit = f"{shorter_limit} {difficulty.proofs_of_rebuild(runs)}".strip()
    return [
        _saves_time(runs),
        _helps_almost_all(both),
        _proves_more(both, shorter_limit),
        _density_keeps_nodes(paper),
        _clusters_keep_nodes(paper),
        _saving_follows_size(both, shorter_limit),
    ]


def _saves_time(runs: pl.DataFrame) -> Claim:
    gains = with_published(runs, "gmbv", scenario="scenario")
    gains = gains.filter(pl.col("published.time_saved_percent") > 0)
    scope = on_both("the scenarios with a gain in Table 4.1", min_cases=10)
    everywhere = on_both(f"the {INSTANCES} Medium and Large instances, {AT_ONE_LIMIT}", INSTANCES)

    def in_all(later: pl.DataFrame) -> ClaimTest:
        measure = "the time (s) is smaller with preprocessing, with a stopped run at its limit"
        return is_smaller(
            everywhere, measure, preprocessing_pairs(later), "capped_time", "other.capped_time"
        )

    return Claim(
        "preprocessing-saves-time",
        "Removing the nodes that are in no tree saves time.",
        "§4.7.2, Table 4.1, Conclusions",
        [
            is_faster(scope, gains, "paper", UNREDUCED),
            stated_on(STATED_ON, runs.filter(HAS_MIN_LIMIT), in_all),
        ],
        CHEAPER_TEST,
    )


def _helps_almost_all(both: pl.DataFrame) -> Claim:
    scope = on_both(
        f"k ≥ 30: the instances that `{UNREDUCED}` solves, {AT_ONE_LIMIT}", min_cases=50
    )

    def evaluate(runs: pl.DataFrame) -> ClaimTest:
        solved = preprocessing_pairs(runs).filter("other.ended")
        is_sooner = pl.col("ended") & (pl.col("capped_time") < pl.col("other.capped_time"))
        return is_usual(scope, "`paper` ends sooner", solved, is_sooner, ALMOST_ALL)

    return Claim(
        "preprocessing-helps-almost-all",
        "Preprocessing saves time on almost every instance that is solved without it.",
        "§4.7.2, Table 4.1",
        [stated_on(STATED_ON, both, evaluate)],
        CHEAPER_TEST,
    )


def _proves_more(both: pl.DataFrame, caveat: str) -> Claim:
    scope = on_both(f"the {INSTANCES} Medium and Large instances, {AT_ONE_LIMIT}", INSTANCES)

    def evaluate(runs: pl.DataFrame) -> ClaimTest:
        gain = 100 * (pl.col("ended").cast(pl.Int64) - pl.col("other.ended"))
        pairs = preprocessing_pairs(runs).with_columns(gain=gain)
        measure = "the gain in the share of instances proven"
        return has_half_the_gain(scope, measure, pairs, PUBLISHED_GAIN)

    return Claim(
        "preprocessing-proves-more",
        f"With preprocessing, more instances are solved within the limit ({PUBLISHED_GAIN}% more).",
        "§4.7.2, Conclusions",
        [stated_on(STATED_ON, both, evaluate)],
        caveat,
    )


def _density_keeps_nodes(paper: pl.DataFrame) -> Claim:
    densities = {"δ = 5": DENSITY == 5, "δ = 1": DENSITY == 1}
    sides = as_sides(paper, densities, SAME_CLUSTERS, SAME_FACTOR, SAME_REPLICATE)
    scope = on_paper("k ≥ 30: δ = 5 against δ = 1 at equal k and n", min_cases=10)
    return Claim(
        "density-keeps-nodes",
        "The denser the graph, the fewer nodes are removed.",
        "§4.7.2, Table 4.1",
        [_loses_fewer_nodes(scope, sides, *densities)],
    )


def _clusters_keep_nodes(paper: pl.DataFrame) -> Claim:
    sizes = {"k = 80": CLUSTERS == 80, "k = 30": CLUSTERS == 30}
    sides = as_sides(paper, sizes, SAME_FACTOR, SAME_DENSITY, SAME_REPLICATE)
    scope = on_paper("k = 80 against k = 30 at equal n/k and δ", min_cases=10)
    return Claim(
        "clusters-keep-nodes",
        "The more clusters, the smaller the share of nodes removed.",
        "§4.7.2, Figure 4.8",
        [_loses_fewer_nodes(scope, sides, *sizes)],
    )


def _loses_fewer_nodes(scope: Scope, sides: pl.DataFrame, one: str, other: str) -> ClaimTest:
    pairs = pair(sides.with_columns(removed=NODES_REMOVED), one, other)
    measure = f"%RV is smaller at {one} than at {other}, where both preprocessings ended"
    return counting(is_smaller(scope, measure, pairs, "removed", than="other.removed"), "pairs")


def _saving_follows_size(both: pl.DataFrame, caveat: str) -> Claim:
    return Claim(
        "saving-follows-size",
        "The time saved grows with the nodes of medium instances, and falls with the clusters.",
        "§4.7.2, Table 4.1, Figure 4.8",
        [
            stated_on(STATED_ON, both, _saving_grows_with_nodes),
            stated_on(STATED_ON, both, _saving_falls_with_clusters),
        ],
        caveat,
    )


def _saving_grows_with_nodes(runs: pl.DataFrame) -> ClaimTest:
    """The rows of Table 4.1, with the two smallest values of n/k against the two largest."""
    pairs = preprocessing_pairs(runs.filter(CLUSTERS <= MAX_MEDIUM_CLUSTERS))
    has_fewer = NODE_FACTOR.is_in([3.0, 4.0])
    has_more = NODE_FACTOR.is_in([8.0, 10.0])
    is_first = NODE_FACTOR.is_in([3.0, 8.0])
    factors = pl.when(is_first).then(pl.lit("n = 3k and 8k")).otherwise(pl.lit("n = 4k and 10k"))
    sides = as_sides(
        pairs, {"fewer": has_fewer, "more": has_more}, SAME_CLUSTERS, SAME_DENSITY, factors
    )
    scope = on_both(
        "30 ≤ k ≤ 50: scenarios of five instances, n = 3k against 8k and 4k against 10k at equal k "
        f"and δ, {AT_ONE_LIMIT}",
        min_cases=18,
    )
    cases = _savings(sides, "fewer", "more", THESIS_REPLICATES)
    return has_half_the_gain(scope, "the rise of %TR with the nodes", cases, PUBLISHED_RISE)


def _saving_falls_with_clusters(runs: pl.DataFrame) -> ClaimTest:
    """The first and the last bar of Figure 4.8, for each replicate by itself."""
    sizes = {"k = 80": CLUSTERS == 80, "k = 30": CLUSTERS == 30}
    sides = as_sides(preprocessing_pairs(runs), sizes, SAME_REPLICATE)
    scope = on_both(
        f"k = 80 against k = 30: each replicate of their {SCENARIOS_OF_EACH_K} scenarios as one "
        f"case, {AT_ONE_LIMIT}",
        MIN_PAIRS,
    )
    cases = _savings(sides, "k = 80", "k = 30", SCENARIOS_OF_EACH_K)
    measure = "the fall of %TR, over the total time, from k = 30 to k = 80"
    return has_half_the_gain(scope, measure, cases, PUBLISHED_FALL)


def _savings(sides: pl.DataFrame, one: str, other: str, count: int) -> pl.DataFrame:
    """For each task of `as_sides`, the `gain` in %TR from one side to the other.

    Each side needs `count` instances.
    """
    groups = sides.group_by("task", "label", maintain_order=True).agg(
        pl.len(), run=pl.col("run").append(pl.col("other.run")), saved=TIME_SAVED
    )
    groups = groups.filter(pl.col("len") >= count)
    others = groups.filter(label=other).select(pl.all().name.prefix("other."))
    cases = groups.filter(label=one).join(
        others, left_on="task", right_on="other.task", maintain_order="left"
    )
    return cases.with_columns(gain=pl.col("other.saved") - pl.col("saved"))
