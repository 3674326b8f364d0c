data_dir: null
download_from: null
time_limit: 60.0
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
    star: [best, paper, paper-no-grasp, textbook-flows]
    ring-star: [best]
    free-ring-star: [best]
  variants: {}
  time_limit: null
  instance_limits: {}
  method_limits: {}
  sample: []
  narrow:
    textbook-*: [points*]
    '*ring-star/*': [overrun-*]
  replicated: {}
  files: []
  scaling: [150, 1500]
  overrun:
    complete: [150, 1500]
    clustered: [150, 1500]
    planar: [150, 1500]
  ordinary:
    lin105:
      problem: star
      parameters: {alpha: 9}
      file: tsplib/lin105.tsp
      shape: mesh
      arguments: {}
    pr152:
      problem: star
      parameters: {alpha: 5}
      file: tsplib/pr152.tsp
      shape: mesh
      arguments: {}
    kroA200:
      problem: star
      parameters: {alpha: 7}
      file: tsplib/kroA200.tsp
      shape: mesh
      arguments: {}
  ablate: {}
  alphas: [3.0, 7.0]
  tsplib: [eil51, st70, kroA100, ch130]
  tsplib_cases: {}
  point_counts: [15, 25, 35]
  point_replicates: 1
  networks: []
augment:
  methods:
    augment: [best, paper, paper-bc, paper-no-heuristic, textbook-flows, networkx]
  variants: {}
  time_limit: null
  instance_limits: {}
  method_limits: {}
  sample: [A5-1, B6-1, C4-1, D5-1, N2-1, R2-1, pr226-dt, lin318-dt, pr226-20, lin318-30,
    pcb442-sp, pcb442-50, pr439-sp, pr439-50, pa561-sp]
  narrow:
    textbook-*: ['*-1', '*-dt']
    textbook-flows: ['[!R]*']
  replicated: {}
  files: []
  scaling: [2103, 21030]
  overrun:
    complete: [150, 1500]
    clustered: [150, 1500]
    planar: [2103, 21030]
  ordinary:
    spokes300:
      problem: augment
      parameters: {}
      file: null
      shape: spokes
      arguments: {nodes: 300, hubs: 6}
  ablate: {}
  groups: [A1, A2, A3, A4, A5, B1, B2, B3, B4, B5, B6, C1, C2, C3, C4, D1, D2, D3,
    D4, D5, M1, M2, M3, N1, N2, R1, R2]
  group_replicates: 1
  tsplib:
    pr226: [dt, sp, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    lin318: [dt, sp, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    pr439: [dt, sp, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    pcb442: [dt, sp, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    pa561: [sp, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    d1291: [2, 5, 10, 30]
    d2103: [2, 5, 10]
  point_counts: {}
  tie_breaks: 1
  tie_break_methods: [best]
  traced: [lin318-70, pr439-70, pcb442-70, lin318-sp, pr439-sp, pcb442-sp]
snd:
  methods:
    2ncon: [best, paper, textbook-flows]
    2econ: [best]
    2rsn: [best]
    2rpcsn: [best]
  variants: {}
  time_limit: null
  instance_limits: {}
  method_limits: {}
  sample: [G100-*-3, G400-*-3, G900-*-3, G1600-*-3, K100.2+, P100.2+, berlin52+, ch150+,
    '*.stp', '*.gr']
  narrow:
    textbook-*: [G100-*, G400-*, K100*, berlin52+]
    2[er]*/*: [overrun-*, ordinary-*]
  replicated: {}
  files: []
  scaling: [4900, 49000]
  overrun:
    complete: [100, 1000]
    clustered: [100, 1000]
    planar: [4900, 49000]
  ordinary:
    streets-few:
      problem: 2ncon
      parameters: {}
      file: null
      shape: street_map
      arguments: {nodes: 1400, single: 30, double: 15}
    streets-many:
      problem: 2ncon
      parameters: {}
      file: null
      shape: street_map
      arguments: {nodes: 1400, single: 300, double: 100}
    mesh300:
      problem: 2ncon
      parameters: {}
      file: null
      shape: mesh
      arguments: {nodes: 300, single: 75, double: 30}
    mesh1000:
      problem: 2ncon
      parameters: {}
      file: null
      shape: mesh
      arguments: {nodes: 1000, single: 250, double: 100}
    mesh300-links:
      problem: 2econ
      parameters: {}
      file: null
      shape: mesh
      arguments: {nodes: 300, single: 100, double: 100}
    prizes:
      problem: 2rpcsn
      parameters: {}
      file: null
      shape: street_map
      arguments: {nodes: 750, single: 160, double: 40, prizes: true}
    kroA200:
      problem: 2ncon
      parameters: {}
      file: tsplib/kroA200.tsp
      shape: mesh
      arguments: {}
    lin318:
      problem: 2ncon
      parameters: {}
      file: tsplib/lin318.tsp
      shape: mesh
      arguments: {}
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
  steiner_trees: [d01.stp, d02.stp, d04.stp, d05.stp, d06.stp, d07.stp, d09.stp, d10.stp,
    d11.stp, d12.stp, d14.stp, d15.stp, d16.stp, d17.stp, d19.stp, d20.stp, e01.stp,
    e03.stp, e04.stp, e06.stp, e07.stp, e08.stp, e10.stp, e11.stp, e12.stp, e14.stp,
    e15.stp, e16.stp, e17.stp, e18.stp, e19.stp, e20.stp, pace1-005.gr, pace1-015.gr,
    pace1-025.gr, pace1-035.gr, pace1-045.gr, pace1-055.gr, pace1-065.gr, pace1-075.gr,
    pace1-085.gr, pace1-095.gr, pace1-105.gr, pace1-115.gr, pace1-125.gr, pace1-135.gr,
    pace1-145.gr, pace1-155.gr, pace1-165.gr, pace1-175.gr, pace1-185.gr, pace1-195.gr,
    pace2-005.gr, pace2-015.gr, pace2-025.gr, pace2-035.gr, pace2-045.gr, pace2-055.gr,
    pace2-065.gr, pace2-075.gr, pace2-085.gr, pace2-095.gr, pace2-105.gr, pace2-115.gr,
    pace2-125.gr, pace2-135.gr, pace2-145.gr, pace2-155.gr, pace2-165.gr, pace2-175.gr,
    pace2-185.gr, pace2-195.gr]
  hierarchy: true
gmbv:
  methods:
    gmbv: [best, cp-sat, paper, paper-no-preprocessing, textbook-flows]
  variants: {}
  time_limit: null
  instance_limits: {}
  method_limits: {}
  sample: [k20-n120-d3-2, k30-n120-d5-2, k30-n240-d3-2, k40-n160-d3-2, k40-n320-d3-2,
    k50-n300-d3-2, k60-n240-d5-2, k60-n480-d1-2, k80-n480-d3-2]
  narrow: {}
  replicated: {}
  files: []
  scaling: [800, 8000]
  overrun:
    complete: [100, 1000]
    clustered: [100, 1000]
    planar: [800, 8000]
  ordinary:
    mbv1000:
      problem: gmbv
      parameters: {}
      file: mbv/Spd_RF2_1000_1239_6179.txt
      shape: mesh
      arguments: {}
    mesh300:
      problem: gmbv
      parameters: {}
      file: null
      shape: mesh
      arguments: {nodes: 300}
  ablate: {}
  clusters: [12, 16, 20, 30, 40, 50, 60, 70, 80]
  node_factors: [3, 4, 6, 8, 10]
  densities: [1, 3, 5]
  scenario_replicates: 5
  mbv_nodes: [20, 40, 60, 80, 100, 120, 140, 160, 180, 200, 250, 300, 350, 400, 450,
    500]
2ecmbv:
  methods:
    2ecmbv: [best, paper, paper-basic, textbook-flows]
  variants: {}
  time_limit: null
  instance_limits: {}
  method_limits: {}
  sample: ['*-15-15-by3-2', '*-25-25-by3-2', '*-35-70-by3-2', '*-50-100-by3-2']
  narrow: {}
  replicated: {}
  files: []
  scaling: [200, 2000]
  overrun:
    complete: [100, 1000]
    clustered: [100, 1000]
    planar: [200, 2000]
  ordinary:
    mesh200:
      problem: 2ecmbv
      parameters: {}
      file: null
      shape: mesh
      arguments: {nodes: 200}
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
    rings: [best, best-engine, paper, paper-basic, textbook-flows]
  variants: {}
  time_limit: null
  instance_limits: {}
  method_limits: {}
  sample: [random10-4, random20-5, random30-4]
  narrow:
    textbook-*: [random10-*, random20-*]
    paper-basic: [random*]
  replicated: {}
  files: []
  scaling: [52, 520]
  overrun:
    complete: [52, 520]
    clustered: [52, 520]
    planar: [52, 520]
  ordinary:
    mesh60:
      problem: rings
      parameters: {max_ring: 1100}
      file: null
      shape: mesh
      arguments: {nodes: 60}
    streets200:
      problem: rings
      parameters: {max_ring: 1400}
      file: null
      shape: street_map
      arguments: {nodes: 200}
    hops25:
      problem: rings
      parameters: {max_ring: 6}
      file: null
      shape: all_pairs
      arguments: {nodes: 25, hops: true}
    mesh40-hops:
      problem: rings
      parameters: {max_ring: 8}
      file: null
      shape: mesh
      arguments: {nodes: 40, hops: true}
  ablate: {}
  node_counts: [10, 20, 30, 40, 50]
  size_replicates: 5
  max_rings: [400, 450, 500]
  stand_ins: [polska, nobel-germany, nobel-eu, germany50]
  networks: []
  basic_on_random: true
