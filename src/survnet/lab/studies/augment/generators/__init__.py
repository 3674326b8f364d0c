"""The paper's two kinds of instances: random, and derived from TSPLIB."""
