"""The claims that compare the running times of two methods, or of one method on two problems."""

from functools import partial
from itertools import combinations

import polars as pl

from survnet.lab.report.claims.claim_tests import is_faster, outcome, stated_on, too_few
from survnet.lab.report.claims.verdicts import Claim, ClaimTest, Scope
from survnet.lab.report.frames.runs import pair
from survnet.lab.report.statistics.intervals import median_ratio, ratio_ranges
from survnet.lab.studies.snd.caveats import OTHER_ENGINE, nested_cuts_fault
from survnet.lab.studies.snd.deciding_runs import STATED_ON, command
from survnet.lab.studies.snd.measures import NODES, PAPER_PROBLEMS, in_table

LEAD_ON_P100 = 2000  # the lower end of the range in §7.2
ALIKE_ON_CLGS = 6  # in Table 1, DFLOW takes 3 to 5.7 times as long as DCUT on ClgS
SIMILAR = 3  # in Tables 1 and 2, the problems' means on a grid differ by up to a factor of 2.5
LARGE_NODES = 1600  # from this size on, the paper's DFLOW leaves grids unsolved


def cuts_beat_flows(runs: pl.DataFrame) -> Claim:
    """The paper finds the two alike on ClgS, so that group is left out."""
    runs = runs.filter(in_table(1), pl.col("scenario") != "ClgS")
    tests = []
    for problem in PAPER_PROBLEMS:
        deciding_run = command(
            instances=["G+100-*", "P100*"],
            methods=["paper", "dflow"],
            problems=[problem],
            replicates=5,
        )
        scope = Scope(f"{problem.upper()} on the groups of Table 1 but ClgS", deciding_run)
        tests.append(is_faster(scope, runs.filter(problem=problem), "paper", "dflow"))
    text = "With the engine's cuts off, DCUT is faster than DFLOW on all three problems."
    return Claim("dcut-beats-dflow", text, "§7.2, Table 1", tests, _caveat(runs))


def lead_on_p100(runs: pl.DataFrame) -> Claim:
    """The limit of the deciding run lets DFLOW take 2,000 times the 0.7 s of Table 1."""
    scope = Scope(
        "P100",
        command(instances=["P100*"], methods=["paper", "dflow"], time_limit=1800),
        cost="Its 15 runs of `dflow` take up to 7.5 core-hours, and far less unless it holds.",
    )
    evaluate = partial(is_faster, scope, method="paper", rival="dflow", factor=LEAD_ON_P100)
    test = stated_on(STATED_ON, runs.filter(scenario="P100"), evaluate)
    text = f"On P100, which has many customers, DCUT is {LEAD_ON_P100:,} times as fast as DFLOW."
    caveat = f"{OTHER_ENGINE} The factor depends on how quickly the engine solves large LPs."
    return Claim("lead-on-p100", text, "§7.2, Table 1", [test], caveat)


def alike_on_clgs(runs: pl.DataFrame) -> Claim:
    def evaluate(problem: str, own: pl.DataFrame) -> ClaimTest:
        scope = Scope(
            f"{problem.upper()} on ClgS", command(instances=["ClgS-*"], methods=["paper", "dflow"])
        )
        ratio = "`dflow`'s time over `paper`'s"
        return _is_alike(scope, ratio, pair(own, "paper", "dflow"), ALIKE_ON_CLGS)

    tests = [
        stated_on(
            STATED_ON, runs.filter(scenario="ClgS", problem=problem), partial(evaluate, problem)
        )
        for problem in PAPER_PROBLEMS
    ]
    text = "On ClgS, which has few customers, DCUT and DFLOW take comparable times."
    caveat = f"{OTHER_ENGINE} The factor is the largest that Table 1 has for ClgS, rounded up."
    return Claim("alike-on-clgs", text, "§7.2, Table 1", tests, caveat)


def faster_lp(runs: pl.DataFrame) -> Claim:
    deciding_run = command(
        instances=["P100*", "G+100-*"],
        methods=["dcut-lp", "dflow-lp"],
        problems=["2ncon"],
        replicates=5,
    )
    scope = Scope("2NCON on PCSTLib+ and Grid+", deciding_run)
    runs = runs.filter(pl.col("family").is_in(["pcstp-plus", "grid-plus"]), problem="2ncon")
    test = is_faster(scope, runs, "dcut-lp", "dflow-lp")
    text = "The LP of DCUT is solved faster than that of DFLOW."
    caveat = _caveat(runs.filter(label="dcut-lp"))
    return Claim("faster-lp", text, "§7.2, Figure 5", [test], caveat)


def directed_beats_undirected(grids: pl.DataFrame) -> Claim:
    """The first two pairs are the paper's. The last differs in the model alone."""
    methods = ["paper", "dcut", "ucut", "ucut-no-engine-cuts", "uflow"]
    scope = Scope(
        "2RPCSN on Grid",
        command(instances=["G400-*"], methods=methods, problems=["2rpcsn"], replicates=5),
    )
    runs = grids.filter(problem="2rpcsn")
    pairs = [("paper", "ucut"), ("paper", "uflow"), ("dcut", "ucut-no-engine-cuts")]
    tests = [is_faster(scope, runs, directed, undirected) for directed, undirected in pairs]
    text = "For 2RPCSN, DCUT is faster than the undirected models."
    caveat = f"{_caveat(runs)} UCUT and UFLOW are rebuilt; the paper quotes other people's times."
    return Claim("directed-beats-undirected", text, "§7.4, Figure 6", tests, caveat)


def similar_problems(grids: pl.DataFrame) -> Claim:
    """On the smallest grids a run mostly times the engine's start, which any problem shares."""
    scope = Scope(
        "Grid with 400 nodes or more",
        command(instances=["G400-*", "G900-*"], methods=["paper"], time_limit=120),
        cost="Its 180 runs take about 30 core-minutes.",
    )

    def evaluate(one: str, other: str, own: pl.DataFrame) -> ClaimTest:
        by_problem = own.with_columns(task="instance", label="problem")
        ratio = f"`paper`'s time for {other.upper()} over that for {one.upper()}"
        return _is_alike(scope, ratio, pair(by_problem, one, other), SIMILAR)

    runs = grids.filter(pl.col("scenario") != "G100", label="paper")
    tests = [
        stated_on(STATED_ON, runs, partial(evaluate, *two))
        for two in combinations(PAPER_PROBLEMS, 2)
    ]
    text = "DCUT takes about as long on 2NCON, 2RSN and 2RPCSN."
    caveat = f"{OTHER_ENGINE} The prizes are ours, and they decide how hard 2RPCSN is."
    return Claim("similar-problems", text, "§7.2", tests, caveat)


def flow_preservation(grids: pl.DataFrame) -> Claim:
    """The paper expects the largest gain with few customers and long paths, as on Grid."""
    rival = "paper-no-flow-preservation"
    scope = Scope(
        "Grid", command(instances=["G400-*"], methods=["paper", rival], problems=["2ncon"])
    )
    test = is_faster(scope, grids, "paper", rival)
    text = "Flow-preservation constraints make DCUT faster."
    return Claim("flow-preservation", text, "§6", [test], _caveat(grids.filter(label=rival)))


def min_cardinality(grids: pl.DataFrame) -> Claim:
    """The measure is time, since sparser cuts may make LP iterations cheaper and not fewer."""
    rival = "paper-no-min-cardinality"
    scope = Scope(
        f"Grid with {LARGE_NODES:,} nodes or more",
        command(
            instances=[f"G{LARGE_NODES}-*"],
            methods=["paper", rival],
            problems=["2ncon"],
            time_limit=300,
            replicates=5,
        ),
        cost="Its 20 runs take up to 1.7 core-hours.",
    )
    evaluate = partial(is_faster, scope, method="paper", rival=rival)
    test = stated_on(STATED_ON, grids.filter(NODES >= LARGE_NODES), evaluate)
    text = "On large graphs, choosing the cuts with the fewest arcs makes DCUT faster."
    return Claim("min-cardinality", text, "§6", [test], OTHER_ENGINE)


def _is_alike(scope: Scope, ratio: str, pairs: pl.DataFrame, factor: float) -> ClaimTest:
    """Test that the median of the other run's time over this one's is within `factor` of 1.

    Short runs count too, since dropping the pairs of two short runs would drop the most similar.
    """
    rule = (
        f"The 95% interval of the median of {ratio} lies between 1/{factor:g} and {factor:g}, "
        "over the pairs in which one run ends."
    )
    pairs = ratio_ranges(pairs, min_seconds=0)
    against = pairs.filter((pl.col("at_least") > factor) | (pl.col("at_most") < 1 / factor))
    median = median_ratio(pairs)
    if median is None:
        return too_few(scope, rule, pairs, against)
    is_within = 1 / factor < median.lower and median.upper < factor
    is_outside = median.upper < 1 / factor or factor < median.lower
    passed = is_within if is_within or is_outside else None
    return outcome(scope, rule, passed, f"{median} on {len(pairs)} pairs", pairs, against)


def _caveat(runs: pl.DataFrame) -> str:
    return f"{OTHER_ENGINE} {nested_cuts_fault(runs)}".strip()
