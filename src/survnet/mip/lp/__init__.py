"""LP solvers, and the safe bound that makes a proof of their multipliers."""
