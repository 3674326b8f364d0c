"""Where each test of a claim applies, the command that plans its runs, and what that costs."""

from survnet.lab.report.claims.verdicts import Ground

STATED = "2027-01-02"  # only runs from this day on judge the tests that were stated on it
BOTH = "paper, paper-basic"


def _command(methods: str, settings: str, grid: str, cores: int = 2) -> str:
    only = f"only='{{methods: [{methods}]}}'"
    return f"snakemake --cores {cores} rings --config {only} {settings} rings='{{{grid}}}'"


def _seeds(count: int) -> str:
    return f"solver_seeds='{list(range(count))}'"


ALL_STAND_INS = Ground(
    "the four stand-ins, K from 150 to 500",
    _command(BOTH, "time_limit=20", "node_counts: []"),
    least=10,  # a third of the rows of Table 4, which takes more than one network
)
# A run of 0.1 s is timed alone on the machine, and often, since its time is mostly noise.
SMALL_STAND_INS = Ground(
    "the stand-ins for 12 and 17 nodes",
    _command(BOTH, _seeds(20), "node_counts: [], stand_ins: [polska, nobel-germany]", cores=1),
    least=7,  # half of their rows
    cost="Its 640 runs take about five minutes.",
)
LARGE_STAND_INS = Ground(
    "the stand-ins for 30 and 52 nodes",
    _command(
        BOTH, f"time_limit=120 {_seeds(5)}", "node_counts: [], stand_ins: [nobel-eu, germany50]"
    ),
    least=8,  # half of their rows
    cost="Its 160 runs take about 2 core-hours.",
)
SHORT_AND_LONG_RINGS = Ground(
    "random graphs and stand-ins of more than 20 nodes",
    _command(
        "best, paper",  # a root gap is measured against the best solution of any method
        "time_limit=20 replicates=2",
        "node_counts: [30, 40, 50], stand_ins: [nobel-eu, germany50], "
        "max_rings: [150, 200, 250, 450, 500]",
    ),
)
SMALL_RANDOM = Ground(
    "random graphs of 10 and 20 nodes",
    _command("paper", "time_limit=paper", "node_counts: [10, 20], stand_ins: []"),
    least=80,  # two sizes, five graphs of each, eight values of K
    cost="A run may take up to 10 h, though most take seconds.",
)
LARGE_RANDOM = Ground(
    "random graphs of 40 and 50 nodes, as a mean for each size and K",
    _command(
        "paper",
        "time_limit=1000 replicates=1",
        "node_counts: [40, 50], stand_ins: [], max_rings: [200, 300, 400, 500]",
    ),
    least=6,  # of the 8 that the command plans, so that the quickest few do not decide
    cost="Its 8 runs take at most 2.2 core-hours.",
)
SHORT_RINGS = Ground(
    "feasible random graphs with K ≤ 250",
    _command("paper", "time_limit=5", "stand_ins: [], max_rings: [150, 200, 250]"),
    least=36,  # with fewer, the interval of a share cannot lie above 90%
)
