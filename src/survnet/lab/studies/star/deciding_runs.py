"""The commands that plan the runs for each test of a claim, and what they cost."""

from functools import partial

from survnet.lab.report.claims.commands import snakemake_command
from survnet.lab.report.claims.verdicts import Scope
from survnet.lab.report.frames.published import read_published

# Counts and settings of section 4.
GRAPHS, INSTANCES, PROVEN = 12, 48, 20
TABLE_1 = "the 48 instances of Table 1"
STATED_ON = "2027-01-02"  # the day on which the newer tests were stated; see `stated_on`
STAR_AND_RING = ["star", "free-ring-star"]
GRASP_METHODS = ["paper", "paper-no-grasp"]
LP_METHODS = ["best", "paper-lp", "paper-lp-no-11"]

_command = partial(snakemake_command, "star", problems=["star"])


def _on_proven_instances(problems: list[str], methods: list[str]) -> Scope:
    """Five solver seeds on the instances that the paper proves. Half of them must give a case."""
    alphas = read_published("star").filter("proven").group_by("instance", maintain_order=True)
    patterns = [
        f"{name}/[{''.join(map(str, values))}]" for name, values in alphas.agg("alpha").rows()
    ]
    return Scope(
        "the 20 instances that Table 1 proves",
        _command(
            problems=problems,
            methods=methods,
            time_limit=60,
            solver_seeds=list(range(5)),
            star={"tsplib_cases": {"*": patterns}},
        ),
        min_cases=PROVEN // 2,
        cost="Its 200 runs take about 1.3 core-hours.",
    )


STARS = _command(methods=["best"], time_limit=300)
STARS_AND_RINGS = _command(problems=STAR_AND_RING, methods=["best"], time_limit=300)
LOW_ALPHA = _command(methods=["best"], time_limit=300, star={"alphas": [3]})
LPS_AT_LOW_ALPHA = _command(methods=LP_METHODS, time_limit=300, star={"alphas": [3]})
LPS_AT_BOTH_ENDS = _command(methods=LP_METHODS, time_limit=300, star={"alphas": [3, 9]})

GRASP_TIMES = _on_proven_instances(["star"], GRASP_METHODS)
STAR_AND_RING_EFFORT = _on_proven_instances(STAR_AND_RING, ["paper"])
GRASP_GAPS = Scope(
    "those of Table 1's instances that neither run proves",
    _command(methods=GRASP_METHODS, time_limit=60),
    cost="Its 96 runs take at most 1.6 core-hours.",
)
GRASP_PROOFS = Scope(
    TABLE_1,
    _command(methods=GRASP_METHODS, time_limit="paper"),
    INSTANCES,
    cost="Each of its 96 runs may take an hour, and about two thirds of them will.",
)
# Table 1 leaves a gap of 34% on kroB150 at α = 9, so that is a likely witness.
AN_HOUR = Scope(
    TABLE_1,
    _command(
        methods=["paper"], time_limit="paper", star={"tsplib": ["kroB150"], "alphas": [9]}, cores=1
    ),
    INSTANCES,
    cost="It is one run of an hour. If that ends with a proof, the other instances must follow.",
)
