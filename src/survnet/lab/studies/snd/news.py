"""What the runs show that Chimani, Kandyba, Ljubić and Mutzel (2010) do not."""

import polars as pl

from survnet.lab.report.frames.evidence import Statement, with_proof_of_optimum
from survnet.lab.report.frames.runs import pair, winners
from survnet.lab.report.statistics.measures import percent_above
from survnet.lab.studies.snd.caveats import nested_cuts_fault
from survnet.lab.studies.snd.measures import (
    LP_GAP,
    counted,
    feasible,
    limits_text,
    on_equal_terms,
)


def findings(runs: pl.DataFrame, main_runs: pl.DataFrame) -> list[Statement]:
    """Each sentence is left out if the runs lack what it needs."""
    runs = feasible(runs)
    sentences = [_undirected_gap(runs), _proofs(feasible(main_runs)), _price_of_nodes(runs)]
    return [sentence for sentence in sentences if sentence]


def _undirected_gap(runs: pl.DataFrame) -> Statement | None:
    lps = with_proof_of_optimum(runs.filter(problem="2ncon")).with_columns(lp_gap=LP_GAP)
    gaps = pair(lps, "dcut-lp", "ucut-lp").drop_nulls(["lp_gap", "other.lp_gap"])
    if gaps.is_empty():
        return None
    directed, undirected = gaps.select("lp_gap", "other.lp_gap").mean().row(0)
    return Statement(
        f"Directing the links takes the mean LP gap of 2NCON from {undirected:z.1f}% to "
        f"{directed:z.2f}%, on the {counted(len(gaps), 'grid')} on which both LPs are solved.",
        gaps,
    )


def _proofs(runs: pl.DataFrame) -> Statement | None:
    runs = on_equal_terms(runs, ("best", "paper"))
    pairs = pair(runs, "best", "paper")
    if pairs.is_empty():
        return None
    ours, theirs = pairs.select("ended", "other.ended").sum().row(0)
    text = (
        f"Of the {counted(len(pairs), 'feasible instance')} in the groups of Tables 1 and 2 that "
        f"both ran on, `best` proves {ours:,} within {limits_text(pairs['time_limit'].to_list())} "
        f"s, and our rebuild `paper` proves {theirs:,}. {nested_cuts_fault(runs)}"
    )
    return Statement(text.strip(), pairs)


def _price_of_nodes(runs: pl.DataFrame) -> Statement | None:
    optima = winners(runs).select("instance", "problem", "optimum", "run").drop_nulls()
    links = optima.filter(problem="2econ").rename({"run": "other.run"})
    both = optima.filter(problem="2ncon").join(links, on="instance", maintain_order="left")
    both = both.with_columns(extra=percent_above("optimum", "optimum_right")).drop_nulls()
    if both.is_empty():
        return None
    extra = both.select(pl.mean("extra")).item()
    return Statement(
        f"Surviving the loss of a node costs {extra:z.2f}% more than surviving that of a link, in "
        f"the mean of {counted(len(both), 'instance')}.",
        both,
    )
