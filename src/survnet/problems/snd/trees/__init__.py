"""What `best` does where no customer needs two paths and none has a prize: a Steiner tree.

The paper has none of this. docs/problems/steiner-trees.md gives the outline and the sources.

solve: the order of the steps.
problem: the graph as it shrinks, the degree tests, and the way back to the instance's links.
distance_tests: links that are too long, and links that are forced.
ascent: dual ascent from any terminal, and the links that its bound rules out.
heuristics: trees by shortest paths, and local search.
incumbent: between the whole costs of a shrunken problem and the `Search`.
subsets: dynamic programming over sets of terminals, where they are few.
cut_model: the LP and branch-and-cut, where they are many.
"""
