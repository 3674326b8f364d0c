"""Rounds: the first replicate of every scenario, then the second, and so on."""

from collections.abc import Iterable
from dataclasses import asdict, replace

from survnet.lab.runner.experiment import Batch
from survnet.lab.runner.fingerprint import digest

NAME_DIGITS = 4


def in_rounds(batches: Iterable[Batch]) -> list[Batch]:
    """Batches of one replicate each, in the order of their rounds.

    The first round keeps the batches' names. A later round would have too many small jobs, so
    its instances of one family share a batch wherever their cases and limits are the same. That
    batch is named after those alone, and so keeps its name when the grid grows or shrinks.
    """
    first_round = []
    later: dict[tuple[int, str], Batch] = {}
    for batch in batches:
        first = [source for source in batch.sources if source.replicate == 0]
        first_round.append(replace(batch, sources=first))
        conditions = digest(asdict(replace(batch, name="", sources=[])))[:NAME_DIGITS]
        for source in batch.sources:
            if source.replicate > 0:
                name = f"round{source.replicate + 1}-{source.family}-{conditions}"
                empty = replace(batch, name=name, sources=[])
                later.setdefault((source.replicate, name), empty).sources.append(source)
    return first_round + [later[key] for key in sorted(later, key=lambda key: key[0])]
