# The target `ablation`: `best` as it is, and with each listed switch off in turn.
# A switch runs only on its families, which are lists of patterns for the instances of
# workflow/benchmark.yaml. Other keys beside `ablate` replace the benchmark's.
# docs/reproducing/ablation.md has the results.

star:
  ablation:
    ablate:
      star:
        families:
          TSPLIB: [kroA100, ch130]  # at both values of alpha
        switches:
          iterated_local_search: [TSPLIB]
          descent: [TSPLIB]
          rounding: [TSPLIB]
          connectivity_cuts: [TSPLIB]
          node_cuts: [TSPLIB]
          zero_half_cuts: [TSPLIB]
          first_order_lp: [TSPLIB]
          pricing: [TSPLIB]
          reduced_cost_fixing: [TSPLIB]
          own_tree: [TSPLIB]
          core_problem: [TSPLIB]
          branching_priority: [TSPLIB]

augment:
  ablation:
    ablate:
      augment:
        families:
          TSPLIB: [pr439-50, pcb442-50, pa561-sp, scale2103-1]
          spokes: [ordinary-spokes300-1]
        switches:
          partition_cuts: [spokes]
          bottleneck_test: [TSPLIB]
          pricing: [TSPLIB]
          reduced_cost_fixing: [TSPLIB]
          rounding: [TSPLIB]
          completion: [TSPLIB]
          core_problem: [TSPLIB]

snd:
  ablation:
    ablate:
      2ncon:
        families:
          grids: [G400-narrow-3, G900-narrow-3, G1600-narrow-3, G1600-wide-3]
          few customers: [G400-narrow-3, ordinary-streets-few-1]
          many customers: [ordinary-mesh300-1, P100.2+, ch150+]
          spanning: [ordinary-kroA200, ordinary-lin318]
          Steiner trees: [d19.stp, pace1-025.gr, pace2-065.gr, pace2-095.gr]
        switches:
          rounding: [grids]
          local_search: [grids]
          tour_heuristic: [spanning]
          dual_ascent: [grids]
          path_bound: [grids]
          electrical_flows: [grids]
          path_branching: [few customers]
          undirected_model: [spanning]
          pricing: [grids]
          connectivity_cuts: [many customers]
          node_cuts: [many customers]
          node_partition_cuts: [spanning]
          zero_half_cuts: [spanning]
          reduced_cost_fixing: [grids]
          arc_test: [grids]
          distance_tests: [Steiner trees]
          core_model: [many customers]
          own_tree: [many customers]
          steiner_tree_solver: [Steiner trees]
          dynamic_programming: [Steiner trees]

gmbv:
  ablation:
    ablate:
      gmbv:
        families:
          clustered: [k40-n320-d3-2, k50-n300-d3-2, k60-n240-d5-2]
          large clustered: [scale8000-1]
          MBV: [ordinary-mbv1000, ordinary-mesh300-1]
        switches:
          construction: [clustered]
          sat_solver: [clustered]
          probing: [clustered]
          annealing: [large clustered]
          lp_bound: [large clustered]
          arborescence_model: [MBV]
          contraction: [MBV]
          hamiltonian_search: [MBV]
          rounding: [MBV]
          diving: [MBV]
          connectivity_cuts: [MBV]
          child_cuts: [MBV]
          switch_cuts: [MBV]
          reduced_cost_fixing: [MBV]
          branching_priority: [MBV]

2ecmbv:
  ablation:
    ablate:
      2ecmbv:
        families:
          non-Hamiltonian: [disjoint-50-100-by3-2, overlapping-35-70-by3-2, overlapping-50-100-by3-2]
          mixed: [overlapping-50-100-by3-2, scale200-1, ordinary-mesh200-1]
        switches:
          hamiltonian_search: [mixed]
          reverse_delete: [non-Hamiltonian]
          vertex_cuts: [non-Hamiltonian]
          degree_relaxation: [non-Hamiltonian]
          fixed_y_search: [non-Hamiltonian]
          connectivity_cuts: [non-Hamiltonian]
          branching_priority: [non-Hamiltonian]

rings:
  ablation:
    max_rings: [400, 450]
    ablate:
      rings:
        families:
          random: [random20-5, random30-4]  # at both values of max_ring
          meshes: [ordinary-mesh40-hops-1, ordinary-mesh60-1]
          streets: [ordinary-streets200-1]
        switches:
          annealing: [random]
          rounding: [random]
          cut_inequalities: [random]
          weighted_partition_inequalities: [random]
          long_chain_inequalities: [random]
          ring_cut_inequalities: [random]
          blocking_inequalities: [random]
          node_partition_inequalities: [random]
          metric_inequalities: [random]
          pricing: [random]
          reduced_cost_fixing: [random]
          own_tree: [random]
          ear_tree: [meshes]
          ear_bound: [streets]
          entering_inequalities: [meshes]
          joining_inequalities: [meshes]
