"""Our own branch-and-bound. docs/developing/tree.md shows how its parts fit together.

branch_and_bound         the loop, and the only place where a node is pruned
node_queue               the open nodes, best-first within a memory cap
relaxation               the protocol by which the loop solves and branches on a node
reliability_branching    the branching rule, with `pseudocosts`
engine_leaf              a node that is handed to the engine

highs_relaxation         a node's LP by HiGHS (the Steiner problems)
dense_relaxation         by our dense dual simplex method (rings)
first_order_relaxation   by the first-order method (the stars)
"""
