"""Forget the runs that ended in an error, so that the workflow does them again."""

import json

from survnet.lab.runner.jobs import RESULTS


def forget_errors() -> int:
    """Delete their records, and the outputs of the jobs that list them. Returns how many."""
    failed = set()
    for kind in ("runs", "preprocessing"):
        for path in RESULTS.glob(f"*/{kind}/*/*.json"):
            record = json.loads(path.read_bytes())
            if record.get("status") == "error" or record.get("fault"):
                failed.add(path)
    names = set(map(str, failed))
    for listing in RESULTS.glob("*/*/*.txt"):
        if not names.isdisjoint(listing.read_text("utf-8").splitlines()):
            listing.unlink()
    for path in failed:
        path.unlink()
    return len(failed)
