"""How a solve runs: its clock, its deadline, and the thread that watches both."""
