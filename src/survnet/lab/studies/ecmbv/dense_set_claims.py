"""What Laureana (2019) claims about the inequalities (5.8).

The thesis left CPLEX's cuts on. SCIP's cuts make the trees far smaller than the published ones,
so each claim is also tested with the engine's cuts off.
"""

from collections.abc import Callable

import polars as pl

from survnet.lab.report.claims.claim_tests import (
    has_half_the_gain,
    is_faster,
    is_smaller_by_factor,
    stated_on,
)
from survnet.lab.report.claims.verdicts import Claim, ClaimTest, Scope
from survnet.lab.report.comparison.seeds import by_seed
from survnet.lab.report.frames.runs import pair
from survnet.lab.report.statistics.measures import cuts
from survnet.lab.studies.ecmbv.deciding_runs import (
    AT_ONE_LIMIT,
    DISJOINT,
    HAS_MIN_LIMIT,
    REBUILT,
    SCENARIOS,
    SHORTER_LIMIT,
    SMALL,
    SMALL_INSTANCES,
    STATED_ON,
    command,
)
from survnet.lab.studies.ecmbv.scenarios import IS_SMALL, WITH_ENGINE_CUTS, WITHOUT_ENGINE_CUTS

# The thesis's gains, in percent of the time and of the instances. A threshold lies halfway between
# no gain and the thesis's, so that either can be shown.
PUBLISHED_SAVING = 21.4
PUBLISHED_GAIN = 5.7
# A run with this seed repeats a search that was seen before the tests without engine cuts were set.
SEEN_SEED = 0

ENGINE_CUTS_RUN = command(instances=DISJOINT, methods=WITH_ENGINE_CUTS)
ENGINE_CUTS_COST = "These 1,120 runs take about one core-hour."
ABLATION_RUN = (
    command(instances=SMALL, methods=WITHOUT_ENGINE_CUTS, solver_seeds=[1, 2])
    + " --configfile workflow/2ecmbv-no-engine-cuts.yaml"
)
ABLATION_COST = "These 1,120 runs take about two core-hours."
ABLATION = (
    f"the Small instances with the engine's cuts off, {AT_ONE_LIMIT}, each as the mean over its "
    f"solver seeds other than {SEEN_SEED}"
)
SOURCE = "§5.5.1, Figure 5.5, Conclusions"


def judge(repeats: pl.DataFrame) -> list[Claim]:
    """Judge these claims. `repeats` are the runs on the thesis's scenarios, with every seed."""
    runs = repeats.filter(repeat=0)
    ablation = repeats.filter(IS_SMALL, HAS_MIN_LIMIT, pl.col("label").is_in(WITHOUT_ENGINE_CUTS))
    return [_save_time(runs, ablation), _prove_more(runs, ablation), _shrink_the_tree(ablation)]


def _save_time(runs: pl.DataFrame, ablation: pl.DataFrame) -> Claim:
    scope = Scope(f"{SCENARIOS}, with the engine's cuts on", ENGINE_CUTS_RUN, cost=ENGINE_CUTS_COST)
    return Claim(
        "dense-sets-save-time",
        f"Separating (5.8) saves time ({PUBLISHED_SAVING}% in all).",
        SOURCE,
        [is_faster(scope, runs, *WITH_ENGINE_CUTS), _on_new_seeds(ablation, _saves_total_time)],
        f"{SHORTER_LIMIT} {_how_rarely_violated(runs)}".strip(),
    )


def _saves_total_time(pairs: pl.DataFrame) -> ClaimTest:
    saved = pl.col("other.capped_time") - pl.col("capped_time")
    return _gains(
        Scope(ABLATION, ABLATION_RUN, SMALL_INSTANCES, ABLATION_COST),
        "the share of the total time that (5.8) saves, with a stopped run at its limit,",
        pairs.with_columns(gain=100 * saved / pl.mean("other.capped_time")),
        PUBLISHED_SAVING,
    )


def _prove_more(runs: pl.DataFrame, ablation: pl.DataFrame) -> Claim:
    instances = f"{SCENARIOS}, with the engine's cuts on, {AT_ONE_LIMIT}"
    cuts_on = Scope(instances, ENGINE_CUTS_RUN, 2 * SMALL_INSTANCES, ENGINE_CUTS_COST)
    cuts_off = Scope(ABLATION, ABLATION_RUN, SMALL_INSTANCES, ABLATION_COST)

    def proves_more(scope: Scope, pairs: pl.DataFrame) -> ClaimTest:
        gain = 100 * (pl.col("ended").cast(pl.Int64) - pl.col("other.ended"))
        measure = "the share of the instances that (5.8) adds to those proven"
        return _gains(scope, measure, pairs.with_columns(gain=gain), PUBLISHED_GAIN)

    return Claim(
        "dense-sets-prove-more",
        f"Separating (5.8) proves more instances within the limit ({PUBLISHED_GAIN}% more).",
        SOURCE,
        [
            stated_on(
                STATED_ON,
                runs.filter(HAS_MIN_LIMIT, pl.col("label").is_in(WITH_ENGINE_CUTS)),
                lambda later: proves_more(cuts_on, pair(later, *WITH_ENGINE_CUTS)),
            ),
            _on_new_seeds(ablation, lambda pairs: proves_more(cuts_off, pairs)),
        ],
        f"{SHORTER_LIMIT} {_how_rarely_violated(runs)}".strip(),
    )


def _shrink_the_tree(ablation: pl.DataFrame) -> Claim:
    def evaluate(pairs: pl.DataFrame) -> ClaimTest:
        solved = pairs.filter("ended", "other.ended").group_by("instance", maintain_order=True)
        nodes = pl.col("nodes", "other.nodes").log1p().mean().exp() - 1
        return is_smaller_by_factor(
            Scope(f"{ABLATION}, where both runs end", ABLATION_RUN, 50, ABLATION_COST),
            "the nodes without (5.8) over those with it",
            solved.agg("run", "other.run", nodes),
            "nodes",
            than="other.nodes",
            shift=1,
        )

    return Claim(
        "dense-sets-shrink-the-tree",
        "(5.8) is effective by itself, with the engine's cuts off.",
        "Introduction",
        [_on_new_seeds(ablation, evaluate)],
        f"{REBUILT} The thesis left CPLEX's cuts on, and measured times and proofs.",
    )


def _on_new_seeds(
    ablation: pl.DataFrame, evaluate: Callable[[pl.DataFrame], ClaimTest]
) -> ClaimTest:
    """Evaluate a test on the pairs with equal seeds. A run with `SEEN_SEED` counts as earlier."""
    runs = by_seed(ablation).with_columns(
        finished=pl.when(pl.col("seed").ne_missing(SEEN_SEED)).then("finished")
    )
    return stated_on(STATED_ON, runs, lambda later: evaluate(pair(later, *WITHOUT_ENGINE_CUTS)))


def _gains(scope: Scope, measure: str, pairs: pl.DataFrame, published: float) -> ClaimTest:
    """The mean `gain` of the instances, in percent, exceeds half of the `published` one."""
    instances = pairs.group_by("instance", maintain_order=True)
    cases = instances.agg("run", "other.run", pl.mean("gain"))
    return has_half_the_gain(scope, measure, cases, published)


def _how_rarely_violated(runs: pl.DataFrame) -> str:
    paper = runs.filter(label="paper")
    if paper.is_empty():
        return ""
    return (
        f"With the engine's cuts on, `paper` ran for up to {max(paper['time_limit']):g} s on "
        f"{len(paper)} graphs, of which {len(paper.filter(~IS_SMALL))} are Large, and found a "
        f"violated (5.8) on {len(paper.filter(cuts('dense_set') > 0))}."
    )
