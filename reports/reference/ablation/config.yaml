data_dir: null
download_from: null
time_limit: 60.0
quick_time_limit: 5.0
benchmark_time_limit: 20.0
ablation_time_limit: 10.0
memory_limit: 4096
engine: scip
seed: 0
solver_seeds: []
replicates: null
baseline: null
start_from: null
enumeration: false
only:
  instances: []
  problems: []
  methods: []
star:
  methods:
    star: [best, best-no-iterated-local-search, best-no-descent, best-no-rounding,
      best-no-connectivity-cuts, best-no-node-cuts, best-no-zero-half-cuts, best-no-first-order-lp,
      best-no-working-set, best-no-pricing, best-no-reduced-cost-fixing, best-no-own-tree,
      best-no-branching-priority]
  variants:
    best-no-iterated-local-search:
      method: best
      options: {iterated_local_search: false}
      command: null
      format: json
      depends_on: []
    best-no-descent:
      method: best
      options: {descent: false}
      command: null
      format: json
      depends_on: []
    best-no-rounding:
      method: best
      options: {rounding: false}
      command: null
      format: json
      depends_on: []
    best-no-connectivity-cuts:
      method: best
      options: {connectivity_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-node-cuts:
      method: best
      options: {node_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-zero-half-cuts:
      method: best
      options: {zero_half_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-first-order-lp:
      method: best
      options: {first_order_lp: false}
      command: null
      format: json
      depends_on: []
    best-no-working-set:
      method: best
      options: {working_set: false}
      command: null
      format: json
      depends_on: []
    best-no-pricing:
      method: best
      options: {pricing: false}
      command: null
      format: json
      depends_on: []
    best-no-reduced-cost-fixing:
      method: best
      options: {reduced_cost_fixing: false}
      command: null
      format: json
      depends_on: []
    best-no-own-tree:
      method: best
      options: {own_tree: false}
      command: null
      format: json
      depends_on: []
    best-no-branching-priority:
      method: best
      options: {branching_priority: false}
      command: null
      format: json
      depends_on: []
  time_limit: null
  instance_limits: {}
  method_limits: {}
  sample: [ordinary-pcb442, ch130, ordinary-kroA200, ordinary-pr152, kroA100]
  narrow:
    star/best: [ordinary-pcb442, ch130, ordinary-kroA200, ordinary-pr152, kroA100]
    star/best-no-iterated-local-search: [ordinary-pcb442]
    star/best-no-descent: [ch130, ordinary-pr152, ordinary-kroA200, ordinary-pcb442]
    star/best-no-rounding: [ch130, ordinary-pr152, ordinary-kroA200]
    star/best-no-connectivity-cuts: [kroA100, ch130]
    star/best-no-node-cuts: [ch130, ordinary-pr152, ordinary-kroA200, ordinary-pcb442]
    star/best-no-zero-half-cuts: [kroA100, ch130]
    star/best-no-first-order-lp: [kroA100, ch130]
    star/best-no-working-set: [ch130, ordinary-pr152, ordinary-kroA200, ordinary-pcb442]
    star/best-no-pricing: [kroA100, ch130]
    star/best-no-reduced-cost-fixing: [ch130, ordinary-pr152, ordinary-kroA200]
    star/best-no-own-tree: [ch130, ordinary-pr152, ordinary-kroA200]
    star/best-no-branching-priority: [ch130, ordinary-pr152, ordinary-kroA200]
  replicated: {}
  files: []
  scaling: [150, 1500]
  overrun:
    complete: [150, 1500]
    clustered: [150, 1500]
    planar: [150, 1500]
  ordinary:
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
    pcb442:
      problem: star
      parameters: {alpha: 7}
      file: tsplib/pcb442.tsp
      shape: mesh
      arguments: {}
  ablate:
    star:
      families:
        TSPLIB: [kroA100, ch130]
        harder TSPLIB: [ch130, ordinary-pr152, ordinary-kroA200]
        442 nodes: [ordinary-pcb442]
      switches:
        iterated_local_search: [442 nodes]
        descent: [harder TSPLIB, 442 nodes]
        rounding: [harder TSPLIB]
        connectivity_cuts: [TSPLIB]
        node_cuts: [harder TSPLIB, 442 nodes]
        zero_half_cuts: [TSPLIB]
        first_order_lp: [TSPLIB]
        working_set: [harder TSPLIB, 442 nodes]
        pricing: [TSPLIB]
        reduced_cost_fixing: [harder TSPLIB]
        own_tree: [harder TSPLIB]
        branching_priority: [harder TSPLIB]
  alphas: [3.0, 7.0]
  tsplib: [eil51, st70, kroA100, ch130]
  tsplib_cases: {}
  point_counts: [15, 25, 35]
  point_replicates: 1
  networks: []
augment:
  methods:
    augment: [best, best-no-partition-cuts, best-no-bottleneck-test, best-no-pricing,
      best-no-reduced-cost-fixing, best-no-rounding, best-no-completion, best-no-core-problem]
  variants:
    best-no-partition-cuts:
      method: best
      options: {partition_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-bottleneck-test:
      method: best
      options: {bottleneck_test: false}
      command: null
      format: json
      depends_on: []
    best-no-pricing:
      method: best
      options: {pricing: false}
      command: null
      format: json
      depends_on: []
    best-no-reduced-cost-fixing:
      method: best
      options: {reduced_cost_fixing: false}
      command: null
      format: json
      depends_on: []
    best-no-rounding:
      method: best
      options: {rounding: false}
      command: null
      format: json
      depends_on: []
    best-no-completion:
      method: best
      options: {completion: false}
      command: null
      format: json
      depends_on: []
    best-no-core-problem:
      method: best
      options: {core_problem: false}
      command: null
      format: json
      depends_on: []
  time_limit: null
  instance_limits: {scale21030-1: 3.0}
  method_limits: {}
  sample: [ordinary-spokes300-1, d1291-10, d1291-5, pa561-30, pa561-60, pcb442-50,
    pr439-50, scale21030-1]
  narrow:
    augment/best: [ordinary-spokes300-1, d1291-10, d1291-5, pa561-30, pa561-60, pcb442-50,
      pr439-50, scale21030-1]
    augment/best-no-partition-cuts: [ordinary-spokes300-1]
    augment/best-no-bottleneck-test: [ordinary-spokes300-1]
    augment/best-no-pricing: [pr439-50, pcb442-50, pa561-30, pa561-60, d1291-5, d1291-10]
    augment/best-no-reduced-cost-fixing: [pr439-50, pcb442-50, pa561-30, pa561-60,
      d1291-5, d1291-10]
    augment/best-no-rounding: [pr439-50, pcb442-50, pa561-30, pa561-60, d1291-5, d1291-10]
    augment/best-no-completion: [scale21030-1]
    augment/best-no-core-problem: [pr439-50, pcb442-50, pa561-30, pa561-60, d1291-5,
      d1291-10]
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
  ablate:
    augment:
      families:
        TSPLIB: [pr439-50, pcb442-50, pa561-30, pa561-60, d1291-5, d1291-10]
        spokes: [ordinary-spokes300-1]
        21,030 nodes in 3 s: [scale21030-1]
      switches:
        partition_cuts: [spokes]
        bottleneck_test: [spokes]
        pricing: [TSPLIB]
        reduced_cost_fixing: [TSPLIB]
        rounding: [TSPLIB]
        completion: ['21,030 nodes in 3 s']
        core_problem: [TSPLIB]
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
    2ncon: [best, best-no-rounding, best-no-local-search, best-no-tour-heuristic,
      best-no-dual-ascent, best-no-path-bound, best-no-electrical-flows, best-no-path-branching,
      best-no-undirected-model, best-no-first-order-lp, best-no-first-order-tree,
      best-no-working-set, best-no-support-search, best-no-pricing, best-no-connectivity-cuts,
      best-no-node-cuts, best-no-node-partition-cuts, best-no-zero-half-cuts, best-no-reduced-cost-fixing,
      best-no-arc-test, best-no-core-model, best-no-own-tree, best-no-steiner-tree-solver,
      best-no-distance-tests, best-no-dynamic-programming, best-no-tree-decomposition,
      best-no-gap-branching, best-no-recombination]
  variants:
    best-no-rounding:
      method: best
      options: {rounding: false}
      command: null
      format: json
      depends_on: []
    best-no-local-search:
      method: best
      options: {local_search: false}
      command: null
      format: json
      depends_on: []
    best-no-tour-heuristic:
      method: best
      options: {tour_heuristic: false}
      command: null
      format: json
      depends_on: []
    best-no-dual-ascent:
      method: best
      options: {dual_ascent: false}
      command: null
      format: json
      depends_on: []
    best-no-path-bound:
      method: best
      options: {path_bound: false}
      command: null
      format: json
      depends_on: []
    best-no-electrical-flows:
      method: best
      options: {electrical_flows: false}
      command: null
      format: json
      depends_on: []
    best-no-path-branching:
      method: best
      options: {path_branching: false}
      command: null
      format: json
      depends_on: []
    best-no-undirected-model:
      method: best
      options: {undirected_model: false}
      command: null
      format: json
      depends_on: []
    best-no-first-order-lp:
      method: best
      options: {first_order_lp: false}
      command: null
      format: json
      depends_on: []
    best-no-first-order-tree:
      method: best
      options: {first_order_tree: false}
      command: null
      format: json
      depends_on: []
    best-no-working-set:
      method: best
      options: {working_set: false}
      command: null
      format: json
      depends_on: []
    best-no-support-search:
      method: best
      options: {support_search: false}
      command: null
      format: json
      depends_on: []
    best-no-pricing:
      method: best
      options: {pricing: false}
      command: null
      format: json
      depends_on: []
    best-no-connectivity-cuts:
      method: best
      options: {connectivity_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-node-cuts:
      method: best
      options: {node_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-node-partition-cuts:
      method: best
      options: {node_partition_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-zero-half-cuts:
      method: best
      options: {zero_half_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-reduced-cost-fixing:
      method: best
      options: {reduced_cost_fixing: false}
      command: null
      format: json
      depends_on: []
    best-no-arc-test:
      method: best
      options: {arc_test: false}
      command: null
      format: json
      depends_on: []
    best-no-core-model:
      method: best
      options: {core_model: false}
      command: null
      format: json
      depends_on: []
    best-no-own-tree:
      method: best
      options: {own_tree: false}
      command: null
      format: json
      depends_on: []
    best-no-steiner-tree-solver:
      method: best
      options: {steiner_tree_solver: false}
      command: null
      format: json
      depends_on: []
    best-no-distance-tests:
      method: best
      options: {distance_tests: false}
      command: null
      format: json
      depends_on: []
    best-no-dynamic-programming:
      method: best
      options: {dynamic_programming: false}
      command: null
      format: json
      depends_on: []
    best-no-tree-decomposition:
      method: best
      options: {tree_decomposition: false}
      command: null
      format: json
      depends_on: []
    best-no-gap-branching:
      method: best
      options: {gap_branching: false}
      command: null
      format: json
      depends_on: []
    best-no-recombination:
      method: best
      options: {recombination: false}
      command: null
      format: json
      depends_on: []
  time_limit: null
  instance_limits: {scale49000-1: 20.0, overrun-planar4900-1: 20.0, overrun-complete1000-1: 2.0}
  method_limits: {}
  sample: [G1600-narrow-3, G1600-wide-3, G400-narrow-3, G900-narrow-3, ordinary-mesh1000-1,
    overrun-complete1000-1, ch150+, 'ordinary-mesh[234]*', scale4900-1, scale49000-1,
    ordinary-kroA200, ordinary-lin318, ordinary-pr439, pace2-142.gr, pace2-182.gr,
    ordinary-streets-few-1, overrun-planar4900-1, d19.stp, e14.stp, pace1-025.gr,
    pace1-105.gr, pace1-135.gr, pace2-025.gr, pace2-065.gr, pace2-022.gr, pace2-035.gr,
    pace2-042.gr, pace2-045.gr, pace2-185.gr, pace2-105.gr, pace2-135.gr, pace2-162.gr]
  narrow:
    2ncon/best: [G1600-narrow-3, G1600-wide-3, G400-narrow-3, G900-narrow-3, ordinary-mesh1000-1,
      overrun-complete1000-1, ch150+, 'ordinary-mesh[234]*', scale4900-1, scale49000-1,
      ordinary-kroA200, ordinary-lin318, ordinary-pr439, pace2-142.gr, pace2-182.gr,
      ordinary-streets-few-1, overrun-planar4900-1, d19.stp, e14.stp, pace1-025.gr,
      pace1-105.gr, pace1-135.gr, pace2-025.gr, pace2-065.gr, pace2-022.gr, pace2-035.gr,
      pace2-042.gr, pace2-045.gr, pace2-185.gr, pace2-105.gr, pace2-135.gr, pace2-162.gr]
    2ncon/best-no-rounding: [G400-narrow-3, G900-narrow-3, G1600-narrow-3, G1600-wide-3,
      ordinary-mesh1000-1, overrun-complete1000-1]
    2ncon/best-no-local-search: ['ordinary-mesh[234]*', ch150+, ordinary-mesh1000-1,
      scale4900-1, scale49000-1]
    2ncon/best-no-tour-heuristic: [ordinary-kroA200, ordinary-lin318, ordinary-pr439]
    2ncon/best-no-dual-ascent: ['ordinary-mesh[234]*', ch150+, ordinary-mesh1000-1,
      scale4900-1, scale49000-1]
    2ncon/best-no-path-bound: [G400-narrow-3, G900-narrow-3, G1600-narrow-3, G1600-wide-3,
      pace2-142.gr, pace2-182.gr]
    2ncon/best-no-electrical-flows: [G400-narrow-3, G900-narrow-3, G1600-narrow-3,
      G1600-wide-3]
    2ncon/best-no-path-branching: [G400-narrow-3, ordinary-streets-few-1]
    2ncon/best-no-undirected-model: [ordinary-kroA200, ordinary-lin318, ordinary-pr439]
    2ncon/best-no-first-order-lp: [ordinary-mesh1000-1, overrun-planar4900-1]
    2ncon/best-no-first-order-tree: ['ordinary-mesh[234]*', ch150+, ordinary-pr439]
    2ncon/best-no-working-set: ['ordinary-mesh[234]*', ch150+]
    2ncon/best-no-support-search: [ordinary-mesh1000-1, ordinary-pr439]
    2ncon/best-no-pricing: ['ordinary-mesh[234]*', ch150+, ordinary-pr439]
    2ncon/best-no-connectivity-cuts: ['ordinary-mesh[234]*', ch150+]
    2ncon/best-no-node-cuts: ['ordinary-mesh[234]*', ch150+]
    2ncon/best-no-node-partition-cuts: [ordinary-kroA200, ordinary-lin318, ordinary-pr439]
    2ncon/best-no-zero-half-cuts: [ordinary-kroA200, ordinary-lin318]
    2ncon/best-no-reduced-cost-fixing: ['ordinary-mesh[234]*', ch150+, ordinary-kroA200,
      ordinary-lin318]
    2ncon/best-no-arc-test: ['ordinary-mesh[234]*', ch150+, d19.stp, e14.stp, pace1-025.gr,
      pace1-105.gr, pace1-135.gr, pace2-025.gr, pace2-065.gr, scale4900-1, scale49000-1]
    2ncon/best-no-core-model: ['ordinary-mesh[234]*', ch150+]
    2ncon/best-no-own-tree: ['ordinary-mesh[234]*', ch150+, ordinary-kroA200, ordinary-lin318]
    2ncon/best-no-steiner-tree-solver: [d19.stp, e14.stp, pace1-025.gr, pace1-105.gr,
      pace1-135.gr, pace2-025.gr, pace2-065.gr]
    2ncon/best-no-distance-tests: [d19.stp, e14.stp, pace1-025.gr, pace1-105.gr, pace1-135.gr,
      pace2-025.gr, pace2-065.gr]
    2ncon/best-no-dynamic-programming: [d19.stp, e14.stp, pace1-025.gr, pace1-105.gr,
      pace1-135.gr, pace2-025.gr, pace2-065.gr]
    2ncon/best-no-tree-decomposition: [pace2-022.gr, pace2-035.gr, pace2-042.gr, pace2-045.gr]
    2ncon/best-no-gap-branching: [pace2-185.gr]
    2ncon/best-no-recombination: [pace2-105.gr, pace2-135.gr, pace2-162.gr]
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
    mesh300:
      problem: 2ncon
      parameters: {}
      file: null
      shape: mesh
      arguments: {nodes: 300, single: 75, double: 30}
    mesh200-many:
      problem: 2ncon
      parameters: {}
      file: null
      shape: mesh
      arguments: {nodes: 200, single: 100, double: 60}
    mesh400-many:
      problem: 2ncon
      parameters: {}
      file: null
      shape: mesh
      arguments: {nodes: 400, single: 120, double: 80}
    mesh1000:
      problem: 2ncon
      parameters: {}
      file: null
      shape: mesh
      arguments: {nodes: 1000, single: 250, double: 100}
    pr439:
      problem: 2ncon
      parameters: {}
      file: tsplib/pr439.tsp
      shape: mesh
      arguments: {}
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
  ablate:
    2ncon:
      families:
        grids: [G400-narrow-3, G900-narrow-3, G1600-narrow-3, G1600-wide-3]
        few customers: [G400-narrow-3, ordinary-streets-few-1]
        many customers: ['ordinary-mesh[234]*', ch150+]
        mesh of 1,000 nodes: [ordinary-mesh1000-1]
        large grids: [scale4900-1, scale49000-1]
        4,900 nodes in 20 s: [overrun-planar4900-1]
        complete graph in 2 s: [overrun-complete1000-1]
        spanning: [ordinary-kroA200, ordinary-lin318]
        spanning, 439 nodes: [ordinary-pr439]
        Steiner trees: [d19.stp, e14.stp, pace1-025.gr, pace1-105.gr, pace1-135.gr,
          pace2-025.gr, pace2-065.gr]
        trees of small width: [pace2-022.gr, pace2-035.gr, pace2-042.gr, pace2-045.gr]
        group Steiner trees: [pace2-142.gr, pace2-182.gr]
        1,000 terminals: [pace2-185.gr]
        rectilinear trees: [pace2-105.gr, pace2-135.gr, pace2-162.gr]
      switches:
        rounding: [grids, 'mesh of 1,000 nodes', complete graph in 2 s]
        local_search: [many customers, 'mesh of 1,000 nodes', large grids]
        tour_heuristic: [spanning, 'spanning, 439 nodes']
        dual_ascent: [many customers, 'mesh of 1,000 nodes', large grids]
        path_bound: [grids, group Steiner trees]
        electrical_flows: [grids]
        path_branching: [few customers]
        undirected_model: [spanning, 'spanning, 439 nodes']
        first_order_lp: ['mesh of 1,000 nodes', '4,900 nodes in 20 s']
        first_order_tree: [many customers, 'spanning, 439 nodes']
        working_set: [many customers]
        support_search: ['mesh of 1,000 nodes', 'spanning, 439 nodes']
        pricing: [many customers, 'spanning, 439 nodes']
        connectivity_cuts: [many customers]
        node_cuts: [many customers]
        node_partition_cuts: [spanning, 'spanning, 439 nodes']
        zero_half_cuts: [spanning]
        reduced_cost_fixing: [many customers, spanning]
        arc_test: [many customers, Steiner trees, large grids]
        core_model: [many customers]
        own_tree: [many customers, spanning]
        steiner_tree_solver: [Steiner trees]
        distance_tests: [Steiner trees]
        dynamic_programming: [Steiner trees]
        tree_decomposition: [trees of small width]
        gap_branching: ['1,000 terminals']
        recombination: [rectilinear trees]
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
  hard_steiner_trees: [pace1-152.gr, pace1-162.gr, pace1-172.gr, pace1-192.gr, pace2-022.gr,
    pace2-042.gr, pace2-052.gr, pace2-102.gr, pace2-112.gr, pace2-122.gr, pace2-142.gr,
    pace2-162.gr, pace2-172.gr, pace2-182.gr, pace2-192.gr]
  cologne: [i101M1.stp, i101M2.stp, i101M3.stp, i102M1.stp, i102M2.stp, i102M3.stp,
    i103M1.stp, i103M2.stp, i103M3.stp, i104M2.stp, i104M3.stp, i105M1.stp, i105M2.stp,
    i105M3.stp, i201M2.stp, i201M3.stp, i201M4.stp, i202M2.stp, i202M3.stp, i202M4.stp,
    i203M2.stp, i203M3.stp, i203M4.stp, i204M2.stp, i204M3.stp, i204M4.stp, i205M2.stp,
    i205M3.stp, i205M4.stp]
  hierarchy: true
gmbv:
  methods:
    gmbv: [best, best-no-construction, best-no-sat-solver, best-no-enumeration, best-no-probing,
      best-no-belief-propagation, best-no-annealing, best-no-lp-bound, best-no-arborescence-model,
      best-no-contraction, best-no-hamiltonian-search, best-no-rounding, best-no-rotations,
      best-no-diving, best-no-rins, best-no-connectivity-cuts, best-no-child-cuts,
      best-no-compact-child-cuts, best-no-switch-cuts, best-no-reduced-cost-fixing,
      best-no-branching-priority]
  variants:
    best-no-construction:
      method: best
      options: {construction: false}
      command: null
      format: json
      depends_on: []
    best-no-sat-solver:
      method: best
      options: {sat_solver: false}
      command: null
      format: json
      depends_on: []
    best-no-enumeration:
      method: best
      options: {enumeration: false}
      command: null
      format: json
      depends_on: []
    best-no-probing:
      method: best
      options: {probing: false}
      command: null
      format: json
      depends_on: []
    best-no-belief-propagation:
      method: best
      options: {belief_propagation: false}
      command: null
      format: json
      depends_on: []
    best-no-annealing:
      method: best
      options: {annealing: false}
      command: null
      format: json
      depends_on: []
    best-no-lp-bound:
      method: best
      options: {lp_bound: false}
      command: null
      format: json
      depends_on: []
    best-no-arborescence-model:
      method: best
      options: {arborescence_model: false}
      command: null
      format: json
      depends_on: []
    best-no-contraction:
      method: best
      options: {contraction: false}
      command: null
      format: json
      depends_on: []
    best-no-hamiltonian-search:
      method: best
      options: {hamiltonian_search: false}
      command: null
      format: json
      depends_on: []
    best-no-rounding:
      method: best
      options: {rounding: false}
      command: null
      format: json
      depends_on: []
    best-no-rotations:
      method: best
      options: {rotations: false}
      command: null
      format: json
      depends_on: []
    best-no-diving:
      method: best
      options: {diving: false}
      command: null
      format: json
      depends_on: []
    best-no-rins:
      method: best
      options: {rins: false}
      command: null
      format: json
      depends_on: []
    best-no-connectivity-cuts:
      method: best
      options: {connectivity_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-child-cuts:
      method: best
      options: {child_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-compact-child-cuts:
      method: best
      options: {compact_child_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-switch-cuts:
      method: best
      options: {switch_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-reduced-cost-fixing:
      method: best
      options: {reduced_cost_fixing: false}
      command: null
      format: json
      depends_on: []
    best-no-branching-priority:
      method: best
      options: {branching_priority: false}
      command: null
      format: json
      depends_on: []
  time_limit: null
  instance_limits: {scale8000-1: 20.0, scale800-1: 5.0}
  method_limits: {}
  sample: [ordinary-mbv1000, ordinary-streets1000-1, scale8000-1, k40-n320-d3-2, k50-n300-d3-2,
    k60-n240-d5-2, scale800-1, ordinary-mesh300-1, ordinary-europe-1, ordinary-scale-free300-1]
  narrow:
    gmbv/best: [ordinary-mbv1000, ordinary-streets1000-1, scale8000-1, k40-n320-d3-2,
      k50-n300-d3-2, k60-n240-d5-2, scale800-1, ordinary-mesh300-1, ordinary-europe-1,
      ordinary-scale-free300-1]
    gmbv/best-no-construction: [scale8000-1, ordinary-mbv1000, ordinary-streets1000-1]
    gmbv/best-no-sat-solver: [k40-n320-d3-2, k50-n300-d3-2, k60-n240-d5-2]
    gmbv/best-no-enumeration: [k40-n320-d3-2, k50-n300-d3-2, k60-n240-d5-2]
    gmbv/best-no-probing: [scale800-1]
    gmbv/best-no-belief-propagation: [scale8000-1]
    gmbv/best-no-annealing: [scale8000-1]
    gmbv/best-no-lp-bound: [scale8000-1]
    gmbv/best-no-arborescence-model: [ordinary-mbv1000, ordinary-streets1000-1]
    gmbv/best-no-contraction: [ordinary-mbv1000, ordinary-streets1000-1]
    gmbv/best-no-hamiltonian-search: [ordinary-mesh300-1]
    gmbv/best-no-rounding: [ordinary-mbv1000, ordinary-streets1000-1]
    gmbv/best-no-rotations: [ordinary-europe-1]
    gmbv/best-no-diving: [ordinary-mbv1000, ordinary-streets1000-1]
    gmbv/best-no-rins: [ordinary-europe-1]
    gmbv/best-no-connectivity-cuts: [ordinary-mbv1000, ordinary-streets1000-1]
    gmbv/best-no-child-cuts: [ordinary-mbv1000, ordinary-streets1000-1]
    gmbv/best-no-compact-child-cuts: [ordinary-scale-free300-1]
    gmbv/best-no-switch-cuts: [ordinary-mbv1000, ordinary-streets1000-1]
    gmbv/best-no-reduced-cost-fixing: [ordinary-mbv1000, ordinary-streets1000-1]
    gmbv/best-no-branching-priority: [ordinary-mbv1000, ordinary-streets1000-1]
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
    streets1000:
      problem: gmbv
      parameters: {}
      file: null
      shape: street_map
      arguments: {nodes: 1000}
    scale-free300:
      problem: gmbv
      parameters: {}
      file: null
      shape: scale_free
      arguments: {nodes: 300}
    europe:
      problem: gmbv
      parameters: {}
      file: null
      shape: backbone
      arguments: {key: backbone/europe}
  ablate:
    gmbv:
      families:
        clustered: [k40-n320-d3-2, k50-n300-d3-2, k60-n240-d5-2]
        800 nodes in 5 s: [scale800-1]
        8,000 nodes in 20 s: [scale8000-1]
        MBV: [ordinary-mbv1000, ordinary-streets1000-1]
        Hamiltonian mesh: [ordinary-mesh300-1]
        scale-free: [ordinary-scale-free300-1]
        backbone: [ordinary-europe-1]
      switches:
        construction: ['8,000 nodes in 20 s', MBV]
        sat_solver: [clustered]
        enumeration: [clustered]
        probing: [800 nodes in 5 s]
        belief_propagation: ['8,000 nodes in 20 s']
        annealing: ['8,000 nodes in 20 s']
        lp_bound: ['8,000 nodes in 20 s']
        arborescence_model: [MBV]
        contraction: [MBV]
        hamiltonian_search: [Hamiltonian mesh]
        rounding: [MBV]
        rotations: [backbone]
        diving: [MBV]
        rins: [backbone]
        connectivity_cuts: [MBV]
        child_cuts: [MBV]
        compact_child_cuts: [scale-free]
        switch_cuts: [MBV]
        reduced_cost_fixing: [MBV]
        branching_priority: [MBV]
  clusters: [12, 16, 20, 30, 40, 50, 60, 70, 80]
  node_factors: [3, 4, 6, 8, 10]
  densities: [1, 3, 5]
  scenario_replicates: 5
  mbv_nodes: [20, 40, 60, 80, 100, 120, 140, 160, 180, 200, 250, 300, 350, 400, 450,
    500]
2ecmbv:
  methods:
    2ecmbv: [best, best-no-hamiltonian-search, best-no-reverse-delete, best-no-vertex-cuts,
      best-no-degree-relaxation, best-no-fixed-y-search, best-no-connectivity-cuts,
      best-no-switch-cuts, best-no-branching-priority]
  variants:
    best-no-hamiltonian-search:
      method: best
      options: {hamiltonian_search: false}
      command: null
      format: json
      depends_on: []
    best-no-reverse-delete:
      method: best
      options: {reverse_delete: false}
      command: null
      format: json
      depends_on: []
    best-no-vertex-cuts:
      method: best
      options: {vertex_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-degree-relaxation:
      method: best
      options: {degree_relaxation: false}
      command: null
      format: json
      depends_on: []
    best-no-fixed-y-search:
      method: best
      options: {fixed_y_search: false}
      command: null
      format: json
      depends_on: []
    best-no-connectivity-cuts:
      method: best
      options: {connectivity_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-switch-cuts:
      method: best
      options: {switch_cuts: false}
      command: null
      format: json
      depends_on: []
    best-no-branching-priority:
      method: best
      options: {branching_priority: false}
      command: null
      format: json
      depends_on: []
  time_limit: null
  instance_limits: {}
  method_limits: {}
  sample: [ordinary-mesh200-1, ordinary-streets*, disjoint-50-100-by3-2, overlapping-35-70-by3-2,
    overlapping-50-100-by3-2]
  narrow:
    2ecmbv/best: [ordinary-mesh200-1, ordinary-streets*, disjoint-50-100-by3-2, overlapping-35-70-by3-2,
      overlapping-50-100-by3-2]
    2ecmbv/best-no-hamiltonian-search: [ordinary-mesh200-1]
    2ecmbv/best-no-reverse-delete: [ordinary-streets*]
    2ecmbv/best-no-vertex-cuts: [disjoint-50-100-by3-2, overlapping-35-70-by3-2, overlapping-50-100-by3-2,
      ordinary-streets*]
    2ecmbv/best-no-degree-relaxation: [disjoint-50-100-by3-2, overlapping-35-70-by3-2,
      overlapping-50-100-by3-2]
    2ecmbv/best-no-fixed-y-search: [disjoint-50-100-by3-2, overlapping-35-70-by3-2,
      overlapping-50-100-by3-2]
    2ecmbv/best-no-connectivity-cuts: [ordinary-streets*]
    2ecmbv/best-no-switch-cuts: [ordinary-streets*]
    2ecmbv/best-no-branching-priority: [ordinary-streets*]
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
    streets600:
      problem: 2ecmbv
      parameters: {}
      file: null
      shape: street_map
      arguments: {nodes: 600}
    streets1200:
      problem: 2ecmbv
      parameters: {}
      file: null
      shape: street_map
      arguments: {nodes: 1200}
  ablate:
    2ecmbv:
      families:
        non-Hamiltonian: [disjoint-50-100-by3-2, overlapping-35-70-by3-2, overlapping-50-100-by3-2]
        Hamiltonian mesh: [ordinary-mesh200-1]
        streets: [ordinary-streets*]
      switches:
        hamiltonian_search: [Hamiltonian mesh]
        reverse_delete: [streets]
        vertex_cuts: [non-Hamiltonian, streets]
        degree_relaxation: [non-Hamiltonian]
        fixed_y_search: [non-Hamiltonian]
        connectivity_cuts: [streets]
        switch_cuts: [streets]
        branching_priority: [streets]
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
    rings: [best, best-no-annealing, best-no-rounding, best-no-cut-inequalities, best-no-weighted-partition-inequalities,
      best-no-long-chain-inequalities, best-no-ring-cut-inequalities, best-no-blocking-inequalities,
      best-no-node-partition-inequalities, best-no-metric-inequalities, best-no-pricing,
      best-no-reduced-cost-fixing, best-no-own-tree, best-no-ear-tree, best-no-ear-bound,
      best-no-entering-inequalities, best-no-joining-inequalities, best-no-closed-ear-branching,
      best-no-completion-bounds]
  variants:
    best-no-annealing:
      method: best
      options: {annealing: false}
      command: null
      format: json
      depends_on: []
    best-no-rounding:
      method: best
      options: {rounding: false}
      command: null
      format: json
      depends_on: []
    best-no-cut-inequalities:
      method: best
      options: {cut_inequalities: false}
      command: null
      format: json
      depends_on: []
    best-no-weighted-partition-inequalities:
      method: best
      options: {weighted_partition_inequalities: false}
      command: null
      format: json
      depends_on: []
    best-no-long-chain-inequalities:
      method: best
      options: {long_chain_inequalities: false}
      command: null
      format: json
      depends_on: []
    best-no-ring-cut-inequalities:
      method: best
      options: {ring_cut_inequalities: false}
      command: null
      format: json
      depends_on: []
    best-no-blocking-inequalities:
      method: best
      options: {blocking_inequalities: false}
      command: null
      format: json
      depends_on: []
    best-no-node-partition-inequalities:
      method: best
      options: {node_partition_inequalities: false}
      command: null
      format: json
      depends_on: []
    best-no-metric-inequalities:
      method: best
      options: {metric_inequalities: false}
      command: null
      format: json
      depends_on: []
    best-no-pricing:
      method: best
      options: {pricing: false}
      command: null
      format: json
      depends_on: []
    best-no-reduced-cost-fixing:
      method: best
      options: {reduced_cost_fixing: false}
      command: null
      format: json
      depends_on: []
    best-no-own-tree:
      method: best
      options: {own_tree: false}
      command: null
      format: json
      depends_on: []
    best-no-ear-tree:
      method: best
      options: {ear_tree: false}
      command: null
      format: json
      depends_on: []
    best-no-ear-bound:
      method: best
      options: {ear_bound: false}
      command: null
      format: json
      depends_on: []
    best-no-entering-inequalities:
      method: best
      options: {entering_inequalities: false}
      command: null
      format: json
      depends_on: []
    best-no-joining-inequalities:
      method: best
      options: {joining_inequalities: false}
      command: null
      format: json
      depends_on: []
    best-no-closed-ear-branching:
      method: best
      options: {closed_ear_branching: false}
      command: null
      format: json
      depends_on: []
    best-no-completion-bounds:
      method: best
      options: {completion_bounds: false}
      command: null
      format: json
      depends_on: []
  time_limit: null
  instance_limits: {}
  method_limits: {}
  sample: [scale520-1, ordinary-hops25-1, random20-5, random30-1, random30-4, ordinary-mesh40-hops-1,
    ordinary-mesh60-1, ordinary-sites30-1, ordinary-sites40-1]
  narrow:
    rings/best: [scale520-1, ordinary-hops25-1, random20-5, random30-1, random30-4,
      ordinary-mesh40-hops-1, ordinary-mesh60-1, ordinary-sites30-1, ordinary-sites40-1]
    rings/best-no-annealing: [scale520-1]
    rings/best-no-rounding: [random20-5, random30-1, random30-4, ordinary-hops25-1]
    rings/best-no-cut-inequalities: [random20-5, random30-1, random30-4, ordinary-hops25-1]
    rings/best-no-weighted-partition-inequalities: [random20-5, random30-1, random30-4,
      ordinary-hops25-1]
    rings/best-no-long-chain-inequalities: [random20-5, random30-1, random30-4]
    rings/best-no-ring-cut-inequalities: [random20-5, random30-1, random30-4]
    rings/best-no-blocking-inequalities: [random20-5, random30-1, random30-4]
    rings/best-no-node-partition-inequalities: [random20-5, random30-1, random30-4]
    rings/best-no-metric-inequalities: [random20-5, random30-1, random30-4]
    rings/best-no-pricing: [random20-5, random30-1, random30-4, scale520-1]
    rings/best-no-reduced-cost-fixing: [random20-5, random30-1, random30-4]
    rings/best-no-own-tree: [random20-5, random30-1, random30-4]
    rings/best-no-ear-tree: [ordinary-mesh40-hops-1, ordinary-mesh60-1]
    rings/best-no-ear-bound: [scale520-1]
    rings/best-no-entering-inequalities: [ordinary-mesh40-hops-1, ordinary-mesh60-1]
    rings/best-no-joining-inequalities: [ordinary-mesh40-hops-1, ordinary-mesh60-1,
      ordinary-sites30-1]
    rings/best-no-closed-ear-branching: [ordinary-sites30-1]
    rings/best-no-completion-bounds: [ordinary-sites40-1]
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
    sites30:
      problem: rings
      parameters: {max_ring: 1000}
      file: null
      shape: all_pairs
      arguments: {nodes: 30}
    sites40:
      problem: rings
      parameters: {max_ring: 1600}
      file: null
      shape: all_pairs
      arguments: {nodes: 40}
    towns40:
      problem: rings
      parameters: {max_ring: 1400}
      file: null
      shape: towns
      arguments: {nodes: 40}
    gabriel100:
      problem: rings
      parameters: {max_ring: 850}
      file: null
      shape: backbone
      arguments: {key: gabriel/100/1}
    mesh150:
      problem: rings
      parameters: {max_ring: 500}
      file: null
      shape: mesh
      arguments: {nodes: 150}
  ablate:
    rings:
      families:
        random: [random20-5, random30-1, random30-4]
        meshes: [ordinary-mesh40-hops-1, ordinary-mesh60-1]
        hop limit: [ordinary-hops25-1]
        short rings: [ordinary-sites30-1]
        long rings: [ordinary-sites40-1]
        520 nodes: [scale520-1]
      switches:
        annealing: [520 nodes]
        rounding: [random, hop limit]
        cut_inequalities: [random, hop limit]
        weighted_partition_inequalities: [random, hop limit]
        long_chain_inequalities: [random]
        ring_cut_inequalities: [random]
        blocking_inequalities: [random]
        node_partition_inequalities: [random]
        metric_inequalities: [random]
        pricing: [random, 520 nodes]
        reduced_cost_fixing: [random]
        own_tree: [random]
        ear_tree: [meshes]
        ear_bound: [520 nodes]
        entering_inequalities: [meshes]
        joining_inequalities: [meshes, short rings]
        closed_ear_branching: [short rings]
        completion_bounds: [long rings]
  node_counts: [10, 20, 30, 40, 50]
  size_replicates: 5
  max_rings: [400, 450]
  stand_ins: [polska, nobel-germany, nobel-eu, germany50]
  networks: []
  basic_on_random: true
