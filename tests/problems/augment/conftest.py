"""Fixtures for the tests of augmentation."""

import pytest

from survnet.problems.augment import paper


@pytest.fixture
def brief_memetic(monkeypatch):
    """One solution only, so that the exact search has the work to do."""
    memetic = paper.memetic
    monkeypatch.setattr(paper, "memetic", lambda i, s, size, _, until: memetic(i, s, 1, 1, until))
