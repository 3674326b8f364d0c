"""The public benchmark files: their checksums and addresses."""

import csv
from functools import cache
from importlib.resources import files


@cache
def public_files() -> dict[str, dict[str, str]]:
    """The rows of the list of sources, by each file's path below `data_dir`."""
    lines = files("survnet.study").joinpath("sources.csv").read_text("utf-8").splitlines()
    return {row["file"]: row for row in csv.DictReader(lines)}
