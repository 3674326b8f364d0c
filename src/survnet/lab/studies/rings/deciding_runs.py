"""The scope of each test, with the command whose runs decide it and that command's cost."""

from functools import partial

from survnet.lab.report.claims.commands import snakemake_command
from survnet.lab.report.claims.verdicts import Scope

STATED_ON = "2027-01-02"  # the day on which the newer tests were stated; see `stated_on`
BOTH = ["paper", "paper-basic"]
SMALL_SITES = ["polska", "nobel-germany"]
LARGE_SITES = ["nobel-eu", "germany50"]

_command = partial(snakemake_command, "rings")


ALL_STAND_INS = Scope(
    "the four stand-ins, K from 150 to 500",
    _command(methods=BOTH, time_limit=20, rings={"node_counts": []}),
    min_cases=10,  # a third of the rows of Table 4, which takes more than one network
)
# A run of 0.1 s is timed alone on the machine, and often, since its time is mostly noise.
SMALL_STAND_INS = Scope(
    "the stand-ins for 12 and 17 nodes",
    _command(
        methods=BOTH,
        solver_seeds=list(range(20)),
        rings={"node_counts": [], "stand_ins": SMALL_SITES},
        cores=1,
    ),
    min_cases=7,  # half of their rows
    cost="Its 640 runs take about five minutes.",
)
LARGE_STAND_INS = Scope(
    "the stand-ins for 30 and 52 nodes",
    _command(
        methods=BOTH,
        time_limit=120,
        solver_seeds=list(range(5)),
        rings={"node_counts": [], "stand_ins": LARGE_SITES},
    ),
    min_cases=8,  # half of their rows
    cost="Its 160 runs take about 2 core-hours.",
)
SHORT_AND_LONG_RINGS = Scope(
    "random graphs and stand-ins of more than 20 nodes",
    _command(
        methods=["best", "paper"],  # a root gap is measured against the best solution of any method
        time_limit=20,
        replicates=2,
        rings={
            "node_counts": [30, 40, 50],
            "stand_ins": LARGE_SITES,
            "max_rings": [150, 200, 250, 450, 500],
        },
    ),
)
SMALL_RANDOM = Scope(
    "random graphs of 10 and 20 nodes",
    _command(
        methods=["paper"], time_limit="paper", rings={"node_counts": [10, 20], "stand_ins": []}
    ),
    min_cases=80,  # two sizes, five graphs of each, eight values of K
    cost="A run may take up to 10 h, though most take seconds.",
)
LARGE_RANDOM = Scope(
    "random graphs of 40 and 50 nodes, as a mean for each size and K",
    _command(
        methods=["paper"],
        time_limit=1000,
        replicates=1,
        rings={"node_counts": [40, 50], "stand_ins": [], "max_rings": [200, 300, 400, 500]},
    ),
    min_cases=6,  # of the 8 that the command plans, so that the quickest few do not decide
    cost="Its 8 runs take at most 2.2 core-hours.",
)
SHORT_RINGS = Scope(
    "feasible random graphs with K ≤ 250",
    _command(
        methods=["paper"], time_limit=5, rings={"stand_ins": [], "max_rings": [150, 200, 250]}
    ),
    min_cases=36,  # with fewer, the interval of a share cannot lie above 90%
)
