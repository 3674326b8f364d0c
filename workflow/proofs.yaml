# The runs of `best` in workflow/reference.yaml, alone. docs/reproducing/benchmark.md has the figures.
engine: scip
time_limit: 300
only: {methods: [best]}
rings: {time_limit: 120}
