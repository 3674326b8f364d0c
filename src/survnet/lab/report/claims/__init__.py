"""A paper's claims, the tests of each, and their verdicts.

verdicts       `Claim`, `ClaimTest` and `Scope`, and how a verdict follows from the tests
claim_tests    the common kinds of test
commands       the command whose runs would decide a test
verdicts_file  reads and writes verdicts.json
reference      falls back on the reference report's verdict for an undecided claim
enumerated     finds the studies that test theorems by enumeration
small_graphs   applies the check of a theorem to a family of small graphs
polytopes      dimensions and faces of 0/1 polytopes, in exact arithmetic
"""
