# The run behind reports/reference. docs/reproducing/benchmark.md has its command and figures.
# `best` has long runs on every replicate. The other methods run on the first replicate of each
# scenario, and on the later ones that a claim's test needs.
engine: scip
time_limit: 20

star:
  time_limit: 60
  method_limits: {best: 300}

augment:
  method_limits: {best: 300}
  replicated:
    best: ["*"]
    # On the smaller groups, these are too quick to be timed.
    memetic: &largest ["[NR]?-[2-5]"]
    paper: *largest
    paper-bc: *largest

snd:
  method_limits: {best: 300}
  replicated:
    best: ["*"]
    paper: ["G100-*-[23]", "G400-*-[2-5]", P100*]
    2ncon/paper-no-*: ["G400-*-[2-5]"]
    "*/dflow": ["G100-*-[23]", P100*]
    dflow-lp: [P100*]
    # Table 3's groups, and the grids whose LP can end in 20 s.
    dcut-lp: [ClgS+*, G+*, "[KP]?00*", "G?00-*", "ClgS-[2-9]", ClgS-10]
    ucut-lp: ["G100-*-[23]"]
    2rpcsn/[du]cut*: ["G100-*-[23]"]
    uflow: ["G100-*-[23]"]

gmbv:
  method_limits: {best: 300}
  replicated:
    best: ["*"]
    paper: [k30-*, k40-*]

2ecmbv:
  methods:
    2ecmbv: [best, paper, paper-basic, paper-no-engine-cuts, paper-basic-no-engine-cuts]
  narrow: {"*-no-engine-cuts": ["disjoint-[12]?-*"]}
  method_limits: {best: 300}
  replicated:
    best: ["*"]
    paper: &small ["disjoint-[12]?-*", disjoint-30-*]
    paper-basic: *small
    "*-no-engine-cuts": *small

rings:
  instance_limits: {random20-*: 300}  # the paper claims to solve all of these
  method_limits: {best: 120}
  replicated:
    best: ["*"]
    paper: [random10-*, random20-*, random30-2]
