"""Engine parameters that more than one model wants, for `Model.tuning`."""

# For cut models whose LP is already tight. SCIP keeps its Gomory and {0, ½}-cuts, which close much
# of the remaining gap, and drops the plugins that are slow on dense rows and find nothing there.
LEAN = {
    "scip": {
        "separating/aggregation/freq": -1,
        "separating/rapidlearning/freq": -1,
        "constraints/knapsack/sepafreq": -1,
        "constraints/linear/sepafreq": -1,
        "presolving/maxrestarts": 0,
        "branching/relpscost/maxreliable": 2,
    }
}

# For degenerate LPs, where long strong branching costs more than it closes.
SHORT_STRONG_BRANCHING = {
    "scip": LEAN["scip"] | {"branching/relpscost/initcand": 5, "branching/relpscost/inititer": 100}
}

# For long, degenerate LPs, where the same is true of dense cuts.
FEW_ENGINE_CUTS = {
    "scip": SHORT_STRONG_BRANCHING["scip"]
    | {"separating/gomory/freq": -1, "separating/zerohalf/freq": -1}
}

# For a claim about a paper's own cuts: the engine adds none, so the bound is theirs alone.
# FEW_ENGINE_CUTS turns off SCIP's other linear separators, and with them their subclasses of cuts.
_SCIP_SEPARATORS = ("clique", "disjunctive", "impliedbounds", "mcf", "mixing")
NO_ENGINE_CUTS = {
    "gurobi": {"Cuts": 0},
    "scip": FEW_ENGINE_CUTS["scip"] | {f"separating/{name}/freq": -1 for name in _SCIP_SEPARATORS},
}
