data_dir: null
download_from: null
time_limit: 60.0
quick_time_limit: 5.0
benchmark_time_limit: 20.0
memory_limit: 4096
engine: scip
seed: 0
replicates: 1
baseline: null
start_from: null
only:
  instances: [network.json, five.tsp, G25-*]
  problems: []
  methods: [best]
snd:
  methods:
    2ncon: [best]
    2rsn: [best]
    2rpcsn: []
    2econ: []
  time_limit: null
  instance_limits: {}
  method_limits: {}
  sample: []
  narrow: {}
  replicated: {}
  files: [network.json, five.tsp]
  scaling: []
  overrun: {}
  ordinary: {}
  grid_sides: [5]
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
