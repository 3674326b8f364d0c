"""The claims of Chimani, Kandyba, Ljubić and Mutzel (2010) that runs can judge, in their order."""

import polars as pl

from survnet.lab.report.claims.verdicts import Claim
from survnet.lab.report.frames.evidence import with_proof_of_optimum
from survnet.lab.studies.snd import bound_claims, speed_claims, time_claims
from survnet.lab.studies.snd.measures import (
    PAPER_PROBLEMS,
    feasible,
    in_table,
)


def judge(runs: pl.DataFrame) -> list[Claim]:
    """Judge all claims on the paper's families. Grids of sizes that it lacks do not count."""
    runs = with_proof_of_optimum(feasible(runs).filter(pl.col("problem").is_in(PAPER_PROBLEMS)))
    lps = runs.filter(in_table(1) | in_table(2), problem="2ncon")
    runs = runs.drop("optimum.run")
    tsplib = runs.filter(family="tsplib-plus")
    runs = runs.filter(in_table(1) | in_table(2))
    grids = runs.filter(family="grid")
    return [
        speed_claims.cuts_beat_flows(runs),
        speed_claims.directed_beats_undirected(grids),
        time_claims.largest_instances(grids, tsplib),
        time_claims.under_a_second(runs),
        bound_claims.root_gaps(lps),
        bound_claims.tight_on_few_customers(lps),
        bound_claims.equally_strong(runs),
        bound_claims.stronger_than_undirected(lps),
        speed_claims.faster_lp(runs),
        speed_claims.lead_on_p100(runs),
        speed_claims.alike_on_clgs(runs),
        speed_claims.similar_problems(grids),
        speed_claims.flow_preservation(grids),
        speed_claims.min_cardinality(grids),
    ]
