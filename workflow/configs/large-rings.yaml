# The gaps that `best` leaves on the largest random graphs. See docs/benchmark.md.
engine: scip
replicates: 1
time_limit: 120

rings:
  methods: {rings: [best]}
  node_counts: [40, 50]
  networks: []
