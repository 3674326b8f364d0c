# What `best` proves on the papers' grids. docs/benchmark.md has the command and the figures.
engine: scip
time_limit: 300
only: {methods: [best]}

star:
  methods: {free-ring-star: []}
  narrow: {ring-star/best: [eil51, berlin52, st70, pr76, rat99, kroA100, kroB100]}
snd:
  sample: [G100-*, G400-*, G900-*, G1600-*, "G4900-*-[1-5]", K100*, P100*, "[bc][012][0-9]",
           burma14, ulysses*, "gr[0-9][0-9]", fri26, bay*, dantzig42, swiss42, att48, hk48, eil51,
           berlin52, brazil58, st70, eil76, pr76, rat99, "kro?100", rd100]
  narrow: {2r*/best: [G100-*, G400-*, G900-*, G1600-*, K100*, P100*]}
gmbv:
  clusters: [30, 40, 50, 60, 70, 80]
  scenario_replicates: 1
2ecmbv:
  sample: [disjoint-*, overlapping-*-1, sndlib/*]
rings:
  sample: ["random[123]0-*", "random[45]0-1"]
  time_limit: 120
