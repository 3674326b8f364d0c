# `best` alone on the papers' whole grids. docs/benchmark.md has the command and the figures.
engine: scip
time_limit: 300
only: {methods: [best]}
rings: {time_limit: 120}
