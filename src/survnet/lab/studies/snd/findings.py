"""What the runs show that Chimani, Kandyba, Ljubić and Mutzel (2010) do not."""

import polars as pl

from survnet.lab.report.frames.evidence import Statement, with_proof_of_optimum
from survnet.lab.report.frames.published import read_published
from survnet.lab.report.frames.runs import best_runs, pair
from survnet.lab.report.section import NewProofs
from survnet.lab.report.statistics.measures import percent_above
from survnet.lab.report.wording import counted, limit_text
from survnet.lab.studies.snd.caveats import nested_cuts_fault
from survnet.lab.studies.snd.grid import TWO_HOURS
from survnet.lab.studies.snd.measures import LP_GAP, feasible, on_equal_terms

# The paper also left three of ClgM open, but our stand-ins share only their size with those.
OPEN_GROUPS = {
    "G4900": "Steiner networks, grids of 4,900 nodes",
    "K400": "Steiner networks, K400, feasible",
}


def proven_there() -> str:
    """Say how many instances of Tables 1 and 2 the paper proves. It does not give their total."""
    unsolved = read_published("snd-times").select((pl.col("instances") - pl.col("solved")).sum())
    return f"all but {unsolved.item()}, in 2 h"


def new_proofs(runs: pl.DataFrame) -> list[NewProofs]:
    """List the groups of which `best` proves more than the paper did, and a larger share."""
    found = []
    for group, name in OPEN_GROUPS.items():
        published = read_published("snd-times").filter(group=group)
        solved, count = published.select(pl.sum("solved", "instances")).row(0)
        own = feasible(runs).filter(scenario=group)
        proofs = own.filter(label="best")["ended"]
        if proofs.sum() > solved * max(1, len(proofs) / count):
            attribution = _attribution(own.filter(label="paper"), solved)
            found.append(NewProofs(name, own, f"{solved} of {count}, in 2 h", attribution))
    return found


def _attribution(rebuild: pl.DataFrame, published_solved: int) -> str:
    """Whether our rebuild of the paper's method shows where the gain comes from."""
    if rebuild["ended"].sum() > published_solved:
        return (
            "Our rebuild also proves more than the paper did, so that much of the gain is due to "
            "the engine, the machine or easier instances."
        )
    unknown = "so the runs do not say how much of the gain is the engine's or the machine's."
    if rebuild.is_empty():
        return f"Our rebuild did not run on these, {unknown}"
    if len(rebuild) > published_solved and (rebuild["time_limit"] >= TWO_HOURS).all():
        return nested_cuts_fault(rebuild)
    limits = limit_text(rebuild["time_limit"])
    return f"Our rebuild ran on {len(rebuild)} of these, with a limit of {limits}, {unknown}"


def findings(runs: pl.DataFrame, main_runs: pl.DataFrame) -> list[Statement]:
    """List the findings for which the runs suffice."""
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
        f"both ran on, `best` proves {ours:,} within {limit_text(pairs['time_limit'])}, "
        f"and our rebuild `paper` proves {theirs:,}. {nested_cuts_fault(runs)}"
    )
    return Statement(text.strip(), pairs)


def _price_of_nodes(runs: pl.DataFrame) -> Statement | None:
    optima = best_runs(runs).select("instance", "problem", "optimum", "run").drop_nulls()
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
