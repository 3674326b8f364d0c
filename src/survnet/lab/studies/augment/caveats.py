"""The caveats of the verdicts on Ljubić (2010)."""

REGENERATED = "The random graphs are drawn anew by the paper's rules."
OTHER_TREES = "The spanning trees are ours, and the engine's branching and cuts replace ABACUS."
ROOT_PRICING = f"Our rebuild prices at the root only. {OTHER_TREES}"
ENGINE_BRANCHES = (
    "Our rebuild prices at the root only, and the spanning trees are ours. The engine adds no "
    "cuts here, but it chooses the branching variable and the next node."
)
OWN_MEMETIC = "The memetic algorithm's operators are ours."
