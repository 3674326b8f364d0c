"""The claims that compare the running times of two methods, or of one method on two problems."""

from functools import partial
from itertools import combinations

import polars as pl

from survnet.lab.report.claims.claim_tests import is_faster, outcome, stated_on, too_few
from survnet.lab.report.claims.verdicts import Claim, Ground, Trial
from survnet.lab.report.frames.runs import pair
from survnet.lab.report.statistics.intervals import median_ratio, ratio_ranges
from survnet.lab.studies.snd.caveats import OTHER_ENGINE, nested_cuts_fault
from survnet.lab.studies.snd.grounds import STATED, command
from survnet.lab.studies.snd.measures import NODES, PAPER_PROBLEMS, in_table

LEAD_ON_P100 = 2000  # the lower end of the range in §7.2
ALIKE_ON_CLGS = 6  # in Table 1, DFLOW takes 3 to 5.7 times as long as DCUT on ClgS
SIMILAR = 3  # in Tables 1 and 2, the problems' means on a grid differ by up to a factor of 2.5
LARGE_NODES = 1600  # from this size on, the paper's DFLOW leaves grids unsolved


def cuts_beat_flows(runs: pl.DataFrame) -> Claim:
    """The paper finds the two alike on ClgS, so that group is left out."""
    runs = runs.filter(in_table(1), pl.col("scenario") != "ClgS")
    trials = []
    for problem in PAPER_PROBLEMS:
        deciding_run = command('"G+100-*", "P100*"', "paper, dflow", problem, replicates=5)
        ground = Ground(f"{problem.upper()} on the groups of Table 1 but ClgS", deciding_run)
        trials.append(is_faster(ground, runs.filter(problem=problem), "paper", "dflow"))
    text = "With the engine's cuts off, DCUT is faster than DFLOW on all three problems."
    return Claim("dcut-beats-dflow", text, "§7.2, Table 1", trials, _caveat(runs))


def lead_on_p100(runs: pl.DataFrame) -> Claim:
    """The limit of the deciding run lets DFLOW take 2,000 times the 0.7 s of Table 1."""
    ground = Ground(
        "P100",
        command('"P100*"', "paper, dflow", time_limit=1800),
        cost="Its 15 runs of `dflow` take up to 7.5 core-hours, and far less unless it holds.",
    )
    test = partial(is_faster, ground, method="paper", rival="dflow", factor=LEAD_ON_P100)
    trial = stated_on(STATED, runs.filter(scenario="P100"), test)
    text = f"On P100, which has many customers, DCUT is {LEAD_ON_P100:,} times as fast as DFLOW."
    caveat = f"{OTHER_ENGINE} The factor depends on how quickly the engine solves large LPs."
    return Claim("lead-on-p100", text, "§7.2, Table 1", [trial], caveat)


def alike_on_clgs(runs: pl.DataFrame) -> Claim:
    def test(problem: str, own: pl.DataFrame) -> Trial:
        ground = Ground(f"{problem.upper()} on ClgS", command('"ClgS-*"', "paper, dflow"))
        ratio = "`dflow`'s time over `paper`'s"
        return _is_alike(ground, ratio, pair(own, "paper", "dflow"), ALIKE_ON_CLGS)

    trials = [
        stated_on(STATED, runs.filter(scenario="ClgS", problem=problem), partial(test, problem))
        for problem in PAPER_PROBLEMS
    ]
    text = "On ClgS, which has few customers, DCUT and DFLOW take comparable times."
    caveat = f"{OTHER_ENGINE} The factor is the largest that Table 1 has for ClgS, rounded up."
    return Claim("alike-on-clgs", text, "§7.2, Table 1", trials, caveat)


def faster_lp(runs: pl.DataFrame) -> Claim:
    deciding_run = command('"P100*", "G+100-*"', "dcut-lp, dflow-lp", "2ncon", replicates=5)
    ground = Ground("2NCON on PCSTLib+ and Grid+", deciding_run)
    runs = runs.filter(pl.col("family").is_in(["pcstp-plus", "grid-plus"]), problem="2ncon")
    trial = is_faster(ground, runs, "dcut-lp", "dflow-lp")
    text = "The LP of DCUT is solved faster than that of DFLOW."
    caveat = _caveat(runs.filter(label="dcut-lp"))
    return Claim("faster-lp", text, "§7.2, Figure 5", [trial], caveat)


def directed_beats_undirected(grids: pl.DataFrame) -> Claim:
    """The first two pairs are the paper's. The last differs in the model alone."""
    methods = "paper, dcut, ucut, ucut-no-engine-cuts, uflow"
    ground = Ground("2RPCSN on Grid", command('"G400-*"', methods, "2rpcsn", replicates=5))
    runs = grids.filter(problem="2rpcsn")
    pairs = [("paper", "ucut"), ("paper", "uflow"), ("dcut", "ucut-no-engine-cuts")]
    trials = [is_faster(ground, runs, directed, undirected) for directed, undirected in pairs]
    text = "For 2RPCSN, DCUT is faster than the undirected models."
    caveat = f"{_caveat(runs)} UCUT and UFLOW are rebuilt; the paper quotes other people's times."
    return Claim("directed-beats-undirected", text, "§7.4, Figure 6", trials, caveat)


def similar_problems(grids: pl.DataFrame) -> Claim:
    """On the smallest grids a run mostly times the engine's start, which any problem shares."""
    ground = Ground(
        "Grid with 400 nodes or more",
        command('"G400-*", "G900-*"', "paper", time_limit=120),
        cost="Its 180 runs take about 30 core-minutes.",
    )

    def test(one: str, other: str, own: pl.DataFrame) -> Trial:
        by_problem = own.with_columns(task="instance", label="problem")
        ratio = f"`paper`'s time for {other.upper()} over that for {one.upper()}"
        return _is_alike(ground, ratio, pair(by_problem, one, other), SIMILAR)

    runs = grids.filter(pl.col("scenario") != "G100", label="paper")
    trials = [
        stated_on(STATED, runs, partial(test, *two)) for two in combinations(PAPER_PROBLEMS, 2)
    ]
    text = "DCUT takes about as long on 2NCON, 2RSN and 2RPCSN."
    caveat = f"{OTHER_ENGINE} The prizes are ours, and they decide how hard 2RPCSN is."
    return Claim("similar-problems", text, "§7.2", trials, caveat)


def flow_preservation(grids: pl.DataFrame) -> Claim:
    """The paper expects most from them with few customers and long paths, as on Grid."""
    rival = "paper-no-flow-preservation"
    ground = Ground("Grid", command('"G400-*"', f"paper, {rival}", "2ncon"))
    trial = is_faster(ground, grids, "paper", rival)
    text = "Flow-preservation constraints make DCUT faster."
    return Claim("flow-preservation", text, "§6", [trial], _caveat(grids.filter(label=rival)))


def min_cardinality(grids: pl.DataFrame) -> Claim:
    """The measure is time, since sparser cuts may make LP iterations cheaper and not fewer."""
    rival = "paper-no-min-cardinality"
    ground = Ground(
        f"Grid with {LARGE_NODES:,} nodes or more",
        command(f'"G{LARGE_NODES}-*"', f"paper, {rival}", "2ncon", time_limit=300, replicates=5),
        cost="Its 20 runs take up to 1.7 core-hours.",
    )
    test = partial(is_faster, ground, method="paper", rival=rival)
    trial = stated_on(STATED, grids.filter(NODES >= LARGE_NODES), test)
    text = "On large graphs, choosing the cuts with the fewest arcs makes DCUT faster."
    return Claim("min-cardinality", text, "§6", [trial], OTHER_ENGINE)


def _is_alike(ground: Ground, ratio: str, pairs: pl.DataFrame, factor: float) -> Trial:
    """The median of the other run's time over this one's lies between 1 / `factor` and `factor`.

    Short runs count too, since to drop the pairs of two short runs would drop the most alike.
    """
    rule = (
        f"The 95% interval of the median of {ratio} lies between 1/{factor:g} and {factor:g}, "
        "over the pairs in which one run ends."
    )
    pairs = ratio_ranges(pairs, least_seconds=0)
    against = pairs.filter((pl.col("at_least") > factor) | (pl.col("at_most") < 1 / factor))
    median = median_ratio(pairs)
    if median is None:
        return too_few(ground, rule, pairs, against)
    is_within = 1 / factor < median.lower and median.upper < factor
    is_outside = median.upper < 1 / factor or factor < median.lower
    passed = is_within if is_within or is_outside else None
    return outcome(ground, rule, passed, f"{median} on {len(pairs)} pairs", pairs, against)


def _caveat(runs: pl.DataFrame) -> str:
    return f"{OTHER_ENGINE} {nested_cuts_fault(runs)}".strip()
