"""What keeps a proof of optimality exact in floating point. See docs/solving/optimality.md."""
