"""Made-up runs on the study's instances."""

from tests.support.made_up_runs import run

EVERY_K = range(150, 501, 50)


INFEASIBLE = {"status": "infeasible", "error": None, "seconds": 0.01}


def on_stand_in(name, k, label, objective=110, root=100, **fields):
    place = {"family": "stand-in", "instance": f"{name}-scaled", "arguments": {"name": name}}
    fields = {"counts": {"cut_bound": root}, "parameters": {"max_ring": k}} | place | fields
    return run(label, objective, **fields)


def on_random(size, replicate, k, label, objective=110, root=100, **fields):
    place = {"instance": f"random{size}-{replicate}", "arguments": {"nodes": size}}
    fields = {"counts": {"cut_bound": root}, "parameters": {"max_ring": k}} | place | fields
    return run(label, objective, **fields)
