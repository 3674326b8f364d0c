"""What every problem shares: its definition, the pipeline of a solve, and the result."""
