# The target `ablation`: `best` as it is, and with each listed switch off in turn.
# A switch runs only on its families, which are lists of patterns for the instances of
# workflow/benchmark.yaml. Other keys beside `ablate` replace the benchmark's.
# docs/reproducing/ablation.md has the results.

star:
  ablation:
    ordinary:
      pr152: {problem: star, file: tsplib/pr152.tsp, parameters: {alpha: 5}}
      kroA200: {problem: star, file: tsplib/kroA200.tsp, parameters: {alpha: 7}}
      pcb442: {problem: star, file: tsplib/pcb442.tsp, parameters: {alpha: 7}}
    ablate:
      star:
        families:
          TSPLIB: [kroA100, ch130]  # at both values of alpha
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

augment:
  ablation:
    instance_limits: {scale21030-1: 3}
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
          completion: ["21,030 nodes in 3 s"]
          core_problem: [TSPLIB]

snd:
  ablation:
    instance_limits: {scale49000-1: 20, overrun-planar4900-1: 20, overrun-complete1000-1: 2}
    ordinary:
      streets-few: {problem: 2ncon, shape: street_map, arguments: {nodes: 1400, single: 30, double: 15}}
      mesh300: {problem: 2ncon, arguments: {nodes: 300, single: 75, double: 30}}
      mesh200-many: {problem: 2ncon, arguments: {nodes: 200, single: 100, double: 60}}
      mesh400-many: {problem: 2ncon, arguments: {nodes: 400, single: 120, double: 80}}
      mesh1000: {problem: 2ncon, arguments: {nodes: 1000, single: 250, double: 100}}
      pr439: {problem: 2ncon, file: tsplib/pr439.tsp}
      kroA200: {problem: 2ncon, file: tsplib/kroA200.tsp}
      lin318: {problem: 2ncon, file: tsplib/lin318.tsp}
    ablate:
      2ncon:
        families:
          grids: [G400-narrow-3, G900-narrow-3, G1600-narrow-3, G1600-wide-3]
          few customers: [G400-narrow-3, ordinary-streets-few-1]
          many customers: ["ordinary-mesh[234]*", ch150+]
          mesh of 1,000 nodes: [ordinary-mesh1000-1]
          large grids: [scale4900-1, scale49000-1]
          4,900 nodes in 20 s: [overrun-planar4900-1]
          complete graph in 2 s: [overrun-complete1000-1]
          spanning: [ordinary-kroA200, ordinary-lin318]
          spanning, 439 nodes: [ordinary-pr439]
          Steiner trees: [d19.stp, e14.stp, pace1-025.gr, pace1-105.gr, pace1-135.gr, pace2-025.gr, pace2-065.gr]
          trees of small width: [pace2-022.gr, pace2-035.gr, pace2-042.gr, pace2-045.gr]
          group Steiner trees: [pace2-142.gr, pace2-182.gr]
          1,000 terminals: [pace2-185.gr]
          rectilinear trees: [pace2-105.gr, pace2-135.gr, pace2-162.gr]
        switches:
          rounding: [grids, "mesh of 1,000 nodes", complete graph in 2 s]
          local_search: [many customers, "mesh of 1,000 nodes", large grids]
          tour_heuristic: [spanning, "spanning, 439 nodes"]
          dual_ascent: [many customers, "mesh of 1,000 nodes", large grids]
          path_bound: [grids, group Steiner trees]
          electrical_flows: [grids]
          path_branching: [few customers]
          undirected_model: [spanning, "spanning, 439 nodes"]
          first_order_lp: ["mesh of 1,000 nodes", "4,900 nodes in 20 s"]
          first_order_tree: [many customers, "spanning, 439 nodes"]
          working_set: [many customers]
          support_search: ["mesh of 1,000 nodes", "spanning, 439 nodes"]
          pricing: [many customers, "spanning, 439 nodes"]
          connectivity_cuts: [many customers]
          node_cuts: [many customers]
          node_partition_cuts: [spanning, "spanning, 439 nodes"]
          zero_half_cuts: [spanning]
          reduced_cost_fixing: [many customers, spanning]
          arc_test: [many customers, Steiner trees, large grids]
          core_model: [many customers]
          own_tree: [many customers, spanning]
          steiner_tree_solver: [Steiner trees]
          distance_tests: [Steiner trees]
          dynamic_programming: [Steiner trees]
          tree_decomposition: [trees of small width]
          gap_branching: ["1,000 terminals"]
          recombination: [rectilinear trees]

gmbv:
  ablation:
    instance_limits: {scale8000-1: 20, scale800-1: 5}
    ordinary:
      mbv1000: {problem: gmbv, file: mbv/Spd_RF2_1000_1239_6179.txt}
      mesh300: {problem: gmbv, arguments: {nodes: 300}}
      streets1000: {problem: gmbv, shape: street_map, arguments: {nodes: 1000}}
      scale-free300: {problem: gmbv, shape: scale_free, arguments: {nodes: 300}}
      europe: {problem: gmbv, shape: backbone, arguments: {key: backbone/europe}}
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
          construction: ["8,000 nodes in 20 s", MBV]
          sat_solver: [clustered]
          enumeration: [clustered]
          probing: [800 nodes in 5 s]
          belief_propagation: ["8,000 nodes in 20 s"]
          annealing: ["8,000 nodes in 20 s"]
          lp_bound: ["8,000 nodes in 20 s"]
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

2ecmbv:
  ablation:
    ordinary:
      mesh200: {problem: 2ecmbv, arguments: {nodes: 200}}
      streets600: {problem: 2ecmbv, shape: street_map, arguments: {nodes: 600}}
      streets1200: {problem: 2ecmbv, shape: street_map, arguments: {nodes: 1200}}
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

rings:
  ablation:
    max_rings: [400, 450]
    ablate:
      rings:
        families:
          random: [random20-5, random30-1, random30-4]  # at both values of max_ring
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
