"""Solver-neutral integer programming. docs/developing/search.md has the mathematics.

model, rows       an integer program and its constraints
search            the incumbent, the bound, the limits, and the test that prunes a node
branch_and_cut    solve a model on an engine

lp/               the LP solvers, the safe Lagrangian bound, and reduced-cost fixing
root/             the root's price-and-cut loop
tree/             our own branch-and-bound
separators/       cuts that need no knowledge of the problem
engines/          SCIP, Gurobi, HiGHS, CaDiCaL and CP-SAT
numerics/         the objective's step, cost rescaling, and near-ties
parallel/         worker processes, and sharing a tree among them
"""
