data_dir: null
download_from: null
time_limit: 60.0
quick_time_limit: 5.0
benchmark_time_limit: 20.0
memory_limit: 4096
engine: scip
seed: 0
replicates: null
baseline: null
start_from: null
only:
  instances: []
  problems: []
  methods: []
star:
  methods:
    star: [best, paper, paper-no-grasp, paper-lp, paper-lp-no-11]
    ring-star: [best]
    free-ring-star: [best, paper]
  time_limit: 150.0
  sample: []
  narrow: {}
  files: []
  scaling: []
  overrun: {}
  ordinary: {}
  alphas: [3.0, 5.0, 7.0, 9.0]
  tsplib: [eil51, berlin52, st70, pr76, rat99, kroA100, kroB100, eil101, bier127,
    ch130, kroA150, kroB150]
  tsplib_cases:
    ring-star/best: [eil51/*, berlin52/*, st70/9, pr76/3]
    free-ring-star/best: ['*/3', pr76/5]
    star/paper: ['eil51/[35]', berlin52/3, st70/3, pr76/3, rat99/3]
    paper-no-grasp: ['eil51/[35]', berlin52/3, st70/3, pr76/3]
    free-ring-star/paper: ['eil51/[35]', berlin52/3, st70/3, rat99/3]
    paper-lp*: ['eil51/[39]', 'berlin52/[39]', 'st70/[39]', 'pr76/[39]', 'rat99/[39]',
      'kroA100/[39]']
  point_counts: []
  point_replicates: 1
  networks: []
augment:
  methods:
    augment: [best, paper, paper-bc, paper-no-heuristic, paper-strong, paper-p0, paper-p0.2,
      paper-p0.8, paper-no-engine-cuts, paper-bc-no-engine-cuts, paper-no-heuristic-no-engine-cuts,
      paper-strong-no-engine-cuts, memetic, ucut-lp, dcut-lp]
  time_limit: 12.0
  sample: ['[DR]*', lin318-sp*, lin318-30, lin318-50, lin318-70, lin318-90, lin318,
    pr439-sp*, pr439-50, pr439-70, pr439, pcb442-sp*, pcb442-30, pcb442-50, pcb442-70,
    pcb442-90, pcb442, pa561-sp, pa561-20, pa561-30, d1291-2, d2103-2, d2103-5, d2103-10]
  narrow:
    dcut-lp: ['D[12]-*']
    paper-bc: ['[DR]*', lin*, pr*, pcb*]
    paper-bc-no-engine-cuts: [lin*, pcb*]
    paper-strong: [lin*, pr*, pcb*, pa561-sp]
    paper-no-heuristic: [lin*, pr*, pcb*, pa561-sp]
    paper-no-engine-cuts: [lin*, pcb*, pa*, d1291-2, d2103-2]
    paper-no-heuristic-no-engine-cuts: [pa*, d1291-2, d2103-2]
    paper-strong-no-engine-cuts: [pa561-sp, pa561-20]
    paper-p0.2: [lin318-70]
    paper-p0.8: [lin318-70]
  files: []
  scaling: []
  overrun: {}
  ordinary: {}
  groups: [D1, D2, D3, D4, D5, R1, R2]
  group_replicates: 4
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
  traced: [lin318-70, pr439-70, pcb442-70, lin318-sp, pr439-sp, pcb442-sp]
snd:
  methods:
    2ncon: [best, paper, dflow, dcut-lp, dflow-lp, ucut-lp, uflow-lp, ucut-plus-lp,
      mflow-lp, dcut-plus-lp, paper-no-flow-preservation, paper-no-min-cardinality]
    2rsn: [best, paper, dflow]
    2rpcsn: [best, paper, dcut, dflow, ucut, ucut-no-engine-cuts, uflow]
    2econ: []
  time_limit: 10.0
  sample: [G100-*, G400-*, G2500-wide-1, G+100-*-1, G+400-wide-1, ClgS-*, K*, P*,
    '[a-z]*']
  narrow:
    2r*/*: [G100-*, G400-*, berlin52+, kroA100+]
    2[nr][cs]*/dflow: [G100-*, P100*]
    2rpcsn/dflow: [G100-*, G400-wide-1]
    dflow-lp: [P100*, '[a-z]*']
    dcut-lp: [G100-*, G400-*, G+100-*, ClgS-*, '?100*', '[a-z]*']
    ucut-lp: [G100-*, '[a-z]*']
    paper-no-*: [G400-*]
    ?cut: [G100-*, G400-*-1]
    ucut-no-engine-cuts: [G100-*, G400-wide-1]
    uflow: [G100-*, G400-wide-1]
  files: []
  scaling: []
  overrun: {}
  ordinary: {}
  grid_sides: [10, 20, 50]
  grid_plus_sides: [10, 20]
  grid_replicates: 3
  streets: [ClgS]
  street_replicates: 10
  pcstp: [K100, K100.1, K100.2, K100.3, P100, P100.1, P100.2, P100.3, P100.4, P400]
  tsplib_plus: [berlin52, kroA100]
  steinlib: [b01, b02, b03, b04, b05, b06, b07, b08, b09]
  spanning: [burma14, gr24, eil51]
  steiner_trees: []
  hierarchy: true
gmbv:
  methods:
    gmbv: [best, paper, paper-no-preprocessing]
  time_limit: 20.0
  sample: ['k1[26]-*-1', k20-*-1, k30-n90-*, k30-n120-*, k30-n180-d1-*, 'k30-n180-d3-[12]',
    k30-n300-d1-*, 'k50-n150-d[13]-[12]', 'k50-n400-d5-[123]', 'k60-n180-d3-[123]',
    'k60-n480-d3-[12]', k80-n240-d1-*, k80-n320-d1-*, Spd*]
  narrow:
    paper: ['k[123]*', k50-n150-*, k60-n180-*, k80-*]
    paper-no-preprocessing: [k30-n120-d5-*, k30-n180-*, 'k30-n300-d1-[12]', k50-n150-d3-*,
      k60-n180-*, k80-n240-*]
  files: []
  scaling: []
  overrun: {}
  ordinary: {}
  clusters: [12, 16, 20, 30, 50, 60, 80]
  node_factors: [3, 4, 6, 8, 10]
  densities: [1, 3, 5]
  scenario_replicates: 5
  mbv_nodes: [200]
2ecmbv:
  methods:
    2ecmbv: [best, paper, paper-basic, paper-no-engine-cuts, paper-basic-no-engine-cuts]
  time_limit: 5.0
  sample: []
  narrow:
    paper: [disjoint-*, 'overlapping-[12]5-*', overlapping-35-17-*, overlapping-45-22-*,
      sndlib/*]
    paper-basic: ['disjoint-[123]5-*', sndlib/*]
    '*-no-engine-cuts': ['disjoint-[12]5-*']
  files: []
  scaling: []
  overrun: {}
  ordinary: {}
  families: [disjoint, overlapping]
  cliques: [15, 25, 35, 45]
  added_factors: [0.5, 0.8, 1.0, 2.0, 3.0]
  scenario_replicates: 1
  networks: [sndlib/abilene, sndlib/atlanta, sndlib/cost266, sndlib/france, sndlib/geant,
    sndlib/germany50, sndlib/giul39, sndlib/india35, sndlib/janos-us, sndlib/janos-us-ca,
    sndlib/nobel-eu, sndlib/nobel-germany, sndlib/nobel-us, sndlib/norway, sndlib/pioro40,
    sndlib/polska, sndlib/sun, sndlib/ta1, sndlib/ta2, sndlib/zib54]
rings:
  methods:
    rings: [best, paper, paper-basic]
  time_limit: 6.0
  sample: [random10-*, 'random20-[12]', random30-*, random40-1, '*-scaled']
  narrow: {}
  files: []
  scaling: []
  overrun: {}
  ordinary: {}
  node_counts: [10, 20, 30, 40]
  size_replicates: 3
  max_rings: [200, 250, 350, 450, 500]
  stand_ins: [polska, nobel-germany, nobel-eu, germany50]
  networks: []
  basic_on_random: false
