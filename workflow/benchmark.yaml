# The target `benchmark`: the keys that replace those of each study's block in config.yaml.

star:
  benchmark:
    methods:
      star: [best, paper, paper-no-grasp, textbook-cuts, textbook-flows]
      ring-star: [best]
      free-ring-star: [best]
    alphas: [3, 7]
    tsplib: [eil51, st70, kroA100, ch130]
    point_counts: [15, 25, 35]
    narrow: {textbook-*: [points*], "*ring-star/*": [overrun-*]}
    scaling: [150, 1500]
    ordinary:
      lin105: {problem: star, file: tsplib/lin105.tsp, parameters: {alpha: 9}}
      pr152: {problem: star, file: tsplib/pr152.tsp, parameters: {alpha: 5}}
      kroA200: {problem: star, file: tsplib/kroA200.tsp, parameters: {alpha: 7}}
      pcb442: {problem: star, file: tsplib/pcb442.tsp, parameters: {alpha: 7}}
      rat575: {problem: star, file: tsplib/rat575.tsp, parameters: {alpha: 9}}
    overrun: {complete: [150, 1500], clustered: [150, 1500], planar: [150, 1500]}

augment:
  benchmark:
    methods:
      augment: [best, paper, paper-bc, paper-no-heuristic, textbook-cuts, textbook-flows, networkx]
    group_replicates: 1
    tie_breaks: 1
    sample: [A5-1, B6-1, C4-1, D5-1, N2-1, R2-1, pr226-dt, lin318-dt, pr226-20, lin318-30,
             pcb442-sp, pcb442-50, pr439-sp, pr439-50, pa561-sp]
    narrow:
      textbook-*: ["*-1", "*-dt"]
      textbook-flows: ["[!R]*"]  # it refuses R2-1, whose model would pass three million columns
    scaling: [2103, 21030]
    ordinary:
      spokes300: {problem: augment, shape: spokes, arguments: {nodes: 300, hubs: 6}}
    overrun: {complete: [150, 1500], clustered: [150, 1500], planar: [2103, 21030]}

snd:
  benchmark:
    methods:
      2ncon: [best, paper, textbook-cuts, textbook-flows]
      2econ: [best]
      2rsn: [best]
      2rpcsn: [best]
    sample: ["G100-*-3", "G400-*-3", "G900-*-3", "G1600-*-3", K100.2+, P100.2+, berlin52+, ch150+,
             "*.stp", "*.gr"]
    narrow: {textbook-*: [G100-*, G400-*, K100*, berlin52+], "2[er]*/*": [overrun-*, ordinary-*, "i*.stp"]}
    scaling: [4900, 49000]
    ordinary:
      streets-few: {problem: 2ncon, shape: street_map, arguments: {nodes: 1400, single: 30, double: 15}}
      streets-many: {problem: 2ncon, shape: street_map, arguments: {nodes: 1400, single: 300, double: 100}}
      mesh300: {problem: 2ncon, arguments: {nodes: 300, single: 75, double: 30}}
      mesh1000: {problem: 2ncon, arguments: {nodes: 1000, single: 250, double: 100}}
      mesh1000-protected: {problem: 2ncon, arguments: {nodes: 1000, single: 0, double: 300}}
      europe-block: {problem: 2ncon, shape: backbone, arguments: {key: backbone/europe, block: true}}
      world-some: {problem: 2ncon, shape: backbone, arguments: {key: backbone/world, block: true, single: 300, double: 150}}
      mesh300-links: {problem: 2econ, arguments: {nodes: 300, single: 100, double: 100}}
      prizes: {problem: 2rpcsn, shape: street_map, arguments: {nodes: 750, single: 160, double: 40, prizes: true}}
      kroA200: {problem: 2ncon, file: tsplib/kroA200.tsp}
      lin318: {problem: 2ncon, file: tsplib/lin318.tsp}
      pr439: {problem: 2ncon, file: tsplib/pr439.tsp}
    steiner_trees: [d01.stp, d02.stp, d04.stp, d05.stp, d06.stp, d07.stp, d09.stp, d10.stp, d11.stp,
                    d12.stp, d14.stp, d15.stp, d16.stp, d17.stp, d19.stp, d20.stp, e01.stp, e03.stp,
                    e04.stp, e06.stp, e07.stp, e08.stp, e10.stp, e11.stp, e12.stp, e14.stp, e15.stp,
                    e16.stp, e17.stp, e18.stp, e19.stp, e20.stp, pace1-005.gr, pace1-015.gr,
                    pace1-025.gr, pace1-035.gr, pace1-045.gr, pace1-055.gr, pace1-065.gr,
                    pace1-075.gr, pace1-085.gr, pace1-095.gr, pace1-105.gr, pace1-115.gr,
                    pace1-125.gr, pace1-135.gr, pace1-145.gr, pace1-155.gr, pace1-165.gr,
                    pace1-175.gr, pace1-185.gr, pace1-195.gr, pace2-005.gr, pace2-015.gr,
                    pace2-025.gr, pace2-035.gr, pace2-045.gr, pace2-055.gr, pace2-065.gr,
                    pace2-075.gr, pace2-085.gr, pace2-095.gr, pace2-105.gr, pace2-115.gr,
                    pace2-125.gr, pace2-135.gr, pace2-145.gr, pace2-155.gr, pace2-165.gr,
                    pace2-175.gr, pace2-185.gr, pace2-195.gr]
    hard_steiner_trees: [pace1-152.gr, pace1-162.gr, pace1-172.gr, pace1-192.gr, pace2-022.gr,
                         pace2-042.gr, pace2-052.gr, pace2-102.gr, pace2-112.gr, pace2-122.gr,
                         pace2-142.gr, pace2-162.gr, pace2-172.gr, pace2-182.gr, pace2-192.gr]
    cologne: [i101M1.stp, i101M2.stp, i101M3.stp, i102M1.stp, i102M2.stp, i102M3.stp, i103M1.stp,
              i103M2.stp, i103M3.stp, i104M2.stp, i104M3.stp, i105M1.stp, i105M2.stp, i105M3.stp,
              i201M2.stp, i201M3.stp, i201M4.stp, i202M2.stp, i202M3.stp, i202M4.stp, i203M2.stp,
              i203M3.stp, i203M4.stp, i204M2.stp, i204M3.stp, i204M4.stp, i205M2.stp, i205M3.stp,
              i205M4.stp]
    overrun: {complete: [100, 1000], clustered: [100, 1000], planar: [4900, 49000]}

gmbv:
  benchmark:
    methods:
      gmbv: [best, cp-sat, paper, paper-no-preprocessing, textbook-cuts, textbook-flows]
    sample: [k20-n120-d3-2, k30-n120-d5-2, k30-n240-d3-2, k40-n160-d3-2, k40-n320-d3-2,
             k50-n300-d3-2, k60-n240-d5-2, k60-n480-d1-2, k80-n480-d3-2]
    scaling: [800, 8000]
    ordinary:
      mbv1000: {problem: gmbv, file: mbv/Spd_RF2_1000_1239_6179.txt}
      mesh300: {problem: gmbv, arguments: {nodes: 300}}
      scale-free500: {problem: gmbv, shape: scale_free, arguments: {nodes: 500}}
      europe: {problem: gmbv, shape: backbone, arguments: {key: backbone/europe}}
      world: {problem: gmbv, shape: backbone, arguments: {key: backbone/world}}
    overrun: {complete: [100, 1000], clustered: [100, 1000], planar: [800, 8000]}

2ecmbv:
  benchmark:
    methods:
      2ecmbv: [best, paper, paper-basic, textbook-cuts, textbook-flows]
    sample: ["*-15-15-by3-2", "*-25-25-by3-2", "*-35-70-by3-2", "*-50-100-by3-2"]
    scaling: [200, 2000]
    ordinary:
      mesh200: {problem: 2ecmbv, arguments: {nodes: 200}}
      scale-free500: {problem: 2ecmbv, shape: scale_free, arguments: {nodes: 500}}
      europe-block: {problem: 2ecmbv, shape: backbone, arguments: {key: backbone/europe, block: true}}
      world-block: {problem: 2ecmbv, shape: backbone, arguments: {key: backbone/world, block: true}}
    overrun: {complete: [100, 1000], clustered: [100, 1000], planar: [200, 2000]}

rings:
  benchmark:
    methods:
      rings: [best, best-engine, paper, paper-basic, textbook-cuts, textbook-flows]
    basic_on_random: true
    sample: [random10-4, random20-5, random30-4]
    max_rings: [400, 450, 500]
    narrow: {textbook-*: [random10-*, random20-*], paper-basic: [random*]}
    scaling: [52, 520]
    ordinary:
      mesh60: {problem: rings, arguments: {nodes: 60}, parameters: {max_ring: 1100}}
      streets200: {problem: rings, shape: street_map, arguments: {nodes: 200}, parameters: {max_ring: 1400}}
      hops25: {problem: rings, shape: all_pairs, arguments: {nodes: 25, hops: true}, parameters: {max_ring: 6}}
      mesh40-hops: {problem: rings, arguments: {nodes: 40, hops: true}, parameters: {max_ring: 8}}
      sites30: {problem: rings, shape: all_pairs, arguments: {nodes: 30}, parameters: {max_ring: 1000}}
      sites40: {problem: rings, shape: all_pairs, arguments: {nodes: 40}, parameters: {max_ring: 1600}}
      towns40: {problem: rings, shape: towns, arguments: {nodes: 40}, parameters: {max_ring: 1400}}
      gabriel100: {problem: rings, shape: backbone, arguments: {key: gabriel/100/1}, parameters: {max_ring: 850}}
      mesh150: {problem: rings, arguments: {nodes: 150}, parameters: {max_ring: 500}}
    overrun: {complete: [52, 520], clustered: [52, 520], planar: [52, 520]}
