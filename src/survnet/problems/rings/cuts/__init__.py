"""The valid inequalities, each with its separation.

subset        subset inequalities (1)
connectivity  cut (3) and ring-cut (4) inequalities
partitions    node-partition (section 6) and weighted partition (8) inequalities
metric        metric inequalities (6) and (7)
blocking      blocking inequalities, which are ours
long_chain    long-chain inequalities, which are ours
rows          the definitions that these separation routines share
separation    calls them by name, for the methods
"""
