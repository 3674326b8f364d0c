"""The tables and figures that compare a study's methods, whatever the study.

methods       collects them all, and has the tables of proofs, times and stress tests
speedups      the speed-up of `best` over each other exact method
profiles      performance profiles, and the share of instances proven over time
seeds         performance variability over solver seeds
proofs        our counts of proven instances beside the papers'
known_optima  our results beside published optima
"""
