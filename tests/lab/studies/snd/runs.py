"""Made-up runs for the tests of the Steiner study."""

PROBLEMS = ("2ncon", "2rsn", "2rpcsn")
UNDIRECTED = ["ucut", "uflow", "ucut-no-engine-cuts"]
P100 = {"family": "pcstp-plus", "scenario": "P100"}
K100 = {"family": "pcstp-plus", "scenario": "K100"}


def lp(model, bound, seconds=1.0, **fields):
    """A run of an LP alone. Without a bound, the limit has stopped it."""
    counts = {} if bound is None else {"lp_bound": bound}
    own = {"status": "unknown", "exact": False, "counts": counts, "seconds": seconds}
    return {"label": f"{model}-lp"} | own | fields


def infeasible(label, **fields):
    return {"label": label, "status": "infeasible", "seconds": 0.01} | fields


def on_many(*runs, count=10):
    return [
        each | {"instance": f"{each.get('scenario')}-{k}"} for k in range(count) for each in runs
    ]
