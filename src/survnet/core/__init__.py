"""What all problems share.

What a problem's package provides:

    definition   `Problem`, `Method` and `Design`
    options      the options of a method
    compact      the model that `survnet export` writes
    checking     helpers for the checkers, with exact sums
    discovery    finds the methods in a package
    registry     finds a problem by name

A solve:

    pipeline     read, preprocess, solve, map back, check
    methods      a method by name, with the user's options
    input/       from the user's graph to the graph that a problem reads, and back
    best_effort/ the variant that protects all that can be protected
    subproblems  runs a method on a subproblem
    result       `Result`
    formatting   costs, bounds and gaps as text
"""
