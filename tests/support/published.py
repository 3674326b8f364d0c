"""The papers' published tables as dictionaries."""

from operator import itemgetter

from survnet.lab.report.frames.published import read_published


def published_rows(name, *keys):
    """The rows by their key, which is a tuple if there are several."""
    return {itemgetter(*keys)(row): row for row in read_published(name).to_dicts()}
