"""The commands that plan the runs for each test of a claim, and what they cost."""

from survnet.lab.report.claims.verdicts import Ground
from survnet.lab.report.frames.published import read_published

# Counts and settings of section 4.
GRAPHS, INSTANCES, PROVEN = 12, 48, 20
TABLE_1 = "the 48 instances of Table 1"
STATED = "2027-01-02"  # only runs from this day on judge the tests that were stated on it


def _command(problems: str, methods: str, settings: str, cores: int = 2) -> str:
    only = f"only='{{problems: [{problems}], methods: [{methods}]}}'"
    return f"snakemake --cores {cores} star --config {only} {settings}"


def _on_proven_instances(problems: str, methods: str) -> Ground:
    """Five solver seeds on the instances that the paper proves. Half of them must give a case."""
    alphas = read_published("star").filter("proven").group_by("instance", maintain_order=True)
    patterns = ", ".join(
        f'"{name}/[{"".join(map(str, values))}]"' for name, values in alphas.agg("alpha").rows()
    )
    cases = f"""star='{{tsplib_cases: {{"*": [{patterns}]}}}}'"""
    return Ground(
        "the 20 instances that Table 1 proves",
        _command(problems, methods, f"time_limit=60 solver_seeds='[0, 1, 2, 3, 4]' {cases}"),
        least=PROVEN // 2,
        cost="Its 200 runs take about 1.3 core-hours.",
    )


STARS = _command("star", "best", "time_limit=300")
STARS_AND_RINGS = _command("star, free-ring-star", "best", "time_limit=300")
LOW_ALPHA = f"{STARS} star='{{alphas: [3]}}'"
_LPS = _command("star", "best, paper-lp, paper-lp-no-11", "time_limit=300")
LPS_AT_LOW_ALPHA = f"{_LPS} star='{{alphas: [3]}}'"
LPS_AT_BOTH_ENDS = f"{_LPS} star='{{alphas: [3, 9]}}'"

GRASP_TIMES = _on_proven_instances("star", "paper, paper-no-grasp")
STAR_AND_RING_EFFORT = _on_proven_instances("star, free-ring-star", "paper")
GRASP_GAPS = Ground(
    "those of Table 1's instances that neither run proves",
    _command("star", "paper, paper-no-grasp", "time_limit=60"),
    cost="Its 96 runs take at most 1.6 core-hours.",
)
GRASP_PROOFS = Ground(
    TABLE_1,
    _command("star", "paper, paper-no-grasp", "time_limit=paper"),
    INSTANCES,
    cost="Each of its 96 runs may take an hour, and about two thirds of them will.",
)
# Table 1 leaves a gap of 34% on kroB150 at α = 9, so that is a likely witness.
AN_HOUR = Ground(
    TABLE_1,
    _command("star", "paper", "time_limit=paper star='{tsplib: [kroB150], alphas: [9]}'", cores=1),
    INSTANCES,
    cost="It is one run of an hour. If that ends with a proof, the other instances must follow.",
)
