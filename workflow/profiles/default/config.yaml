# Snakemake applies this profile by itself.
keep-going: true
rerun-incomplete: true
show-failed-logs: true
scheduler: greedy  # the default solves an integer program before each round of jobs
