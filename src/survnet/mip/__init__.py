"""Solver-neutral integer programming: models, the root LP and branch-and-cut.

docs/developing/search.md has the mathematics. The modules, by job:

    model, rows                    What a problem writes down
    search, verdict                The best solution and bound of a solve, and what they prove
    costs, cost rescaling               The costs' common step, and small amounts for awkward ones
    root_lp, priced_lp, row_pool   Cutting planes, pricing, and the Lagrangian bound
    simplex_lp, first_order_lp     The two ways to solve that LP
    branch_and_cut, near_ties      The tree of an engine, and what follows if it gives no proof
    program, engine_objective      A model as an engine sees it
    engines, tuning                SCIP, Gurobi and HiGHS, and their parameters
    dense_tree, tableau            Our own tree for small models, with its simplex method
    best_first                     The open nodes of such a tree
    elastic_lp, rough_lp           LPs for generated columns: small and exact, or large and rough
    rough_tree, rough_node         Our own tree on first-order LPs
    primal_dual, zero_half         The first-order method, and that tree's general cuts
    sparse_tree, parity_cuts       Our own tree on HiGHS's simplex method, with its general cuts
    pseudocosts                    These trees' choice of a variable to branch on
    crew, helpers, shared_tree     One search on several cores; see docs/solving/cores.md
    neighbourhoods, regions        Better solutions from exact solves of smaller problems
    sat, cp_sat                    CaDiCaL and CP-SAT
"""
