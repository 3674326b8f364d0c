"""The commands whose runs decide the study's tests, and the variants of `paper` that they use."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from survnet.lab.report.claims.commands import snakemake_command
from survnet.lab.report.claims.verdicts import Scope
from survnet.lab.report.statistics.intervals import MIN_PAIRS

# Figure 3 is about the early search. This is a third of the median tree of Table 2's BCP.
EARLY_NODES = 10
# Table 3 counts no nodes. At the pace of Table 2's pcb442, slowed by the square of the graph's
# size, its runs on d1291 and d2103 had time for about this many.
LATE_NODES = 500

BCP = "paper-no-engine-cuts"
BC = "paper-bc-no-engine-cuts"
EARLY_PLAIN = f"plain-{EARLY_NODES}-nodes"
EARLY_BCP = f"bcp-{EARLY_NODES}-nodes"
EARLY_ALL_LINKS = f"p0-{EARLY_NODES}-nodes"
EARLY_HIGH_P = f"p0.8-{EARLY_NODES}-nodes"
LATE_PLAIN = f"plain-{LATE_NODES}-nodes"
LATE_BCP = f"bcp-{LATE_NODES}-nodes"
LATE_STRONG = f"strong-{LATE_NODES}-nodes"
NO_EDGE_CUTS = "bcp-no-edge-cuts"

_EARLY = {"node_limit": EARLY_NODES}
_LATE = {"node_limit": LATE_NODES, "initialisation": "brief"}
VARIANTS: dict[str, dict[str, Any]] = {  # each one's options on top of those of `BCP`
    EARLY_PLAIN: _EARLY | {"primal_heuristic": False},
    EARLY_BCP: _EARLY,
    EARLY_ALL_LINKS: _EARLY | {"threshold": 0},
    EARLY_HIGH_P: _EARLY | {"threshold": 0.8},
    LATE_PLAIN: _LATE | {"primal_heuristic": False},
    LATE_BCP: _LATE,
    LATE_STRONG: _LATE | {"initialisation": "strong"},
    NO_EDGE_CUTS: {"edge_connectivity_cuts": False},
}


@dataclass(frozen=True)
class Experiment:
    """A command, and a sentence on its running time."""

    command: str
    cost: str = ""

    def scope(self, instances: str, min_cases: int = MIN_PAIRS, rebuilt: bool = True) -> Scope:
        return Scope(instances, self.command, min_cases, self.cost, rebuilt)


def _command(methods: Sequence[str], block: dict[str, Any], **common: Any) -> str:
    """Build a command. `block` has keys of the study's block, and `common` top-level keys."""
    block = {"methods": {"augment": list(methods)}} | block
    if own := [name for name in methods if name in VARIANTS]:
        block["variants"] = {name: {"method": BCP, "options": VARIANTS[name]} for name in own}
    return snakemake_command("augment", **common, augment=block)


_TABLE_2_POINTS = ("pr226", "lin318", "pr439", "pcb442")
_RANDOM = {"sample": ["[A-R]*"]}
_TABLE_2 = {"sample": [f"{points}*" for points in _TABLE_2_POINTS], "tie_breaks": 1}
_TABLE_3 = {"sample": ["pa561*", "d1291*", "d2103*"], "tie_breaks": 1}
_MANY_TREES = {
    "sample": [f"{points}-sp*" for points in _TABLE_2_POINTS],
    "tie_breaks": 20,
    "tie_break_methods": [BCP, BC],
}
_FIVE_SEEDS = [0, 1, 2, 3, 4]
_AN_HOUR = "Each run that stays open takes an hour."

LP_BOUNDS = Experiment(_command(["best", "ucut-lp", "dcut-lp"], _RANDOM, replicates=1))
TABLE_1 = Experiment(_command(["paper-bc", "memetic"], _RANDOM), "It takes about 0.2 core-hours.")
COMPLETE_GRAPHS = Experiment(
    _command(["paper"], {"sample": ["pr439", "pcb442"]}, time_limit=3600), _AN_HOUR
)
LARGEST_GRAPHS = Experiment(
    _command(["paper"], _TABLE_3 | {"sample": ["d2103*"]}, time_limit=3600), _AN_HOUR
)
TABLE_2_TIMES = Experiment(
    _command(["paper", "paper-bc", "paper-no-heuristic"], _TABLE_2, solver_seeds=_FIVE_SEEDS),
    "It takes about 0.2 core-hours.",
)
STRONG_START = Experiment(_command(["paper", "paper-strong"], _TABLE_2))
COMPLETE_SEARCHES = Experiment(
    _command([BCP, BC, NO_EDGE_CUTS], _MANY_TREES), "It takes about 0.2 core-hours."
)
EARLY_GAPS = Experiment(
    _command([EARLY_PLAIN, EARLY_BCP, EARLY_ALL_LINKS, EARLY_HIGH_P], _MANY_TREES),
    "It takes about 0.1 core-hours.",
)
TIMED_GAPS = Experiment(
    _command([BCP, "paper-no-heuristic-no-engine-cuts"], _TABLE_3, time_limit=20),
    "It takes about 0.2 core-hours.",
)
LATE_GAPS = Experiment(
    _command(
        [LATE_PLAIN, LATE_BCP, LATE_STRONG], _TABLE_3, time_limit=600, solver_seeds=_FIVE_SEEDS
    ),
    "It takes about one core-hour, since the node limit ends most runs within 30 s.",
)
