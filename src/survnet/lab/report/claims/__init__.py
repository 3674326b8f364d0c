"""A paper's claims, the tests of each, and their verdicts."""
