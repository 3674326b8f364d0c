# The run behind reports/reference. docs/benchmark.md has its command and figures.
# `best` has long runs on every replicate. The other methods run on the first replicate of each
# scenario, and on the later ones that a claim's test needs.
engine: scip
time_limit: 20

star:
  time_limit: 60
  method_limits: {best: 300}

augment:
  method_limits: {best: 300}
  replicated: {best: ["*"]}

snd:
  method_limits: {best: 300}
  replicated:
    best: ["*"]
    paper: ["G100-*-[23]", "G400-*-[2-5]", P100*]
    2ncon/paper-no-*: ["G400-*-[2-5]"]
    "*/dflow": ["G100-*-[23]", P100*]
    dflow-lp: [P100*]
    dcut-lp: ["G[14]00-*-[23]", "ClgS-[2-9]", ClgS-10, P100*]
    ucut-lp: ["G100-*-[23]"]
    2rpcsn/[du]cut*: ["G100-*-[23]"]
    uflow: ["G100-*-[23]"]

gmbv:
  method_limits: {best: 300}
  replicated:
    best: ["*"]
    paper: [k30-n90-*, k30-n120-*, k40-n120-*]

2ecmbv:
  methods:
    2ecmbv: [best, paper, paper-basic, paper-no-engine-cuts, paper-basic-no-engine-cuts]
  narrow: {"*-no-engine-cuts": ["disjoint-[12]?-*"]}
  method_limits: {best: 300}
  replicated: {best: ["*"]}

rings:
  method_limits: {best: 120}
  replicated:
    best: ["*"]
    paper: [random10-*, random30-2]
