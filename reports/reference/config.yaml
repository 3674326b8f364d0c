data_dir: null
download_from: null
time_limit: 20.0
quick_time_limit: 5.0
benchmark_time_limit: 20.0
ablation_time_limit: 10
memory_limit: 4096
engine: scip
seed: 0
solver_seeds: []
replicates: null
baseline: null
start_from: null
enumeration: true
only:
  instances: []
  problems: []
  methods: []
star:
  methods:
    star: [best, paper, paper-no-grasp, paper-lp, paper-lp-no-11]
    ring-star: [best]
    free-ring-star: [best, paper]
  variants: {}
  time_limit: 60.0
  instance_limits: {}
  method_limits: {best: 300.0}
  sample: []
  narrow: {}
  replicated: {}
  files: []
  scaling: []
  overrun: {}
  ordinary: {}
  ablate: {}
  alphas: [3.0, 5.0, 7.0, 9.0]
  tsplib: [eil51, berlin52, st70, pr76, rat99, kroA100, kroB100, eil101, bier127,
    ch130, kroA150, kroB150]
  tsplib_cases: {}
  point_counts: []
  point_replicates: 1
  networks: []
augment:
  methods:
    augment: [best, paper, paper-bc, paper-no-heuristic, paper-strong, paper-p0, paper-p0.2,
      paper-p0.8, paper-no-engine-cuts, paper-bc-no-engine-cuts, paper-no-heuristic-no-engine-cuts,
      paper-strong-no-engine-cuts, memetic, ucut-lp, dcut-lp]
  variants: {}
  time_limit: null
  instance_limits: {}
  method_limits: {best: 300.0}
  sample: []
  narrow: {}
  replicated:
    best: ['*']
    memetic: ['[NR]?-[2-5]']
    paper: ['[NR]?-[2-5]']
    paper-bc: ['[NR]?-[2-5]']
  files: []
  scaling: []
  overrun: {}
  ordinary: {}
  ablate: {}
  groups: [A1, A2, A3, A4, A5, B1, B2, B3, B4, B5, B6, C1, C2, C3, C4, D1, D2, D3,
    D4, D5, M1, M2, M3, N1, N2, R1, R2]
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
  tie_break_methods: [best]
  traced: [lin318-70, pr439-70, pcb442-70, lin318-sp, pr439-sp, pcb442-sp]
snd:
  methods:
    2ncon: [best, paper, dflow, dcut-lp, dflow-lp, ucut-lp, uflow-lp, ucut-plus-lp,
      mflow-lp, dcut-plus-lp, paper-no-flow-preservation, paper-no-min-cardinality]
    2rsn: [best, paper, dflow]
    2rpcsn: [best, paper, dcut, dflow, ucut, ucut-no-engine-cuts, uflow]
    2econ: []
  variants: {}
  time_limit: null
  instance_limits: {}
  method_limits: {best: 300.0}
  sample: []
  narrow: {}
  replicated:
    best: ['*']
    paper: ['G100-*-[23]', 'G400-*-[2-5]', P100*]
    2ncon/paper-no-*: ['G400-*-[2-5]']
    '*/dflow': ['G100-*-[23]', P100*]
    dflow-lp: [P100*]
    dcut-lp: [ClgS+*, G+*, '[KP]?00*', 'G?00-*', 'ClgS-[2-9]', ClgS-10]
    ucut-lp: ['G100-*-[23]']
    2rpcsn/[du]cut*: ['G100-*-[23]']
    uflow: ['G100-*-[23]']
  files: []
  scaling: []
  overrun: {}
  ordinary: {}
  ablate: {}
  grid_sides: [10, 20, 30, 40, 50, 60, 70]
  grid_plus_sides: [10, 20]
  grid_replicates: 15
  streets: [ClgS, ClgS+, ClgM]
  street_replicates: 25
  pcstp: [K100, K100.1, K100.2, K100.3, K100.4, K100.5, K100.6, K100.7, K100.8, K100.9,
    K100.10, P100, P100.1, P100.2, P100.3, P100.4, K400, K400.1, K400.2, K400.3, K400.4,
    K400.5, K400.6, K400.7, K400.8, K400.9, K400.10, P400, P400.1, P400.2, P400.3,
    P400.4]
  tsplib_plus: [berlin52, kroA100, bier127, ch150, d198, tsp225, pr299, lin318, pr439,
    pcb442, d493, rat575, d657, rat783, pr1002]
  steinlib: [b01, b02, b03, b04, b05, b06, b07, b08, b09, b10, b11, b12, b13, b14,
    b15, b16, b17, b18, c01, c02, c03, c04, c05, c06, c07, c08, c09, c10, c11, c12,
    c13, c14, c15, c16, c17, c18, c19, c20]
  spanning: [burma14, ulysses16, gr17, gr21, ulysses22, gr24, fri26, bayg29, bays29,
    dantzig42, swiss42, att48, gr48, hk48, eil51, berlin52, brazil58, st70, eil76,
    pr76, gr96, rat99, kroA100, kroB100, kroC100, kroD100, kroE100, rd100]
  steiner_trees: []
  hierarchy: true
gmbv:
  methods:
    gmbv: [best, cp-sat, paper, paper-no-preprocessing]
  variants: {}
  time_limit: null
  instance_limits: {}
  method_limits: {best: 300.0}
  sample: []
  narrow: {}
  replicated:
    best: ['*']
    paper: [k30-*, k40-*]
  files: []
  scaling: []
  overrun: {}
  ordinary: {}
  ablate: {}
  clusters: [12, 16, 20, 30, 40, 50, 60, 70, 80]
  node_factors: [3, 4, 6, 8, 10]
  densities: [1, 3, 5]
  scenario_replicates: 5
  mbv_nodes: [20, 40, 60, 80, 100, 120, 140, 160, 180, 200, 250, 300, 350, 400, 450,
    500]
2ecmbv:
  methods:
    2ecmbv: [best, paper, paper-basic, paper-no-engine-cuts, paper-basic-no-engine-cuts]
  variants: {}
  time_limit: null
  instance_limits: {}
  method_limits: {best: 300.0}
  sample: []
  narrow:
    '*-no-engine-cuts': ['disjoint-[12]?-*']
  replicated:
    best: ['*']
    paper: ['disjoint-[12]?-*', disjoint-30-*]
    paper-basic: ['disjoint-[12]?-*', disjoint-30-*]
    '*-no-engine-cuts': ['disjoint-[12]?-*', disjoint-30-*]
  files: []
  scaling: []
  overrun: {}
  ordinary: {}
  ablate: {}
  families: [disjoint, overlapping]
  cliques: [15, 20, 25, 30, 35, 40, 45, 50]
  added_factors: [0.5, 0.8, 1.0, 1.5, 2.0, 2.5, 3.0]
  scenario_replicates: 5
  networks: [sndlib/abilene, sndlib/atlanta, sndlib/cost266, sndlib/france, sndlib/geant,
    sndlib/germany50, sndlib/giul39, sndlib/india35, sndlib/janos-us, sndlib/janos-us-ca,
    sndlib/nobel-eu, sndlib/nobel-germany, sndlib/nobel-us, sndlib/norway, sndlib/pioro40,
    sndlib/polska, sndlib/sun, sndlib/ta1, sndlib/ta2, sndlib/zib54]
rings:
  methods:
    rings: [best, paper, paper-basic]
  variants: {}
  time_limit: null
  instance_limits: {random20-*: 300.0}
  method_limits: {best: 120.0}
  sample: []
  narrow: {}
  replicated:
    best: ['*']
    paper: [random10-*, random20-*, random30-2]
  files: []
  scaling: []
  overrun: {}
  ordinary: {}
  ablate: {}
  node_counts: [10, 20, 30, 40, 50]
  size_replicates: 5
  max_rings: [150, 200, 250, 300, 350, 400, 450, 500]
  stand_ins: [polska, nobel-germany, nobel-eu, germany50]
  networks: []
  basic_on_random: false
