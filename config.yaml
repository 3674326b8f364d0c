# docs/workflow.md explains every key. Override any with --config or --configfile.

data_dir: null        # a folder with the public files, such as tsplib/eil51.tsp
time_limit: 60        # seconds a run, or `paper` for each paper's own limit
quick_time_limit: 5   # the target `quick` takes the smaller of the two
memory_limit: 4096    # MB a run
engine: auto          # auto, scip or gurobi
seed: 0
replicates: null      # at most this many instances of a scenario; null takes all

only:                 # shell-style patterns that narrow every study; empty keeps all
  instances: []
  problems: []
  methods: []

star:
  methods:
    star: [best, paper, paper-no-grasp]
    ring-star: [best]
    free-ring-star: [best]
  alphas: [3, 5, 7, 9]
  tsplib: [eil51, berlin52, st70, pr76, rat99, kroA100, kroB100, eil101, bier127, ch130,
           kroA150, kroB150]
  point_counts: []
  point_replicates: 1
  networks: []
  quick:
    alphas: [3, 7]
    tsplib: []
    point_counts: [12, 20]
    networks: [sndlib/polska, sndlib/nobel-us, sndlib/france]
