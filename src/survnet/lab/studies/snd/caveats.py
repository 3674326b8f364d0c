"""The caveats that apply when our runs are compared with the paper's."""

import polars as pl

REGENERATED = "The instances are regenerated, and Clg are stand-ins."
OTHER_ENGINE = f"{REGENERATED} The engine is not CPLEX 9."
NESTED_CUTS_SINCE = "2027-01-01T08:32"  # UTC; the cut models of earlier runs found none
IS_CUT_MODEL = pl.col("label").str.contains("^(paper|dcut|ucut)")


def nested_cuts_fault(runs: pl.DataFrame) -> str:
    """Warn if some runs were made before the separation of nested cuts was repaired."""
    cut_models = runs.filter(IS_CUT_MODEL)
    slowed = cut_models.filter(pl.col("finished") < NESTED_CUTS_SINCE)
    if slowed.is_empty():
        return ""
    which = "The" if len(slowed) == len(cut_models) else "Some"
    return (
        f"{which} runs of `paper` and the other cut models were slowed by a fault, since fixed, "
        "that kept them from finding nested cuts. Their optima and bounds are right."
    )
