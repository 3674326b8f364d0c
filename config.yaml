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

augment:
  methods:
    augment: [best, paper, paper-bc, paper-no-heuristic, paper-strong, paper-p0, paper-p0.2,
              paper-p0.8, memetic, ucut-lp, dcut-lp]
  groups: [A1, A2, A3, A4, A5, B1, B2, B3, B4, B5, B6, C1, C2, C3, C4, D1, D2, D3, D4, D5,
           M1, M2, M3, N1, N2, R1, R2]
  group_replicates: 30
  tsplib:
    pr226: [dt, sp, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    lin318: [dt, sp, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    pr439: [dt, sp, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    pcb442: [dt, sp, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    pa561: [sp, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    d1291: [2, 5, 10, 30]
    d2103: [2, 5, 10]
  point_counts: {}
  tie_breaks: 5
  traced: [lin318-70]
  quick:
    methods:
      augment: [best, paper, paper-bc, paper-no-heuristic, ucut-lp, dcut-lp]
    groups: [A1, A5]
    group_replicates: 3
    tsplib: {}
    point_counts: {80: [dt, 20, 100]}
    tie_breaks: 3
    traced: [points80]
