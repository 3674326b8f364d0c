"""What §4.7.2 of Laureana (2019) claims about the preprocessing.

That it takes at most 87 s is not judged: those are the seconds of the thesis's MILPs, and our
rebuild settles most nodes by backtracking.
"""

import polars as pl

from survnet.lab.report.branch_vertices import THESIS_REPLICATES
from survnet.lab.report.claims.claim_tests import (
    has_half_the_gain,
    is_faster,
    is_smaller,
    is_usual,
    stated_on,
)
from survnet.lab.report.claims.verdicts import Claim, Ground, Trial
from survnet.lab.report.frames.published import with_published
from survnet.lab.report.frames.runs import pair
from survnet.lab.report.statistics.intervals import MIN_PAIRS
from survnet.lab.studies.gmbv import difficulty
from survnet.lab.studies.gmbv.grounds import (
    HAD_TIME,
    MIN_SECONDS,
    SAME_CLUSTERS,
    SAME_DENSITY,
    SAME_FACTOR,
    SAME_REPLICATE,
    STATED,
    as_sides,
    counting,
    on_both,
    on_paper,
)
from survnet.lab.studies.gmbv.measures import (
    CLUSTERS,
    DENSITY,
    MAX_MEDIUM,
    NODE_FACTOR,
    NODES_REMOVED,
    TIME_SAVED,
    UNREDUCED,
    preprocessing_pairs,
)

INSTANCES = 450  # Medium and Large
SCENARIOS_OF_EACH_K = 15
PUBLISHED_GAIN = 6.4  # percent of the instances, which only the preprocessing lets the thesis solve
# Table 4.1 has a gain in 59 of the 68 scenarios whose instances are all solved, which is 87%.
ALMOST_ALL = 0.8
# In points of %TR, from Tables 4.1 to 4.3: the Medium rows with n ≥ 8k less those with n ≤ 4k, and
# the total time of k = 30 less that of k = 80.
PUBLISHED_RISE, PUBLISHED_FALL = 58, 46

AT_ONE_LIMIT = f"at a limit of {MIN_SECONDS} s or more"
CHEAPER_TEST = (
    "The engine is not CPLEX. Our preprocessing removes the nodes that the thesis's MILPs would, "
    "but settles most by backtracking, which costs less."
)


def judge(runs: pl.DataFrame) -> list[Claim]:
    """`runs` are those on the Medium and Large scenarios."""
    paper = runs.filter(label="paper")
    both = runs.filter(HAD_TIME, pl.col("label").is_in(["paper", UNREDUCED]))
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
    ground = on_both("the scenarios with a gain in Table 4.1", least=10)
    everywhere = on_both(f"the {INSTANCES} Medium and Large instances, {AT_ONE_LIMIT}", INSTANCES)

    def in_all(later: pl.DataFrame) -> Trial:
        measure = "the time (s) is smaller with preprocessing, with a stopped run at its limit"
        return is_smaller(
            everywhere, measure, preprocessing_pairs(later), "charged", "other.charged"
        )

    return Claim(
        "preprocessing-saves-time",
        "Removing the nodes that are in no tree saves time.",
        "§4.7.2, Table 4.1, Conclusions",
        [
            is_faster(ground, gains, "paper", UNREDUCED),
            stated_on(STATED, runs.filter(HAD_TIME), in_all),
        ],
        CHEAPER_TEST,
    )


def _helps_almost_all(both: pl.DataFrame) -> Claim:
    ground = on_both(f"k ≥ 30: the instances that `{UNREDUCED}` solves, {AT_ONE_LIMIT}", least=50)

    def test(runs: pl.DataFrame) -> Trial:
        solved = preprocessing_pairs(runs).filter("other.ended")
        is_sooner = pl.col("ended") & (pl.col("charged") < pl.col("other.charged"))
        return is_usual(ground, "`paper` ends sooner", solved, is_sooner, ALMOST_ALL)

    return Claim(
        "preprocessing-helps-almost-all",
        "Preprocessing saves time on almost every instance that is solved without it.",
        "§4.7.2, Table 4.1",
        [stated_on(STATED, both, test)],
        CHEAPER_TEST,
    )


def _proves_more(both: pl.DataFrame, caveat: str) -> Claim:
    ground = on_both(f"the {INSTANCES} Medium and Large instances, {AT_ONE_LIMIT}", INSTANCES)

    def test(runs: pl.DataFrame) -> Trial:
        gain = 100 * (pl.col("ended").cast(pl.Int64) - pl.col("other.ended"))
        pairs = preprocessing_pairs(runs).with_columns(gain=gain)
        measure = "the gain in the share of instances proven"
        return has_half_the_gain(ground, measure, pairs, PUBLISHED_GAIN)

    return Claim(
        "preprocessing-proves-more",
        f"With preprocessing, more instances are solved within the limit ({PUBLISHED_GAIN}% more).",
        "§4.7.2, Conclusions",
        [stated_on(STATED, both, test)],
        caveat,
    )


def _density_keeps_nodes(paper: pl.DataFrame) -> Claim:
    densities = {"δ = 5": DENSITY == 5, "δ = 1": DENSITY == 1}
    sides = as_sides(paper, densities, SAME_CLUSTERS, SAME_FACTOR, SAME_REPLICATE)
    ground = on_paper("k ≥ 30: δ = 5 against δ = 1 at equal k and n", least=10)
    return Claim(
        "density-keeps-nodes",
        "The denser the graph, the fewer nodes are removed.",
        "§4.7.2, Table 4.1",
        [_loses_fewer_nodes(ground, sides, *densities)],
    )


def _clusters_keep_nodes(paper: pl.DataFrame) -> Claim:
    sizes = {"k = 80": CLUSTERS == 80, "k = 30": CLUSTERS == 30}
    sides = as_sides(paper, sizes, SAME_FACTOR, SAME_DENSITY, SAME_REPLICATE)
    ground = on_paper("k = 80 against k = 30 at equal n/k and δ", least=10)
    return Claim(
        "clusters-keep-nodes",
        "The more clusters, the smaller the share of nodes removed.",
        "§4.7.2, Figure 4.8",
        [_loses_fewer_nodes(ground, sides, *sizes)],
    )


def _loses_fewer_nodes(ground: Ground, sides: pl.DataFrame, one: str, other: str) -> Trial:
    pairs = pair(sides.with_columns(removed=NODES_REMOVED), one, other)
    measure = f"%RV is smaller at {one} than at {other}, where both preprocessings ended"
    return counting(is_smaller(ground, measure, pairs, "removed", than="other.removed"), "pairs")


def _saving_follows_size(both: pl.DataFrame, caveat: str) -> Claim:
    return Claim(
        "saving-follows-size",
        "The time saved grows with the nodes of medium instances, and falls with the clusters.",
        "§4.7.2, Table 4.1, Figure 4.8",
        [
            stated_on(STATED, both, _saving_grows_with_nodes),
            stated_on(STATED, both, _saving_falls_with_clusters),
        ],
        caveat,
    )


def _saving_grows_with_nodes(runs: pl.DataFrame) -> Trial:
    """The rows of Table 4.1, with the two smallest values of n/k against the two largest."""
    pairs = preprocessing_pairs(runs.filter(CLUSTERS <= MAX_MEDIUM))
    has_fewer = NODE_FACTOR.is_in([3.0, 4.0])
    has_more = NODE_FACTOR.is_in([8.0, 10.0])
    is_first = NODE_FACTOR.is_in([3.0, 8.0])
    factors = pl.when(is_first).then(pl.lit("n = 3k and 8k")).otherwise(pl.lit("n = 4k and 10k"))
    sides = as_sides(
        pairs, {"fewer": has_fewer, "more": has_more}, SAME_CLUSTERS, SAME_DENSITY, factors
    )
    ground = on_both(
        "30 ≤ k ≤ 50: scenarios of five instances, n = 3k against 8k and 4k against 10k at equal k "
        f"and δ, {AT_ONE_LIMIT}",
        least=18,
    )
    cases = _savings(sides, "fewer", "more", THESIS_REPLICATES)
    return has_half_the_gain(ground, "the rise of %TR with the nodes", cases, PUBLISHED_RISE)


def _saving_falls_with_clusters(runs: pl.DataFrame) -> Trial:
    """The first and the last bar of Figure 4.8, for each replicate by itself."""
    sizes = {"k = 80": CLUSTERS == 80, "k = 30": CLUSTERS == 30}
    sides = as_sides(preprocessing_pairs(runs), sizes, SAME_REPLICATE)
    ground = on_both(
        f"k = 80 against k = 30: each replicate of their {SCENARIOS_OF_EACH_K} scenarios as one "
        f"case, {AT_ONE_LIMIT}",
        MIN_PAIRS,
    )
    cases = _savings(sides, "k = 80", "k = 30", SCENARIOS_OF_EACH_K)
    measure = "the fall of %TR, over the total time, from k = 30 to k = 80"
    return has_half_the_gain(ground, measure, cases, PUBLISHED_FALL)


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
