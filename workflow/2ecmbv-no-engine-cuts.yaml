# What (5.8) does by itself: the thesis's two variants, also with the engine's own cuts off.
#   snakemake --cores 2 2ecmbv --configfile workflow/2ecmbv-no-engine-cuts.yaml

2ecmbv:
  methods:
    2ecmbv: [best, paper, paper-basic, paper-no-engine-cuts, paper-basic-no-engine-cuts]
  narrow:
    "*-no-engine-cuts": ["disjoint-*"]
