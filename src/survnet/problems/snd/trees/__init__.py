"""The Steiner tree solver, which `best` uses if no customer needs two paths.

None of it is in the paper. docs/problems/steiner-trees.md gives the outline.

solve: the main loop.
problem: the reduced graph, the degree tests, and the mapping back to the instance's links.
incumbent: converts between the integer costs of a reduced problem and those of the `Search`, and
    turns prizes into terminals.
leaves: terminals that have one link in every optimal tree.
distance_tests: the bottleneck Steiner distance, nearest vertex and short link tests.
ascent: dual ascent from any terminal, and the reduced-cost test.
heuristics: the shortest path heuristic and local search.
rounding: runs those along a relaxation's solution, and recombines their trees.
dynamic_programming: the Dijkstra-Steiner algorithm, for few terminals.
treewidth: dynamic programming over the tree decomposition of `elimination`, on `partitions`.
flow_bound: the path bound, for terminals that are far apart.
cut_model: branch-and-cut on the directed cut formulation, for many terminals.
gap_branching: its choice of nodes to branch on, where the LP is inexact.
"""
