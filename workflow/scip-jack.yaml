# SCIP-Jack beside `best`, on Steiner trees. See docs/reproducing/other-solvers.md.
#   snakemake --cores 1 snd --configfile workflow/scip-jack.yaml

time_limit: 20
engine: scip
enumeration: false

snd:
  variants:
    scip-jack:
      command: >-
        scipstp -c "set stp logfile {solution}" -c "set limits time {time_limit}"
        -c "read {instance}" -c optimize -c "write stpsolution" -c quit
      format: stp
  methods:
    2ncon: [best, scip-jack]
    2rpcsn: [best, scip-jack]
  sample: ["*.gr", "*.stp"]
  steiner_trees: [pace1-005.gr, pace1-015.gr, pace1-025.gr, pace1-035.gr, pace1-045.gr,
                  pace1-055.gr, pace1-065.gr, pace1-075.gr, pace1-085.gr, pace1-095.gr,
                  pace1-105.gr, pace1-115.gr, pace1-125.gr, pace1-135.gr, pace1-145.gr,
                  pace1-155.gr, pace1-165.gr, pace1-175.gr, pace1-185.gr, pace1-195.gr,
                  pace2-005.gr, pace2-015.gr, pace2-025.gr, pace2-035.gr, pace2-045.gr,
                  pace2-055.gr, pace2-065.gr, pace2-075.gr, pace2-085.gr, pace2-095.gr,
                  pace2-105.gr, pace2-115.gr, pace2-125.gr, pace2-135.gr, pace2-145.gr,
                  pace2-155.gr, pace2-165.gr, pace2-175.gr, pace2-185.gr, pace2-195.gr]
  hard_steiner_trees: [pace1-152.gr, pace1-162.gr, pace1-172.gr, pace1-192.gr, pace2-022.gr,
                       pace2-042.gr, pace2-052.gr, pace2-102.gr, pace2-112.gr, pace2-122.gr,
                       pace2-142.gr, pace2-162.gr, pace2-172.gr, pace2-182.gr, pace2-192.gr]
  cologne: [i101M1.stp, i101M2.stp, i101M3.stp, i102M1.stp, i102M2.stp, i102M3.stp, i103M1.stp,
            i103M2.stp, i103M3.stp, i104M2.stp, i104M3.stp, i105M1.stp, i105M2.stp, i105M3.stp,
            i201M2.stp, i201M3.stp, i201M4.stp, i202M2.stp, i202M3.stp, i202M4.stp, i203M2.stp,
            i203M3.stp, i203M4.stp, i204M2.stp, i204M3.stp, i204M4.stp, i205M2.stp, i205M3.stp,
            i205M4.stp]
