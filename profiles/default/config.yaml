# Snakemake applies this profile by itself.
keep-going: true
rerun-incomplete: true
show-failed-logs: true
scheduler: greedy  # the default solves an integer program before each round of jobs
nolock: true  # files are written whole or not at all, and a lock would outlive kill -9
